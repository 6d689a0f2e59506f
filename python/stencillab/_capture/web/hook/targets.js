// What a draw goes to. Framebuffers that share a depth or stencil attachment are one target.

import { GL, isWebGL2 } from "./names.js";

function attachmentAt(context, point) {
  const { gl } = context;
  const get = (name) =>
    gl.getFramebufferAttachmentParameter(GL.FRAMEBUFFER, point, GL[`FRAMEBUFFER_ATTACHMENT_${name}`]);
  const type = get("OBJECT_TYPE");
  if (!type) return null;
  const object = get("OBJECT_NAME");
  const isTexture = type === GL.TEXTURE;
  const level = isTexture ? get("TEXTURE_LEVEL") : 0;
  const face = isTexture ? get("TEXTURE_CUBE_MAP_FACE") || GL.TEXTURE_2D : 0;
  const size = context.sizes.get(object)?.map((side) => Math.max(side >> level, 1));
  return { point, object, face, level, size };
}

/** The bound framebuffer; or null if its size is not known, as for a layer of a 3D texture. */
export function boundTarget(context) {
  const { gl } = context;
  const framebuffer = gl.getParameter(GL.FRAMEBUFFER_BINDING);
  const hasStencil = gl.getParameter(GL.STENCIL_BITS) > 0;
  const hasDepth = gl.getParameter(GL.DEPTH_BITS) > 0;
  const samples = gl.getParameter(GL.SAMPLES) || 1;
  const common = { context, framebuffer, hasStencil, hasDepth, samples };
  if (!framebuffer) {
    return { ...common, key: gl, width: gl.drawingBufferWidth, height: gl.drawingBufferHeight };
  }
  // WebGL 2 has no separate point for a combined attachment: it stands at both.
  const points = [GL.STENCIL_ATTACHMENT, GL.DEPTH_ATTACHMENT, GL.COLOR_ATTACHMENT0];
  if (!isWebGL2(gl)) points.unshift(GL.DEPTH_STENCIL_ATTACHMENT);
  const attachment = points.map((point) => attachmentAt(context, point)).find(Boolean);
  if (!attachment?.size) return null;
  const [width, height] = attachment.size;
  return { ...common, key: attachment.object, width, height, attachment };
}
