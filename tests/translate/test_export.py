import json
import random

import pytest

import stencillab as sl
from stencillab import State, Stencil, gl
from stencillab._translate.write.comment import quoted
from support.translatable import SIDE, random_state


@pytest.mark.parametrize(
    ("api", "clamping", "wrapping"),
    [
        ("opengl", "GL_INCR", "GL_INCR_WRAP"),
        ("webgl", "gl.INCR", "gl.INCR_WRAP"),
        ("webgpu", '"increment-clamp"', '"increment-wrap"'),
        ("wgpu", "wgpu::StencilOperation::IncrementClamp", "wgpu::StencilOperation::IncrementWrap"),
        ("vulkan", "VK_STENCIL_OP_INCREMENT_AND_CLAMP", "VK_STENCIL_OP_INCREMENT_AND_WRAP"),
        ("d3d11", "D3D11_STENCIL_OP_INCR_SAT", "D3D11_STENCIL_OP_INCR"),
        ("d3d12", "D3D12_STENCIL_OP_INCR_SAT", "D3D12_STENCIL_OP_INCR"),
        ("metal", ".incrementClamp", ".incrementWrap"),
        ("unity", "IncrSat", "IncrWrap"),
        ("threejs", "THREE.IncrementStencilOp", "THREE.IncrementWrapStencilOp"),
    ],
)
def test_each_apis_word_for_an_increment(api, clamping, wrapping):
    for op, word in (("increment-clamp", clamping), ("increment-wrap", wrapping)):
        words = [word.rstrip(",;)") for word in sl.export(Stencil(pass_op=op), api).split()]
        assert {clamping, wrapping} & set(words) == {word}


@pytest.mark.parametrize(
    ("api", "state", "why"),
    [
        ("webgl", State(stencil_back=Stencil(ref=1)), "ref=0 on front faces and 1 on back"),
        ("d3d11", State(stencil_back=Stencil(read_mask=1)), "both faces share one"),
        ("threejs", State(stencil_back=Stencil(pass_op="zero")), "draw twice with culling"),
        ("threejs", State(color_mask="rgb"), "all channels at once"),
        ("godot", Stencil(pass_op="invert"), "its only op is replace"),
        ("godot", Stencil(write_mask=1), "it has no masks"),
        ("unity", State(front_face="cw"), "swap the faces"),
        ("webgpu", State(blend=sl.Blend(operation="max")), "both factors must be 'one'"),
        ("wgpu-py", State(depth_clamp=True), "cannot switch depth clipping off"),
        ("opengl", State(scissor=(0, 0, 1, 1)), "pass height="),
        (
            "vulkan",
            State(discard_below=0.5),
            r"fragment shader; use .replace\(discard_below=None\)",
        ),
    ],
)
def test_what_a_target_cannot_express_is_refused(api, state, why):
    with pytest.raises(ValueError, match=f"cannot express .*{why}"):
        sl.export(state, api)


@pytest.mark.parametrize(
    ("api", "state", "need"),
    [
        ("webgpu", State(depth_clamp=True), '"depth-clip-control"'),
        ("wgpu", State(depth_clamp=True), "Features::DEPTH_CLIP_CONTROL"),
        ("vulkan", State(depth_clamp=True), "feature depthClamp"),
        ("vulkan", State(line_width=2), "feature wideLines"),
        ("webgl", State(blend=sl.Blend(alpha_operation="max")), "WebGL 2"),
        ("webgl", State(blend=sl.Blend(dst_factor="src-alpha-saturated")), "WebGL 2"),
    ],
)
def test_what_the_code_needs_of_the_device_is_said_only_when_it_does(api, state, need):
    assert need in sl.export(state, api)
    assert need not in sl.export(State(blend="alpha"), api)


def test_a_direct3d_12_pipeline_has_the_fields_without_which_it_draws_nothing():
    lines = sl.export(State(), "d3d12").splitlines()
    assert "pipeline.SampleMask = 0xFFFFFFFF;" in lines
    assert "pipeline.DSVFormat = DXGI_FORMAT_D24_UNORM_S8_UINT;" in lines


def test_every_obstacle_is_listed_at_once():
    with pytest.raises(ValueError, match=r"(?s)- color_mask=.*- fail_op="):
        sl.export(State(stencil=Stencil(fail_op="zero"), color_mask=""), "godot")


def test_exported_opengl_leaves_nothing_that_changes_the_next_exports_draws_or_clears():
    def after(*states):
        context = gl.Context(SIDE, SIDE)
        for state in states:
            exec(sl.export(state, "opengl", height=SIDE), vars(gl).copy())
        context.clearStencil(255)
        context.clearDepth(0.5)
        context.clear(gl.GL_STENCIL_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT)
        context.draw(sl.quad())
        clear, draw = context.scene.steps[-2:]
        return clear.stencil_write_mask, clear.depth, draw.state

    generator = random.Random(1)
    for _ in range(40):
        first, second = (random_state(generator, "opengl") for _ in range(2))
        assert after(first, second) == after(second)
        assert after(first, State()) == (0xFF, 0.5, after()[2])


def test_exported_metal_sets_back_what_an_earlier_export_set():
    first = State(depth_clamp=True, depth_bias=2, blend="alpha")
    assert sl.parse_all(sl.export(first, "metal") + sl.export(State(), "metal"))[-1] == State()
    for line in "setDepthClipMode(.clip)", "setDepthBias(0.0,", "isBlendingEnabled = false":
        assert line in sl.export(State(), "metal")


@pytest.mark.parametrize("api", ["webgpu", "wgpu", "wgpu-py", "vulkan", "d3d12", "metal"])
def test_a_scissor_that_the_next_export_cannot_undo_is_pointed_out(api):
    assert "scissor stays" in sl.export(State(scissor=(0, 0, 1, 1)), api)
    assert "scissor stays" not in sl.export(State(), api)


@pytest.mark.parametrize("label", ["маска", "遮罩 1", "قناع", "می\u200cشود", "é 🎭"])
def test_a_label_in_a_comment_is_readable(label):
    assert quoted(label) == f'"{label}"'


@pytest.mark.parametrize(
    "label",
    [
        *(f"a{end}x = 1" for end in "\n\r\v\f\x85\u2028\u2029"),
        *("a\\", "\0", "\ud800", "\u202eevil", "</script>", "<!--", "coding: rot13"),
    ],
    ids=ascii,
)
def test_a_label_in_a_comment_stays_text(label):
    written, names = quoted(label), {}
    assert json.loads(written) == label
    assert written.isascii()
    assert written.isprintable()
    assert "</" not in written
    assert "<!" not in written
    exec(f"# {written}\ny = 2".encode(), {}, names)
    assert names == {"y": 2}
