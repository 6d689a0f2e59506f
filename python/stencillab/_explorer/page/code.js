// The chosen step's state as code.

import { button, fill, make, menu } from "./dom.js";
import { changeDetector } from "./helpers.js";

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
    const { language, code } = this.#link.get("chosen");
    if (!this.#changed(language, code.text, code.remark)) return;
    this.#menu.value = language;
    fill(this.#text, code.text);
    fill(this.#remark, code.remark ?? (!code.text && "A clear has no state to copy."));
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
