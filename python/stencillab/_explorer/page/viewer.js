// The panels, and what the pointer and the keys do on them.

import { Camera } from "./camera.js";
import { button, fill, make, toggle } from "./dom.js";
import { changeDetector, clamp } from "./helpers.js";
import { paintPanel, showsSamples } from "./panel.js";
import { Plane, planeKinds } from "./planes.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ORBIT_KEYS = { a: [-10, 0], d: [10, 0], w: [0, 10], s: [0, -10] };
const DEGREES_PER_PIXEL = 0.5;

export class Viewer {
  #link;
  #camera;
  #panels;
  #cursor = null;
  #drag = null;
  #angles = [0, 0];
  #lookTimer;
  #position = make("span.position.faint");
  #marksChanged = changeDetector();
  #resizes = new ResizeObserver((entries) => {
    const contentRect = entries.map((entry) => entry.contentRect).find(({ width }) => width > 0);
    if (!contentRect) return;
    this.#camera.size = [contentRect.width, contentRect.height];
    this.#camera.moveTo(this.#camera.centre);
    this.#paint();
  });

  constructor(link) {
    const constants = link.get("constants");
    this.#link = link;
    this.#camera = new Camera(constants.width, constants.height, constants.samples);
    this.#panels = Object.entries(planeKinds(constants)).map(([name, kind]) => ({
      name,
      plane: new Plane(kind),
      canvas: this.#makeCanvas(name, clamp(constants.width / constants.height, 0.75, 3)),
      reading: make("span.reading", { "data-plane": name }),
      legend: make("div.legend"),
      legendChanged: changeDetector(),
      shows: toggle(kind.title, "Show or hide this panel", () => this.#arrange(), true),
    }));
    for (const { canvas } of this.#panels) this.#resizes.observe(canvas);

    const hints = [
      "Click or Enter: history",
      constants.orbits ? "drag or WASD: orbit (Shift-drag: pan)" : "drag: pan",
      "Ctrl-wheel or + −: zoom",
      "arrows: move",
      "[ ]: step",
      ...(constants.samples > 1 ? ["zoom in for samples", "N: next sample"] : []),
    ].join(" · ");
    this.element = make(
      "div.panels",
      {
        tabindex: 0,
        role: "application",
        "aria-label": `Buffers. ${hints}`,
        onkeydown: (event) => this.#press(event) && event.preventDefault(),
      },
      this.#panels.map(({ plane, canvas, reading, legend }) => {
        const title = make("div.title", {}, make("b", {}, plane.kind.title), reading);
        return make("div.panel", {}, title, canvas, legend);
      }),
    );
    const zooms = [
      button("−", "Zoom out", () => this.#zoom(1 / 2)),
      button("+", "Zoom in", () => this.#zoom(2)),
      button("Reset view", "", () => this.#resetView()),
    ];
    const toggles = this.#panels.map(({ shows }) => shows);
    this.footer = make(
      "div.footer",
      {},
      make(
        "div.bar.wrapping",
        {},
        make("span.switcher.quiet", { role: "group", "aria-label": "Panels" }, toggles),
        make("span.grow"),
        this.#position,
        make("span.switcher", {}, zooms),
      ),
      make("div.faint.hints", {}, hints),
    );
    this.#arrange();
  }

  update() {
    const [status, view] = [this.#link.get("status"), this.#link.get("view")];
    const { tile, legends, hasResult, isRough } = view;
    this.element.classList.toggle("sx-stale", Boolean(isRough));
    if (!this.#link.busy && this.#drag === null) this.#angles = status.angles;
    const shown = this.#shownPanels();
    const source = (name) => this.#link.get(name === "result" && !hasResult ? "color" : name);
    const fresh = shown.filter(({ name, plane }) => plane.load(source(name), tile));
    for (const { plane, legend, legendChanged } of shown) {
      const parts = [plane.kind.legend(legends, plane.range)].flat();
      if (legendChanged(parts.map((part) => part?.textContent ?? part).join())) fill(legend, parts);
    }
    const marks = [status.pixel, status.sample, this.#link.get("chosen").positions];
    this.#paint(this.#marksChanged(String(marks)) ? shown : fresh);
  }

  #shownPanels() {
    return this.#panels.filter(({ shows }) => shows.isOn());
  }

  /** In one row, or in two if that would make them too small. */
  #arrange() {
    const [width, height] = this.#camera.extent;
    const count = this.#shownPanels().length;
    const most = width > 1.3 * height ? 3 : 5;
    this.element.style.setProperty("--sx-columns", count > most ? Math.ceil(count / 2) : count);
    this.element.style.setProperty("--sx-narrow-columns", Math.min(count, 2));
    for (const { canvas, shows } of this.#panels) canvas.parentElement.hidden = !shows.isOn();
    this.update();
    this.#paint();
  }

  /** Shows a pixel's history, and brings the pixel into view. */
  pick([x, y], sample = 0) {
    this.#cursor = null;
    this.#camera.follow([x, y]);
    this.#link.ask("pick", { x, y, sample });
    this.#moved();
  }

  close() {
    this.#resizes.disconnect();
    clearTimeout(this.#lookTimer);
  }

  #makeCanvas(name, aspect) {
    const canvas = make("canvas", {
      "data-plane": name,
      onpointerdown: (event) => this.#grab(event),
      onpointermove: (event) => (this.#drag ? this.#pull(event) : this.#hover(event)),
      onpointerup: (event) => this.#release(event),
      onpointercancel: () => (this.#drag = null),
      onpointerleave: () => this.#point(null),
    });
    canvas.style.aspectRatio = aspect;
    // A plain wheel is left to scroll the notebook. A pinch arrives as a wheel with Ctrl.
    const onWheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const notches = clamp(event.deltaY * (event.deltaMode ? 1 : 0.02), -1, 1);
      this.#zoom(1.5 ** -notches, this.#under(event));
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
    return canvas;
  }

  #paint(panels = this.#shownPanels()) {
    const { pixel: picked, sample } = this.#link.get("status");
    const { positions } = this.#link.get("chosen");
    const marks = { cursor: this.#cursor, picked, positions, sample };
    const pixel = marks.cursor ?? marks.picked;
    for (const { canvas, plane, reading } of panels) {
      if (!plane.tile) continue;
      paintPanel(canvas, plane, this.#camera, marks);
      const place = pixel ? plane.place(...pixel) : -1;
      fill(reading, place >= 0 && plane.kind.reading(plane.values[place]));
    }
    this.#link.coarseness = Math.max(Math.floor(1 / (this.#camera.scale * devicePixelRatio)), 1);
    const scale = `${Math.round(100 * this.#camera.scale)}%`;
    fill(this.#position, pixel && `(${pixel.join(", ")}) · `, scale);
  }

  /** Repaints, and asks for the pixels now in view if the buffer is too large to send whole. */
  #moved() {
    this.#paint();
    const [width, height] = this.#camera.extent;
    const { columns, rows, samples } = this.#link.get("view").tile;
    const lacksSamples = samples === 0 && this.#link.get("constants").samples > 1;
    if (columns === width && rows === height && !lacksSamples) return;
    clearTimeout(this.#lookTimer);
    this.#lookTimer = setTimeout(() => this.#link.ask("look", { window: this.#camera.window }), 60);
  }

  #zoom(factor, fixed) {
    const pixel = this.#cursor ?? this.#link.get("status").pixel;
    this.#camera.zoomBy(factor, fixed ?? pixel?.map((at) => at + 0.5));
    if (!fixed && pixel) this.#camera.follow(pixel);
    this.#moved();
  }

  #resetView() {
    this.#camera.fit();
    if (this.#angles.some(Boolean)) this.#turn(...this.#angles.map((angle) => -angle));
    this.#moved();
  }

  #turn(right, up) {
    const azimuth = (this.#angles[0] + right) % 360;
    const elevation = clamp(this.#angles[1] + up, -180, 180);
    this.#angles = [azimuth, elevation];
    this.#link.ask("turn", { azimuth, elevation });
  }

  #point(pixel) {
    if (String(pixel) === String(this.#cursor)) return;
    this.#cursor = pixel;
    this.#paint();
  }

  #under(event) {
    const { left, top } = event.target.getBoundingClientRect();
    return this.#camera.toBuffer([event.clientX - left, event.clientY - top]);
  }

  /** The pixel under the pointer; in a thinned-out picture, the one that is shown there. */
  #pixelUnder(event) {
    const { x, y, stride } = this.#link.get("view").tile;
    const pixel = this.#under(event).map((at, axis) => {
      const start = [x, y][axis];
      return start + Math.floor((at - start) / stride) * stride;
    });
    return pixel.every((at, axis) => at >= 0 && at < this.#camera.extent[axis]) ? pixel : null;
  }

  #hover(event) {
    this.#point(this.#pixelUnder(event));
  }

  #grab(event) {
    if (event.button !== 0) return;
    event.target.setPointerCapture(event.pointerId);
    const orbits = this.#link.get("constants").orbits && !event.shiftKey;
    this.#drag = { at: [event.clientX, event.clientY], hasMoved: false, orbits };
  }

  #pull(event) {
    const drag = this.#drag;
    const shift = [event.clientX - drag.at[0], event.clientY - drag.at[1]];
    if (!drag.hasMoved && Math.hypot(...shift) < 4) return; // still a click
    Object.assign(drag, { at: [event.clientX, event.clientY], hasMoved: true });
    this.#point(null);
    if (drag.orbits) {
      const rate = DEGREES_PER_PIXEL / Math.sqrt(this.#camera.zoom);
      this.#turn(-shift[0] * rate, shift[1] * rate);
    } else {
      const { centre, scale } = this.#camera;
      this.#camera.moveTo(centre.map((at, axis) => at - shift[axis] / scale));
      this.#moved();
    }
  }

  #release(event) {
    const pixel = this.#drag && !this.#drag.hasMoved && this.#pixelUnder(event);
    this.#drag = null;
    if (pixel) this.pick(pixel, this.#sampleUnder(event));
  }

  #sampleUnder(event) {
    if (!showsSamples(this.#link.get("view"), this.#camera)) return 0;
    const [x, y] = this.#under(event).map((at) => at % 1);
    const distances = this.#link.get("chosen").positions.map(([a, b]) => Math.hypot(a - x, b - y));
    return distances.indexOf(Math.min(...distances));
  }

  /** Says whether the key was one of ours. */
  #press({ key, shiftKey, ctrlKey, metaKey, altKey }) {
    if (ctrlKey || metaKey || altKey) return false;
    const { centre, extent } = this.#camera;
    const pixel = this.#cursor ?? this.#link.get("status").pixel ?? centre.map(Math.floor);
    const [{ samples }, { sample }] = ["constants", "status"].map((name) => this.#link.get(name));
    if (key in ARROWS) {
      const reach = shiftKey ? 10 : 1;
      this.#cursor = pixel.map((at, axis) =>
        clamp(at + ARROWS[key][axis] * reach, 0, extent[axis] - 1),
      );
      this.#camera.follow(this.#cursor);
      this.#moved();
    } else if (key.toLowerCase() in ORBIT_KEYS && this.#link.get("constants").orbits) {
      this.#turn(...ORBIT_KEYS[key.toLowerCase()]);
    } else if (key === "Enter" || key === " ") this.pick(pixel);
    else if (key.toLowerCase() === "n" && samples > 1) this.pick(pixel, (sample + 1) % samples);
    else if (key === "+" || key === "=") this.#zoom(2);
    else if (key === "-") this.#zoom(1 / 2);
    else if (key === "0") this.#resetView();
    else return false;
    return true;
  }
}
