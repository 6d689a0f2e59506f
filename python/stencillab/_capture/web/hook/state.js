// The page's state: read for the capture file, and put back after our own drawing.

import { COMPARES, CULLS, GL, OPS, isWebGL2 } from "./names.js";

const FACES = [
  [GL.FRONT, "STENCIL_"],
  [GL.BACK, "STENCIL_BACK_"],
];
const SWITCHES = [
  ..."BLEND CULL_FACE DEPTH_TEST DITHER SCISSOR_TEST STENCIL_TEST".split(" "),
  ..."SAMPLE_ALPHA_TO_COVERAGE SAMPLE_COVERAGE".split(" "),
];
const PACKING = ["PACK_ROW_LENGTH", "PACK_SKIP_PIXELS", "PACK_SKIP_ROWS"];

/** `get("DEPTH_FUNC")` is that parameter. */
export const getter = (gl) => (name) => gl.getParameter(GL[name]);

/** A box from the bottom left as one from the top left. */
const fromTop = ([x, y, width, rows], height) => [x, height - y - rows, width, rows];

export function readScissor(gl, height) {
  const get = getter(gl);
  return get("SCISSOR_TEST") ? fromTop(get("SCISSOR_BOX"), height) : null;
}

export function readColorMask(gl) {
  const written = gl.getParameter(GL.COLOR_WRITEMASK);
  return [..."rgba"].filter((_, channel) => written[channel]).join("");
}

function readSampleMask(gl, samples) {
  const get = getter(gl);
  if (samples === 1 || !get("SAMPLE_COVERAGE")) return 0xff;
  const covered = 2 ** Math.round(get("SAMPLE_COVERAGE_VALUE") * samples) - 1;
  return get("SAMPLE_COVERAGE_INVERT") ? 0xff ^ covered : covered;
}

/** `refs` holds each face's reference as the page gave it; `getParameter` would clamp it. */
export function readDrawState(gl, target, refs) {
  const get = getter(gl);
  const [front, back] = FACES.map(([, prefix], side) => ({
    compare: COMPARES.get(get(`${prefix}FUNC`)),
    ref: refs[side],
    fail_op: OPS.get(get(`${prefix}FAIL`)),
    depth_fail_op: OPS.get(get(`${prefix}PASS_DEPTH_FAIL`)),
    pass_op: OPS.get(get(`${prefix}PASS_DEPTH_PASS`)),
    read_mask: get(`${prefix}VALUE_MASK`) & 0xff,
    write_mask: get(`${prefix}WRITEMASK`) & 0xff,
  }));
  if (!front.compare) throw new Error("The browser lost its WebGL context. Capture again.");
  const testsDepth = target.hasDepth && get("DEPTH_TEST");
  const isBiased = get("POLYGON_OFFSET_FILL");
  return {
    stencil_test: get("STENCIL_TEST"),
    front,
    back,
    depth_compare: testsDepth ? COMPARES.get(get("DEPTH_FUNC")) : "always",
    depth_write: testsDepth && get("DEPTH_WRITEMASK"),
    depth_range: [...get("DEPTH_RANGE")],
    depth_bias: isBiased ? get("POLYGON_OFFSET_UNITS") : 0,
    depth_bias_slope: isBiased ? get("POLYGON_OFFSET_FACTOR") : 0,
    depth_clamp: false,
    z_from_minus_one: true,
    y_down: false,
    cull: get("CULL_FACE") ? CULLS.get(get("CULL_FACE_MODE")) : "none",
    front_face: get("FRONT_FACE") === GL.CCW ? "ccw" : "cw",
    color_mask: readColorMask(gl),
    scissor: readScissor(gl, target.height),
    viewport: fromTop(get("VIEWPORT"), target.height),
    line_width: get("LINE_WIDTH"),
    multisample: true,
    sample_mask: readSampleMask(gl, target.samples),
  };
}

/** WebGL 2's calls for vertex arrays, or those of WebGL 1's extension. */
export function vertexArrays(gl) {
  const extension = !isWebGL2(gl) && gl.getExtension("OES_vertex_array_object");
  return {
    create: () => (extension ? extension.createVertexArrayOES() : gl.createVertexArray()),
    bind: (array) => (extension ? extension.bindVertexArrayOES(array) : gl.bindVertexArray(array)),
  };
}

