import base64
import json
import re

import numpy as np
import pytest

import stencillab as sl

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
                "type": {1: "SCALAR", 16: "MAT4"}.get(array[0].size, f"VEC{array[0].size}"),
                "normalized": array.dtype == np.uint8 and name not in ("indices", "JOINTS_0"),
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
    return lambda tree, **options: load("a.gltf", json.dumps(tree), **options)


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
        ({"asset": {"version": "20.0"}}, "only glTF 2"),
        ({"asset": {"version": "2.1", "minVersion": "2.1"}}, "minVersion is 2.1"),
        ({"extensionsRequired": ["EXT_mesh_gpu_instancing"]}, "needs EXT_mesh_gpu"),
        ({"extensionsRequired": ["CESIUM_RTC"]}, "needs CESIUM_RTC"),
        ({"extensionsRequired": ["ACME_not_yet_invented"]}, "needs ACME"),
        ({"nodes": [{"mesh": 0.5}]}, "damaged"),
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


@pytest.mark.parametrize(
    "changes",
    [
        {"asset": {"version": "2.7"}},
        {"asset": {"version": "2.1", "minVersion": "2.0"}},
        {"extensionsRequired": ["KHR_materials_unlit", "EXT_texture_webp", "KHR_lights_punctual"]},
        {"extensionsRequired": ["KHR_mesh_quantization"]},
        {"extensionsUsed": ["ACME_not_yet_invented"]},
    ],
)
def test_what_leaves_the_triangles_alone_is_accepted(load_tree, changes):
    assert load_tree(gltf(POSITION=TRIANGLE) | changes).positions.tolist() == TRIANGLE.tolist()


@pytest.mark.parametrize("spelling", [r"\1.0", r"\1e0", r"\1.00E+0"])
def test_an_integer_may_be_written_as_a_decimal(load, spelling):
    text = json.dumps(gltf(POSITION=SQUARE, indices=np.uint8([0, 2, 3])))
    mesh = load("a.gltf", re.sub(r"(?<=[ \[])(\d+)(?=[,}\]])", spelling, text))
    assert mesh.positions[mesh.indices].tolist() == [SQUARE[[0, 2, 3]].tolist()]


def test_a_hidden_node_hides_all_below_it(load_tree):
    def node(z, visible, **more):
        extensions = {"KHR_node_visibility": {"visible": visible}}
        return {"mesh": 0, "translation": [0, 0, z], "extensions": extensions, **more}

    tree = gltf(POSITION=TRIANGLE) | {"extensionsRequired": ["KHR_node_visibility"]}
    tree["nodes"] = [node(1, True, children=[1]), node(2, False, children=[2]), node(4, True)]
    assert load_tree(tree).positions[:, 2].tolist() == [1, 1, 1]


def test_a_node_in_map_coordinates_is_warned_of_and_can_be_brought_near(load_tree):
    tree = gltf(POSITION=TRIANGLE / 8)
    tree["nodes"][0]["translation"] = [500_000.25, 0, 5_400_000]
    with pytest.warns(UserWarning, match=r"origin=\(500000, 0, 5400000\)"):
        load_tree(tree)
    mesh = load_tree(tree, origin=(500_000, 0, 5_400_000))
    assert mesh.positions.tolist() == (TRIANGLE / 8 + (0.25, 0, 0)).tolist()


def skinned(joints):
    """The first corner follows the first joint, the second the second, and the last both."""
    binds = np.float32([np.eye(4), sl.translate(-1, 0, 0).T]).reshape(2, 16)
    tree = gltf(
        POSITION=TRIANGLE,
        NORMAL=np.float32([[0, 0, 1]] * 3),
        JOINTS_0=np.uint8([[0, 1, 0, 0]] * 3),
        WEIGHTS_0=np.float32([[1, 0, 0, 0], [0, 1, 0, 0], [0.5, 0.5, 0, 0]]),
        binds=binds,
    )
    accessor = tree["meshes"][0]["primitives"][0]["attributes"].pop("binds")
    holder = {"children": [1], "scale": [5, 5, 5]}
    tree["nodes"] = [holder, {"mesh": 0, "skin": 0, "translation": [9, 9, 9]}, *joints]
    tree["skins"] = [{"joints": [2, 3], "inverseBindMatrices": accessor}]
    return tree | {"scenes": [{"nodes": [0, 2]}]}


def test_a_skinned_mesh_ignores_its_own_node_and_follows_its_joints(load_tree):
    at_rest = skinned([{"children": [3]}, {"translation": [1, 0, 0]}])
    assert load_tree(at_rest).positions.tolist() == TRIANGLE.tolist()
    bent = skinned([{"children": [3], "translation": [0, 3, 0]}, {"translation": [1, 0, 2]}])
    assert load_tree(bent).positions.tolist() == [[0, 3, 0], [1, 3, 2], [1, 4, 1]]


def test_a_skinned_mesh_that_its_joints_mirror_still_faces_out(load_tree):
    mesh = load_tree(skinned([{"children": [3], "scale": [1, 1, -2]}, {"translation": [1, 0, 0]}]))
    a, b, c = mesh.positions[mesh.indices[0]]
    assert np.cross(b - a, c - a).tolist() == [0, 0, -1]
    assert mesh.normals.tolist() == [[0, 0, -1]] * 3
