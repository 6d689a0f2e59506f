// The capture file, as docs/capture-files.md defines it: a ZIP archive of a description and its arrays.

const DTYPES = new Map([[Uint8Array, "uint8"], [Uint32Array, "uint32"], [Float32Array, "float32"]]);
const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});

/** In a description, this stands for an array. */
export const shaped = (data, ...shape) => ({ data, shape });

/**
 * The box in which two planes differ, with rows from the top; or null. `before` may be null. Each
 * may hold one sample's values after another's.
 */
export function patchOf(before, after, { width, height }) {
  const samples = after.length / (width * height);
  let [left, right, low, high] = [width, -1, height, -1];
  for (let line = 0, at = 0; line < samples * height; line++) {
    const row = line % height;
    for (let x = 0; x < width; x++, at++) {
      if (after[at] === (before === null ? 0 : before[at])) continue;
      if (x < left) left = x;
      if (x > right) right = x;
      if (row < low) low = row;
      if (row > high) high = row;
    }
  }
  if (right < 0) return null;
  const [columns, rows] = [right - left + 1, high - low + 1];
  const values = new after.constructor(samples * rows * columns);
  for (let i = 0; i < samples * rows; i++) {
    const start = (Math.floor(i / rows) * height + high - (i % rows)) * width + left;
    values.set(after.subarray(start, start + columns), i * columns);
  }
  const shape = samples > 1 ? [samples, rows, columns] : [rows, columns];
  return { x: left, y: height - 1 - high, values: shaped(values, ...shape) };
}

function checksum(parts) {
  let crc = ~0;
  for (const bytes of parts) {
    for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  }
  return ~crc;
}

/** Little-endian numbers, each given as [size in bytes, value]. */
const fields = (...pairs) =>
  Uint8Array.from(
    pairs.flatMap(([size, value]) => Array.from({ length: size }, (_, i) => value >>> (8 * i))),
  );

async function zip(members) {
  const [body, directory] = [[], []];
  for (const [name, parts] of Object.entries(members)) {
    const whole = new Blob(parts);
    const deflated = whole.stream().pipeThrough(new CompressionStream("deflate-raw"));
    const packed = await new Response(deflated).blob();
    const [version, deflate, january1980] = [20, 8, 0x21];
    const common = fields(
      ...[version, 0, deflate, 0, january1980].map((value) => [2, value]),
      ...[checksum(parts), packed.size, whole.size].map((value) => [4, value]),
      [2, name.length],
      [2, 0],
    );
    const place = fields([2, 0], [2, 0], [2, 0], [4, 0], [4, new Blob(body).size]);
    directory.push(fields([4, 0x02014b50], [2, version]), common, place, name);
    body.push(fields([4, 0x04034b50]), common, name, packed);
  }
  const count = Object.keys(members).length;
  const sizes = [directory, body].map((parts) => [4, new Blob(parts).size]);
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], ...sizes, [2, 0]);
  return new Blob([...body, ...directory, end], { type: "application/octet-stream" });
}

export function captureFile(description) {
  const arrays = [];
  let size = 0;
  const text = JSON.stringify(
    { format: "stencillab-capture", version: 1, ...description },
    function (key, value) {
      if (!DTYPES.has(value?.data?.constructor)) return value;
      const { data, shape } = value;
      const reference = { dtype: DTYPES.get(data.constructor), shape, offset: size };
      arrays.push(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
      size += data.byteLength;
      return reference;
    },
  );
  return zip({ "capture.json": [new TextEncoder().encode(text)], "arrays.bin": arrays });
}
