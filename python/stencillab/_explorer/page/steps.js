// Choosing a step: the scrubber, and the list with each finding under its step.

import { button, fill, make, reveal, setAttribute, withCode } from "./dom.js";
import { changeDetector, clamp, counted } from "./helpers.js";

export class Steps {
  #link;
  #onPick;
  #wanted;
  #slider;
  #count = make("span.count");
  #list = make("div.list", { onkeydown: (event) => this.#press(event) });
  #verdict = button("", "", () => this.#nextFinding());
  #resetButton;
  #rowsChanged = changeDetector();
  #shownChanged = changeDetector();

  constructor(link, onPick) {
    this.#link = link;
    this.#onPick = onPick;
    this.#slider = make("input.grow", {
      type: "range",
      "aria-label": "Step",
      min: 0,
      max: link.get("constants").count - 1,
      oninput: (event) => this.#select(event.target.valueAsNumber),
    });
    this.tools = make(
      "span.bar.grow.scrubber",
      {},
      make(
        "span.switcher",
        {},
        button("‹", "Previous step", () => this.move(-1)),
        button("›", "Next step", () => this.move(1)),
      ),
      this.#slider,
      this.#count,
    );
    this.#verdict.classList.add("sx-verdict");
    this.#resetButton = button("Reset all", "", () => link.ask("reset"));
    this.element = make(
      "section.card.steps",
      { "aria-label": "Steps" },
      make("div.bar", {}, make("b.grow", {}, "Steps"), this.#verdict, this.#resetButton),
      this.#list,
    );
  }

  move(by) {
    this.#select(this.#wanted + by);
  }

  update() {
    const [status, steps, findings] = ["status", "steps", "findings"].map((n) => this.#link.get(n));
    if (!this.#link.busy) this.#wanted = status.step;
    this.#slider.value = this.#wanted;
    setAttribute(this.#slider, "aria-valuetext", `${status.step} ${status.name}`);
    // Padded with figure spaces, so that the slider keeps its length during a drag.
    const last = this.#slider.max;
    fill(this.#count, `step ${String(status.step).padStart(last.length, "\u2007")} / ${last}`);
    setAttribute(this.#resetButton, "aria-disabled", status.edits === 0);
    this.#showVerdict(findings, status.stale.includes("findings"));

    const hadFocus = this.#list.matches(":focus-within");
    const isRebuilt = this.#rowsChanged(steps, findings);
    if (isRebuilt) fill(this.#list, steps.map((step) => this.#row(step, findings.listed ?? [])));
    if (!this.#shownChanged(status.step) && !isRebuilt) return;
    steps.forEach(({ step }, i) => {
      const item = this.#list.children[i];
      setAttribute(item.firstChild, "aria-current", step === status.step);
      item.firstChild.tabIndex = step === status.step ? 0 : -1;
      if (step !== status.step) return;
      if (hadFocus) item.firstChild.focus({ preventScroll: true });
      requestAnimationFrame(() => reveal(this.#list, item));
    });
  }

  #select(step) {
    this.#wanted = clamp(step, 0, this.#link.get("constants").count - 1);
    this.#link.ask("select", { step: this.#wanted });
  }

  #press(event) {
    const way = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    this.move(way);
  }

  #nextFinding() {
    const places = (this.#link.get("findings").listed ?? []).map(({ step }) => step);
    const later = places.filter((step) => step > this.#wanted);
    if (places.length > 0) this.#select(Math.min(...(later.length > 0 ? later : places)));
  }

  #showVerdict({ count, error }, isStale) {
    const found = count ? `⚠ ${counted(count, "finding")}` : "✓ No findings";
    const text = isStale ? "Checking…" : error ? "Check failed" : found;
    fill(this.#verdict, text);
    setAttribute(this.#verdict, "title", error ?? (count ? "Go to the next finding" : ""));
    setAttribute(this.#verdict, "aria-disabled", !count);
    this.#list.classList.toggle("sx-stale", isStale);
  }

  #row({ step, name, gist, edited }, findings) {
    const head = make(
      "button.step",
      { type: "button", title: `${name}: ${gist}`, onclick: () => this.#select(step) },
      make("span.faint", {}, step),
      make("span.name.clipped", {}, name),
      edited && make("span.edited", {}, "edited"),
      make("span.grow.clipped.faint.gist", {}, gist),
    );
    const own = findings.filter((finding) => finding.step === step);
    return make("div", {}, head, own.map((finding) => this.#finding(finding)));
  }

  #finding({ step, code, message, mend, pixels, pixel, sample }) {
    const showEvidence = () => {
      this.#select(step);
      this.#onPick(pixel, sample);
    };
    return make(
      "div.finding",
      {},
      make("div", {}, make("b", {}, `⚠ ${code}`), " ", message),
      make("div", {}, make("b", {}, "Fix:"), " ", withCode(mend)),
      pixel &&
        button(`${counted(pixels, "pixel")}: explain (${pixel.join(", ")})`, "", showEvidence),
    );
  }
}
