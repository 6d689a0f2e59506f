import base64
import json

import numpy as np
import pytest

SQUARE = np.float32([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
TRIANGLE = SQUARE[:3]


def gltf(mode=4, **arrays):
    """A tree with one node, which holds one primitive. Integer attributes are normalized."""
    blob, views, accessors = b"", [], []
    for name, array in arrays.items():
        accessors.append(
            {
                "bufferView": len(views),
                "componentType": {"float32": 5126, "uint8": 5121}[array.dtype.name],
                "count": len(array),
                "type": "SCALAR" if array.ndim == 1 else f"VEC{array.shape[1]}",
                "normalized": array.dtype == np.uint8 and name != "indices",
            }
        )
        views.append({"buffer": 0, "byteOffset": len(blob), "byteLength": array.nbytes})
        blob += array.tobytes()
    attributes = {name: index for index, name in enumerate(arrays)}
    indices = {"indices": attributes.pop("indices")} if "indices" in arrays else {}
    uri = "data:application/octet-stream;base64," + base64.b64encode(blob).decode()
    return {
        "asset": {"version": "2.0"},
        "buffers": [{"uri": uri, "byteLength": len(blob)}],
        "bufferViews": views,
        "accessors": accessors,
        "meshes": [{"primitives": [{"attributes": attributes, "mode": mode, **indices}]}],
        "nodes": [{"mesh": 0}],
        "scenes": [{"nodes": [0]}],
    }


@pytest.fixture
def load_tree(load):
    return lambda tree: load("a.gltf", json.dumps(tree))


def test_nodes_are_placed_by_all_their_ancestors_in_file_order(load_tree):
    quarter_turn = [0, 0, 0.5**0.5, 0.5**0.5]
    tree = gltf(POSITION=TRIANGLE)
    tree["nodes"] = [
        {"children": [1, 2], "translation": [10, 0, 0], "name": "world", "camera": 0},
        {"mesh": 0, "rotation": quarter_turn, "scale": [2, 1, 1], "name": "twin"},
        {"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 7, 1], "name": "twin"},
        {"mesh": 0, "name": "in no scene"},
    ]
    mesh = load_tree(tree)
    expected = [[[10, 0, 0], [10, 2, 0], [9, 2, 0]], [[10, 0, 7], [11, 0, 7], [11, 1, 7]]]
    np.testing.assert_allclose(mesh.positions[mesh.indices], expected, atol=1e-6)


@pytest.mark.parametrize("scale", [(1, 2, 3), (-1, 2, 3), (-1, -2, 3)])
def test_normals_and_winding_stay_outward(load_tree, scale):
    tree = gltf(POSITION=np.eye(3, dtype="f4"), NORMAL=np.full((3, 3), 3**-0.5, "f4"))
    tree["nodes"][0]["scale"] = scale
    mesh = load_tree(tree)
    a, b, c = mesh.positions[mesh.indices[0]]
    facing = np.cross(b - a, c - a)
    assert facing @ a > 0
    np.testing.assert_allclose(mesh.normals, [facing / np.linalg.norm(facing)] * 3, atol=1e-6)


@pytest.mark.parametrize(
    ("mode", "indices"), [(4, [0, 1, 2, 0, 2, 3]), (5, [0, 1, 3, 2]), (6, [1, 2, 3, 0]), (6, None)]
)
def test_lists_strips_and_fans(load_tree, mode, indices):
    indexed = {"indices": np.uint8(indices)} if indices else {}
    mesh = load_tree(gltf(mode, POSITION=SQUARE, **indexed))
    a, b, c = mesh.positions[mesh.indices.T]
    assert np.cross(b - a, c - a).tolist() == [[0, 0, 1]] * 2
    assert ((a + b + c).mean(axis=0) / 3).tolist() == [0.5, 0.5, 0]


def test_attributes_need_no_material_and_a_part_without_them_gets_plain_ones(load_tree):
    tree = gltf(
        POSITION=TRIANGLE, TEXCOORD_0=TRIANGLE[:, :2], COLOR_0=np.eye(3, dtype=np.uint8) * 51
    )
    bare = {"attributes": {"POSITION": 0}, "material": 0}
    tree["meshes"][0]["primitives"] += [bare, bare | {"mode": 0}]
    mesh = load_tree(tree | {"images": [{"uri": "gone.png"}]})
    assert mesh.uvs.tolist() == [[0, 0], [1, 0], [1, 1], *[[0, 0]] * 3]
    np.testing.assert_allclose(mesh.colors[:, :3], [*np.eye(3) / 5, *np.ones((3, 3))])


def test_a_buffer_is_read_from_beside_the_file(load_tree, tmp_path):
    tree = gltf(POSITION=TRIANGLE)
    tree["buffers"][0]["uri"] = "my%20data.bin"
    with pytest.raises(ValueError, match=r"'my data\.bin' is missing"):
        load_tree(tree)
    (tmp_path / "my data.bin").write_bytes(TRIANGLE.tobytes())
    assert load_tree(tree).positions.tolist() == TRIANGLE.tolist()
    tree["buffers"][0]["uri"] = (tmp_path / "my data.bin").as_uri()
    with pytest.raises(ValueError, match="only relative paths"):
        load_tree(tree)


def test_a_file_with_no_scene_gives_its_meshes(load_tree):
    assert len(load_tree(gltf(POSITION=TRIANGLE) | {"scenes": [], "nodes": []}).indices) == 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"asset": {"version": "1.0"}}, "only glTF 2"),
        ({"extensionsRequired": ["KHR_draco_mesh_compression"]}, "needs KHR_draco"),
        ({"nodes": [{"mesh": 0, "children": [0]}]}, "its own ancestor"),
        ({"nodes": [{}]}, "no triangles"),
        ({"accessors": [{"sparse": {}}]}, "sparse"),
        ({"bufferViews": []}, "damaged"),
    ],
)
def test_what_cannot_be_read_is_named(load_tree, changes, cause):
    with pytest.raises(ValueError, match=cause):
        load_tree(gltf(POSITION=TRIANGLE) | changes)


def test_instances_past_the_limit_are_refused_before_they_are_made(load_tree):
    tree = gltf(POSITION=TRIANGLE, indices=np.uint8([0, 1, 2] * 100_000))
    tree |= {"nodes": [{"mesh": 0}] * 501, "scenes": [{"nodes": list(range(501))}]}
    with pytest.raises(ValueError, match="50,100,000 triangles"):
        load_tree(tree)
