"""What the checker needs to know of a draw's shape without rasterizing it."""

from __future__ import annotations

import itertools
import weakref
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._geometry.mesh import Mesh
from stencillab._render.steps import Clear, Draw, Step

Box = tuple[int, int, int, int]  # left, top, right, bottom
_CORNERS = np.array(list(itertools.product((False, True), repeat=4)))
_IDENTITY = np.broadcast_to(np.eye(4), (1, 4, 4))
_MOST_INSTANCES = 4096  # past this, bounding them costs more than it saves
_CLOSED: weakref.WeakKeyDictionary[Mesh, bool] = weakref.WeakKeyDictionary()


def matrices(draw: Draw) -> NDArray[np.float64]:
    """(N, 4, 4): from the mesh's positions to clip space."""
    product = _IDENTITY
    for factor in (draw.transform, draw.model):
        if factor is not None:
            product = product @ factor
    return product


def is_flat(draw: Draw) -> bool:
    """Whether it is drawn without perspective."""
    return draw.mesh.positions.shape[1] < 4 and not matrices(draw)[:, 3, :3].any()


def is_reflection(a: Draw, b: Draw) -> bool:
    """Whether one of two draws is mirrored and the other is not."""
    first, second = (np.linalg.det(matrices(draw)[:1]).sum() for draw in (a, b))
    return is_flat(a) == is_flat(b) and bool(first * second < 0)


def reaches_past(draw: Draw, depth: float) -> bool:
    """Whether some corner lies beyond the plane at depth 0 or 1."""
    positions = draw.mesh.positions
    rows = matrices(draw)
    planes = rows[:, 3] - rows[:, 2] if depth else rows[:, 2]
    width = positions.shape[1]
    return any((positions @ each[:width] + each[3] * (width < 4) < 0).any() for each in planes)


def same_shape(a: Draw, b: Draw) -> bool:
    """Whether two draws put the same triangles in the same place."""
    return (
        a.mesh is b.mesh
        or (
            np.array_equal(a.mesh.positions, b.mesh.positions)
            and np.array_equal(a.mesh.indices, b.mesh.indices)
        )
    ) and np.array_equal(matrices(a), matrices(b))


def shape_groups(draws: Mapping[int, Draw]) -> list[list[int]]:
    """The positions, in groups whose draws have the same shape."""

    def key(*arrays: NDArray[Any]) -> Hashable:
        return tuple((array.shape, (array + 0).tobytes()) for array in arrays)  # -0 + 0 is 0

    numbers: dict[Hashable, int] = {}
    meshes = {
        mesh: numbers.setdefault(key(mesh.positions, mesh.indices), len(numbers))
        for mesh in {draw.mesh for draw in draws.values()}
    }
    groups: dict[Hashable, list[int]] = {}
    for index, draw in draws.items():
        groups.setdefault((meshes[draw.mesh], key(matrices(draw))), []).append(index)
    return list(groups.values())


def is_closed(mesh: Mesh) -> bool:
    """Whether each edge is run along as often one way as the other, once corners are welded."""
    if mesh not in _CLOSED:
        _CLOSED[mesh] = _is_closed(mesh.positions, mesh.indices)
    return _CLOSED[mesh]


