// WebGL cannot read a stencil buffer. So we draw over it eight times, each time testing one bit and
// adding that bit to the red channel, and read the colour. All this runs inside `keepingState`.

import { GL, isWebGL2 } from "./names.js";
import { link } from "./programs.js";
import { BITS, SAMPLES, readEachSample, shareOf } from "./samples.js";
import { vertexArrays } from "./state.js";

const COVER = `attribute vec2 corner;
  varying vec2 uv;
  void main() { gl_Position = vec4(corner, 0, 1); uv = corner * 0.5 + 0.5; }`;
const WHITE = "void main() { gl_FragColor = vec4(1); }";
const COPY = `precision highp float;
  uniform sampler2D picture;
  varying vec2 uv;
  void main() { gl_FragColor = texture2D(picture, uv); }`;
const STENCIL_POINTS = [GL.DEPTH_STENCIL_ATTACHMENT, GL.STENCIL_ATTACHMENT];

/** The bound framebuffer's colours as 32-bit words, with row 0 at the bottom. */
function readColors(gl, { width, height }) {
  const bytes = new Uint8Array(4 * width * height);
  gl.readPixels(0, 0, width, height, GL.RGBA, GL.UNSIGNED_BYTE, bytes);
  return new Uint32Array(bytes.buffer);
}

export class Probe {
  #gl;
  #white;
  #copy;
  #corners;
  #saved;
  #spares = new Map();

  constructor(gl) {
    this.#gl = gl;
    const [white, copy] = [WHITE, COPY].map((fragment) =>
      link(gl, COVER, fragment, (program) => gl.bindAttribLocation(program, 0, "corner")),
    );
    [this.#white, this.#copy, this.#saved] = [white, copy, gl.createTexture()];
    const arrays = vertexArrays(gl);
    const before = gl.getParameter(GL.VERTEX_ARRAY_BINDING);
    arrays.bind((this.#corners = arrays.create()));
    gl.bindBuffer(GL.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(GL.ARRAY_BUFFER, new Float32Array([-1, -1, 3, -1, -1, 3]), GL.STATIC_DRAW);
    gl.vertexAttribPointer(0, 2, GL.FLOAT, false, 0, 0);
    gl.enableVertexAttribArray(0);
    arrays.bind(before);
  }

  /** Binds a framebuffer of our own, with the target's stencil or, for scratch work, another. */
  bindSpare(target, { withOwnStencil }) {
    const gl = this.#gl;
    const { framebuffer, stencil } = this.#spare(target, isWebGL2(gl) ? target.samples : 1);
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffer);
    for (const point of STENCIL_POINTS) {
      gl.framebufferRenderbuffer(GL.FRAMEBUFFER, point, GL.RENDERBUFFER, null);
    }
    const own = { point: GL.DEPTH_STENCIL_ATTACHMENT, object: stencil };
    const { point, object, face, level } = withOwnStencil ? own : target.attachment;
    if (face) gl.framebufferTexture2D(GL.FRAMEBUFFER, point, face, object, level);
    else gl.framebufferRenderbuffer(GL.FRAMEBUFFER, point, GL.RENDERBUFFER, object);
  }

  /** The same as `readColors`, for a framebuffer that may have several samples. */
  readResolved(size) {
    const gl = this.#gl;
    const source = gl.getParameter(GL.FRAMEBUFFER_BINDING);
    if (!source || gl.getParameter(GL.SAMPLES) === 0) return readColors(gl, size);
    const { framebuffer } = this.#spare(size, 1);
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, source);
    gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, framebuffer);
    for (const point of STENCIL_POINTS) {
      gl.framebufferRenderbuffer(GL.DRAW_FRAMEBUFFER, point, GL.RENDERBUFFER, null);
    }
    const isScissored = gl.isEnabled(GL.SCISSOR_TEST);
    gl.disable(GL.SCISSOR_TEST);
    const box = [0, 0, size.width, size.height];
    gl.blitFramebuffer(...box, ...box, GL.COLOR_BUFFER_BIT, GL.NEAREST);
    if (isScissored) gl.enable(GL.SCISSOR_TEST);
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, framebuffer);
    const colors = readColors(gl, size);
    gl.bindFramebuffer(GL.FRAMEBUFFER, source);
    return colors;
  }

