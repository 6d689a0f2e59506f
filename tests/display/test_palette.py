"""The colours stay apart for people with and without colour blindness."""

import numpy as np
import pytest

from stencillab._images.palette import ink_for, outcome_palette, stencil_palette

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def linear(colors):
    unit = colors / 255
    return np.where(unit <= 0.04045, unit / 12.92, ((unit + 0.055) / 1.055) ** 2.4)


def distances(colors, vision):
    """Between each pair, in CIELAB, where about 2.3 is just noticeable."""
    xyz = np.clip(linear(colors) @ np.transpose(VISIONS[vision]), 0, 1) @ TO_XYZ.T / TO_XYZ.sum(1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    lab = np.stack([116 * y, 500 * (x - y), 200 * (y - z)], axis=1)
    return np.linalg.norm(lab[:, None] - lab, axis=2) + np.diag([np.inf] * len(lab))


@pytest.mark.parametrize("vision", VISIONS)
def test_the_usual_values_and_the_outcomes_stay_apart(vision):
    usual = [*range(9), 16, 32, 64, 128, 254, 255]
    assert distances(stencil_palette()[usual], vision).min() > 15
    assert distances(outcome_palette(), vision).min() > 15


@pytest.mark.parametrize("vision", VISIONS)
def test_nothing_looks_like_zero_or_like_its_neighbour(vision):
    apart = distances(stencil_palette(), vision)
    assert apart[0, 1] > 50
    assert apart[0].min() > 10
    assert apart.diagonal(1).min() > 10


def test_every_value_has_its_own_colour_and_a_legible_number():
    palette = stencil_palette()
    assert len(np.unique(palette, axis=0)) == 256
    ground = linear(palette) @ TO_XYZ[1] + 0.05
    ink = np.array([ink_for(color) for color in palette]) / 255 + 0.05
    assert np.maximum(ground / ink, ink / ground).min() > 4.4  # WCAG's contrast ratio
