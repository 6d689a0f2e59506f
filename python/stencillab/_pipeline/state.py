"""The fixed-function state of a draw."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from stencillab import _arguments as check
from stencillab import _core
from stencillab._displayable import Displayable
from stencillab._pipeline.blend import Blend, parse_blend
from stencillab._pipeline.color import color_mask_bits, parse_color_mask
from stencillab._pipeline.stencil import COMPARES, Compare, Stencil
from stencillab._record import Record

CULLS = ("none", "front", "back", "both")  # in the order of the core's enum
TIE_RULES = ("top-left", "bottom-left")
MAX_CLIP_PLANES = 8
MAX_THICKNESS = 1000  # of points and lines, in pixels
_VIEWPORT_REACH = 2 * check.MAX_SIDE
_INERT = Stencil()


def _threshold(name: str, value: object) -> float | None:
    return None if value is None else check.number(name, value, 0, 1)


def _depth_range(value: object) -> tuple[float, ...]:
    ends = value if isinstance(value, tuple) else check.numeric_array("depth_range", value).tolist()
    if not isinstance(ends, Sequence) or len(ends) != 2:
        raise ValueError(f"depth_range must be (near, far), not {check.shown(value)}")
    return tuple(check.number("each end of depth_range", end, 0, 1) for end in ends)


def _planes(value: object) -> tuple[tuple[float, ...], ...]:
    if isinstance(value, tuple) and not value:
        return ()
    planes = check.numeric_array("clip_planes", value)
    if planes.size and (planes.ndim != 2 or planes.shape[1] != 4 or len(planes) > MAX_CLIP_PLANES):
        raise ValueError(
            f"clip_planes must be a list of at most {MAX_CLIP_PLANES} planes (a, b, c, d), "
            f"but has shape {planes.shape}"
        )
    check.finite_floats("clip_planes", planes)
    return tuple(map(tuple, planes.reshape(-1, 4).astype(float).tolist()))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class State(Record, Displayable):
    """Everything about a draw but its geometry and its colour.

    Args:
        stencil: The stencil test and ops. The default always passes and writes nothing.
        stencil_back: Another `Stencil` for back faces. With None, they use `stencil` too.
        depth_compare: The depth test, with the fragment's depth on the left, such as "less".
        depth_write: Whether a fragment that passes both tests stores its depth.
        cull: Which faces are not drawn: "none", "front", "back" or "both".
        front_face: Which way a front face's corners go round on the screen: "ccw" or "cw".
        color_mask: The channels to write, such as "rgb". With "", the draw writes no colour.
        scissor: Only pixels in (x, y, width, height) are drawn. (0, 0) is the top left.
        viewport: The (x, y, width, height) that clip space fills. With None, the whole buffer.
        blend: A `Blend`, or "alpha", "premultiplied", "additive" or "multiply". With None, the
            fragment's colour replaces the pixel's.
        discard_below: A fragment whose alpha is under this is discarded, and runs no op.
        discard_above: A fragment whose alpha is over this is discarded, and runs no op.
        depth_bias: Added to a triangle's depth, in units of the smallest step of that depth.
        depth_bias_slope: Added too, times the largest change in depth from one pixel to the next.
        depth_clamp: Keeps what the near and far planes would cut away, and puts it on them.
        clip_planes: Up to 8 planes (a, b, c, d). Each keeps `a*x + b*y + c*z + d >= 0`, after the
            draw's `model` and before its `transform`.
        point_size: The side of a point, in pixels.
        line_width: The width of a line, in pixels.
        depth_range: The depths (near, far) that clip z from 0 to w is spread over.
        tie_rule: Which edges get a pixel centre that lies exactly on them: "top-left" or
            "bottom-left". Drivers differ. The second also turns the sample positions upside down.
        subpixel_bits: Corners snap to a grid of 1 / 2 ** subpixel_bits pixel. From 4 to 8.
        clamp_bias: Keeps a biased depth within `depth_range`, as WebGPU does, and not just 0 to 1.
        multisample: With False, every sample is taken at the centre of its pixel.
        sample_mask: Only the samples whose bits are set are drawn. The others run no op.
        alpha_to_coverage: Of n samples, sample i is drawn only if alpha is over i / n.
    """

    stencil: Stencil = _INERT
    stencil_back: Stencil | None = None
    depth_compare: Compare | str = "always"
    depth_write: bool = False
    cull: str = "none"
    front_face: str = "ccw"
    color_mask: str = "rgba"
    scissor: check.Rectangle | None = None
    viewport: check.Rectangle | None = None
    blend: Blend | str | None = None
    discard_below: float | None = None
    discard_above: float | None = None
    depth_bias: float = 0.0
    depth_bias_slope: float = 0.0
    depth_clamp: bool = False
    clip_planes: Sequence[Sequence[float]] = ()
    point_size: float = 1.0
    line_width: float = 1.0
    depth_range: tuple[float, float] = (0.0, 1.0)
    tie_rule: str = "top-left"
    subpixel_bits: int = 8
    clamp_bias: bool = False
    multisample: bool = True
    sample_mask: int = 0xFF
    alpha_to_coverage: bool = False
    _native: _core.Pipeline = field(init=False)
    _handle: object = field(init=False)

    def __post_init__(self) -> None:
        check.instance("stencil", self.stencil, Stencil)
        if self.stencil_back is not None:
            check.instance("stencil_back", self.stencil_back, Stencil)
        self._set(
            depth_compare=check.choice("depth_compare", self.depth_compare, COMPARES),
            depth_write=check.flag("depth_write", self.depth_write),
            cull=check.choice("cull", self.cull, CULLS),
            front_face=check.choice("front_face", self.front_face, ("ccw", "cw")),
            color_mask=parse_color_mask(self.color_mask),
            scissor=check.rectangle("scissor", self.scissor),
            viewport=check.rectangle("viewport", self.viewport, _VIEWPORT_REACH),
            blend=parse_blend(self.blend),
            discard_below=_threshold("discard_below", self.discard_below),
            discard_above=_threshold("discard_above", self.discard_above),
            depth_bias=check.number("depth_bias", self.depth_bias, -(2**31), 2**31),
            depth_bias_slope=check.number("depth_bias_slope", self.depth_bias_slope, -1e9, 1e9),
            depth_clamp=check.flag("depth_clamp", self.depth_clamp),
            clip_planes=_planes(self.clip_planes),
            point_size=check.number("point_size", self.point_size, 1, MAX_THICKNESS),
            line_width=check.number("line_width", self.line_width, 1, MAX_THICKNESS),
            depth_range=_depth_range(self.depth_range),
            tie_rule=check.choice("tie_rule", self.tie_rule, TIE_RULES),
            subpixel_bits=check.integer("subpixel_bits", self.subpixel_bits, 4, 8),
            clamp_bias=check.flag("clamp_bias", self.clamp_bias),
            multisample=check.flag("multisample", self.multisample),
            sample_mask=check.bit_mask("sample_mask", self.sample_mask),
            alpha_to_coverage=check.flag("alpha_to_coverage", self.alpha_to_coverage),
        )
        native = self._to_native()
        self._set(_native=native, _handle=native.handle())

    @property
    def faces(self) -> tuple[Stencil, Stencil]:
        """The stencil state of front faces and of back faces."""
        return self.stencil, self.stencil if self.stencil_back is None else self.stencil_back

    @functools.cached_property
    def _key(self) -> tuple[object, ...]:
        return tuple((self._fields() | {"stencil_back": self.faces[1]}).values())

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, State) else NotImplemented

    @functools.cached_property
    def _hash(self) -> int:
        return hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def _to_native(self) -> _core.Pipeline:
        front, back = self.faces
        return _core.Pipeline(
            front=front._native,
            back=back._native,
            depth_compare=COMPARES.index(self.depth_compare),
            depth_write=self.depth_write,
            cull=CULLS.index(self.cull),
            front_is_clockwise=self.front_face == "cw",
            color_mask=color_mask_bits(self.color_mask),
            scissor=self.scissor,
            viewport=self.viewport,
            blend=self.blend._to_native() if isinstance(self.blend, Blend) else None,
            discard_below=-math.inf if self.discard_below is None else self.discard_below,
            discard_above=math.inf if self.discard_above is None else self.discard_above,
            depth_bias=self.depth_bias,
            depth_bias_slope=self.depth_bias_slope,
            depth_clamp=self.depth_clamp,
            clip_planes=self.clip_planes,
            point_size=self.point_size,
            line_width=self.line_width,
            depth_range=self.depth_range,
            bottom_edge_wins=self.tie_rule == "bottom-left",
            subpixel_bits=self.subpixel_bits,
            clamps_bias=self.clamp_bias,
            multisample=self.multisample,
            sample_mask=self.sample_mask,
            alpha_to_coverage=self.alpha_to_coverage,
        )


DEFAULT_STATE = State()


def unculled_faces(state: State) -> dict[str, Stencil]:
    """By "front" and "back"."""
    named = zip(("front", "back"), state.faces, strict=True)
    return {side: face for side, face in named if state.cull not in (side, "both")}
