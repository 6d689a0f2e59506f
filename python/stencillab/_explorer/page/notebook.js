// The host in a notebook: anywidget's `render`.

import { mount } from "./main.js";

const NO_KERNEL =
  "The kernel has stopped or restarted, so these pictures can no longer change. " +
  "Run the cell again.";

function render({ model, el }) {
  const kernel = model.widget_manager?.kernel; // only Jupyter's own front ends have this
  const lose = () => link.lose(NO_KERNEL);
  const send = (message) => {
    try {
      model.send(message);
    } catch {
      queueMicrotask(lose);
    }
  };
  // The picture that stands in for the widget in exports.
  const hideStill = document.createElement("style");
  hideStill.textContent = `.${model.get("_still")} { display: none; }`;
  const { link, close } = mount(el, send, hideStill);

  const receive = (answer, buffers) => link.receive(answer, buffers);
  const watch = (_, status) => /dead|restarting|terminating|disconnected/.test(status) && lose();
  const signals = [kernel?.statusChanged, kernel?.connectionStatusChanged];
  model.on("msg:custom", receive);
  model.on("comm:close", lose);
  for (const signal of signals) signal?.connect(watch);
  kernel?.disposed?.connect(lose);
  link.ask("show");
  return () => {
    model.off("msg:custom", receive);
    model.off("comm:close", lose);
    for (const signal of signals) signal?.disconnect(watch);
    kernel?.disposed?.disconnect(lose);
    close();
  };
}

export default { render };
