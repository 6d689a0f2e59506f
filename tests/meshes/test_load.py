"""What holds for every format."""

import os
import re
import struct
import warnings

import numpy as np
import pytest
import trimesh

import stencillab as sl
from support.systems import posix_only

pytestmark = pytest.mark.filterwarnings("error")

TRIANGLE = [[[0, 0, 0], [1.5, 0, 0], [0, 2, 0]]]
TEXTS = {
    "obj": "# café\nv 0 0 0\nv 1.5 0 0\nv 0 2 0\nf 1 2 3\n",
    "stl": "solid café\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\n"
    "vertex 0 2 0\nendloop\nendfacet\nendsolid café\n",
    "ply": "ply\nformat ascii 1.0\ncomment café\nelement vertex 3\nproperty float x\n"
    "property float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\n"
    "end_header\n0 0 0\n1.5 0 0\n0 2 0\n3 0 1 2\n",
}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without bom": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "capitals": lambda text: text.upper().encode(),
    "spaces": lambda text: text.replace(" ", " \t").replace("\n", " \n\n  ").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("kind", TEXTS)
def test_text_reads_alike_however_it_was_saved(load, kind, saving):
    mesh = load(f"A.{kind.upper()}", SAVINGS[saving](TEXTS[kind]))
    assert mesh.positions[mesh.indices].tolist() == TRIANGLE
    assert (mesh.normals, mesh.uvs, mesh.colors) == (None, None, None)


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("kind", ["obj", "stl", "stl_ascii", "ply", "glb"])
def test_an_exported_torus_comes_back(load, kind, named):
    torus = sl.torus(rings=8, sides=5)
    data = trimesh.Trimesh(torus.positions, torus.indices, process=False).export(file_type=kind)
    mesh = load(f"torus.{kind[:3]}" if named else "torus", data)
    expected = torus.positions[torus.indices]
    np.testing.assert_allclose(mesh.positions[mesh.indices], expected, atol=1e-6)


@pytest.mark.parametrize("kind", ["stl", "ply", "glb"])
def test_a_binary_file_that_was_cut_short_is_refused(load, kind):
    with pytest.raises(ValueError, match="cut short"):
        load(f"box.{kind}", trimesh.creation.box().export(file_type=kind)[:-9])


@pytest.mark.parametrize("kind", TEXTS)
def test_a_decimal_comma_is_named(load, kind):
    with pytest.raises(ValueError, match=rf"a\.{kind}.*1,5"):
        load(f"a.{kind}", TEXTS[kind].replace("1.5", "1,5"))


