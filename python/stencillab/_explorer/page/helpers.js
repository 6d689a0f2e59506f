// Small functions that touch no element.

/** A function that says whether any argument is another than in its last call. */
export function changeDetector() {
  let last;
  return (...values) => {
    const isSame = last?.every((value, i) => value === values[i]);
    last = values;
    return !isSame;
  };
}

/** A line of JSON, and a function that takes so many of the bytes after it. */
export function splitAnswer(buffer) {
  let at = new Uint8Array(buffer).indexOf(0x0a) + 1;
  const head = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 0, at)));
  return [head, (size) => new DataView(buffer, (at += size) - size, size)];
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const counted = (n, thing) => `${n.toLocaleString("en")} ${thing}${n === 1 ? "" : "s"}`;
export const hex = (byte) => byte.toString(16).padStart(2, "0");
