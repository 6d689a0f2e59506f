// The list of steps. Only the lines in view are elements, so thousands cost no more than ten.

import { fill, make } from "./dom.js";
import { changeDetector, counted } from "./helpers.js";
import { groupsOf, outline } from "./outline.js";

const LINE_HEIGHT = 22; // as in style.css
const LINES_MADE = 40;
const MOST_UNFOLDED = 40; // steps; with more, groups start folded

export class StepList {
  #onSelect;
  #sheet = make("div");
  #opened = new Map();
  #shown = {};
  #groups = [];
  #lines = [];
  #first = 0;
  #rowsChanged = changeDetector();
  #stepsChanged = changeDetector();
  #choiceChanged = changeDetector();
  #flagsChanged = changeDetector();

  constructor(onSelect, onkeydown) {
    this.#onSelect = onSelect;
    const attributes = { tabindex: 0, role: "group", "aria-label": "List of steps", onkeydown };
    const onscroll = () => this.#firstInView() !== this.#first && this.#paint();
    this.element = make("div.list", { ...attributes, onscroll }, this.#sheet);
  }

  /** `steps` are those to list, and `flagged` is the set of those with a finding. */
  show(rows, steps, chosen, flagged) {
    this.#shown = { rows, steps, chosen, flagged };
    if (this.#rowsChanged(rows)) this.#groups = groupsOf(rows);
    const hasMoved = this.#choiceChanged(chosen, steps.length);
    const hasChanged = [this.#stepsChanged(rows, steps), this.#flagsChanged(flagged)].some(Boolean);
    if (hasMoved) for (const { id } of this.#groups[chosen]) this.#opened.set(id, true);
    if (hasMoved || hasChanged) this.#layOut();
    if (hasMoved) requestAnimationFrame(() => this.#reveal());
  }

  #layOut() {
    const { steps } = this.#shown;
    const isOpen = ({ id }) => this.#opened.get(id) ?? steps.length <= MOST_UNFOLDED;
    this.#lines = outline(steps, this.#groups, isOpen);
    this.#sheet.style.height = `${this.#lines.length * LINE_HEIGHT}px`;
    this.#paint(Math.min(this.#first, Math.max(this.#lines.length - LINES_MADE, 0)));
  }

  #firstInView() {
    return Math.max(Math.floor(this.element.scrollTop / LINE_HEIGHT / 8) * 8 - 8, 0);
  }

  #reveal() {
    const top = this.#lines.findIndex(({ step }) => step === this.#shown.chosen) * LINE_HEIGHT;
    const { scrollTop, clientHeight } = this.element;
    if (top >= 0 && (top < scrollTop || top + LINE_HEIGHT > scrollTop + clientHeight)) {
      this.element.scrollTop = top - (clientHeight - LINE_HEIGHT) / 2;
    }
    if (this.#firstInView() !== this.#first) this.#paint();
  }

  #paint(first = this.#firstInView()) {
    const hadFocus = this.#sheet.matches(":focus-within");
    const lines = this.#lines.slice(first, first + LINES_MADE).map((line) => {
      const element = line.group ? this.#group(line) : this.#step(line);
      element.style.paddingLeft = `${6 + 12 * Math.min(line.depth, 8)}px`;
      return element;
    });
    this.#first = first;
    this.#sheet.style.paddingTop = `${first * LINE_HEIGHT}px`;
    fill(this.#sheet, lines.length > 0 ? lines : make("div.faint", {}, "No step matches."));
    if (hadFocus) this.element.focus({ preventScroll: true });
  }

  #group({ group, steps, isOpen }) {
    const onclick = () => {
      this.#opened.set(group.id, !isOpen);
      this.#layOut();
    };
    return make(
      "button.step.group",
      { type: "button", tabindex: -1, "aria-expanded": isOpen, onclick },
      make("span.faint", {}, isOpen ? "▾" : "▸"),
      make("span.name.clipped", {}, group.name),
      steps.some((step) => this.#shown.flagged.has(step)) && flag(),
      make("span.grow.clipped.faint.gist", {}, counted(steps.length, "step")),
    );
  }

  #step({ step }) {
    const { rows, chosen, flagged } = this.#shown;
    const { name, gist, mark } = rows[step];
    const onclick = () => this.#onSelect(step);
    const state = { "aria-current": step === chosen, title: `${name}: ${gist}` };
    return make(
      mark === "off" ? "button.step.off" : "button.step",
      { type: "button", tabindex: -1, onclick, ...state },
      make("span.faint", {}, step),
      make("span.name.clipped", {}, name),
      flagged.has(step) && flag(),
      mark && make("span.mark", {}, mark),
      make("span.grow.clipped.faint.gist", {}, gist),
    );
  }
}

const flag = () => make("span.flag", { title: "There is a finding here" }, "⚠");