/** Runs `work`, and then puts back all the state that our own drawing changes. */
export function keepingState(gl, refs, work) {
  const get = getter(gl);
  const undo = [];
  const keep = (set, ...names) => {
    const values = names.map(get);
    undo.push(() => set(...values));
  };
  const { bind } = vertexArrays(gl);
  for (const name of isWebGL2(gl) ? [...SWITCHES, "RASTERIZER_DISCARD"] : SWITCHES) {
    keep((on) => (on ? gl.enable(GL[name]) : gl.disable(GL[name])), name);
  }
  FACES.forEach(([face, prefix], side) => {
    const of = (...names) => names.map((name) => prefix + name);
    const setTest = (func, mask) => gl.stencilFuncSeparate(face, func, refs[side], mask);
    keep(setTest, ...of("FUNC", "VALUE_MASK"));
    const ops = of("FAIL", "PASS_DEPTH_FAIL", "PASS_DEPTH_PASS");
    keep((...values) => gl.stencilOpSeparate(face, ...values), ...ops);
    keep((mask) => gl.stencilMaskSeparate(face, mask), ...of("WRITEMASK"));
  });
  const factors = ["BLEND_SRC_RGB", "BLEND_DST_RGB", "BLEND_SRC_ALPHA", "BLEND_DST_ALPHA"];
  keep((...values) => gl.blendFuncSeparate(...values), ...factors);
  keep((a, b) => gl.blendEquationSeparate(a, b), "BLEND_EQUATION_RGB", "BLEND_EQUATION_ALPHA");
  keep((color) => gl.blendColor(...color), "BLEND_COLOR");
  keep((mask) => gl.colorMask(...mask), "COLOR_WRITEMASK");
  keep((color) => gl.clearColor(...color), "COLOR_CLEAR_VALUE");
  keep((...values) => gl.sampleCoverage(...values), "SAMPLE_COVERAGE_VALUE", "SAMPLE_COVERAGE_INVERT");
  keep((value) => gl.clearStencil(value), "STENCIL_CLEAR_VALUE");
  keep((box) => gl.viewport(...box), "VIEWPORT");
  keep((program) => gl.useProgram(program), "CURRENT_PROGRAM");
  keep(bind, "VERTEX_ARRAY_BINDING");
  keep((buffer) => gl.bindBuffer(GL.ARRAY_BUFFER, buffer), "ARRAY_BUFFER_BINDING");
  keep((buffer) => gl.bindRenderbuffer(GL.RENDERBUFFER, buffer), "RENDERBUFFER_BINDING");
  keep((texture) => gl.bindTexture(GL.TEXTURE_2D, texture), "TEXTURE_BINDING_2D");
  keep((buffer) => gl.bindFramebuffer(GL.FRAMEBUFFER, buffer), "FRAMEBUFFER_BINDING");
  keep((bytes) => gl.pixelStorei(GL.PACK_ALIGNMENT, bytes), "PACK_ALIGNMENT");
  gl.pixelStorei(GL.PACK_ALIGNMENT, 4);
  if (isWebGL2(gl)) {
    keep((buffer) => gl.bindFramebuffer(GL.READ_FRAMEBUFFER, buffer), "READ_FRAMEBUFFER_BINDING");
    keep((buffer) => gl.bindBuffer(GL.PIXEL_PACK_BUFFER, buffer), "PIXEL_PACK_BUFFER_BINDING");
    const unit = get("ACTIVE_TEXTURE") - GL.TEXTURE0;
    keep((sampler) => gl.bindSampler(unit, sampler), "SAMPLER_BINDING");
    for (const name of PACKING) {
      keep((value) => gl.pixelStorei(GL[name], value), name);
      gl.pixelStorei(GL[name], 0);
    }
    gl.bindBuffer(GL.PIXEL_PACK_BUFFER, null);
  }
  try {
    return work();
  } finally {
    for (const step of undo) step();
  }
}
