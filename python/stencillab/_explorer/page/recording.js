// A saved page's planes. Each step's are stored as the bits that differ from the step before, so
// the same work goes a step forwards or back.

import { readRuns, toggleRuns } from "./runs.js";

export const OUTCOME_OF_CLEAR = 0;
const WORDS = { color: Uint32Array, stencil: Uint8Array, depth: Uint32Array, outcome: Uint8Array };

function valueAt({ lengths, values }, place) {
  if (lengths.length === 0) return values[place];
  let run = 0;
  for (let end = lengths[0]; end <= place; end += lengths[run]) run++;
  return values[run];
}

export class Recording {
  #packs;
  #tile;
  #planes = {};
  #step = -1;

  constructor(packs, tile) {
    [this.#packs, this.#tile] = [packs, tile];
    const length = tile.columns * tile.rows * (1 + tile.samples);
    for (const [name, Word] of Object.entries(WORDS)) this.#planes[name] = new Word(length);
  }

  /** The planes that are the same at every step. */
  stills() {
    return { result: this.#packs.result[0], driver: this.#packs.driver?.[0] };
  }

  planesAfter(step) {
    for (let at = Math.min(step, this.#step) + 1; at <= Math.max(step, this.#step); at++) {
      for (const name in WORDS) toggleRuns(this.#planes[name], this.#runs(name, at));
    }
    this.#step = step;
    const planes = { ...this.#planes, depth: new Float32Array(this.#planes.depth.buffer) };
    return Object.fromEntries(Object.entries(planes).map(([name, whole]) => [name, { whole }]));
  }

  /** The pixel and sample that were recorded in place of these. */
  nearest(x, y, sample) {
    const { stride, samples } = this.#tile;
    return [x - (x % stride), y - (y % stride), samples > 0 ? sample : 0];
  }

  /** One for each step that had a fragment at the sample, or changed it. */
  eventsAt(x, y, sample) {
    const { columns, rows, stride, samples } = this.#tile;
    const place = ((samples > 0 ? 1 + sample : 0) * rows + y / stride) * columns + x / stride;
    const events = [];
    let [stencil, outcome] = [0, 0];
    this.#packs.stencil.forEach((_, step) => {
      const flips = (name) => valueAt(this.#runs(name, step), place);
      const before = stencil;
      stencil ^= flips("stencil");
      outcome ^= flips("outcome");
      if (outcome !== OUTCOME_OF_CLEAR || stencil !== before) {
        events.push({ step, outcome, stencil: [before, stencil], lines: [] });
      }
    });
    return events;
  }

  #runs(name, step) {
    return readRuns(this.#packs[name][step], WORDS[name]);
  }
}
