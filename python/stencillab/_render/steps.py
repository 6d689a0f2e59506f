"""What a scene is made of: clears and draws, checked and frozen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab import _core
from stencillab._geometry.mesh import Mesh
from stencillab._pipeline.color import (
    WHITE,
    Rgba,
    byte_colors,
    color_mask_bits,
    parse_color,
    parse_color_mask,
)
from stencillab._pipeline.lighting import Phong
from stencillab._pipeline.state import DEFAULT_STATE, State
from stencillab._pipeline.texture import Texture
from stencillab._record import Record
from stencillab._render.shader import Shader

MAX_INSTANCES = 1_000_000

Note = str | int | bool


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class _Labelled(Record):
    label: str | None = None
    # What an API front end knows and the core cannot, such as a reference before it was clamped.
    # Drawing ignores it, and the checker reads it.
    _notes: Mapping[str, Note] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if self.label is not None:
            check.instance("label", self.label, str)
        self._set(_notes=dict(self._notes))


def _is_plane(name: str, value: object, dimensions: int) -> bool:
    """A plane has this many axes, and one more before them if it goes sample by sample."""
    shape = () if isinstance(value, str) else check.numeric_array(name, value).shape
    if is_plane := len(shape) - dimensions in (0, 1):
        check.side(f"{name}'s height", shape[-dimensions])
        check.side(f"{name}'s width", shape[1 - dimensions])
    return is_plane


def _depth_plane(value: object) -> NDArray[np.float32]:
    depths = check.finite_floats("depth", value)
    if depths.size and (depths.min() < 0 or depths.max() > 1):
        raise ValueError(f"depth runs from {depths.min()} to {depths.max()}; keep it in 0 to 1")
    return depths


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Clear(_Labelled):
    """A recorded `clear`. Each plane has one value, a whole array, or None to be left alone."""

    color: Rgba | NDArray[np.uint8] | None = None
    depth: float | NDArray[np.float32] | None = None
    stencil: int | NDArray[np.uint8] | None = None
    stencil_write_mask: int = 0xFF
    color_mask: str = "rgba"
    scissor: check.Rectangle | None = None
    _native: _core.Step | None = field(init=False)  # None if any plane is an array

    def __post_init__(self) -> None:
        super().__post_init__()
        color, depth, stencil = self.color, self.depth, self.stencil
        if color is not None:
            color = (
                byte_colors("color", color) if _is_plane("color", color, 3) else parse_color(color)
            )
        if depth is not None:
            is_plane = _is_plane("depth", depth, 2)
            depth = _depth_plane(depth) if is_plane else check.number("depth", depth, 0, 1)
        if stencil is not None and _is_plane("stencil", stencil, 2):
            stencil = check.read_only(check.stencil_values("stencil", stencil).copy())
        elif stencil is not None:
            stencil = check.integer("stencil", stencil, 0, 255)
        self._set(
            color=color,
            depth=depth,
            stencil=stencil,
            stencil_write_mask=check.bit_mask("stencil_write_mask", self.stencil_write_mask),
            color_mask=parse_color_mask(self.color_mask),
            scissor=check.rectangle("scissor", self.scissor),
            _native=None,
        )
        if not (
            isinstance(color, np.ndarray)
            or isinstance(depth, np.ndarray)
            or isinstance(stencil, np.ndarray)
        ):
            masks = color_mask_bits(self.color_mask), self.stencil_write_mask
            self._set(_native=_core.Step.clear(color, depth, stencil, *masks, self.scissor))

    def _values_at(self, name: str, sample: Any, y: Any, x: Any) -> Any:
        """What it sets one plane to at some samples, or its one value for the plane."""
        if not isinstance(plane := getattr(self, name), np.ndarray):
            return plane
        return plane[sample, y, x] if plane.ndim > (3 if name == "color" else 2) else plane[y, x]


def _matrices(name: str, value: object) -> NDArray[np.float32] | None:
    if value is None:
        return None
    array = check.numeric_array(name, value)
    if array.shape[-2:] != (4, 4) or array.ndim > 3:
        raise ValueError(f"{name} must be 4x4, or (N, 4, 4) for N instances, not {array.shape}")
    if len(array) > MAX_INSTANCES:
        raise ValueError(f"a draw has at most {MAX_INSTANCES:,} instances, not {len(array):,}")
    return check.finite_floats(name, array)


def fragment_keys(triangle: ArrayLike, x: ArrayLike, y: ArrayLike) -> NDArray[np.int64]:
    """One number for each fragment, in the order of triangles, then rows, then columns."""
    first, second, third = (np.asarray(each, np.int64) for each in (triangle, y, x))
    return (first * check.MAX_SIDE + second) * check.MAX_SIDE + third


def _discards(value: object, triangles: int) -> NDArray[np.uint32] | None:
    """In the order of their keys."""
    if value is None or not (rows := check.numeric_array("discards", value)).size:
        return None
    if rows.ndim != 2 or rows.shape[1] != 3 or rows.dtype.kind not in "iu":
        raise ValueError(
            "discards must be rows of three integers (triangle, x, y), "
            f"but has shape {rows.shape} and type {rows.dtype}"
        )
    if rows.min() < 0 or rows[:, 0].max() >= triangles or rows[:, 1:].max() >= check.MAX_SIDE:
        raise ValueError(
            f"discards must name triangles from 0 to {triangles - 1:,}, "
            f"and x and y from 0 to {check.MAX_SIDE - 1:,}"
        )
    rows = rows.astype(np.uint32)
    return check.read_only(rows[np.argsort(fragment_keys(*rows.T), kind="stable")])


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Draw(_Labelled):
    """A recorded `draw`.

    `discards` lists fragments that a real program's shader discarded, as rows of (triangle, x, y).
    They run no op, in any instance.
    """

    mesh: Mesh
    state: State = DEFAULT_STATE
    color: Rgba = WHITE
    transform: NDArray[np.float32] | None = None
    model: NDArray[np.float32] | None = None
    texture: Texture | None = None
    lighting: Phong | None = None
    shader: Shader | None = None
    discards: NDArray[np.uint32] | None = None
    _native: _core.Step = field(init=False)  # knows nothing of the shader or the discards

    def __post_init__(self) -> None:
        super().__post_init__()
        check.instance("mesh", self.mesh, Mesh)
        if not isinstance(self.state, State):
            raise TypeError(
                f"state must be a State, not {check.shown(self.state)}; "
                "a Stencil goes inside one, as State(stencil=...)"
            )
        texture: Any = self.texture
        if texture is not None and not isinstance(texture, Texture):
            raise TypeError("texture must be a Texture; wrap an array or a path as Texture(image)")
        if texture is not None and self.mesh.uvs is None:
            raise ValueError("a textured mesh needs UVs; add them with mesh.replace(uvs=...)")
        if self.lighting is not None:
            check.instance("lighting", self.lighting, Phong)
        if self.shader is not None and not callable(self.shader):
            raise TypeError(
                f"shader must be a function of Fragments, not {check.shown(self.shader)}"
            )
        self._set(
            color=parse_color(self.color),
            transform=_matrices("transform", self.transform),
            model=_matrices("model", self.model),
            discards=_discards(self.discards, len(self.mesh.indices)),
        )
        self._set(_native=self._to_native())

    def replace(self, **changes: Any) -> Self:
        """A copy with the given fields changed."""
        # The tools try thousands of states on a draw, whose arrays need no second check.
        if not (changes.keys() <= {"state", "_notes"} and isinstance(changes.get("state"), State)):
            return super().replace(**changes)
        copied = object.__new__(type(self))
        copied.__dict__.update(self.__dict__, **changes)
        copied._set(_notes=dict(copied._notes), _native=copied._to_native())
        return copied

    def _to_native(self) -> _core.Step:
        return _core.Step.draw(
            self.mesh._native,
            self.state._native,
            self.color,
            self.transform,
            self.model,
            self.instances,
            None if self.texture is None else self.texture._native,
            None if self.lighting is None else self.lighting._native,
        )

    @property
    def _needs_python(self) -> bool:
        return self.shader is not None or self.discards is not None

    @property
    def instances(self) -> int:
        """How many times the mesh is drawn."""
        counts = {len(m) for m in (self.transform, self.model) if m is not None and m.ndim == 3}
        if len(counts) > 1:
            raise ValueError(
                f"transform and model hold {' and '.join(map(str, counts))} matrices; "
                "give both the same number, or make one a single 4x4"
            )
        return counts.pop() if counts else 1


Step = Clear | Draw
