// The chosen step's state. fields.py says which controls there are.

import { makeControl } from "./controls.js";
import { button, fill, make, setDisabled, switcher } from "./dom.js";

export class Editor {
  #link;
  #controls = { draw: new Map(), clear: new Map() };
  #forms = {};
  #key;
  #faces = "both";
  #title = make("b.grow.clipped");
  #remark = make("div.faint");
  #position;
  #faceSwitch;
  #resetButton;

  constructor(link) {
    this.#link = link;
    for (const [kind, groups] of Object.entries(link.get("constants").fields)) {
      const columns = (isFolded) =>
        Object.entries(groups)
          .filter(([name]) => name.startsWith("more") === isFolded)
          .map(([, fields]) => make("div.fields", {}, fields.map((f) => this.#field(kind, ...f))));
      const [main, more] = [columns(false), columns(true)];
      const folded = [make("summary.faint", {}, "More state"), make("div.groups", {}, more)];
      this.#forms[kind] = make(
        "fieldset",
        {},
        make("div.groups", {}, main),
        more.length > 0 && make("details", {}, folded),
      );
    }
    const sides = [["both", "Both faces"], ["front", "Front"], ["back", "Back"]];
    this.#faceSwitch = switcher("Faces to edit", sides, (faces) => {
      this.#faces = faces;
      this.update();
    });
    this.#position = makeControl("text", "position", "", (text) =>
      link.ask("move", { to: /^\d+$/.test(text) ? Number(text) : text }),
    );
    this.#position.element.classList.add("sx-byte");
    this.#position.element.title = "The step's position. Type another to move it there.";
    this.#resetButton = button("Reset step", "", () => link.ask("reset-step"));
    const reset = make("span.live", {}, this.#resetButton);
    this.element = make(
      "section.card.editor",
      { "aria-label": "State" },
      make("div.bar", {}, this.#position.element, this.#title, this.#faceSwitch, reset),
      Object.values(this.#forms),
      this.#remark,
    );
  }

  update() {
    const { step } = this.#link.get("status");
    const { fields } = this.#link.get("chosen");
    const { key, groups, name, mark, isDraw } = this.#link.rows[step];
    const facesDiffer = JSON.stringify(fields.front) !== JSON.stringify(fields.back);
    if (key !== this.#key) {
      this.#faces = !facesDiffer ? "both" : fields.cull === "front" ? "back" : "front";
    } else if (this.#link.busy) {
      return; // the controls are ahead of Python, and must not jump back
    }
    this.#key = key;
    const kind = isDraw ? "draw" : "clear";
    const isFixed = Boolean(this.#link.loss || this.#link.get("constants").isSaved);
    for (const [own, form] of Object.entries(this.#forms)) form.toggleAttribute("hidden", own !== kind);
    for (const each of [this.#forms[kind], this.#position.element]) {
      each.toggleAttribute("disabled", isFixed);
    }
    this.#faceSwitch.show(this.#faces);
    this.#faceSwitch.toggleAttribute("hidden", !isDraw);
    this.#position.show(String(step));
    setDisabled(this.#resetButton, mark !== "edited" && mark !== "off");
    fill(this.#title, [...groups, name].join(" / "));
    fill(
      this.#remark,
      mark === "off" && "This step is disabled. ",
      facesDiffer && this.#faces === "both" && "The faces differ; these are the front's.",
    );
    const values = { ...fields, ...(this.#faces === "back" ? fields.back : fields.front) };
    for (const [field, control] of this.#controls[kind]) control.show(values[field]);
  }

  #field(kind, field, label, type, hint) {
    const control = makeControl(type, label, hint, (value) =>
      this.#link.ask("edit", { key: this.#key, field, value, faces: this.#faces }),
    );
    this.#controls[kind].set(field, control);
    return [make("span.faint", {}, label), control.element];
  }
}
