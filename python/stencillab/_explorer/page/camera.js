// The zoom and pan that the four panels share.

import { clamp } from "./helpers.js";

const LARGEST_PIXEL = 64; // on the screen, in CSS pixels

export class Camera {
  size = [1, 1]; // of a panel, in CSS pixels
  #largest;

  constructor(width, height, samples) {
    this.#largest = samples > 1 ? 2 * LARGEST_PIXEL : LARGEST_PIXEL;
    this.extent = [width, height];
    this.fit();
  }

  fit() {
    this.zoom = 1;
    this.centre = this.extent.map((length) => length / 2);
  }

  /** CSS pixels to a pixel of the buffer. */
  get scale() {
    return this.zoom * Math.min(...this.size.map((length, axis) => length / this.extent[axis]));
  }

  toBuffer(point) {
    return point.map((at, axis) => this.centre[axis] + (at - this.size[axis] / 2) / this.scale);
  }

  toPanel(point) {
    return point.map((at, axis) => (at - this.centre[axis]) * this.scale + this.size[axis] / 2);
  }

  /** [x, y, width, height] of the pixels in view. */
  get window() {
    const [x, y] = this.toBuffer([0, 0]).map((at) => Math.max(Math.floor(at + 1e-6), 0));
    const [right, bottom] = this.toBuffer(this.size).map((at, axis) =>
      Math.min(Math.ceil(at - 1e-6), this.extent[axis]),
    );
    return [x, y, right - x, bottom - y];
  }

  moveTo(centre) {
    this.centre = centre.map((at, axis) => {
      const half = Math.min(this.size[axis] / this.scale, this.extent[axis]) / 2;
      return clamp(at, half, this.extent[axis] - half);
    });
  }

  /** Zooms, keeping a point of the buffer where it is on the screen. */
  zoomBy(factor, fixed = this.centre) {
    const before = this.zoom;
    this.zoom = clamp(before * factor, 1, Math.max(1, (before * this.#largest) / this.scale));
    this.moveTo(fixed.map((at, axis) => at + ((this.centre[axis] - at) * before) / this.zoom));
  }

  /** Pans no further than it takes to show a pixel. */
  follow(pixel) {
    this.moveTo(
      pixel.map((at, axis) => {
        const half = this.size[axis] / this.scale / 2;
        return clamp(this.centre[axis], at + 1 - half, at + half);
      }),
    );
  }
}
