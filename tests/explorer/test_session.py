"""The explorer's Python side, driven by the requests that its page makes."""

import json
import threading

import numpy as np
import pytest

import stencillab as sl
from stencillab._explorer.session import Session
from stencillab._translate import APIS

TYPES = {"color": "u4", "stencil": "u1", "depth": "f4", "outcome": "u1"}


def clipping(side=16, **draw_options):
    scene = sl.Scene(side, side)
    scene.clear()
    mark = sl.State(stencil=sl.Stencil(pass_op="replace", ref=1), color_mask="")
    scene.draw(sl.rect(0, 0, side / 2, side), mark, label="mask")
    inside = sl.State(stencil=sl.Stencil(compare="equal", ref=1))
    scene.draw(sl.rect(0, 0, side, side / 2), inside, label="content", **draw_options)
    return scene


def ask(session, do, **arguments):
    session.answer({"do": do, **arguments})
    json.dumps({key: value for key, value in session.shown.items() if key not in TYPES})
    return session.shown["status"]


def received(session, name):
    data, tile = session.shown[name], session.shown["status"]["tile"]
    (runs,) = np.frombuffer(data, "<u4", 1)
    values = np.frombuffer(data, TYPES[name], offset=4 + 4 * int(runs))
    if runs:
        values = values.repeat(np.diff(np.frombuffer(data, "<u4", runs, 4).astype(int), prepend=0))
    return values.reshape(tile["rows"], tile["columns"])


def checked(session):
    while "findings" in ask(session, "findings")["stale"]:
        session._checker._thread.join()
    return session.shown["findings"]


