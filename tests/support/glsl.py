"""A draw's shading as a GLSL programmer would write it, with only the features that it uses."""

import numpy as np

import stencillab as sl

_VERTEX = """
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
layout(location = 2) in vec3 normal;
layout(location = 3) in vec2 uv;
uniform mat4 clip_matrix, model_matrix, normal_matrix;
uniform vec4 planes[8];
out vec4 v_color; out vec3 v_normal, v_position; out vec2 v_uv;
void main() {
  gl_Position = clip_matrix * position;
  gl_Position.y *= -1;
  v_color = color;
  v_uv = uv;
  v_normal = mat3(normal_matrix) * normal;
  v_position = (model_matrix * position).xyz;
#ifdef PLANES
  for (int i = 0; i < 8; ++i) gl_ClipDistance[i] = dot(planes[i], model_matrix * position);
#endif
}
"""
_FRAGMENT = """
uniform vec4 base, alpha_range, light, eye, ambient, diffuse, specular;
uniform sampler2D image;
in vec4 v_color; in vec3 v_normal, v_position; in vec2 v_uv;
out vec4 result;
void main() {
  result = base;
#ifdef COLORS
  result *= v_color;
#endif
#ifdef TEXTURE
  result *= texture(image, v_uv);
#endif
#ifdef DISCARD
  if (result.a < alpha_range.x || result.a > alpha_range.y) discard;
#endif
#ifdef LIT
  vec3 n = normalize(v_normal);
#ifdef TWO_SIDED
  if (!gl_FrontFacing) n = -n;
#endif
#ifdef POINT_LIGHT
  vec3 l = normalize(light.xyz - v_position);
#else
  vec3 l = light.xyz;
#endif
  vec3 v = normalize(eye.xyz - v_position * eye.w);
  float glint = dot(n, l) > 0 ? pow(max(dot(reflect(-l, n), v), 0), specular.w) : 0;
  result.rgb = result.rgb * (ambient.rgb + diffuse.rgb * max(dot(n, l), 0)) + specular.rgb * glint;
#endif
}
"""


def features_of(draw):
    state, light = draw.state, draw.lighting
    used = {
        "PLANES": state.clip_planes,
        "COLORS": draw.mesh.colors is not None,
        "TEXTURE": draw.texture,
        "DISCARD": (state.discard_below, state.discard_above) != (None, None),
        "LIT": light,
        "TWO_SIDED": light and light.two_sided,
        "POINT_LIGHT": light and light.position,
    }
    return tuple(name for name, on in used.items() if on)


def sources(features):
    header = "#version 430\n" + "".join(f"#define {name}\n" for name in features)
    clip = "out float gl_ClipDistance[8];\n" if "PLANES" in features else ""
    return header + clip + _VERTEX, header + _FRAGMENT


def _matrix(matrices, instance):
    if matrices is None:
        return np.eye(4)
    return (matrices[instance] if matrices.ndim == 3 else matrices).astype(float)


def uniforms(draw, instance, screen):
    state, light = draw.state, draw.lighting
    camera, model = _matrix(draw.transform, instance), _matrix(draw.model, instance)
    values = {"base": draw.color, "clip_matrix": camera @ model}
    if draw.mesh.space == "pixel":
        _, _, width, height = state.viewport or screen
        values["clip_matrix"] = sl.orthographic(0, width, height, 0, 0, -1) @ camera @ model
    if state.clip_planes or light:
        values["model_matrix"] = model
    if state.clip_planes:
        values["planes"] = np.resize(state.clip_planes, (8, 4))
    if "DISCARD" in features_of(draw):
        above = 2 if state.discard_above is None else state.discard_above
        values["alpha_range"] = (state.discard_below or 0, above, 0, 0)
    if light:
        eye = np.linalg.inv(camera) @ (0, 0, -1, 0)
        way = light.position or light.direction / np.linalg.norm(light.direction)
        values |= {
            "normal_matrix": np.linalg.inv(model).T,
            "eye": eye / eye[3] if abs(eye[3]) > 1e-9 else eye * (1, 1, 1, 0),
            "light": (*way, 0),
            "ambient": (*np.broadcast_to(light.ambient, 3), 0),
            "diffuse": (*np.broadcast_to(light.diffuse, 3), 0),
            "specular": (*np.broadcast_to(light.specular, 3), light.shininess),
        }
    return values
