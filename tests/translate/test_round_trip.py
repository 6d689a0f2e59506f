import random

import pytest

import stencillab as sl
from stencillab._translate import APIS
from stencillab._translate.read import read
from support.translatable import SIDE, random_state

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("api", APIS)
def test_parse_undoes_export(api):
    generator = random.Random(api)
    for state in [sl.State(), *(random_state(generator, api) for _ in range(40))]:
        text = sl.export(state, api, height=SIDE)
        assert sl.parse(text, api, height=SIDE) == state, text


@pytest.mark.parametrize("api", APIS)
def test_exported_code_is_detected(api):
    generator = random.Random(api)
    for state in [sl.State(), *(random_state(generator, api) for _ in range(8))]:
        assert read(sl.export(state, api, height=SIDE), None, SIDE, ()).api == api


@pytest.mark.parametrize("api", APIS)
def test_exported_states_can_follow_each_other(api):
    mark = sl.State(stencil=sl.Stencil(pass_op="replace", ref=1), cull="back")
    inside = sl.State(stencil=sl.Stencil(compare="equal", ref=2))
    first, second = (sl.export(state, api) for state in (mark, inside))
    if api == "unity":
        first, second = (f"Pass {{\n{text}}}\n" for text in (first, second))
    assert sl.parse_all(f"{first}\n{second}") == [mark, inside]


BEYOND_STENCIL = {
    "depth_compare": "less",
    "cull": "both",
    "front_face": "cw",
    "color_mask": "rb",
    "scissor": (1, 2, 3, 4),
    "viewport": (1, 2, 3, 4),
    "blend": sl.Blend(src_factor="constant", constant="red"),
    "discard_below": 0.5,
    "discard_above": 0.5,
    "depth_bias": 0.5,
    "depth_bias_slope": 1e-7,
    "depth_clamp": True,
    "depth_write": True,
    "clip_planes": [(1, 0, 0, 0)],
    "point_size": 3,
    "line_width": 3,
    "depth_range": (0.25, 0.5),
    "multisample": False,
    "sample_mask": 3,
    "alpha_to_coverage": True,
    "stencil_back": sl.Stencil(ref=3, write_mask=1),
}


def test_every_field_of_a_state_is_tried_below():
    drivers_own = "tie_rule", "subpixel_bits", "clamp_bias"
    assert {*BEYOND_STENCIL, "stencil", *drivers_own} == set(sl.State()._fields())


def test_what_only_a_driver_decides_is_left_out():
    captured = sl.State(tie_rule="bottom-left", subpixel_bits=4, clamp_bias=True)
    assert sl.export(captured, "vulkan") == sl.export(sl.State(), "vulkan")


@pytest.mark.parametrize("api", APIS)
def test_nothing_is_dropped_in_silence(api):
    for name, value in BEYOND_STENCIL.items():
        state = sl.State(**{name: value})
        try:
            text = sl.export(state, api, height=SIDE)
        except ValueError as error:
            refusal = str(error)
        else:
            assert sl.parse(text, api, height=SIDE) == state, name
            continue
        assert "cannot express" in refusal
        assert name.replace("stencil_back", "ref") in refusal


@pytest.mark.parametrize(
    ("api", "unrelated"),
    [
        ("vulkan", "camera.front = ahead; queue.back = 1;"),
        ("wgpu", "let camera = Camera { front: ahead };"),
        ("webgpu", "const animation = { blend: weight };"),
        ("d3d12", "view.RenderTarget = target;"),
        ("metal", "pass.colorAttachments[0].loadAction = .clear"),
    ],
)
def test_other_structures_with_a_field_of_the_same_name_are_no_state(api, unrelated):
    state = sl.State(stencil=sl.Stencil(compare="equal"), color_mask="")
    assert sl.parse(f"{unrelated}\n{sl.export(state, api)}") == state
