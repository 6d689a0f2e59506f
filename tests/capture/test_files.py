"""Captures written here by the rules of docs/capture-files.md."""

import numpy as np
import pytest

import stencillab as sl
from stencillab._cli import main
from support.capture_files import KEEP, LEFT_HALF, MARK, draw, mask, patch, write


def test_what_the_buffers_held_is_the_first_step(tmp_path):
    before = {
        "stencil_before": patch(6, 3, [[9, 8]]),
        "depth_before": patch(0, 0, [[0x3E800000, 0x80FFFFFF, 0x80000000]], np.uint32),
    }
    result = sl.load_capture(write(tmp_path, mask(), target=before)).scenes[0].render()
    assert result.stencil[3].tolist() == [1, 1, 1, 1, 0, 0, 9, 8]
    assert result.depth[0, :4].tolist() == [0.25, 1, 0, 1]


def test_a_captured_scene_is_saved_shown_and_explored(tmp_path):
    layers = patch(1, 1, [[1]], np.uint32)
    after = patch(0, 0, np.arange(16).reshape(4, 4) != 5)
    path = write(tmp_path, draw(MARK, after, discarded_layers=layers), driver="<b>")
    capture = sl.load_capture(path)
    assert [match.differing for match in capture.targets[0].matches] == [0]
    capture.scenes[0].save(tmp_path / "a.scene")
    assert sl.load_scene(tmp_path / "a.scene").render().stencil[1, :3].tolist() == [1, 0, 1]
    assert "&lt;b&gt;" in capture._repr_mimebundle_()["text/html"]
    assert len(sl.explore(capture.scenes[0]).scene.steps) == 2


def test_a_finding_that_rests_on_a_difference_says_so(tmp_path):
    lost = draw(MARK, patch(0, 0, np.full((4, 4), 2)), doubts=["its shader sets the reference"])
    capture = sl.load_capture(write(tmp_path, lost, draw(KEEP | {"compare": "equal", "ref": 258})))
    assert "16 pixels; likely cause: its shader sets the reference" in repr(capture)
    (finding,) = capture.scenes[0].check()
    assert "may be a false alarm" in finding.message


def test_zeroed_state_with_the_test_off_is_no_mistake(tmp_path):
    zeroed = KEEP | {"compare": "never", "read_mask": 0, "write_mask": 0}
    capture = sl.load_capture(write(tmp_path, draw(zeroed, state={"stencil_test": False})))
    assert capture.scenes[0].check() == []


@pytest.mark.parametrize(
    ("api", "code"),
    [
        ("opengl", "glStencilMask(0xFF);"),
        ("vulkan", "depthStencil.front.writeMask = 0xFF;"),
        ("d3d11", "depthStencil.StencilWriteMask = 0xFF;"),
        ("d3d12", "pipeline.DepthStencilState.StencilWriteMask = 0xFF;"),
    ],
)
def test_advice_is_in_the_programs_api(tmp_path, api, code):
    masked = draw(MARK | {"write_mask": 0}, state={"color_mask": ""})
    path = write(tmp_path, masked, draw(KEEP | {"compare": "equal", "ref": 1}), api=api)
    (finding,) = sl.load_capture(path).scenes[0].check()
    assert code in finding.mend


@pytest.mark.parametrize(
    ("event", "fields", "message"),
    [
        (mask(), {"version": 2}, "newer"),
        (mask(), {"api": "metal"}, "api"),
        (mask(), {"target": {"width": 16384, "height": 16384}}, "too large"),
        (mask(), {"target": {"picture": patch(7, 0, [[1, 1]], np.uint32)}}, "outside"),
        (mask(type="dispatch"), {}, "type"),
        (mask(indices=np.array([(0, 1, 4)], np.uint32)), {}, "past the last position"),
        (mask(positions=LEFT_HALF[:, :3]), {}, "4 columns"),
        (mask(positions=LEFT_HALF.ravel()), {}, "positions"),
        (mask(state={"cull": "sideways"}), {}, "cull"),
        (mask(state={"viewport": [0, 0]}), {}, "damaged"),
        (draw(MARK, patch(0, 0, [1, 1])), {}, "damaged"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, event, fields, message):
    with pytest.raises(ValueError, match=rf"frame\.capture.*{message}"):
        sl.load_capture(write(tmp_path, event, **fields))


def test_a_refusal_quotes_little_of_a_nested_value(tmp_path):
    nested = [[[list(range(6))] * 6] * 6] * 6
    with pytest.raises(ValueError, match="depth_bias must be a number") as refusal:
        sl.load_capture(write(tmp_path, mask(state={"depth_bias": nested})))
    assert len(str(refusal.value)) < 400 + len(str(tmp_path))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bits", [0x7FC00000, 0x7FA00000, 0xFF800000], ids=hex)
def test_a_triangle_with_a_corner_at_no_number_is_dropped(tmp_path, bits):
    positions = LEFT_HALF.copy()
    positions.view(np.uint32)[3, 0] = bits
    (scene,) = sl.load_capture(write(tmp_path, draw(KEEP, positions=positions))).scenes
    (drawn,) = (step for step in scene.steps if isinstance(step, sl.Draw))
    assert drawn.mesh.indices.tolist() == [[0, 1, 2]]


def test_a_file_that_is_cut_off_anywhere_is_refused(tmp_path, capsys):
    path = write(tmp_path, mask())
    whole = path.read_bytes()
    for size in range(0, len(whole), 61):
        path.write_bytes(whole[:size])
        assert main(["check", str(path)]) == 2
        assert "frame.capture" in capsys.readouterr().err


def test_each_loader_names_the_other_for_its_files(tmp_path):
    sl.Scene(4, 4).save(tmp_path / "a.scene")
    with pytest.raises(ValueError, match="load_scene"):
        sl.load_capture(tmp_path / "a.scene")
    with pytest.raises(ValueError, match="load_capture"):
        sl.load_scene(write(tmp_path, mask()))


def test_the_explain_and_render_commands_take_a_capture(tmp_path, capsys):
    path = str(write(tmp_path, mask()))
    assert main(["explain", path, "1", "1"]) == 0
    assert "'#7 draw'" in capsys.readouterr().out
    assert main(["render", path]) == 0
    assert (tmp_path / "frame.png").read_bytes().startswith(b"\x89PNG")
    assert main(["render", path, "--scene", "1"]) == 2
    assert "has 1 scene" in capsys.readouterr().err
