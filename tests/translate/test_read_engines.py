"""Unity, three.js and Godot."""

import pytest

import stencillab as sl
from stencillab import State, Stencil

pytestmark = pytest.mark.filterwarnings("error")

ENGINE = State(depth_compare="less-equal", depth_write=True, cull="back")
MARK = Stencil(ref=1, pass_op="replace")


def test_a_unity_pass_inherits_from_its_subshader():
    text = """Shader "Custom/Pass Stencil" {
      Properties {
        [IntRange] _Id ("Id (0-255)", Range(0, 255)) = 4
        [Enum(UnityEngine.Rendering.CompareFunction)] _Test ("Test", Float) = 6
        _Op ("Op", Int) = 3
        _Tex ("Texture", 2D) = "white" {}
      }
      SubShader {
        Tags { "Queue" = "Geometry-1" }
        ZWrite off
        stencil { ref 1 comp ALWAYS pass replace }
        Pass { ColorMask 0 }
        Pass {
          Name "Cull Off"
          Cull Front
          Blend One One
          Stencil {
            Ref [_Id]  // Ref 9
            Comp [_Test]
            PassBack [_Op]
          }
          CGPROGRAM
          #pragma vertex vert
          struct v2f { float4 Offset : SV_POSITION; };  // it's { odd
          ENDCG
        }
      }
      FallBack "Diffuse"
    }"""
    base, second = ENGINE.replace(depth_write=False), Stencil(compare="not-equal", ref=4)
    assert sl.parse_all(text) == [
        base.replace(stencil=MARK, color_mask=""),
        base.replace(
            stencil=second,
            stencil_back=second.replace(pass_op="increment-clamp"),
            cull="front",
            blend="additive",
        ),
    ]


def test_a_unity_surface_shader_has_no_pass():
    text = 'Shader "a" { SubShader { Stencil { Ref 1 Pass Replace }\nCGPROGRAM\nENDCG\n} }'
    assert sl.parse(text) == ENGINE.replace(stencil=MARK)


def test_unitys_plain_keyword_overrides_those_for_one_face():
    state = sl.parse("Stencil { Comp Less CompFront Never }")
    assert state.faces == (Stencil(compare="less"),) * 2


def test_threejs_materials_cloned_and_changed():
    text = """
    import * as THREE from 'three';
    import { EqualStencilFunc } from 'three';
    const renderer = new THREE.WebGLRenderer({ antialias: true, stencil: true });
    function counters() {
      const base = new THREE.MeshBasicMaterial()
      base.colorWrite = false
      base.stencilWrite = true
      const back = base.clone()
      back.side = THREE.BackSide
      back.stencilZPass = THREE.IncrementStencilOp
      group.add(new THREE.Mesh(geometry, back))
    }
    const cap = new THREE.MeshStandardMaterial({ color: 0xe91e63, transparent: true });
    Object.assign(cap, { stencilWrite: true, stencilRef: 2, stencilFunc: EqualStencilFunc });
    counters();
    scene.add(new THREE.Mesh(plane, cap), new THREE.Mesh(box, new THREE.MeshNormalMaterial()));
    renderer.render(scene, camera);
    """
    assert set(sl.parse_all(text)) == {
        ENGINE.replace(stencil=Stencil(pass_op="increment-clamp"), cull="front", color_mask=""),
        ENGINE.replace(stencil=Stencil(compare="equal", ref=2), blend="alpha"),
    }


def test_threejs_tests_nothing_without_stencil_write():
    with pytest.warns(UserWarning, match="stencilWrite is never set; so the stencil test is off"):
        assert (
            sl.parse("new THREE.MeshBasicMaterial({ stencilFunc: THREE.NeverStencilFunc })")
            == ENGINE
        )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("stencil_mode write, 1;", ENGINE.replace(stencil=MARK)),
        (
            "#define ID 1\nshader_type spatial;\nstencil_mode write, ID;",
            ENGINE.replace(stencil=MARK),
        ),
        (
            "shader_type spatial;\nrender_mode unshaded, cull_front, depth_test_inverted;\n"
            "stencil_mode read, compare_not_equal, 2; // write\nvoid fragment() { ALPHA = 1.0; }",
            State(
                stencil=Stencil(compare="not-equal", ref=2), depth_compare="greater", cull="front"
            ),
        ),
        (
            "stencil_mode write_depth_fail, compare_equal, 1;",
            ENGINE.replace(
                stencil=Stencil(compare="equal", ref=1, depth_fail_op="replace", read_mask=0)
            ),
        ),
    ],
)
def test_godot(text, expected):
    assert sl.parse(text) == expected


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Stencil { Comp Less\nRef [_Id] }", "property _Id, which has no default"),
        ("Stencil { Comp Less\nRef 256 }", "0 to 255"),
        ("Stencil { Ref 1\nPass Incr }", "IncrSat"),
        ("Stencil { Ref 1\nCompare Less }", "not a part of a Stencil block"),
        ("m.stencilWrite = true;\nm.stencilRef = props.id;", "props.id"),
        ("m.stencilWrite = true;\nm.clippingPlanes = [plane];", r"ignore=\['clip_planes'\]"),
        (
            "shader_type spatial;\nstencil_mode read, compare_eqal, 1;",
            "Did you mean 'compare_equal'",
        ),
    ],
)
def test_what_cannot_be_known_is_an_error_with_its_line(text, why):
    with pytest.raises(ValueError, match=f"^line 2: .*{why}"):
        sl.parse(text)
