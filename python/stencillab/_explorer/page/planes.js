// The planes: their values as Python sent them, their pictures, and their values as text.

import { chip, make, resize } from "./dom.js";
import { hex } from "./helpers.js";
import { expandRuns, readRuns } from "./runs.js";

const opaque = (red, green, blue) => (0xff << 24) | (blue << 16) | (green << 8) | red;
export const channels = (pixel) => [0, 8, 16, 24].map((shift) => (pixel >>> shift) & 0xff);
const grey = (level) => [`rgb(${level},${level},${level})`, level > 118 ? "#000" : "#fff"];

function paletted(paints) {
  const table = Uint32Array.from(paints, ([color]) =>
    opaque(...[1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16))),
  );
  return (values, pixels) => {
    for (let i = 0; i < values.length; i++) pixels[i] = table[values[i]];
  };
}

/** The greys of `depth_image` in palette.py. Returns the depths that they span. */
function paintDepth(values, pixels) {
  let [near, far] = [1, 0];
  for (let i = 0; i < values.length; i++) {
    const depth = values[i];
    if (depth < near) near = depth;
    if (depth > far && depth < 1) far = depth;
  }
  const slope = 195 / (far - near || 1);
  for (let i = 0; i < values.length; i++) {
    const level = values[i] < 1 ? (255.5 - (values[i] - near) * slope) | 0 : 0;
    pixels[i] = opaque(level, level, level);
  }
  return near < 1 ? [near, far] : null;
}

/** The fewest digits that tell this float32 from its neighbours. */
function depthText(depth) {
  let digits = 1;
  while (digits < 9 && Math.fround(Number(depth.toPrecision(digits))) !== depth) digits++;
  return String(Number(depth.toPrecision(digits)));
}

/** `cellText` is written in each pixel that is at least `cellSize` wide on the screen. */
export function planeKinds({ paints, outcomes, hasDriver }) {
  const outcomeChip = (place) => chip(outcomes[place], paints.outcome[place]);
  const key = (...parts) => make("span.key", {}, parts);
  const colours = (title, legend) => ({
    title,
    Type: Uint32Array,
    paint: (values, pixels) => pixels.set(values),
    reading: (pixel) => `#${channels(pixel).map(hex).join("")}`,
    cellText: (pixel) => channels(pixel).slice(0, 3).map(hex).join(""),
    cellSize: 46,
    legend,
  });
  const ours = hasDriver ? "after the last step, in stand-in colours" : "after the last step";
  return {
    color: colours("Colour", () => "after this step"),
    stencil: {
      title: "Stencil",
      Type: Uint8Array,
      paint: paletted(paints.stencil),
      reading: (value) => [
        chip(String(value), paints.stencil[value]),
        ` 0b${value.toString(2).padStart(8, "0")}`,
      ],
      cellText: String,
      cellSize: 15,
      legend: ({ values, distinct }) => [
        ...values.map((value) => chip(String(value), paints.stencil[value])),
        distinct > values.length && `and ${distinct - values.length} more`,
      ],
    },
    depth: {
      title: "Depth",
      Type: Float32Array,
      paint: paintDepth,
      reading: depthText,
      cellText: (depth) => (depth === 1 ? "1" : depth.toFixed(4).replace(/^0/, "")),
      cellSize: 40,
      legend: (_, range) => [
        range && chip(range[0].toPrecision(4), grey(255)),
        range && range[1] > range[0] && chip(range[1].toPrecision(4), grey(60)),
        key(chip("1", grey(0)), " far"),
      ],
    },
    outcome: {
      title: "Tests",
      Type: Uint8Array,
      paint: paletted(paints.outcome),
      reading: outcomeChip,
      cellText: (place) => ["", "dis", "S", "Z", "✓"][place],
      cellSize: 20,
      legend: ({ outcomes: counts }) => {
        const present = [...counts.keys()].filter((place) => place > 0 && counts[place] > 0);
        const entry = (place) => key(outcomeChip(place), ` ${counts[place].toLocaleString("en")}`);
        return present.length > 0 ? present.reverse().map(entry) : ["no fragments in this step"];
      },
    },
    result: colours("Result", ({ failure }) => (failure ? `A later step fails: ${failure}` : ours)),
    ...(hasDriver && { driver: colours("Driver", () => "what the real program drew") }),
  };
}

export class Plane {
  picture = document.createElement("canvas");
  #source;
  #shape;

  constructor(kind) {
    this.kind = kind;
  }

  /** Takes in packed runs, or `{whole: values}`, and says whether they are new. */
  load(source, tile) {
    const shape = JSON.stringify(tile);
    if (source === this.#source && shape === this.#shape) return false;
    [this.#source, this.#shape, this.tile] = [source, shape, tile];
    // The resolved pixels come first, and then those of each sample. The canvas holds the first.
    const rows = tile.rows * (1 + tile.samples);
    this.values = source.whole ?? expandRuns(readRuns(source, this.kind.Type), tile.columns * rows);
    const image = new ImageData(tile.columns, rows);
    this.pixels = new Uint32Array(image.data.buffer);
    this.range = this.kind.paint(this.values, this.pixels);
    resize(this.picture, tile.columns, tile.rows);
    this.picture.getContext("2d").putImageData(image, 0, 0);
    return true;
  }

  /** Where pixel (x, y) is in `values`, or -1 if it was not sent. */
  place(x, y) {
    const { columns, rows, stride } = this.tile;
    const [column, row] = [(x - this.tile.x) / stride, (y - this.tile.y) / stride];
    const isSent = (n, count) => Number.isInteger(n) && n >= 0 && n < count;
    return isSent(column, columns) && isSent(row, rows) ? row * columns + column : -1;
  }

  /** The places of each sample of the pixel at `place`; none if they were not sent. */
  samplesOf(place) {
    const { columns, rows, samples } = this.tile;
    return Array.from({ length: samples }, (_, sample) => place + (1 + sample) * columns * rows);
  }
}
