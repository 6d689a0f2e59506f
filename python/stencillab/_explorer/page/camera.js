// The zoom and pan that the four panels share, and painting one panel through them.

const LARGEST_PIXEL = 64; // on the screen, in CSS pixels

class Camera {
  size = [1, 1]; // of a panel, in CSS pixels

  constructor(width, height) {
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
    this.zoom = clamp(before * factor, 1, Math.max(1, (before * LARGEST_PIXEL) / this.scale));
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

function paintPanel(canvas, plane, camera, { cursor, picked }) {
  const [width, height] = camera.size.map((length) => Math.round(length * devicePixelRatio));
  resize(canvas, width, height);
  const pen = canvas.getContext("2d");
  pen.setTransform(width / camera.size[0], 0, 0, height / camera.size[1], 0, 0);
  pen.clearRect(0, 0, ...camera.size);

  const { tile } = plane;
  const cell = camera.scale * tile.stride;
  pen.imageSmoothingEnabled = cell * devicePixelRatio < 1;
  const corner = camera.toPanel([tile.x, tile.y]);
  pen.drawImage(plane.picture, ...corner, tile.columns * cell, tile.rows * cell);
  if (tile.stride === 1 && cell >= 10) paintCells(pen, plane, camera);
  if (picked) paintMarker(pen, camera, picked, 11);
  if (cursor) paintMarker(pen, camera, cursor, 5);
}

function paintCells(pen, plane, camera) {
  const [left, top, columns, rows] = camera.window;
  const cell = camera.scale;
  const [x0, y0] = camera.toPanel([left, top]);
  pen.fillStyle = "#8886";
  for (let i = 0; i <= columns; i++) pen.fillRect(Math.round(x0 + i * cell), y0, 1, rows * cell);
  for (let i = 0; i <= rows; i++) pen.fillRect(x0, Math.round(y0 + i * cell), columns * cell, 1);
  if (cell < plane.kind.cellSize) return;
  Object.assign(pen, { font: "11px monospace", textAlign: "center", textBaseline: "middle" });
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const place = plane.place(left + column, top + row);
      if (place < 0) continue;
      const [red, green, blue] = channels(plane.pixels[place]);
      pen.fillStyle = 0.3 * red + 0.59 * green + 0.11 * blue > 110 ? "#000" : "#fff";
      const middle = [x0 + (column + 0.5) * cell, y0 + (row + 0.5) * cell + 1];
      pen.fillText(plane.kind.cellText(plane.values[place]), ...middle, cell - 2);
    }
  }
}

/** A box in black and white, which shows on any colour. */
function paintMarker(pen, camera, pixel, smallest) {
  const side = Math.max(camera.scale, smallest);
  const corner = camera.toPanel(pixel.map((at) => at + 0.5)).map((at) => at - side / 2);
  for (const [strokeStyle, lineWidth] of [["#000", 3.5], ["#fff", 1.5]]) {
    Object.assign(pen, { strokeStyle, lineWidth }).strokeRect(...corner, side, side);
  }
}
