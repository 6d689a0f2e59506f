// WebGL gives only the mean of a pixel's samples. So we count them: each sample that has a stencil
// bit set adds a weight to its colour, and the mean then holds each bit's count as a digit.
// SAMPLE_COVERAGE lets only the first few samples add, and two such counts differ by one sample.

export const SAMPLES = 4;

export const BITS = [0, 1, 2, 3, 4, 5, 6, 7];
const BITS_PER_CHANNEL = 3;
const channelOf = (bit) => Math.floor(bit / BITS_PER_CHANNEL);
const weightOf = (bit) => (SAMPLES + 1) ** (bit % BITS_PER_CHANNEL);

/** What a sample with this bit set adds. It is a multiple of SAMPLES, so the mean is exact. */
export const shareOf = (bit) =>
  [0, 1, 2, 3].map((channel) => (channel === channelOf(bit) ? (SAMPLES * weightOf(bit)) / 255 : 0));

const countOf = (word, bit) =>
  Math.floor(((word >>> (8 * channelOf(bit))) & 0xff) / weightOf(bit)) % (SAMPLES + 1);

const bitsWhere = (holds) => BITS.reduce((bits, bit) => bits | (holds(bit) << bit), 0);

/**
 * One plane of stencil values after another. `count(bits, samples)` gives the mean colours after
 * the first `samples` have added their shares for these bits.
 */
export function readEachSample(count) {
  const totals = count(BITS, SAMPLES);
  const pixels = totals.length;
  const values = new Uint8Array(SAMPLES * pixels);
  const edges = [];
  let [word, set, mixed, everMixed] = [-1, 0, 0, 0];
  for (let at = 0; at < pixels; at++) {
    if (totals[at] !== word) {
      const own = (word = totals[at]);
      set = bitsWhere((bit) => countOf(own, bit) === SAMPLES);
      mixed = bitsWhere((bit) => countOf(own, bit) % SAMPLES !== 0);
      everMixed |= mixed;
    }
    values[at] = set;
    if (mixed) edges.push(at);
  }
  for (let sample = 1; sample < SAMPLES; sample++) values.copyWithin(sample * pixels, 0, pixels);

  // Only the bits in which some pixel's samples differ are counted again.
  const bits = BITS.filter((bit) => (everMixed >> bit) & 1);
  let before = new Uint32Array(pixels);
  for (let sample = 0; sample < SAMPLES && bits.length > 0; sample++) {
    const after = sample + 1 < SAMPLES ? count(bits, sample + 1) : totals;
    for (const at of edges) {
      for (const bit of bits) {
        values[sample * pixels + at] |= (countOf(after[at], bit) > countOf(before[at], bit)) << bit;
      }
    }
    before = after;
  }
  return values;
}
