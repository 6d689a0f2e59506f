// The picked pixel's history, and the chosen step's state as code.

import { button, chip, fill, make, menu, reveal } from "./dom.js";
import { changeDetector } from "./helpers.js";

export class HistoryCard {
  #link;
  #title = make("b", { "aria-live": "polite" });
  #list = make("div.list", { tabindex: 0, role: "group", "aria-label": "Events" });
  #changed = changeDetector();

  constructor(link) {
    this.#link = link;
    const title = make("div.bar", {}, this.#title);
    this.element = make("section.card.history", { "aria-label": "History" }, title, this.#list);
  }

  update() {
    const { summary, differences, events } = this.#link.get("history");
    const { step, stale } = this.#link.get("status");
    this.#list.classList.toggle("sx-stale", stale.includes("history"));
    if (!this.#changed(summary, differences, events, step)) return;
    fill(this.#title, summary ?? "Pixel history");
    const nothing = summary ? "Nothing clears or covers it." : "Click a pixel to explain it.";
    const rows = (events ?? []).map((event) => this.#row(event, step));
    const remark = differences && make("div.event", {}, differences);
    fill(this.#list, remark, rows.length > 0 ? rows : make("div.faint", {}, nothing));
    const current = this.#list.querySelector("[aria-current=true]");
    if (current) requestAnimationFrame(() => reveal(this.#list, current));
  }

  #row({ remark, step, name, fragment, outcome, stencil, lines, changes }, current) {
    if (remark) return make("div.event.faint", {}, remark);
    const { paints, outcomes } = this.#link.get("constants");
    const paint = paints.outcome[outcomes.indexOf(outcome)];
    const [before, after] = stencil.map((value) => chip(String(value), paints.stencil[value]));
    const change = stencil[0] === stencil[1] ? after : [before, " → ", after];
    return make(
      "div.event",
      { "aria-current": step === current },
      make(
        "div.bar",
        {},
        make("span.faint", {}, step),
        make("span.name.clipped", {}, name),
        make("span.faint.grow.clipped", {}, fragment),
        paint ? chip(outcome, paint) : make("span.faint", {}, outcome),
        make("span.change", { title: "stencil" }, change),
      ),
      [...lines, changes].map((line) => line && make("div.sum", {}, line)),
    );
  }
}

export class CodeCard {
  #link;
  #menu;
  #text = make("div.code", { tabindex: 0, role: "group", "aria-label": "Source" });
  #remark = make("div.faint");
  #copyButton = button("Copy", "", () => this.#copy());
  #changed = changeDetector();

  constructor(link) {
    this.#link = link;
    const { languages } = link.get("constants");
    this.#menu = menu("API", languages, (language) => link.ask("translate", { language }));
    const title = make("div.bar", {}, make("b.grow", {}, "Code"), this.#menu, this.#copyButton);
    const parts = [title, this.#text, this.#remark];
    this.element = make("section.card.source", { "aria-label": "Code" }, parts);
  }

  update() {
    const { language, code } = this.#link.get("status");
    if (!this.#changed(language, code)) return;
    this.#menu.value = language;
    fill(this.#text, code.text);
    fill(this.#remark, code.remark);
    fill(this.#copyButton, "Copy").disabled = !code.text;
  }

  async #copy() {
    try {
      await navigator.clipboard.writeText(this.#text.textContent);
      fill(this.#copyButton, "Copied");
    } catch {
      // Frames and pages on plain HTTP may have no clipboard.
      getSelection().selectAllChildren(this.#text);
      fill(this.#copyButton, document.execCommand("copy") ? "Copied" : "Press Ctrl-C");
    }
  }
}
