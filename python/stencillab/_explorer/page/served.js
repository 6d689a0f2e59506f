// The host in a browser tab, which speaks to served.py.

import { make } from "./dom.js";
import { splitAnswer } from "./helpers.js";
import { mount } from "./main.js";

const NO_SERVER =
  "The command that served this page has stopped, so these pictures can no longer change. " +
  "Run it again.";
const HEARTBEAT = 2000; // milliseconds

async function fetched(path, options) {
  const response = await fetch(path + location.search, options).catch(() => null);
  const body = response?.ok && (await response.arrayBuffer().catch(() => null));
  if (body) return body;
  clearInterval(heartbeat);
  downloads.hidden = true;
  link.lose(NO_SERVER);
  return null;
}

async function send(message) {
  const body = await fetched("/", { method: "POST", body: JSON.stringify(message) });
  if (!body) return;
  const [answer, take] = splitAnswer(body);
  link.receive(answer, answer.sizes.map(take));
}

const download = (name, text) => make("a", { href: name + location.search, download: name }, text);
const downloads = make(
  "p",
  {},
  ["Download the edited scene as ", download("edited.scene", "a scene file")],
  [" or as ", download("edited.html", "a web page"), "."],
);
const { link } = mount(document.body, send, downloads);
const heartbeat = setInterval(() => fetched("/alive"), HEARTBEAT);
link.ask("show");
