// The host in a file. It answers the page's requests from what saved.py recorded.

import { splitAnswer } from "./helpers.js";
import { mount } from "./main.js";
import { OUTCOME_OF_CLEAR, Recording } from "./recording.js";

const ONLY_VALUES =
  "This page has each fragment's arithmetic only at the pixels of its findings. " +
  "Here is what each step came to.";

async function inflated(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).arrayBuffer();
}

const [head, take] = splitAnswer(await inflated(document.getElementById("recording").textContent));
const packs = Object.entries(head.sizes).map(([name, sizes]) => [name, sizes.map(take)]);
const recording = new Recording(Object.fromEntries(packs), head.tile);
const count = head.chosen.length;
let status = { count, warning: head.warning, angles: [0, 0], sample: 0, wishes: [], stale: [] };

function valuesAt(x, y, sample) {
  const { outcomes, samples } = head.values.constants;
  const events = recording.eventsAt(x, y, sample).map(({ outcome, ...event }) => ({
    ...event,
    outcome: outcome === OUTCOME_OF_CLEAR ? "cleared" : outcomes[outcome],
  }));
  const pixel = `${samples > 1 ? `Sample ${sample} of pixel` : "Pixel"} (${x}, ${y})`;
  const summary = `${pixel} ends with stencil ${events.at(-1)?.stencil[1] ?? 0}`;
  return { summary, differences: ONLY_VALUES, events };
}

const REQUESTS = {
  show: () => ({
    ...head.values,
    ...recording.stills(),
    history: {},
    ...REQUESTS.select({ step: count - 1 }),
  }),
  select({ step }) {
    status = { ...status, step };
    const view = { tile: head.tile, legends: head.legends[step], hasResult: true };
    return { view, chosen: head.chosen[step], ...recording.planesAfter(step) };
  },
  pick({ x, y, sample }) {
    if (!head.histories[[x, y, sample]]) [x, y, sample] = recording.nearest(x, y, sample);
    status = { ...status, pixel: [x, y], sample };
    return { history: head.histories[[x, y, sample]] ?? valuesAt(x, y, sample) };
  },
};

function send({ request, ticket }) {
  queueMicrotask(() => {
    const values = REQUESTS[request.do]?.(request);
    link.receive({ ticket, since: 0, serial: 0, values: { ...values, status }, planes: [] });
  });
}

const { link } = mount(document.body, send);
link.ask("show");