  /** The target's stencil values by sample, with row 0 at the bottom. The target must be bound. */
  readStencil(target) {
    if (target.attachment) {
      this.bindSpare(target, { withOwnStencil: false });
      return this.readBoundStencil(target);
    }
    // The canvas's stencil can be attached to nothing else, so its colours are put aside.
    const gl = this.#gl;
    const format = gl.getContextAttributes().alpha ? GL.RGBA : GL.RGB;
    gl.bindFramebuffer(GL.FRAMEBUFFER, null);
    gl.bindTexture(GL.TEXTURE_2D, this.#saved);
    gl.copyTexImage2D(GL.TEXTURE_2D, 0, format, 0, 0, target.width, target.height, 0);
    const values = this.readBoundStencil(target);
    this.#restoreColors();
    return values;
  }

  /** This overwrites the bound framebuffer's colours. */
  readBoundStencil(size) {
    const gl = this.#gl;
    this.startAdding();
    for (const name of ["CULL_FACE", "SCISSOR_TEST"]) gl.disable(GL[name]);
    gl.viewport(0, 0, size.width, size.height);
    vertexArrays(gl).bind(this.#corners);
    gl.useProgram(this.#white);
    gl.stencilOp(GL.KEEP, GL.KEEP, GL.KEEP);
    return this.readBits(size, (bit) => {
      gl.stencilFunc(GL.EQUAL, 1 << bit, 1 << bit);
      gl.drawArrays(GL.TRIANGLES, 0, 3);
    });
  }

  /** A byte for each sample, with each bit set where `draw(bit)` adds white to the colour. */
  readBits(size, draw) {
    const gl = this.#gl;
    const isScissored = gl.isEnabled(GL.SCISSOR_TEST);
    const addUp = (bits, share) => {
      gl.disable(GL.SCISSOR_TEST);
      gl.clear(GL.COLOR_BUFFER_BIT);
      if (isScissored) gl.enable(GL.SCISSOR_TEST);
      for (const bit of bits) {
        gl.blendColor(...share(bit));
        draw(bit);
      }
      return this.readResolved(size);
    };
    if (gl.getParameter(GL.SAMPLES) === 0) {
      const words = addUp(BITS, (bit) => [(1 << bit) / 255, 0, 0, 0]);
      return new Uint8Array(words); // each word's low byte is red
    }
    return readEachSample((bits, samples) => {
      if (samples < SAMPLES) gl.enable(GL.SAMPLE_COVERAGE);
      gl.sampleCoverage(samples / SAMPLES, false);
      const words = addUp(bits, shareOf);
      gl.disable(GL.SAMPLE_COVERAGE);
      return words;
    });
  }

  /** Has each fragment that passes the stencil test add its colour, times the blend colour. */
  startAdding() {
    const gl = this.#gl;
    for (const name of ["DEPTH_TEST", "DITHER", "SAMPLE_ALPHA_TO_COVERAGE", "SAMPLE_COVERAGE"]) gl.disable(GL[name]);
    if (isWebGL2(gl)) gl.disable(GL.RASTERIZER_DISCARD);
    for (const name of ["BLEND", "STENCIL_TEST"]) gl.enable(GL[name]);
    gl.blendEquation(GL.FUNC_ADD);
    gl.blendFunc(GL.CONSTANT_COLOR, GL.ONE);
    gl.colorMask(true, true, true, true);
    gl.stencilMask(0xff);
    gl.clearColor(0, 0, 0, 0);
    gl.clearStencil(0);
  }

  #restoreColors() {
    const gl = this.#gl;
    const unit = gl.getParameter(GL.ACTIVE_TEXTURE) - GL.TEXTURE0;
    if (isWebGL2(gl)) gl.bindSampler(unit, null);
    for (const name of ["MIN_FILTER", "MAG_FILTER", "WRAP_S", "WRAP_T"]) {
      const value = name.endsWith("FILTER") ? GL.NEAREST : GL.CLAMP_TO_EDGE;
      gl.texParameteri(GL.TEXTURE_2D, GL[`TEXTURE_${name}`], value);
    }
    for (const name of ["BLEND", "STENCIL_TEST"]) gl.disable(GL[name]);
    gl.useProgram(this.#copy);
    gl.uniform1i(gl.getUniformLocation(this.#copy, "picture"), unit);
    gl.drawArrays(GL.TRIANGLES, 0, 3);
  }

  #spare({ width, height }, samples) {
    const key = `${width}x${height}x${samples}`;
    if (!this.#spares.has(key)) {
      const spare = samples > 1 ? this.#makeMultisampled(width, height) : this.#makeSpare(width, height);
      this.#spares.set(key, spare);
    }
    return this.#spares.get(key);
  }

  #makeMultisampled(width, height) {
    const gl = this.#gl;
    const [colors, stencil] = [GL.RGBA8, GL.DEPTH24_STENCIL8].map((format) => {
      const buffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(GL.RENDERBUFFER, buffer);
      gl.renderbufferStorageMultisample(GL.RENDERBUFFER, SAMPLES, format, width, height);
      return buffer;
    });
    const framebuffer = gl.createFramebuffer();
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffer);
    gl.framebufferRenderbuffer(GL.FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.RENDERBUFFER, colors);
    return { framebuffer, stencil };
  }

  #makeSpare(width, height) {
    const gl = this.#gl;
    const [framebuffer, stencil] = [gl.createFramebuffer(), gl.createRenderbuffer()];
    const [colors, before] = [gl.createTexture(), gl.getParameter(GL.TEXTURE_BINDING_2D)];
    gl.bindTexture(GL.TEXTURE_2D, colors);
    if (isWebGL2(gl)) gl.texStorage2D(GL.TEXTURE_2D, 1, GL.RGBA8, width, height);
    else gl.texImage2D(GL.TEXTURE_2D, 0, GL.RGBA, width, height, 0, GL.RGBA, GL.UNSIGNED_BYTE, null);
    gl.bindTexture(GL.TEXTURE_2D, before);
    gl.bindRenderbuffer(GL.RENDERBUFFER, stencil);
    gl.renderbufferStorage(GL.RENDERBUFFER, GL.DEPTH_STENCIL, width, height);
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffer);
    gl.framebufferTexture2D(GL.FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.TEXTURE_2D, colors, 0);
    return { framebuffer, stencil };
  }
}
