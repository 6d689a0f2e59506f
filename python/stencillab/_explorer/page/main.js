// The page as a whole. A host mounts it: notebook.js, served.js or saved.js.

import { CodeCard } from "./code.js";
import { button, fill, make, setAttribute, setDisabled } from "./dom.js";
import { Editor } from "./editor.js";
import { FindingsCard } from "./findings.js";
import { HistoryCard } from "./history.js";
import { Link } from "./link.js";
import { Steps } from "./steps.js";
import { Viewer } from "./viewer.js";

/** The page, and then `extra`, appear in `parent` when the first answer has come. */
export function mount(parent, send, extra = "") {
  let page;
  const link = new Link(send, () => {
    if (!page) parent.append((page = makePage(link)).root, extra);
    page.update();
  });
  const close = () => {
    link.close();
    page?.viewer.close();
  };
  return { link, close };
}

function makePage(link) {
  const viewer = new Viewer(link);
  const steps = new Steps(link);
  const showEvidence = ({ step, pixel, sample }) => {
    steps.select(step);
    if (pixel) viewer.pick(pixel, sample);
  };
  const findings = new FindingsCard(link, showEvidence);
  const history = new HistoryCard(link, (step) => steps.select(step));
  const [editor, code] = [new Editor(link), new CodeCard(link)];
  const [undo, redo] = ["Undo", "Redo"].map((name) =>
    button(name, "", () => link.ask(name.toLowerCase())),
  );
  const reset = button("Reset all", "", () => link.ask("reset"));
  const [loss, error] = [0, 1].map(() => make("div.alert", { role: "alert" }));
  const warning = make("div.alert");

  function update() {
    const status = link.get("status");
    for (const part of [viewer, steps, editor, findings, history, code]) part.update();
    setDisabled(undo, !status.canUndo);
    setDisabled(redo, !status.canRedo);
    setDisabled(reset, !status.isEdited);
    fill(warning, status.warning);
    fill(error, link.get("error"));
    fill(loss, link.loss);
    root.classList.toggle("sx-lost", Boolean(link.loss));
    setAttribute(root, "aria-busy", link.busy);
  }

  function onkeydown(event) {
    const hasControl = event.ctrlKey || event.metaKey;
    const key = event.key.toLowerCase();
    const isTyping = event.target.type === "text";
    const isUndo = hasControl && (key === "z" || key === "y");
    if (isUndo && !isTyping) {
      event.preventDefault();
      link.ask(key === "y" || event.shiftKey ? "redo" : "undo");
    }
    const way = { "[": -1, "]": 1 }[key];
    if (way && !isTyping) steps.move(way);
    // Or the notebook would take these as its own commands: A adds a cell, and D twice deletes one.
    if (isUndo || !(hasControl || key === "escape")) event.stopPropagation();
  }

  const column = (...parts) => make("div.column", {}, parts.map((part) => part.element));
  const root = make(
    link.get("constants").isSaved ? "div.explorer.saved" : "div.explorer",
    { onkeydown, "data-lm-suppress-shortcuts": true },
    loss,
    make("div.bar.tools", {}, steps.tools, make("span.switcher.live", {}, undo, redo, reset)),
    warning,
    viewer.element,
    viewer.footer,
    make("div.cards", {}, column(steps, findings, code), column(editor, history)),
    make("div.waiting", {}, "Waiting for Python. A cell may be running, or it may have stopped."),
  );
  editor.element.append(error);
  return { root, viewer, update };
}
