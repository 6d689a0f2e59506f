// Finding and choosing a step, and changing which steps there are.

import { button, fill, make, setAttribute, setDisabled, toggle } from "./dom.js";
import { changeDetector, counted } from "./helpers.js";
import { matchingSteps } from "./outline.js";
import { StepList } from "./step-list.js";

export class Steps {
  #link;
  #wanted;
  #matching = [];
  #flagged = new Set();
  #count = make("span.count");
  #tally = make("span.faint.grow.clipped");
  #list = new StepList((step) => this.select(step), (event) => this.#press(event));
  #slider = make("input.grow", {
    type: "range",
    "aria-label": "Step",
    min: 0,
    oninput: (event) => this.select(event.target.valueAsNumber),
  });
  #search = make("input.text.grow", {
    type: "text",
    "aria-label": "Search the steps",
    placeholder: "Search",
    spellcheck: false,
    oninput: () => this.update(),
    onkeydown: (event) => event.key === "Enter" && this.move(1, { wraps: true }),
  });
  #onlyStencil = toggle("Stencil", "Only steps that touch the stencil", () => this.update());
  #onlyPixel = toggle("This pixel", "Only steps that reach the pixel", () => this.update());
  #toggleButton;
  #filterChanged = changeDetector();
  #findingsChanged = changeDetector();

  constructor(link) {
    this.#link = link;
    const arrows = [
      button("‹", "Previous step", () => this.move(-1)),
      button("›", "Next step", () => this.move(1)),
    ];
    const scrubber = [make("span.switcher", {}, arrows), this.#slider, this.#count];
    this.tools = make("span.bar.grow.scrubber", {}, scrubber);
    const action = (text, title, name) => button(text, title, () => link.ask(name));
    this.#toggleButton = action("Disable", "", "toggle");
    this.element = make(
      "section.card.steps",
      { "aria-label": "Steps" },
      make(
        "div.bar",
        {},
        make("b", {}, "Steps"),
        this.#search,
        make("span.switcher", {}, this.#onlyStencil, this.#onlyPixel),
      ),
      this.#list.element,
      make(
        "div.bar.wrapping",
        {},
        make(
          "span.switcher.live",
          { role: "group", "aria-label": "Change the steps" },
          this.#toggleButton,
          action("Delete", "", "delete"),
          action("Duplicate", "", "duplicate"),
          action("Add clear", "Add a clear before this step", "add-clear"),
          button("↑", "Move up", () => this.#shift(-1)),
          button("↓", "Move down", () => this.#shift(1)),
        ),
        this.#tally,
      ),
    );
  }

  select(step) {
    this.#wanted = step;
    this.#link.ask("select", { step });
  }

  /** To the next or the previous of the listed steps. */
  move(way, { wraps = false } = {}) {
    const later = this.#matching.find((step) => step > this.#wanted);
    const earlier = this.#matching.findLast((step) => step < this.#wanted);
    const step = way > 0 ? (later ?? (wraps ? this.#matching[0] : undefined)) : earlier;
    if (step !== undefined) this.select(step);
  }

  update() {
    const [status, findings] = [this.#link.get("status"), this.#link.get("findings")];
    const { rows } = this.#link;
    if (!this.#link.busy) this.#wanted = status.step;
    const last = String(rows.length - 1);
    setAttribute(this.#slider, "max", last);
    this.#slider.value = this.#wanted;
    setAttribute(this.#slider, "aria-valuetext", `${status.step} ${rows[status.step].name}`);
    // Padded with figure spaces, so that the slider keeps its length during a drag.
    fill(this.#count, `step ${String(status.step).padStart(last.length, "\u2007")} / ${last}`);
    fill(this.#toggleButton, rows[status.step].mark === "off" ? "Enable" : "Disable");
    setDisabled(this.#onlyPixel, !status.pixel);

    this.#filter(rows);
    if (this.#findingsChanged(findings)) {
      this.#flagged = new Set(findings.listed?.map(({ step }) => step));
    }
    this.#list.show(rows, this.#matching, status.step, this.#flagged);
  }

  #filter(rows) {
    const events = this.#onlyPixel.isOn() && this.#link.get("history").events;
    const [query, onlyStencil] = [this.#search.value, this.#onlyStencil.isOn()];
    if (!this.#filterChanged(rows, query, onlyStencil, events)) return;
    const reaching = events && new Set(events.map(({ step }) => step));
    const tests = [
      (row) => !onlyStencil || row.usesStencil,
      (_, step) => !reaching || reaching.has(step),
    ];
    this.#matching = matchingSteps(rows, query, tests);
    const some = `${this.#matching.length.toLocaleString("en")} of ${counted(rows.length, "step")}`;
    fill(this.#tally, this.#matching.length < rows.length && some);
  }

  #shift(way) {
    const to = this.#wanted + way;
    if (to < 0 || to >= this.#link.rows.length) return;
    this.#wanted = to;
    this.#link.ask("move", { to });
  }

  #press(event) {
    const way = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (way && event.altKey) this.#shift(way);
    else if (way) this.move(way);
    else if (event.key === "Delete") this.#link.ask("delete");
    else return;
    event.preventDefault();
  }
}
