// Controls for the fields of a state. Each has an `element` and a `show(value)`.

import { button, fill, make, menu, setAttribute } from "./dom.js";
import { hex } from "./helpers.js";

/** `type` is a menu's choices, or the name of a kind of control. */
export function makeControl(type, label, hint, onEdit) {
  if (Array.isArray(type)) return menuControl(label, type, onEdit);
  const onOff = [[true, "on"], [false, "off"]];
  return {
    byte: () => byteControl(label, String, onEdit),
    mask: () => byteControl(label, (value) => `0x${hex(value).toUpperCase()}`, onEdit),
    flag: () => menuControl(label, onOff, (text) => onEdit(text === "true")),
    channels: () => channelControl(label, onEdit),
    text: () => textControl(label, hint, onEdit),
  }[type]();
}

/** What is being typed is not overwritten. */
function textControl(label, hint, onEdit) {
  let isTyping = false;
  const element = make("input.text", {
    type: "text",
    "aria-label": label,
    placeholder: hint,
    spellcheck: false,
    oninput: () => (isTyping = true),
    onblur: () => (isTyping = false),
    onchange: () => {
      isTyping = false;
      onEdit(element.value.trim());
    },
  });
  const show = (text, { overwrites = false } = {}) => {
    isTyping &&= !overwrites;
    if (!isTyping && element.value !== text) element.value = text;
  };
  return { element, show };
}

/** A byte as a number (decimal, 0x or 0b) and as eight toggles. A clear's may be no number. */
function byteControl(label, format, onEdit) {
  let value = 0;
  const show = (shown, options) => {
    value = shown;
    box.show(Number.isInteger(shown) ? format(shown) : (shown ?? ""), options);
    bits.forEach((bit, i) => {
      const digit = (shown >> (7 - i)) & 1;
      setAttribute(bit, "aria-pressed", digit === 1);
      fill(bit, digit);
    });
  };
  const change = (changed) => {
    show(changed, { overwrites: true });
    onEdit(changed);
  };
  const bits = [7, 6, 5, 4, 3, 2, 1, 0].map((bit) =>
    button("0", `${label} bit ${bit}`, () => change(value ^ (1 << bit))),
  );
  // What is no number goes as typed, for Python to complain of.
  const box = textControl(label, "", (typed) =>
    onEdit(typed !== "" && Number.isSafeInteger(Number(typed)) ? Number(typed) : typed),
  );
  box.element.classList.add("sx-byte");
  box.element.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
    event.preventDefault();
    change(((value | 0) + (event.key === "ArrowUp" ? 1 : -1)) & 0xff);
  });
  return { element: make("span.bar", {}, box.element, toggleRow(label, bits)), show };
}

/** One stop for the Tab key; the arrows move along it. */
function toggleRow(label, buttons) {
  const enter = (chosen) => buttons.forEach((each) => (each.tabIndex = each === chosen ? 0 : -1));
  enter(buttons.at(-1));
  const onkeydown = (event) => {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    buttons[buttons.indexOf(event.target) + way]?.focus();
  };
  const onfocusin = (event) => enter(event.target);
  const attributes = { role: "toolbar", "aria-label": label, onkeydown, onfocusin };
  return make("span.switcher.bits", attributes, buttons);
}

function menuControl(label, options, onEdit) {
  const element = menu(label, options, onEdit);
  const show = (value) => {
    if (element.value !== String(value)) element.value = value;
  };
  return { element, show };
}

function channelControl(label, onEdit) {
  let mask = "";
  const show = (shown) => {
    mask = shown;
    toggles.forEach((each, i) => setAttribute(each, "aria-pressed", mask.includes("rgba"[i])));
  };
  const toggles = [..."rgba"].map((channel) =>
    button(channel, `${label} ${channel}`, () => {
      show([..."rgba"].filter((each) => mask.includes(each) !== (each === channel)).join(""));
      onEdit(mask);
    }),
  );
  return { element: toggleRow(label, toggles), show };
}
