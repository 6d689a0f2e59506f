// Records one frame: each target's clears and draws, with the driver's stencil after each.

import { readDiscards } from "./discards.js";
import { captureFile, patchOf, shaped } from "./file.js";
import { readGeometry } from "./geometry.js";
import { ERRORS, GL, isWebGL2 } from "./names.js";
import { Probe } from "./probe.js";
import { getter, readColorMask, readDrawState, readScissor } from "./state.js";
import { boundTarget } from "./targets.js";

const canWrite = (face) =>
  face.write_mask !== 0 && [face.fail_op, face.depth_fail_op, face.pass_op].some((op) => op !== "keep");

function shaderDoubts({ vertex, fragment }, mode) {
  return [
    /gl_FragDepth/.test(fragment) && "its shader may write depth",
    /gl_ClipDistance/.test(vertex) && "its shader may set clip distances",
    mode === GL.POINTS && "the size of its points is not captured",
  ].filter(Boolean);
}

export class Frame {
  events = 0;
  remarks = new Set();
  #records = new Map();

  /** `issue` makes the page's own call. `planes` has the values that it clears to. */
  clear(context, name, planes, issue) {
    const { gl } = context;
    const get = getter(gl);
    this.#step(context, name, issue, (record) => ({
      type: "clear",
      color: planes.color ?? null,
      depth: record.hasDepth ? (planes.depth ?? null) : null,
      stencil: planes.stencil ?? null,
      depth_write: get("DEPTH_WRITEMASK"),
      stencil_write_mask: get("STENCIL_WRITEMASK") & 0xff,
      color_mask: readColorMask(gl),
      scissor: readScissor(gl, record.height),
    }));
  }

  draw(context, name, call, issue) {
    const { gl } = context;
    if (isWebGL2(gl) && gl.isEnabled(GL.RASTERIZER_DISCARD)) return issue();
    const program = context.programs.get(gl.getParameter(GL.CURRENT_PROGRAM));
    if (!program) return issue();
    const label = program.name ? `${name} ${program.name}` : name;
    return this.#step(context, label, issue, (record) => {
      const state = readDrawState(gl, record, context.refs);
      const doubts = shaderDoubts(program, call.mode);
      if (record.samples > 1 && gl.isEnabled(GL.SAMPLE_ALPHA_TO_COVERAGE)) {
        doubts.push("its alpha decides which samples it covers");
      }
      const read = () => readGeometry(context, program, call, doubts);
      const { positions, indices, perPrimitive } = context.keepingState(read);
      const discards = context.keepingState(() => readDiscards(context, program, record, issue, doubts));
      return {
        type: "draw",
        state,
        positions: shaped(positions, positions.length / 4, 4),
        indices: shaped(indices, indices.length / perPrimitive, perPrimitive),
        discarded_layers: discards && patchOf(null, discards, record),
        // WebGL 1 measures them at pixel centres, which a triangle can miss and still cover samples.
        may_discard: discards !== null && record.samples > 1 && !isWebGL2(gl),
        doubts,
      };
    });
  }

  /** A call that changes the buffers in a way that only its result can show. */
  copy(context, name, hasDepth, issue) {
    const doubts = hasDepth ? ["it changes depths, which WebGL cannot read"] : [];
    this.#step(context, name, issue, () => ({ type: "copy", is_discard: false, doubts }));
  }

  /** Must run before the browser shows the canvas, which may empty it. */
  takePictures() {
    for (const record of this.#records.values()) {
      const { context, framebuffer } = record;
      if (!record.hasNewPicture || (framebuffer && !context.gl.isFramebuffer(framebuffer))) continue;
      record.hasNewPicture = false;
      context.keepErrors();
      const colors = context.keepingState(() => {
        context.gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffer);
        return context.probe.readResolved(record);
      });
      // Colours that are not 8 bits cannot be read like this.
      record.picture = context.gl.getError() ? null : patchOf(null, colors, record);
    }
  }

  file() {
    const records = [...this.#records.values()];
    const isTested = ({ events }) => events.some((event) => event.state?.stencil_test);
    const targets = records.filter((each) => each.hasStencil || each.hasDepth || isTested(each));
    const gl = records[0]?.context.gl;
    const renderer = gl?.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL;
    return captureFile({
      api: "webgl",
      driver: gl?.getParameter(renderer ?? GL.RENDERER) ?? "",
      remarks: [...this.remarks],
      targets: targets.map(({ name, width, height, hasStencil, samples, start, picture, events }) => ({
        name,
        width,
        height,
        stencil: hasStencil,
        samples,
        stencil_before: start,
        depth_before: null,
        picture,
        events,
      })),
    });
  }

  #step(context, label, issue, describe) {
    const { gl } = context;
    const number = ++this.events;
    context.keepErrors();
    const record = this.#recordOf(context);
    issue();
    const error = context.keepErrors();
    if (error || !record) {
      const why = error ? `failed with ${ERRORS.get(error)}` : "goes to a target that cannot be read";
      this.remarks.add(`Event ${number} (${label}) ${why}, and is left out.`);
      return;
    }
    const event = { event: number, label, doubts: [], stencil_after: null, depth_after: null };
    Object.assign(event, describe(record));
    const { state } = event;
    if (!state || (state.stencil_test && [state.front, state.back].some(canWrite))) {
      event.stencil_after = this.#readChanges(record);
    }
    record.events.push(event);
    record.hasNewPicture = true;
    if (gl.getError()) this.remarks.add(`Reading event ${number} (${label}) raised an error.`);
  }

  #recordOf(context) {
    const target = boundTarget(context);
    if (!target) return null;
    context.probe ??= context.keepingState(() => new Probe(context.gl));
    const known = this.#records.get(target.key);
    if (["width", "height", "samples"].every((name) => known?.[name] === target[name])) {
      return Object.assign(known, { framebuffer: target.framebuffer });
    }
    if (known) this.#records.set(Symbol("resized"), known);
    const name = `${target.framebuffer ? "framebuffer" : "canvas"} ${this.#records.size}`;
    const record = { ...target, name, events: [], stencil: null, picture: null };
    record.start = this.#readChanges(record);
    this.#records.set(target.key, record);
    for (const remark of context.remarks) this.remarks.add(remark);
    return record;
  }

  #readChanges(record) {
    if (!record.hasStencil) return null;
    const { context, stencil } = record;
    record.stencil = context.keepingState(() => context.probe.readStencil(record));
    return patchOf(stencil, record.stencil, record);
  }
}
