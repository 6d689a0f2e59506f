// Which fragments the page's shader discards. A twin of it keeps every fragment, and is white where
// the original would discard. Counting in a spare stencil buffer then picks out each pixel's first
// fragment, its second, and so on. Each of these layers sets one bit of the result.

import { GL } from "./names.js";
import { Twin, isVersion3 } from "./programs.js";

const MOST_LAYERS = 32;
const OUTPUT = /\bout\s+(?:(?:high|medium|low)p\s+)?vec4\s+(\w+)\s*;/;

export const withoutComments = (source) => source.replace(/\/\/.*|\/\*[^]*?\*\//g, " ");

function markingSource(source) {
  const oldOutput = /gl_FragData/.test(source) ? "gl_FragData[0]" : "gl_FragColor";
  const output = isVersion3(source) ? source.match(OUTPUT)?.[1] : oldOutput;
  // A declaration may not come before #version or #extension.
  const head = source.match(/^[^]*#\s*(?:version|extension).*\n/)?.[0] ?? "";
  const openIfs = head.match(/#\s*if/g)?.length ?? 0;
  let end = head.length;
  for (let open = openIfs - (head.match(/#\s*endif/g)?.length ?? 0); open > 0; open--) {
    end = source.indexOf("\n", source.indexOf("#endif", end)) + 1;
  }
  const body = source
    .slice(end)
    .replace(/\bdiscard\b/g, "stencillabDiscards = true")
    .replace(/\bmain\b/g, "stencillabMain");
  return `${source.slice(0, end)}bool stencillabDiscards = false;\n${body}
    void main() { stencillabMain(); ${output} = vec4(stencillabDiscards ? 1.0 : 0.0); }`;
}

/** A word for each sample, whose bit k says that its k-th fragment is discarded; or null. */
export function readDiscards(context, program, target, drawAgain, doubts) {
  const { gl, probe } = context;
  if (!/\bdiscard\b/.test(program.fragment)) return null;
  const { object, vertex, fragment } = program;
  program.forDiscards ??= new Twin(gl, object, gl, vertex, markingSource(fragment));
  if (!program.forDiscards.program) {
    doubts.push("its shader may discard, and which fragments could not be found");
    return null;
  }
  probe.bindSpare(target, { withOwnStencil: true });
  probe.startAdding();
  const isScissored = gl.isEnabled(GL.SCISSOR_TEST);
  gl.disable(GL.SCISSOR_TEST);
  gl.clear(GL.COLOR_BUFFER_BIT | GL.STENCIL_BUFFER_BIT);
  if (isScissored) gl.enable(GL.SCISSOR_TEST);
  gl.stencilOp(GL.INCR, GL.INCR, GL.INCR);
  program.forDiscards.use();

  // Most such shaders discard nothing in a given draw, which one pass over all layers shows.
  gl.blendColor(1, 1, 1, 1);
  gl.stencilFunc(GL.ALWAYS, 0, 0xff);
  drawAgain();
  if (!probe.readResolved(target).some((word) => word !== 0)) return null;
  const counts = context.keepingState(() => probe.readBoundStencil(target));
  const layers = counts.reduce((a, b) => Math.max(a, b));
  if (layers > MOST_LAYERS) doubts.push(`its shader discards, in over ${MOST_LAYERS} layers`);

  const words = new Uint32Array(counts.length);
  for (let first = 0; first < Math.min(layers, MOST_LAYERS); first += 8) {
    const bytes = probe.readBits(target, (bit) => {
      if (first + bit >= layers) return;
      gl.stencilFunc(GL.EQUAL, first + bit, 0xff);
      gl.clear(GL.STENCIL_BUFFER_BIT);
      drawAgain();
    });
    for (let at = 0; at < words.length; at++) words[at] |= bytes[at] << first;
  }
  return words;
}
