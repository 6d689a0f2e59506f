// What the page knows, and its requests. One is under way at a time, so a drag builds no backlog.

// Of several of one of these kinds in a row, only the last matters.
const SUPERSEDED = new Set(["select", "turn", "look", "pick"]);
// How long the page must be idle before it asks for what is out of date, in milliseconds.
const IDLE_DELAY = { sharpen: 120, history: 30, fixes: 60, findings: 250 };

export class Link {
  /** Why Python cannot answer any more, once that is known. */
  loss = "";
  /** How many pixels of the buffers, across, share one pixel of the screen. */
  coarseness = 1;
  #send;
  #onUpdate;
  #shown = {};
  #seen = 0;
  #rows = [];
  #waiting = [];
  #current = null;
  #timer;

  /** The host carries `send`'s message to answers.py, and hands each answer to `receive`. */
  constructor(send, onUpdate) {
    this.#send = send;
    this.#onUpdate = onUpdate;
  }

  /** The latest value of a key of the answers. It is the same object until it changes. */
  get(name) {
    return this.#shown[name];
  }

  /** One for each step. */
  get rows() {
    return this.#rows;
  }

  /** Whether Python has yet to answer something that the user did. */
  get busy() {
    const isChore = this.#current === null || this.#current.request.do in IDLE_DELAY;
    return this.#waiting.length > 0 || !isChore;
  }

  ask(name, values = {}) {
    if (this.loss) return;
    if (SUPERSEDED.has(name) && this.#waiting.at(-1)?.do === name) this.#waiting.pop();
    this.#waiting.push({ do: name, ...values });
    this.#proceed();
  }

  receive({ ticket, since, serial, values, planes }, buffers) {
    if (ticket === this.#current?.ticket) this.#current = null;
    if (since > this.#seen) {
      // It was meant for another view, and builds on an answer that this one missed.
      if (this.#current === null) this.ask("show");
      return;
    }
    this.#seen = serial;
    Object.assign(this.#shown, values, ...planes.map((name, i) => ({ [name]: buffers[i] })));
    const [{ count }, { page }] = [this.get("status"), this.get("constants")];
    if (count !== this.#rows.length || Object.keys(values).some((key) => key.startsWith("rows"))) {
      const length = Math.ceil(count / page);
      this.#rows = Array.from({ length }, (_, n) => this.get(`rows ${n}`)).flat();
    }
    this.#proceed();
  }

  lose(reason) {
    [this.loss, this.#waiting, this.#current] = [reason, [], null];
    this.#proceed();
  }

  close() {
    clearTimeout(this.#timer);
  }

  #proceed() {
    clearTimeout(this.#timer);
    if (this.#current === null && this.#waiting.length > 0) {
      const [ticket, { coarseness }] = [Math.random().toString(36), this];
      this.#current = { request: this.#waiting.shift(), ticket, seen: this.#seen, coarseness };
      this.#send(this.#current);
    }
    if (!this.get("view")) return;
    const [stale] = this.get("view").isRough ? ["sharpen"] : this.get("status").stale;
    if (this.#current === null && stale) {
      this.#timer = setTimeout(() => this.ask(stale), IDLE_DELAY[stale]);
    }
    this.#onUpdate();
  }
}
