// Building elements. Strings only ever become text nodes, so a label cannot be markup.

/** `make("button.a.b", {onclick, title}, ...children)`. Children that are false are left out. */
export function make(selector, attributes = {}, ...children) {
  const [name, ...classes] = selector.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes.map((each) => `sx-${each}`));
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else element.setAttribute(key, value);
  }
  return fill(element, ...children);
}

/** Leaves text alone that is already there, since every change costs the notebook a layout. */
export function fill(element, ...children) {
  const kept = children.flat(3).filter((child) => child || child === 0);
  const isText = element.childElementCount === 0 && !kept.some((child) => child instanceof Node);
  if (!isText || element.textContent !== kept.join("")) element.replaceChildren(...kept);
  return element;
}

export function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

/** A button whose text is no word is known by its title. */
export function button(text, title, onclick) {
  const named = title ? { title, "aria-label": /[a-z]{2}/.test(text) ? text : title } : {};
  const press = ({ currentTarget }) => currentTarget.ariaDisabled === "true" || onclick();
  return make("button", { type: "button", onclick: press, ...named }, text);
}

/** It stays where Tab can reach it, so that pressing it for the last time loses no focus. */
export function setDisabled(element, isDisabled) {
  setAttribute(element, "aria-disabled", isDisabled);
}

/** A button that stays down until it is pressed again. */
export function toggle(text, title, onchange, startsOn = false) {
  const element = button(text, "", () => {
    setAttribute(element, "aria-pressed", !element.isOn());
    onchange();
  });
  element.title = title;
  element.isOn = () => element.getAttribute("aria-pressed") === "true";
  setAttribute(element, "aria-pressed", startsOn);
  return element;
}

/** `options` holds values, or [value, text] pairs. */
export function menu(label, options, onchoose) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  return make(
    "select",
    { "aria-label": label, onchange: (event) => onchoose(event.target.value) },
    pairs.map(([value, text]) => make("option", { value }, text)),
  );
}

/** A row of buttons of which one is down. `options` holds [value, text] pairs. */
export function switcher(label, options, onchoose) {
  const buttons = options.map(([value, text]) => button(text, "", () => onchoose(value)));
  const element = make("span.switcher", { role: "group", "aria-label": label }, buttons);
  element.show = (chosen) =>
    buttons.forEach((each, i) => setAttribute(each, "aria-pressed", options[i][0] === chosen));
  return element;
}

export function chip(text, [background, color]) {
  const element = make("span.chip", {}, text);
  Object.assign(element.style, { background, color });
  return element;
}

/** Text in which what stands between backticks is set as code. */
export function withCode(text) {
  return text.split(/`([^`]+)`/).map((part, i) => (i % 2 ? make("span.typed", {}, part) : part));
}

/** Setting a canvas's size allocates it anew, even if the size is the same. */
export function resize(canvas, width, height) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}

/** Scrolls a list, but not the notebook, until `item` shows. */
export function reveal(list, item) {
  const [outer, inner] = [list, item].map((each) => each.getBoundingClientRect());
  if (inner.top < outer.top || inner.height > outer.height) list.scrollTop += inner.top - outer.top;
  else if (inner.bottom > outer.bottom) list.scrollTop += inner.bottom - outer.bottom;
}