def are_closed_together(draws: Sequence[Draw]) -> bool:
    """The same for draws of triangles that may each hold a part, such as a volume's caps."""
    parts = [draw for draw in draws if not is_closed(draw.mesh)]
    if len(parts) < 2:
        return not parts
    corners = []
    for draw in parts:
        positions = draw.mesh.positions[draw.mesh.indices.ravel()]
        whole = np.tile([0.0, 0, 0, 1], (len(positions), 1))
        whole[:, : positions.shape[1]] = positions
        corners.append(whole @ matrices(draw)[0].T)
    joined = np.concatenate(corners)
    return _is_closed(joined, np.arange(len(joined) // 3 * 3).reshape(-1, 3))


def _is_closed(positions: NDArray[np.floating], indices: NDArray[np.integer]) -> bool:
    size = np.abs(positions).max(initial=0) or 1
    rounded = np.rint(positions / size * 2**18).astype(np.int32)
    welded = np.unique(rounded, axis=0, return_inverse=True)[1].ravel().astype(np.int64)
    start = welded[indices]
    end = np.roll(start, 1, axis=1)
    return np.array_equal(np.sort(start << 32 | end, None), np.sort(end << 32 | start, None))


class Bounds:
    """Boxes that are sure to hold all that a step touches, so that small steps cost little."""

    def __init__(self, width: int, height: int) -> None:
        self._width, self._height = width, height
        self._corners: dict[Mesh, NDArray[np.float64]] = {}

    def of(self, steps: Sequence[Step]) -> list[Box]:
        boxes: dict[int, Box | None] = {}
        by_instances: defaultdict[int, list[tuple[int, Draw]]] = defaultdict(list)
        for index, step in enumerate(steps):
            if isinstance(step, Clear) or step.instances > _MOST_INSTANCES:
                continue
            if step.instances and len(step.mesh.indices):
                by_instances[step.instances].append((index, step))
            else:
                boxes[index] = 0, 0, 0, 0
        for count, draws in by_instances.items():
            for start in range(0, len(draws), size := _MOST_INSTANCES // count):
                places, batch = zip(*draws[start : start + size], strict=True)
                boxes.update(zip(places, self._of_geometry(batch), strict=True))
        return [self.scissored(step, boxes.get(index)) for index, step in enumerate(steps)]

    def scissored(self, step: Step, box: Box | None = None) -> Box:
        """What a step's scissor leaves of a box, or of the whole buffer."""
        scissor = step.scissor if isinstance(step, Clear) else step.state.scissor
        x, y, width, height = scissor or (0, 0, self._width, self._height)
        left, top, right, bottom = box or (0, 0, self._width, self._height)
        left, top = min(max(left, x, 0), self._width), min(max(top, y, 0), self._height)
        right, bottom = min(right, x + width, self._width), min(bottom, y + height, self._height)
        return left, top, max(left, right), max(top, bottom)

    def _of_geometry(self, draws: Sequence[Draw]) -> list[Box | None]:
        """For draws with equally many instances, which NumPy can take together."""
        corners = np.array([self._corners_of(draw.mesh) for draw in draws])[:, None]
        clip = corners @ np.array([matrices(draw) for draw in draws]).swapaxes(2, 3)
        clip = clip.reshape(len(draws), -1, 4)
        w = clip[..., 3:]
        # At or behind the eye, or too near it to trust the division.
        is_unbounded = w.min(axis=1, keepdims=True) <= 1e-3 * w.max(axis=1, keepdims=True)
        points = np.clip(clip[..., :2] / np.where(is_unbounded, 1, w), -1e6, 1e6)
        whole = 0, 0, self._width, self._height
        viewports = np.array([draw.state.viewport or whole for draw in draws])[:, None]
        in_clip = np.array([draw.mesh.space == "clip" for draw in draws])[:, None, None]
        points = np.where(in_clip, (points * (1, -1) + 1) * (viewports[..., 2:] / 2), points)
        points += viewports[..., :2]
        margins = [[2 + max(draw.state.point_size, draw.state.line_width) / 2] for draw in draws]
        boxes = np.hstack([points.min(axis=1) - margins, points.max(axis=1) + margins]).astype(int)
        return [
            None if is_whole else (left, top, right, bottom)
            for is_whole, (left, top, right, bottom) in zip(
                is_unbounded.ravel().tolist(), boxes.tolist(), strict=True
            )
        ]

    def _corners_of(self, mesh: Mesh) -> NDArray[np.float64]:
        if mesh not in self._corners:
            low, high = np.array([[0.0, 0, 0, 1]] * 2)
            for axis, column in enumerate(mesh.positions.T):
                low[axis], high[axis] = column.min(), column.max()
            self._corners[mesh] = low + _CORNERS * (high - low)
        return self._corners[mesh]
