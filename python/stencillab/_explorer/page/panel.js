// Painting one panel, through the camera.

import { resize } from "./dom.js";
import { channels } from "./planes.js";

const SMALLEST_SAMPLED_CELL = 20; // in CSS pixels
const MARKER_STROKES = [["#000", 3.5], ["#fff", 1.5]]; // which show on any colour

export const showsSamples = ({ tile }, camera) =>
  tile.samples > 0 && camera.scale >= SMALLEST_SAMPLED_CELL;

/** Four dots of this size just fit inside their pixel. */
const dotRadius = (camera, positions) => camera.scale * (positions.length > 4 ? 0.1 : 0.125);

export function paintPanel(canvas, plane, camera, { cursor, picked, positions, sample }) {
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
  if (tile.stride === 1 && cell >= 10) paintCells(pen, plane, camera, positions);
  if (picked && showsSamples(plane, camera)) ringSample(pen, camera, picked, positions, sample);
  if (picked) paintMarker(pen, camera, picked, 11);
  if (cursor) paintMarker(pen, camera, cursor, 5);
}

function paintCells(pen, plane, camera, positions) {
  const [left, top, columns, rows] = camera.window;
  const cell = camera.scale;
  const [x0, y0] = camera.toPanel([left, top]);
  pen.fillStyle = "#8886";
  for (let i = 0; i <= columns; i++) pen.fillRect(Math.round(x0 + i * cell), y0, 1, rows * cell);
  for (let i = 0; i <= rows; i++) pen.fillRect(x0, Math.round(y0 + i * cell), columns * cell, 1);
  const hasDots = showsSamples(plane, camera);
  if (!hasDots && cell < plane.kind.cellSize) return;
  Object.assign(pen, { font: "11px monospace", textAlign: "center", textBaseline: "middle" });
  const write = (place, x, y, room) => {
    if (room < plane.kind.cellSize) return;
    const [red, green, blue] = channels(plane.pixels[place]);
    pen.fillStyle = 0.3 * red + 0.59 * green + 0.11 * blue > 110 ? "#000" : "#fff";
    pen.fillText(plane.kind.cellText(plane.values[place]), x, y + 1, room - 2);
  };
  const radius = dotRadius(camera, positions);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const place = plane.place(left + column, top + row);
      if (place < 0) continue;
      const at = ([x, y]) => [x0 + (column + x) * cell, y0 + (row + y) * cell];
      if (!hasDots) write(place, ...at([0.5, 0.5]), cell);
      for (const [sample, own] of (hasDots ? plane.samplesOf(place) : []).entries()) {
        paintDot(pen, at(positions[sample]), radius, plane.pixels[own]);
        write(own, ...at(positions[sample]), 2 * radius);
      }
    }
  }
}

function paintDot(pen, centre, radius, color) {
  const [red, green, blue, alpha] = channels(color);
  pen.fillStyle = `rgb(${red} ${green} ${blue} / ${alpha / 255})`;
  Object.assign(pen, { strokeStyle: "#8888", lineWidth: 1 }).beginPath();
  pen.arc(...centre, radius, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
}

function ringSample(pen, camera, pixel, positions, sample) {
  const centre = camera.toPanel(pixel.map((at, axis) => at + positions[sample][axis]));
  for (const [strokeStyle, lineWidth] of MARKER_STROKES) {
    Object.assign(pen, { strokeStyle, lineWidth }).beginPath();
    pen.arc(...centre, dotRadius(camera, positions), 0, 2 * Math.PI);
    pen.stroke();
  }
}

function paintMarker(pen, camera, pixel, smallest) {
  const side = Math.max(camera.scale, smallest);
  const corner = camera.toPanel(pixel.map((at) => at + 0.5)).map((at) => at - side / 2);
  for (const [strokeStyle, lineWidth] of MARKER_STROKES) {
    Object.assign(pen, { strokeStyle, lineWidth }).strokeRect(...corner, side, side);
  }
}
