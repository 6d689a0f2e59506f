// Reads what `runs` of tiles.py writes.

/** With no `lengths`, every run is one value long. */
export function readRuns(view, Type) {
  // Copied, since a typed array must start at a multiple of its element's size.
  const bytes = view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
  const [count] = new Uint32Array(bytes, 0, 1);
  return { lengths: new Uint32Array(bytes, 4, count), values: new Type(bytes, 4 + 4 * count) };
}

export function expandRuns({ lengths, values }, size) {
  if (lengths.length === 0) return values;
  const plane = new values.constructor(size);
  for (let run = 0, at = 0; run < lengths.length; run++) {
    if (lengths[run] === 1) plane[at++] = values[run];
    else plane.fill(values[run], at, (at += lengths[run]));
  }
  return plane;
}

/** Flips the bits of `plane` that are set in the runs. */
export function toggleRuns(plane, { lengths, values }) {
  for (let run = 0, at = 0; run < values.length; run++) {
    const [bits, end] = [values[run], at + (lengths.length > 0 ? lengths[run] : 1)];
    for (; bits !== 0 && at < end; at++) plane[at] ^= bits;
    at = end;
  }
}
