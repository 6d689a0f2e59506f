// "Should show" and "should be hidden" at the picked pixel, and the fixes that make it so.

import { button, fill, make, menu, withCode } from "./dom.js";
import { changeDetector, counted } from "./helpers.js";

export class Wishes {
  #link;
  #bar = make("div.bar.wrapping");
  #fixes = make("div.list.fixes", { "aria-live": "polite" });
  #choiceChanged = changeDetector();
  #fixesChanged = changeDetector();

  constructor(link) {
    this.#link = link;
    const attributes = { role: "group", "aria-label": "Fixes" };
    this.element = make("div.wishes.live", attributes, this.#bar, this.#fixes);
  }

  update() {
    const { step, wishes, stale } = this.#link.get("status");
    const [history, fixes] = [this.#link.get("history"), this.#link.get("fixes")];
    const isSearching = stale.includes("fixes");
    if (!stale.includes("history") && this.#choiceChanged(history, step)) this.#offer(history, step);
    this.#fixes.classList.toggle("sx-stale", isSearching);
    if (this.#fixesChanged(JSON.stringify(wishes), fixes, isSearching)) {
      fill(this.#fixes, wishes.length > 0 && this.#answer(wishes, isSearching ? null : fixes));
    }
  }

  /** At first it names the chosen step, or failing that the last draw, that could paint here. */
  #offer({ events = [] }, chosen) {
    const { rows } = this.#link;
    const draws = [...new Set(events.map(({ step }) => step))].filter((step) => rows[step].isDraw);
    const painting = draws.filter((step) => rows[step].paints);
    const choice = menu("Draw", draws.map((step) => [step, `${step} ${rows[step].name}`]), () => {});
    choice.value = painting.includes(chosen) ? chosen : (painting.at(-1) ?? draws.at(-1));
    const wish = (text, show) =>
      button(text, "", () => this.#link.ask("wish", { step: Number(choice.value), show }));
    const buttons = [wish("should show", true), wish("should be hidden", false)];
    fill(this.#bar, draws.length > 0 && ["Here,", choice, make("span.switcher", {}, buttons)]);
  }

  #answer(wishes, fixes) {
    const asked = wishes.map(
      ({ step, x, y, show }) => `step ${step} ${show ? "shows" : "is hidden"} at (${x}, ${y})`,
    );
    const forget = button("Forget", "Forget what was wanted", () => this.#link.ask("forget-wishes"));
    return [
      make("div.bar", {}, make("span.grow", {}, make("b", {}, "Wanted: "), asked.join("; ")), forget),
      make("div.faint", {}, fixes ? (fixes.error ?? fixes.summary) : "Looking for fixes…"),
      (fixes?.listed ?? []).map((fix, number) => this.#fix(fix, number)),
    ];
  }

  #fix({ sentence, code, changed }, number) {
    const apply = () => this.#link.ask("apply", { kind: "fixes", number });
    const effect = make("span.faint", {}, ` That changes ${counted(changed, "pixel")}.`);
    return make(
      "div.fix",
      {},
      make("div.bar", {}, make("span.grow", {}, withCode(sentence), effect), button("Apply", "", apply)),
      make("details", {}, make("summary.faint", {}, "Code"), make("div.code", {}, code)),
    );
  }
}
