"""Moving the camera round a scene that does not say where its camera is.

The transform that most 3D draws share is taken as the camera. Turning the world in front of it is
one matrix in clip space, which is put before the transform of every 3D draw. So draws that fold
their model matrix into `transform` keep their place among the rest, and lights and clip planes,
which lie before `transform`, stay with the world.
"""

from __future__ import annotations

import collections
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._geometry.transforms import Matrix, rotate, translate
from stencillab._render.scene import Scene
from stencillab._render.steps import Draw, Step


@dataclass(frozen=True)
class Orbit:
    moving: frozenset[bytes]  # the transforms of the draws that the camera sees
    camera: Matrix
    pivot: NDArray[np.float64]
    right: NDArray[np.float64]
    up: NDArray[np.float64]

    def turned(self, scene: Scene, azimuth: float, elevation: float) -> Scene:
        """The scene from a camera that has gone so many degrees to its right, and up."""
        if azimuth == elevation == 0:
            return scene
        turn = rotate(elevation, self.right) @ rotate(-azimuth, self.up)
        moved = self.camera @ translate(*self.pivot) @ turn @ translate(*-self.pivot)
        change = moved @ np.linalg.inv(self.camera)
        return scene.with_steps(
            step.replace(transform=change @ np.asarray(step.transform))
            if isinstance(step, Draw)
            and _has_camera(step)
            and _transforms(step).tobytes() in self.moving
            else step
            for step in scene.steps
        )


def _transforms(draw: Draw) -> NDArray[np.float64]:
    return np.asarray(draw.transform, np.float64).reshape(-1, 4, 4)


def _some(items: NDArray[Any], most: int) -> NDArray[Any]:
    return items[:: len(items) // most + 1]


def _clip_points(draw: Draw) -> NDArray[np.float64]:
    """A sample of the draw's vertices in clip space."""
    positions = _some(draw.mesh.positions, 2000)
    points = np.tile([0.0, 0.0, 0.0, 1.0], (len(positions), 1))
    points[:, : positions.shape[1]] = positions
    matrices = _transforms(draw) if draw.model is None else _transforms(draw) @ draw.model
    return np.reshape(points @ _some(matrices, 32).swapaxes(1, 2), (-1, 4))


def _has_camera(step: Step) -> bool:
    return (
        isinstance(step, Draw)
        and step.transform is not None
        and step.mesh.space == "clip"
        and step.instances * len(step.mesh.indices) > 0
    )


def _axes(camera: Matrix) -> NDArray[np.float64]:
    """The directions in the world of the screen's right and up, and of the line of sight."""
    rows = camera[[0, 1, 3 if camera[3, :3].any() else 2], :3]
    ahead = rows[2] / np.linalg.norm(rows[2])
    across = rows[:2] - np.outer(rows[:2] @ ahead, ahead)
    return np.vstack([across / np.linalg.norm(across, axis=1, keepdims=True), ahead])


def _choose_camera(draws: list[Draw]) -> Matrix | None:
    uses = collections.Counter(_transforms(draw)[0].tobytes() for draw in draws)
    matrices = [np.frombuffer(key).reshape(4, 4) for key, _ in uses.most_common(64)]
    cameras = [matrix for matrix in matrices if np.linalg.cond(matrix) < 1e14]

    def faults(camera: Matrix) -> tuple[bool, bool, bool]:
        """Signs that a model matrix is folded in: shear, a mirror image, a tilted horizon."""
        axes = _axes(camera)
        sheared = abs(axes[0] @ axes[1]) > 1e-3
        return bool(sheared), bool(np.linalg.det(axes) > 0), bool(abs(axes[0, 1:]).min() > 1e-3)

    return min(cameras, key=faults, default=None)


def _middle(draw: Draw, inverse: Matrix) -> NDArray[np.float64] | None:
    """The middle, in the camera's world, of the part of a draw that is in view."""
    clip = _clip_points(draw)
    world = clip @ inverse.T
    finite = abs(world[:, 3]) > 1e-4  # shadow volumes reach to infinity
    in_view = finite & (abs(clip[:, :3]) <= clip[:, 3:]).all(axis=1)
    world = world[in_view if in_view.any() else finite]
    points = world[:, :3] / world[:, 3:]
    return (points.min(axis=0) + points.max(axis=0)) / 2 if len(points) else None


def _pivot(camera: Matrix, draws: list[Draw]) -> NDArray[np.float64] | None:
    """The point on the line of sight at the draws' median distance, which a vast ground or sky
    does not drag away.
    """
    inverse = np.asarray(np.linalg.inv(camera), np.float64)
    found = (_middle(draw, inverse) for draw in draws[:: len(draws) // 200 + 1])
    middles = [middle for middle in found if middle is not None]
    on_axis, ahead = inverse @ (0, 0, 0.5, 1), _axes(camera)[2]
    if not middles or on_axis[3] == 0:
        return None
    start = on_axis[:3] / on_axis[3]
    return np.asarray(start + ahead * np.median((np.array(middles) - start) @ ahead))


def find_orbit(scene: Scene) -> Orbit | None:
    """How to go round the scene, or None if it is flat."""
    draws = {i: s for i, s in enumerate(scene.steps) if isinstance(s, Draw) and _has_camera(s)}
    moving = {i: draw for i, draw in draws.items() if _transforms(draw)[0, 3, :3].any()}
    if not moving:
        # With no perspective, a camera shows only in that what it sees has some depth.
        deep = {
            _transforms(draw).tobytes()
            for draw in draws.values()
            if np.ptp(_clip_points(draw)[:, 2]) > 1e-6
        }
        moving = {i: draw for i, draw in draws.items() if _transforms(draw).tobytes() in deep}
    camera = _choose_camera(list(moving.values()))
    if camera is None or (pivot := _pivot(camera, list(moving.values()))) is None:
        return None
    right, up, _ = _axes(camera)
    # A level camera goes round the world's vertical, be that y or z.
    level = (a for a in np.eye(3)[1:] if abs(a @ right) < 1e-3 and abs(a @ up) > 0.05)
    vertical = next(level, up)
    transforms = frozenset(_transforms(draw).tobytes() for draw in moving.values())
    return Orbit(transforms, camera, pivot, right, vertical * np.sign(vertical @ up))