def test_flat_and_noisy_planes_arrive_exactly():
    noise = np.random.default_rng(1).random((24, 40), np.float32)
    scene = sl.Scene(40, 24)
    scene.clear(depth=noise, stencil=np.indices((24, 40))[0] // 8, color="#01020304")
    session = Session(scene)
    assert np.array_equal(received(session, "depth"), noise)
    assert received(session, "stencil")[:, 3].tolist() == [0] * 8 + [1] * 8 + [2] * 8
    assert (received(session, "color") == 0x04030201).all()
    assert len(session.shown["color"]) < 20


def test_a_large_buffer_is_thinned_until_one_looks_closely():
    values = np.random.default_rng(2).integers(0, 256, (900, 1000), np.uint8)
    scene = sl.Scene(1000, 900)
    scene.clear(stencil=values)
    session = Session(scene)
    assert np.array_equal(received(session, "stencil"), values[::2, ::2])
    ask(session, "look", window=[990, 11, 50, 7])
    assert np.array_equal(received(session, "stencil"), values[11:18, 990:])


def test_an_edit_of_one_step_changes_the_later_ones():
    session = Session(clipping())
    assert ask(session, "edit", step=1, field="ref", value=2)["edits"] == 1
    assert not received(session, "color").any()
    assert ask(session, "edit", step=0, field="stencil", value=1)["edits"] == 2
    assert received(session, "color")[0].astype(bool).tolist() == [False] * 8 + [True] * 8
    assert ask(session, "edit", step=1, field="ref", value=1)["edits"] == 1
    assert ask(session, "reset", step=0)["edits"] == 0


def test_an_edited_reference_is_no_longer_the_one_that_was_typed():
    scene = clipping()
    notes = {"written_ref": 256, "written_ref_back": 256}
    session = Session(scene.with_steps([scene.steps[2].replace(_notes=notes)]))
    ask(session, "edit", step=0, field="ref", value=3, faces="back")
    assert session.scene.steps[0]._notes == {"written_ref": 256}


@pytest.mark.parametrize(
    ("do", "arguments", "complaint"),
    [
        ("edit", {"step": 2, "field": "ref", "value": "one"}, "must be an integer"),
        ("edit", {"step": 2, "field": "mesh", "value": 1}, "field='mesh' is not known"),
        ("edit", {"step": 0, "field": "stencil", "value": 256}, "from 0 to 255"),
        ("select", {"step": 3}, "step must be"),
        ("pick", {"x": 16, "y": 0}, "x must be"),
        ("dance", {}, "not known"),
    ],
)
def test_a_bad_request_is_shown_and_changes_nothing(do, arguments, complaint):
    scene = clipping()
    session = Session(scene)
    assert complaint in ask(session, do, **arguments)["error"]
    assert (session.scene.steps, session.step, session.pixel) == (scene.steps, 2, None)
    assert complaint in ask(session, "history")["error"]
    assert ask(session, "select", step=0)["error"] == ""


def test_a_shader_that_raises_is_reported_and_the_rest_still_works():
    session = Session(clipping(shader=lambda fragments: 1 / 0), "mask")
    assert "ZeroDivisionError" in ask(session, "select", step=2)["error"]
    assert session.step == 1  # whose pictures still show
    assert ask(session, "edit", step=1, field="ref", value=7)["error"] == ""
    assert received(session, "stencil").max() == 7


def test_a_check_that_raises_is_not_taken_for_a_clean_one(monkeypatch):
    monkeypatch.setattr(sl.Scene, "check", lambda scene: 1 / 0)
    assert checked(Session(clipping())) == {"error": "ZeroDivisionError: division by zero"}


def test_a_slow_check_holds_up_no_pixels_and_its_late_findings_are_dropped(monkeypatch):
    release, real_check = threading.Event(), sl.Scene.check
    monkeypatch.setattr(sl.Scene, "check", lambda scene: release.wait(60) and real_check(scene))
    session = Session(clipping())
    ask(session, "findings")
    ask(session, "edit", step=1, field="write_mask", value=0)
    assert not received(session, "color").any()
    assert ask(session, "findings")["stale"] == ["findings"]
    release.set()
    assert checked(session)["count"] > 0
    ask(session, "reset")
    assert checked(session)["count"] == 0


def test_the_state_is_offered_for_every_api_or_refused_with_the_reason():
    session = Session(clipping())
    ask(session, "edit", step=2, field="fail_op", value="invert")
    state = sl.State(stencil=sl.Stencil(compare="equal", ref=1, fail_op="invert"))
    assert eval(session.shown["status"]["code"]["text"], {"sl": sl}) == state
    for api in APIS:
        code = ask(session, "translate", language=api)["code"]
        if api == "godot":
            assert "cannot express" in code["remark"]
        else:
            assert code["text"] == sl.export(state, api)


def test_what_belongs_in_a_shader_is_named_and_the_rest_is_offered():
    scene = sl.Scene(4, 4)
    scene.draw(sl.quad(), sl.State(stencil=sl.Stencil(ref=3), discard_below=0.5))
    code = ask(Session(scene), "translate", language="opengl")["code"]
    assert "glStencilFunc(GL_ALWAYS, 3" in code["text"]
    assert "leaves out discard_below" in code["remark"]


def test_thousands_of_steps_are_listed_a_page_at_a_time():
    scene = clipping()
    session = Session(scene.with_steps(scene.steps * 1000))
    ask(session, "select", step=1234)
    listed = [row["step"] for row in session.shown["steps"]]
    assert 1234 in listed
    assert len(listed) <= 50


def test_the_widget_hands_out_copies_and_has_a_picture_for_exports():
    scene = clipping()
    explorer = sl.explore(scene, step="mask")
    scene.clear()
    explorer.scene.clear()
    assert (explorer.step, len(explorer.scene.steps)) == (1, 3)
    assert "image/png" in explorer._repr_mimebundle_()[0]
    with pytest.raises(ValueError, match="Did you mean 'content'"):
        explorer.step = "contents"


@pytest.mark.parametrize(
    ("scene", "complaint"),
    [(sl.Framebuffer(2, 2), "must be a Scene"), (sl.Scene(2, 2), "no steps")],
)
def test_what_cannot_be_explored(scene, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        sl.explore(scene)
