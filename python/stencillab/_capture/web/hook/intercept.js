// Wraps WebGL's calls. Our own calls go straight through.

import { Context, NOTES } from "./context.js";
import { GL } from "./names.js";
import { SAMPLES } from "./samples.js";

const ONE_SAMPLE = `Multisampling was switched off, since this browser's is not with ${SAMPLES} samples.`;
const OTHER_COUNT = `Multisampled renderbuffers were given ${SAMPLES} samples for the capture.`;
// Pages do without these, and their draws would go unseen.
const HIDDEN_EXTENSIONS = /multi_draw|base_vertex|multisampled_render_to_texture/;

const arrays = (mode, first, count, instances = 1) => ({ mode, first, count, instances });
const elements = (mode, count, indexType, offset, instances = 1) => ({
  mode,
  count,
  indexType,
  offset,
  instances,
});
const DRAWS = {
  drawArrays: (mode, first, count) => arrays(mode, first, count),
  drawArraysInstanced: arrays,
  drawElements: (mode, count, type, offset) => elements(mode, count, type, offset),
  drawElementsInstanced: elements,
  drawRangeElements: (mode, _, __, count, type, offset) => elements(mode, count, type, offset),
};
const clearBuffer = (_, buffer, index, values, offset = 0) => ({
  color: buffer === GL.COLOR && index === 0 ? [...values].slice(offset, offset + 4) : null,
  depth: buffer === GL.DEPTH ? values[offset] : null,
  stencil: buffer === GL.STENCIL ? values[offset] : null,
});
const CLEARS = {
  clear: (gl, bits) => ({
    color: bits & GL.COLOR_BUFFER_BIT ? [...gl.getParameter(GL.COLOR_CLEAR_VALUE)] : null,
    depth: bits & GL.DEPTH_BUFFER_BIT ? gl.getParameter(GL.DEPTH_CLEAR_VALUE) : null,
    stencil: bits & GL.STENCIL_BUFFER_BIT ? gl.getParameter(GL.STENCIL_CLEAR_VALUE) : null,
  }),
  clearBufferfv: clearBuffer,
  clearBufferiv: clearBuffer,
  clearBufferfi: (_, __, ___, depth, stencil) => ({ depth, stencil }),
};

let isOurs = false;

/** Runs `work` with the wrappers switched off. */
export function unobserved(work) {
  const before = isOurs;
  isOurs = true;
  try {
    return work();
  } finally {
    isOurs = before;
  }
}

/** `wrapper` is given `this`, the original method bound to it, and the arguments. */
function wrap(owner, name, wrapper) {
  const original = owner[name];
  if (!original) return;
  owner[name] = function (...values) {
    if (isOurs) return original.apply(this, values);
    return unobserved(() => wrapper(this, original.bind(this), ...values));
  };
}

let samplesOfCanvas;

/** How many this browser gives a canvas. A page cannot choose. */
function canvasSamples() {
  if (samplesOfCanvas === undefined) {
    const gl = document.createElement("canvas").getContext("webgl");
    samplesOfCanvas = gl?.getParameter(GL.SAMPLES) ?? 0;
    gl?.getExtension("WEBGL_lose_context")?.loseContext();
  }
  return samplesOfCanvas;
}

/** `recorder.frameNow()` gives the frame that a clear or draw belongs to, or null. */
export function intercept(recorder) {
  const contexts = new WeakMap();
  const contextOf = (gl) => contexts.get(gl) ?? contexts.set(gl, new Context(gl)).get(gl);
  const recorded = (issue, record) => {
    const frame = recorder.frameNow();
    return frame ? recorder.guard(() => record(frame)) : issue();
  };
  const drawOn = (gl, name, original, values) => {
    const issue = () => original(...values);
    recorded(issue, (frame) => frame.draw(contextOf(gl), name, DRAWS[name](...values), issue));
  };

  for (const { prototype } of [WebGLRenderingContext, WebGL2RenderingContext]) {
    for (const [name, note] of Object.entries(NOTES)) {
      wrap(prototype, name, (gl, original, ...values) => {
        original(...values);
        recorder.guard(() => note(contextOf(gl), ...values));
      });
    }
    for (const name of Object.keys(DRAWS)) {
      wrap(prototype, name, (gl, original, ...values) => drawOn(gl, name, original, values));
    }
    for (const [name, planes] of Object.entries(CLEARS)) {
      wrap(prototype, name, (gl, original, ...values) => {
        const issue = () => original(...values);
        recorded(issue, (frame) => frame.clear(contextOf(gl), name, planes(gl, ...values), issue));
      });
    }
    wrap(prototype, "blitFramebuffer", (gl, original, ...values) => {
      const [issue, bits] = [() => original(...values), values[8]];
      if (bits === GL.COLOR_BUFFER_BIT) return issue();
      const hasDepth = bits & GL.DEPTH_BUFFER_BIT;
      return recorded(issue, (frame) => frame.copy(contextOf(gl), "blitFramebuffer", hasDepth, issue));
    });
    wrap(prototype, "renderbufferStorageMultisample", (gl, original, target, samples, ...values) => {
      if (samples > 0 && samples !== SAMPLES) contextOf(gl).remarks.add(OTHER_COUNT);
      original(target, samples > 0 ? SAMPLES : 0, ...values);
      NOTES.renderbufferStorage(contextOf(gl), target, ...values);
    });
    wrap(prototype, "getError", (gl, original) => contextOf(gl).errors.shift() ?? original());
    wrap(prototype, "getSupportedExtensions", (_, original) =>
      original()?.filter((name) => !HIDDEN_EXTENSIONS.test(name)),
    );
    wrap(prototype, "getExtension", (gl, original, name) => {
      const extension = HIDDEN_EXTENSIONS.test(name) ? null : original(name);
      if (extension?.drawArraysInstancedANGLE && !contextOf(gl).hasDivisors) {
        contextOf(gl).hasDivisors = true;
        for (const draw of ["drawArraysInstanced", "drawElementsInstanced"]) {
          wrap(extension, `${draw}ANGLE`, (_, call, ...values) => drawOn(gl, draw, call, values));
        }
      }
      return extension;
    });
  }

  wrap(globalThis, "requestAnimationFrame", (_, original, callback) =>
    original((time) => {
      recorder.noteAnimation(time);
      callback(time);
    }),
  );

  for (const Canvas of [HTMLCanvasElement, globalThis.OffscreenCanvas].filter(Boolean)) {
    wrap(Canvas.prototype, "getContext", (_, original, kind, options) => {
      if (!/webgl/.test(kind)) return original(kind, options);
      const isRefused = (options?.antialias ?? true) && ![0, SAMPLES].includes(canvasSamples());
      const gl = original(kind, isRefused ? { ...options, antialias: false } : options);
      if (!gl) return gl;
      recorder.hasContext = true;
      if (isRefused) contextOf(gl).remarks.add(ONE_SAMPLE);
      return gl;
    });
  }
}
