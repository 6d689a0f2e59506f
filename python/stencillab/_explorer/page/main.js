// The page as a whole.

import { CodeCard, HistoryCard } from "./details.js";
import { fill, make, setAttribute, switcher } from "./dom.js";
import { Editor } from "./editor.js";
import { Link } from "./link.js";
import { Steps } from "./steps.js";
import { Viewer } from "./viewer.js";

function render({ model, el }) {
  const link = new Link(model, update);
  const viewer = new Viewer(link);
  const steps = new Steps(link, (pixel, sample) => viewer.pick(pixel, sample));
  const [editor, history, code] = [Editor, HistoryCard, CodeCard].map((Part) => new Part(link));
  const moments = [[false, "After step"], [true, "At end"]];
  const moment = switcher("Buffers to show", moments, (on) => link.ask("end", { on }));
  const { warning } = link.get("constants");
  const error = make("div.alert", { role: "alert" });

  function update() {
    const status = link.get("status");
    for (const part of [viewer, steps, editor, history, code]) part.update();
    moment.show(status.atEnd);
    fill(error, status.error);
    setAttribute(root, "aria-busy", link.busy);
  }

  function onkeydown(event) {
    const way = { "[": -1, "]": 1 }[event.key];
    if (way && event.target.type !== "text") steps.move(way);
    // Or the notebook would take these as its own commands: A adds a cell, and D twice deletes one.
    const isForHost = event.ctrlKey || event.metaKey || event.key === "Escape";
    if (!isForHost) event.stopPropagation();
  }

  const root = make(
    "div.explorer",
    { onkeydown, "data-lm-suppress-shortcuts": true },
    make("div.bar.tools", {}, steps.tools, moment, viewer.tools),
    warning && make("div.alert", {}, warning),
    viewer.element,
    viewer.footer,
    make("div.cards", {}, steps.element, editor.element, code.element, history.element),
    make("div.waiting", {}, "Waiting for Python…"),
  );
  editor.element.append(error);
  el.append(root);
  link.update();
  return () => {
    link.close();
    viewer.close();
  };
}

export default { render };
