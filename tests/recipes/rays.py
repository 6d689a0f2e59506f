"""Ray casting in float64: the truth that recipes are held to. It shares no code with them."""

from typing import NamedTuple

import numpy as np

import stencillab as sl

WIDTH, HEIGHT = 64, 48
RED, GREEN, BLUE, WHITE, BLACK = "#f00", "#0f0", "#00f", "#fff", "#000"
UNLIT = sl.Phong(ambient=1, diffuse=0, specular=0)
SIZE = {"width": WIDTH, "height": HEIGHT}
PLAIN = {**SIZE, "background": BLACK, "lighting": UNLIT}


def view(eye=(2.1, 2.3, 5.2), target=(0, 0, 0), fov=35):
    return sl.perspective(fov, WIDTH / HEIGHT, 0.5, 30) @ sl.look_at(eye, target)


CAMERA = view()
PARALLEL = sl.orthographic(-2.4, 2.4, -1.8, 1.8, 0.5, 30) @ sl.look_at((2.1, 2.3, 5.2))


def moved(mesh, matrix):
    """The mesh as an STL file would give it: no normals, and no vertex shared."""
    points = mesh.positions[mesh.indices.ravel()].astype(float)
    return sl.Mesh(points @ matrix[:3, :3].T + matrix[:3, 3])


def ball(radius=1.0, at=(0, 0, 0)):
    return moved(sl.sphere(radius, segments=12), sl.translate(*at))


def block(size=(1, 1, 1), at=(0, 0, 0), turn=0):
    return moved(sl.box(*size), sl.translate(*at) @ sl.rotate(turn, (0.3, 1, 0.2)))


def hoop(at=(0, 0, 0), tilt=20):
    ring = sl.torus(1, 0.35, rings=14, sides=7)
    return moved(ring, sl.translate(*at) @ sl.rotate(tilt, (1, 0, 0.3)))


def painted(scene):
    """Each pixel as 1 for red, plus 2 for green, plus 4 for blue."""
    return (scene.render().color[..., :3] > 127) @ np.array([1, 2, 4])


class Hits(NamedTuple):
    """For each ray and triangle: the distance to the hit (or inf), and whether it is a front."""

    distance: np.ndarray
    is_front: np.ndarray

    @property
    def first(self):
        return self.distance.min(axis=1)

    @property
    def fronts(self):
        return np.where(self.is_front, self.distance, np.inf)

    @property
    def backs(self):
        return np.where(self.is_front, np.inf, self.distance)

    def depth_inside(self, distance):
        """How many closed solids each ray is in, that far along."""
        is_ahead = np.isfinite(self.distance) & (self.distance > distance[:, None])
        return (is_ahead * np.where(self.is_front, -1, 1)).sum(axis=1)


class Rays(NamedTuple):
    origins: np.ndarray
    directions: np.ndarray

    def at(self, distance):
        return (
            self.origins + np.where(np.isfinite(distance), distance, 0)[:, None] * self.directions
        )

    def cast(self, *meshes):
        """A ray hits a triangle if it passes all three edges on the same side."""
        a, b, c = np.vstack([m.positions[m.indices] for m in meshes]).astype(float).swapaxes(0, 1)
        lines = np.hstack([self.directions, np.cross(self.origins, self.directions)])
        sides = [
            lines @ np.hstack([np.cross(p, q), q - p]).T > 0 for p, q in ((a, b), (b, c), (c, a))
        ]
        normals = np.cross(b - a, c - a)
        closing = self.directions @ normals.T
        with np.errstate(divide="ignore", invalid="ignore"):
            distance = ((normals * a).sum(axis=1) - self.origins @ normals.T) / closing
        is_hit = (sides[0] == sides[1]) & (sides[1] == sides[2]) & (distance > 1e-6)
        return Hits(np.where(is_hit, distance, np.inf), closing < 0)

    def nearest(self, *meshes):
        """Which mesh is seen, counted from 1, or 0 for none; and how far away it is."""
        distances = np.array([self.cast(mesh).first for mesh in meshes])
        return nearest_of(distances), distances.min(axis=0)


def nearest_of(distances):
    return np.where(np.isfinite(np.min(distances, axis=0)), np.argmin(distances, axis=0) + 1, 0)


def _through_pixels(camera, nudge):
    y, x = np.indices((HEIGHT, WIDTH)).reshape(2, -1) + 0.5 + np.array(nudge)[:, None]
    ends = []
    for z in (0, 0.5):
        clip = np.stack([2 * x / WIDTH - 1, 1 - 2 * y / HEIGHT, 0 * x + z, 0 * x + 1])
        world = np.linalg.solve(camera, clip)
        ends.append((world[:3] / world[3]).T)
    along = ends[1] - ends[0]
    return Rays(ends[0], along / np.linalg.norm(along, axis=1, keepdims=True))


def assert_matches(actual, truth, camera=CAMERA, *, values, slack=0.04):
    """`actual` is what `truth(rays)` gives, but within `slack` pixels of one of its edges.

    The truth must hold each of `values` on a fair number of pixels, and no other.
    """
    nudges = slack * np.array([(0, 0), (1, 0), (-0.5, 0.87), (-0.5, -0.87)])
    expected, *others = (truth(_through_pixels(camera, n)).reshape(HEIGHT, WIDTH) for n in nudges)
    is_settled = (expected == others).all(axis=0)
    assert is_settled.mean() > 1 - slack
    found, pixels = np.unique(expected[is_settled], return_counts=True)
    assert found.tolist() == sorted(values)
    assert pixels.min() >= 8
    assert np.argwhere(is_settled & (actual != expected)).tolist() == []
