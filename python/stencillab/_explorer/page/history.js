// The picked pixel's history.

import { chip, fill, make, reveal, setAttribute } from "./dom.js";
import { changeDetector } from "./helpers.js";
import { Wishes } from "./wishes.js";

export class HistoryCard {
  #link;
  #onSelect;
  #wishes;
  #title = make("b", { "aria-live": "polite" });
  #list = make("div.list", { tabindex: 0, role: "group", "aria-label": "Events" });
  #changed = changeDetector();
  #stepChanged = changeDetector();

  constructor(link, onSelect) {
    this.#link = link;
    this.#onSelect = onSelect;
    this.#wishes = new Wishes(link);
    const parts = [make("div.bar", {}, this.#title), this.#wishes.element, this.#list];
    this.element = make("section.card.history", { "aria-label": "History" }, parts);
  }

  update() {
    const history = this.#link.get("history");
    const { step, stale } = this.#link.get("status");
    this.#wishes.update();
    // Until the new one comes, its numbers may be those of steps that have moved or gone.
    this.#list.classList.toggle("sx-stale", stale.includes("history"));
    if (stale.includes("history")) return;
    if (this.#changed(history)) this.#fill(history);
    if (!this.#stepChanged(history, step)) return;
    for (const row of this.#list.children) {
      setAttribute(row, "aria-current", row.dataset.step === String(step));
    }
    const current = this.#list.querySelector("[aria-current=true]") ?? this.#list.lastChild;
    requestAnimationFrame(() => reveal(this.#list, current));
  }

  #fill({ summary, differences, events = [] }) {
    fill(this.#title, summary ?? "Pixel history");
    const nothing = summary ? "Nothing clears or covers it." : "Click a pixel to explain it.";
    const rows = events.map((event) => this.#row(event));
    const remark = differences && make("div.event", {}, differences);
    fill(this.#list, remark, rows.length > 0 ? rows : make("div.faint", {}, nothing));
  }

  #row({ remark, step, fragment, outcome, stencil, lines }) {
    if (remark) return make("div.event.faint", {}, remark);
    const { paints, outcomes } = this.#link.get("constants");
    const paint = paints.outcome[outcomes.indexOf(outcome)];
    const [before, after] = stencil.map((value) => chip(String(value), paints.stencil[value]));
    const change = stencil[0] === stencil[1] ? after : [before, " → ", after];
    const { groups, name } = this.#link.rows[step];
    const choose = { type: "button", tabindex: -1, onclick: () => this.#onSelect(step) };
    return make(
      "div.event",
      { "data-step": step },
      make(
        "div.bar",
        {},
        make("span.faint", {}, step),
        make("button.name.clipped", { ...choose, title: [...groups, name].join(" / ") }, name),
        make("span.faint.grow.clipped", {}, [groups.at(-1), fragment].filter(Boolean).join(", ")),
        paint ? chip(outcome, paint) : make("span.faint", {}, outcome),
        make("span.change", { title: "stencil" }, change),
      ),
      lines.map((line) => line && make("div.sum", {}, line)),
    );
  }
}
