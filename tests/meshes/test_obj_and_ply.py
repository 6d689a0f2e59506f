import struct
from collections import Counter

import numpy as np
import pytest

import stencillab as sl

SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
OUTLINES = {  # with their areas
    "dart": ([(0, 0), (2, 1), (4, 0), (2, 4)], 6),
    "ell": ([(0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3)], 5),
    "corners in line": (
        [(0, 0), (1, 0), (2, 0), (3, 0), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2), (0, 1)],
        5,
    ),
}


def obj(points, faces):
    rows = [f"v {x} {y} {z}" for x, y, z in points]
    return "\n".join(rows + ["f " + " ".join(str(i + 1) for i in face) for face in faces])


def ply(points, faces, form="ascii"):
    header = (
        f"ply\nformat {form} 1.0\nelement vertex {len(points)}\n"
        + "".join(f"property float {axis}\n" for axis in "xyz")
        + f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    if form == "ascii":
        rows = [*points, *([len(face), *face] for face in faces)]
        return header + "\n".join(" ".join(map(str, row)) for row in rows)
    order = ">" if "big" in form else "<"
    lists = b"".join(struct.pack(f"{order}B{len(face)}i", len(face), *face) for face in faces)
    return header.encode() + np.array(points, f"{order}f4").tobytes() + lists


WRITERS = {
    "a.obj": obj,
    "text.ply": ply,
    "little.ply": lambda *mesh: ply(*mesh, "binary_little_endian"),
    "big.ply": lambda *mesh: ply(*mesh, "binary_big_endian"),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("outline", OUTLINES)
def test_a_prism_with_concave_ends_is_closed_and_does_not_fold(load, name, outline):
    corners, area = OUTLINES[outline]
    n = len(corners)
    perimeter = np.linalg.norm(np.roll(corners, 1, axis=0) - corners, axis=1).sum()
    sides = [[i, (i + 1) % n, n + (i + 1) % n, n + i] for i in range(n)]
    faces = [list(range(n))[::-1], *sides, list(range(n, 2 * n))]
    for first in range(n):
        points = np.array([(x, y, z) for z in (0, 1) for x, y in np.roll(corners, first, axis=0)])
        mesh = load(name, WRITERS[name](np.roll(points, first, axis=1), faces))
        a, b, c = mesh.positions[mesh.indices.T]
        assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(
            2 * area + perimeter
        )
        assert (a * np.cross(b, c)).sum() / 6 == pytest.approx(area)  # the volume
        edges = Counter((t[i - 1], t[i]) for t in mesh.indices.tolist() for i in range(3))
        assert all(edges[end, start] == count for (start, end), count in edges.items())


def test_a_face_with_a_hole_covers_each_pixel_once(load):
    ring = [(0, 0), (6, 0), (6, 6), (0, 6), (2, 2), (2, 4), (4, 4), (4, 2)]
    mesh = load("a.obj", obj([(x, y, 0) for x, y in ring], [[0, 1, 2, 3, 0, 4, 5, 6, 7, 4]]))
    fb = sl.Framebuffer(6, 6)
    fb.draw(mesh.replace(space="pixel"), sl.State(stencil=sl.Stencil(pass_op="increment-clamp")))
    assert fb.stencil.tolist() == np.pad(np.zeros((2, 2)), 2, constant_values=1).tolist()


def test_binary_ply_lists_whose_lengths_average_out(load):
    points = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (1, 3, 0), (0, 2, 0)]
    mesh = load("a.ply", WRITERS["little.ply"](points, [[0, 1, 2, 4], [2, 3, 4], range(5)]))
    assert mesh.indices.tolist() == [
        [0, 1, 2],
        [0, 2, 4],
        [2, 3, 4],
        [0, 1, 2],
        [0, 2, 3],
        [0, 3, 4],
    ]


def test_obj_negative_indices_count_back_from_their_own_line(load):
    part = "v 0 0 {0}\nv 1 0 {0}\nv 0 1 {0}\nusemtl m{0}\nf -3 -2 \\\n -1 # a remark\n"
    mesh = load("a.obj", "mtllib gone.mtl\n" + "".join(map(part.format, (5, 6, 5))))
    assert mesh.positions[mesh.indices][..., 2].tolist() == [[5] * 3, [6] * 3, [5] * 3]


def test_obj_attributes_follow_their_corners(load):
    mesh = load(
        "a.obj",
        "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nvt 0.5 0\nvt 0 0.75 0\n"
        "vn 0 0 2\nvn 3 0 4\nvn 0 0 0\nf 1/2/1 2/1/2 3/1/3\n",
    )
    corners = mesh.indices[0]
    assert mesh.uvs[corners].tolist() == [[0, 0.25], [0.5, 1], [0.5, 1]]
    assert mesh.colors[corners].tolist() == [[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]]
    np.testing.assert_allclose(mesh.normals[corners], [[0, 0, 1], [0.6, 0, 0.8], [0, 0, 1]])


def test_obj_faces_may_differ_in_what_they_name(load):
    mesh = load("a.obj", SQUARE + "vt 1 0\nvn 0 0 1\nf 1/1 2/1 3/1\nf 1//1 3//1 4//1\n")
    assert mesh.uvs[mesh.indices].tolist() == [[[1, 1]] * 3, [[0, 0]] * 3]
    assert mesh.normals is None


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("f 1 2 5", "there is no vertex 5"),
        ("f 1 2 " + "9" * 30, "there is no vertex 999"),
        ("f 0 1 2", "there is no vertex 0"),
        ("f -5 1 2", "there is no vertex -5"),
        ("f 1 2", "a face needs 3"),
        ("f 1 2 x", "'x' is no corner"),
        ("v 1 2", "'v' needs 3"),
    ],
)
def test_obj_faults_come_with_their_line(load, line, cause):
    with pytest.raises(ValueError, match=f"line 5: {cause}"):
        load("a.obj", SQUARE + line)


