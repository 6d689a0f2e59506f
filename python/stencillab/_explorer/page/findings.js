// What the checker found.

import { button, fill, make, withCode } from "./dom.js";
import { changeDetector, counted } from "./helpers.js";

export class FindingsCard {
  #link;
  #onShow;
  #verdict = make("b", { "aria-live": "polite" });
  #list = make("div.list");
  #changed = changeDetector();

  constructor(link, onShow) {
    this.#link = link;
    this.#onShow = onShow;
    const parts = [make("div.bar", {}, this.#verdict), this.#list];
    this.element = make("section.card.findings", { "aria-label": "Findings" }, parts);
  }

  update() {
    const findings = this.#link.get("findings");
    const { count, listed = [], error } = findings;
    const isStale = this.#link.get("status").stale.includes("findings");
    const found = count ? `⚠ ${counted(count, "finding")}` : "✓ No findings";
    fill(this.#verdict, isStale ? "Checking…" : error ? `The check failed: ${error}` : found);
    this.#list.classList.toggle("sx-stale", isStale);
    if (!this.#changed(findings)) return;
    const more = count > listed.length && make("div.faint", {}, `and ${count - listed.length} more`);
    fill(this.#list, listed.map((finding, number) => this.#finding(finding, number)), more);
  }

  #finding(finding, number) {
    const { step, code, message, mend, pixels, pixel, canApply } = finding;
    const evidence = pixel ? `${counted(pixels, "pixel")}: explain (${pixel.join(", ")})` : "Show";
    const apply = button("Apply fix", "", () => this.#link.ask("apply", { kind: "findings", number }));
    return make(
      "div.finding",
      {},
      make("div", {}, make("b", {}, `${code} at step ${step}.`), " ", message),
      make("div", {}, make("b", {}, "Fix:"), " ", withCode(mend)),
      make(
        "div.bar.wrapping",
        {},
        canApply && make("span.live", {}, apply),
        button(evidence, "", () => this.#onShow(finding)),
      ),
    );
  }
}