@pytest.mark.parametrize("kind", TEXTS)
def test_a_position_that_is_not_finite_is_refused(load, kind):
    with pytest.raises(ValueError, match="must be finite"):
        load(f"a.{kind}", TEXTS[kind].replace("1.5", "1e999"))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.obj", "", "it is empty"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nl 1 2\n", "no triangles"),
        ("a.stl", "solid a\nendsolid a\n", "no triangles"),
        ("a.stl", bytes(84), "no triangles"),
        ("a.stl", TEXTS["stl"][:-30], "cut short"),
        ("a.ply", TEXTS["ply"][:-8], "cut short"),
        ("a.ply", TEXTS["ply"].replace("3 0 1 2", "3 0 1 3"), "uses vertex 3"),
        ("a.ply", TEXTS["ply"].replace("3 0 1 2", "4 0 1 2"), "cut short"),
        ("a.ply", TEXTS["obj"], "no PLY header"),
        ("a.ply", TEXTS["ply"][:40], "cut short"),
        ("a.ply", TEXTS["ply"].replace("float z", "float w"), "lack one of x, y and z"),
        ("a.obj", TEXTS["obj"][:-3], "cut short"),
        ("a.obj", TEXTS["obj"] + "f 1/1/1 2/1/1 3/1", "cut short"),
        ("a.obj", TEXTS["obj"] + "f 1/1 2/1 3/", "cut short"),
        ("a.obj", TEXTS["obj"] + "f 1 2 3 \\", "cut short"),
        ("a.gltf", '{"asset": {"vers', "cut short"),
        ("a.gltf", "<html>", "not valid JSON"),
        ("a.gltf", "[]", "damaged"),
        ("a.fbx", b"Kaydara FBX Binary", r"format is not known.*\.glb"),
        ("a.glb", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(load, name, content, cause):
    with pytest.raises(ValueError, match=f"{name}.*{cause}"):
        load(name, content)


def test_a_bad_path_is_refused(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"gone\.obj"):
        sl.load_mesh(tmp_path / "gone.obj")
    with pytest.raises(IsADirectoryError, match="name a file"):
        sl.load_mesh(tmp_path)
    with pytest.raises(TypeError, match="string or a Path"):
        sl.load_mesh(3)
    with pytest.raises(ValueError, match="only local files"):
        sl.load_mesh((tmp_path / "a.obj").as_uri())
    with open(tmp_path / "huge.obj", "wb") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(ValueError, match="over 1,073,741,824"):
        sl.load_mesh(tmp_path / "huge.obj")


def test_stl_corners_are_joined_despite_a_misleading_header_and_padding(load):
    data = b"solid" + trimesh.creation.box().export(file_type="stl")[5:] + b"\0\0"
    mesh = load("box.stl", data)
    assert (mesh.positions.shape, mesh.indices.shape) == ((8, 3), (12, 3))


@pytest.mark.parametrize("name", ["box.stl", "box"])
@pytest.mark.parametrize("filler", [b"\0", b" ", b"\x1a", b"\xff"])
@pytest.mark.parametrize("extra", [50, 340, 100_000])
def test_padding_after_a_binary_stl_is_passed_over(load, name, filler, extra):
    box = trimesh.creation.box()
    mesh = load(name, box.export(file_type="stl") + filler * extra)
    assert mesh.positions[mesh.indices].tolist() == box.triangles.tolist()


def test_a_remark_may_follow_a_binary_stl_but_uncounted_facets_may_not(load):
    data = trimesh.creation.box().export(file_type="stl")
    assert len(load("a.stl", data + b"exported by some program, with a remark " * 5).indices) == 12
    for count in 0, 5:
        with pytest.raises(ValueError, match=f"lists {count} facets, but more follow"):
            load("a.stl", data[:80] + struct.pack("<I", count) + data[84:])


def test_stl_solids_are_all_read_whatever_their_names(load):
    assert len(load("a.stl", 2 * TEXTS["stl"].replace("café", "vertex normal")).indices) == 2


@posix_only
def test_a_pipe_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe.obj")
    with pytest.raises(ValueError, match="not an ordinary file"):
        sl.load_mesh(tmp_path / "pipe.obj")


def as_text(kind, positions, triangles):
    points = ["{:.6f} {:.6f} {:.6f}".format(*point) for point in positions]
    if kind == "obj":
        lines = [f"v {p}" for p in points] + ["f {} {} {}".format(*t + 1) for t in triangles]
    elif kind == "ply":
        header = TEXTS["ply"].partition("end_header")[0].replace("face 1", f"face {len(triangles)}")
        lines = [header.replace("vertex 3", f"vertex {len(points)}") + "end_header", *points]
        lines += ["3 {} {} {}".format(*triangle) for triangle in triangles]
    else:
        facet = "facet normal 0 0 0\nouter loop\n" + 3 * "vertex {}\n" + "endloop\nendfacet"
        lines = ["solid", *(facet.format(*(points[i] for i in t)) for t in triangles), "endsolid"]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("kind", ["stl", "ply"])
def test_text_cut_at_any_byte_is_refused_or_warned_of(load, kind):
    torus = sl.torus(rings=3, sides=3)
    text = as_text(kind, torus.positions, torus.indices[:14])
    assert torus.indices[13, 2] >= 10  # so that one cut leaves another index
    for end in range(len(text) - 400, len(text) - 1):
        with pytest.raises((ValueError, UserWarning), match="cut short"):
            load(f"a.{kind}", text[:end])


def test_a_second_stl_solid_that_is_cut_short_is_refused(load):
    for end in range(1, TEXTS["stl"].index("endsolid") + len("endsolid")):
        with pytest.raises(ValueError, match="cut short"):
            load("a.stl", TEXTS["stl"] + TEXTS["stl"][:end])


def test_obj_cut_in_mid_line_is_refused_or_warned_of(load):
    ball = trimesh.creation.icosphere(2)
    text = as_text("obj", ball.vertices, ball.faces)
    first_face = text.index("f ")
    last_line = text.rindex("f ")
    for end in [*range(first_face + 1, first_face + 300), *range(last_line + 1, len(text) - 1)]:
        if text[end - 1] != "\n":
            with pytest.raises((ValueError, UserWarning), match="cut short"):
                load("a.obj", text[:end])
    assert len(load("a.obj", text.rstrip()).indices) == len(ball.faces)


UTM = (500_000, 100, 5_400_000)


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize("size", [0.001, 1, 300])
def test_map_coordinates_are_warned_of_with_an_origin_that_keeps_the_shape(load, kind, size):
    ball = sl.sphere(size)
    points = ball.positions.astype(float) + UTM
    text = as_text(kind, points, ball.indices)
    with pytest.warns(UserWarning, match=rf"a\.{kind}.*steps of 0\.5.*origin=") as said:
        load(f"a.{kind}", text)
    origin = [float(x) for x in re.search(r"origin=\((.*)\)", str(said[0].message))[1].split(",")]
    mesh = load(f"a.{kind}", text, origin=origin)
    expected = (points - origin)[ball.indices]
    np.testing.assert_allclose(mesh.positions[mesh.indices], expected, atol=1e-6 * max(size, 1))


def test_map_coordinates_in_binary_files(load):
    ball = trimesh.creation.icosphere(2)
    ball.vertices += UTM
    with pytest.warns(UserWarning, match="origin="):  # its float32 has already done the harm
        load("a.stl", ball.export(file_type="stl"))
    header = as_text("ply", ball.vertices, ball.faces).partition("end_header")[0]
    header = header.replace("ascii", "binary_little_endian").replace("float", "double")
    faces = b"".join(struct.pack("<B3i", 3, *face) for face in ball.faces)
    data = f"{header}end_header\n".encode() + ball.vertices.tobytes() + faces
    with pytest.warns(UserWarning, match=r"origin=\(500000, 100, 5400000\)"):
        load("a.ply", data)
    radii = np.linalg.norm(load("a.ply", data, origin=UTM).positions, axis=1)
    np.testing.assert_allclose(radii, 1, atol=1e-6)


def test_parts_too_far_apart_for_any_origin_are_warned_of(load):
    pair = sl.join_meshes([sl.sphere(), sl.sphere()])
    points = pair.positions.astype(float)
    points[len(points) // 2 :] += UTM
    with pytest.warns(UserWarning, match="split it"):
        load("a.obj", as_text("obj", points, pair.indices))


@pytest.mark.parametrize(("size", "offset"), [(1e-5, 0), (1e7, 0), (1, 500), (2000, 1e5)])
def test_what_float32_holds_well_gives_no_warning(load, size, offset):
    ball = sl.sphere(size)
    with warnings.catch_warnings(record=True, action="always") as said:
        load("a.obj", as_text("obj", ball.positions.astype(float) + offset, ball.indices))
    assert said == []


@pytest.mark.parametrize("origin", [(1, 2), 3, (0, 0, np.nan)])
def test_a_bad_origin_is_refused(load, origin):
    with pytest.raises(ValueError, match="origin must be three finite numbers"):
        load("a.obj", TEXTS["obj"], origin=origin)


NOT_FINITE = [
    *("nan", "-NaN", "inf", "-Infinity", "-nan(ind)", "nan(snan)", "-1.#IND", "-1.#IND00"),
    *("1.#QNAN0", "1.#SNAN", "1.#INF00", "-1.#INF00e+000", "1.#J", "-1.#IO", "1.#QNB", "1.#R"),
]


@pytest.mark.parametrize("word", NOT_FINITE)
def test_every_spelling_of_nan_and_infinity_is_mended_in_a_normal_and_refused_in_a_position(
    load, word
):
    normal = f"{word} {word} {word}"
    obj = TEXTS["obj"].replace("f 1 2 3", f"vn {normal} # lost\nf 1//1 2//1 3//1")
    names = "".join(f"property float n{axis}\n" for axis in "xyz")
    ply = TEXTS["ply"].replace("element face", names + "element face")
    for name, text in ("a.obj", obj), ("a.ply", ply.replace(" 0\n", f" 0 {normal}\n")):
        assert load(name, text).normals.tolist() == [[0, 0, 1]] * 3
    assert len(load("a.stl", TEXTS["stl"].replace("0 0 1", normal)).indices) == 1
    for kind, text in TEXTS.items():
        with pytest.raises(ValueError, match="must be finite"):
            load(f"a.{kind}", text.replace("1.5", word))