def test_ply_vertex_attributes(load):
    names = [f"float {n}" for n in ("x", "y", "z", "nx", "ny", "nz", "s", "t")]
    names += [f"uchar {n}" for n in ("red", "green", "blue")]
    mesh = load(
        "a.ply",
        "ply\nformat ascii 1.0\ncomment TextureFile gone.png\nelement vertex 3\n"
        + "".join(f"property {name}\n" for name in names)
        + "element face 1\nproperty list uchar int vertex_index\n"
        "element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n"
        "0 0 0 1 0 0 0 0 255 0 0\n1 0 0 0 1 0 1 0.25 0 51 0\n0 1 0 0 0 1 0 1 0 0 0\n3 0 1 2\n0 1\n",
    )
    assert mesh.normals.tolist() == np.eye(3).tolist()
    assert mesh.uvs.tolist() == [[0, 1], [1, 0.75], [0, 0]]
    np.testing.assert_allclose(mesh.colors, [[1, 0, 0, 1], [0, 0.2, 0, 1], [0, 0, 0, 1]])


def test_ply_face_attributes(load):
    text = ply([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [[0, 1, 2], [2, 1, 0]])
    more = ["list uchar float texcoord", "uchar red", "uchar green", "uchar blue"]
    text = text.replace("end_header", "".join(f"property {m}\n" for m in more) + "end_header")
    text = text.replace("3 0 1 2", "3 0 1 2 6 0 0 1 0 0 1 255 0 0") + " 6 1 1 1 1 1 1 0 0 255"
    mesh = load("a.ply", text)
    assert mesh.uvs[mesh.indices].tolist() == [[[0, 1], [1, 1], [0, 0]], [[1, 0]] * 3]
    assert mesh.colors[mesh.indices].tolist() == [[[1, 0, 0, 1]] * 3, [[0, 0, 1, 1]] * 3]


def test_obj_numbers_are_those_that_python_reads(load):
    generator = np.random.default_rng(0)
    values = generator.normal(size=600) * 10.0 ** generator.integers(-30, 30, 600)
    forms = ["{!r}", "{:.6f}", "{:+.3E}", "{:.40f}", "{:.0f}."]
    words = [form.format(value) for value in values.tolist() for form in forms]
    words += [".5", "-.5e1", "007", "0e999999999999999999999", "1e-999", "0." + "0" * 500 + "1e501"]
    rows = "".join(f"vt {word}\nf 1/-1 2/-1 3/-1\n" for word in words)
    mesh = load("a.obj", SQUARE + rows)
    assert mesh.uvs[mesh.indices[:, 0], 0].tolist() == np.float32(list(map(float, words))).tolist()


def test_a_comment_may_touch_a_number(load):
    mesh = load("a.obj", "v 0 0 1.#a remark\nv 1 0 1#INF\nv 0 1 1.# \\\nf 1 2 3#4\n")
    assert mesh.positions[mesh.indices].tolist() == [[[0, 0, 1], [1, 0, 1], [0, 1, 1]]]


@pytest.mark.parametrize("form", ["ascii", "binary_little_endian", "binary_big_endian"])
@pytest.mark.parametrize(
    "strips",
    [
        [[0, 1, 2, 3, 4, 5, 6, 7]],
        [[0, 1, 2, 3, 4, -1, 4, 3, 5, -1, 4, 5, 6, 7, -1]],
        [[0, 1, 2], [2, 1, 3], [], [2, 3, 4, 5, 6, 7]],
        [[0, 1, 2, 3, 3, 2, 2, 3, 4, 5, 6, 7]],
    ],
    ids=["one", "restarted", "rows", "stitched"],
)
def test_ply_strips_cover_their_ribbon_once_and_face_one_way(load, form, strips):
    points = [(x, y, 0) for x in range(4) for y in (1, 0)]
    data = ply(points, strips, form)
    names = ("element face", "element tristrips")
    mesh = load("a.ply", data.replace(*(names if form == "ascii" else map(str.encode, names))))
    a, b, c = mesh.positions[mesh.indices.T]
    assert np.cross(b - a, c - a).tolist() == [[0, 0, 1]] * 6
    assert sorted(map(sorted, mesh.indices.tolist())) == [[i, i + 1, i + 2] for i in range(6)]


def test_ply_may_have_both_faces_and_strips(load):
    text = ply([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0)], [[0, 1, 2]])
    strips = "element tristrips 1\nproperty list int uint vertex_indices\nend_header"
    text = text.replace("end_header", strips) + "\n4 2 1 3 4294967295\n"
    assert load("a.ply", text).indices.tolist() == [[0, 1, 2], [2, 1, 3]]
    with pytest.raises(ValueError, match="uses vertex 9"):
        load("a.ply", text.replace("4 2 1 3", "4 2 1 9"))
