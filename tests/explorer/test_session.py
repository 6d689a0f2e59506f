"""The explorer's Python side, driven by the requests that its page makes."""

import gc
import threading
import weakref

import numpy as np
import pytest

import stencillab as sl
from stencillab._translate import APIS
from support.exploring import MARK, Page, clipping, tiled_frame

STENCIL_OFF = MARK.replace(stencil=MARK.stencil.replace(write_mask=0))


def test_flat_and_noisy_planes_arrive_exactly():
    noise = np.random.default_rng(1).random((24, 40), np.float32)
    scene = sl.Scene(40, 24)
    scene.clear(depth=noise, stencil=np.indices((24, 40))[0] // 8, color="#01020304")
    page = Page(scene)
    assert np.array_equal(page.plane("depth"), noise)
    assert page.plane("stencil")[:, 3].tolist() == [0] * 8 + [1] * 8 + [2] * 8
    assert (page.plane("color") == 0x04030201).all()
    assert len(page.shown["color"]) < 20


def test_a_large_buffer_is_thinned_until_one_looks_closely():
    values = np.random.default_rng(2).integers(0, 256, (900, 1000), np.uint8)
    scene = sl.Scene(1000, 900)
    scene.clear(stencil=values)
    page = Page(scene)
    assert np.array_equal(page.plane("stencil"), values[::2, ::2])
    page.ask("look", window=[990, 11, 50, 7])
    assert np.array_equal(page.plane("stencil"), values[11:18, 990:])


def test_new_pictures_come_at_the_screens_size_and_then_whole():
    values = np.random.default_rng(3).integers(0, 256, (30, 40), np.uint8)
    scene = sl.Scene(40, 30)
    scene.clear(stencil=values)
    page = Page(scene)
    page.edit(0, "stencil_write_mask", 0x0F, coarseness=3)
    assert page.shown["view"]["isRough"]
    assert np.array_equal(page.plane("stencil"), values[::3, ::3] & 0x0F)
    page.ask("sharpen", coarseness=3)
    assert not page.shown["view"]["isRough"]
    assert np.array_equal(page.plane("stencil"), values & 0x0F)


def test_an_edit_of_an_early_step_shows_in_the_result():
    page = Page(clipping(), "mask")
    assert page.red_quarters() == [1, 0, 0, 0]
    page.edit(1, "ref", 2)
    assert page.red_quarters() == [0, 0, 0, 0]
    page.edit(0, "stencil", 1)
    assert page.red_quarters() == [0, 1, 0, 0]
    assert (page.plane("color") == 0xFF000000).all()  # nothing is painted until after the mask
    assert [row["mark"] for row in page.rows] == ["edited", "edited", ""]
    page.edit(1, "ref", 1)
    page.ask("select", step=0)
    page.ask("reset-step")
    assert not page.shown["status"]["isEdited"]


def test_only_what_changed_is_sent_and_a_late_page_gets_it_all():
    page = Page(tiled_frame(), 1000)
    page.edit(1000, "color", "blue")
    assert page.news == {"status", "chosen", "rows 5", "color", "result"}
    other = Page(answers=page.answers)
    other.ask("delete")  # which empties the last page of steps
    third = Page(answers=page.answers)
    other.ask("undo")
    for each in (page, third, other):
        each.ask("show")
    assert page.shown == other.shown == third.shown


CHANGES = {
    "disable the mask": (1, "toggle", {}, ["clear", "mask", "content"], [0, 0, 0, 0]),
    "delete the content": (2, "delete", {}, ["clear", "mask"], [0, 0, 0, 0]),
    "mask last": (1, "move", {"to": 2}, ["clear", "content", "mask"], [0, 0, 0, 0]),
    "clear between": (2, "add-clear", {}, ["clear", "mask", "clear", "content"], [0, 0, 0, 0]),
    "mask twice": (1, "duplicate", {}, ["clear", "mask", "mask", "content"], [1, 0, 0, 0]),
}


@pytest.mark.parametrize("name", CHANGES)
def test_steps_are_changed_undone_and_redone(name):
    step, do, arguments, names, quarters = CHANGES[name]
    scene = clipping()
    page = Page(scene, step)
    assert page.ask(do, **arguments) == ""
    for _ in range(2):
        assert ([row["name"] for row in page.rows], page.red_quarters()) == (names, quarters)
        assert page.shown["status"]["isEdited"]
        page.ask("undo")
        assert (page.session.scene.steps, page.session.step) == (scene.steps, step)
        assert page.red_quarters() == [1, 0, 0, 0]
        page.ask("redo")
    page.ask("undo")
    page.edit(0, "stencil", 3)
    assert not page.shown["status"]["canRedo"]


def test_a_disabled_step_keeps_its_edits_and_is_in_no_history():
    page = Page(clipping(), "mask")
    page.ask("toggle")
    page.edit(1, "ref", 5)
    page.ask("pick", x=1, y=1)
    assert [event["step"] for event in page.shown["history"]["events"]] == [0, 2]
    page.ask("toggle")
    assert page.plane("stencil").max() == 5


def test_a_copy_of_a_draw_goes_round_with_the_camera():
    scene, box = sl.Scene(32, 32), sl.box()
    scene.draw(box, transform=sl.fit_camera(box, azimuth=0, elevation=0))
    page = Page(scene)
    page.ask("duplicate")
    page.ask("add-clear")
    page.ask("turn", azimuth=30, elevation=20)
    first, _, copy = page.session.scene.steps
    wanted = sl.fit_camera(box, azimuth=30, elevation=20)
    assert np.allclose([first.transform, copy.transform], wanted, atol=1e-3)


# What is typed or chosen, and the value that it stands for.
STATE_EDITS = {
    "depth_compare": ("less", "less"),
    "depth_write": (True, True),
    "cull": ("front", "front"),
    "front_face": ("cw", "cw"),
    "color_mask": ("rg", "rg"),
    "scissor": ("(1, 2, 3, 4)", (1, 2, 3, 4)),
    "viewport": (" 0 0 8 8", (0, 0, 8, 8)),
    "blend": ("additive", sl.Blend(dst_factor="one")),
    "discard_below": (".5", 0.5),
    "discard_above": ("1", 1),
    "depth_bias": ("-2", -2),
    "depth_bias_slope": ("1e-1", 0.1),
    "depth_clamp": (True, True),
    "clip_planes": ("1,0,0,0; 0,1,0,0.5", ((1, 0, 0, 0), (0, 1, 0, 0.5))),
    "point_size": ("3", 3),
    "line_width": ("2.5", 2.5),
    "depth_range": ("[0.25, 0.5]", (0.25, 0.5)),
    "tie_rule": ("bottom-left", "bottom-left"),
    "subpixel_bits": ("4", 4),
    "clamp_bias": (True, True),
    "multisample": (False, False),
    "sample_mask": (3, 3),
    "alpha_to_coverage": (True, True),
}


@pytest.mark.parametrize("field", [n for n in sl.State()._fields() if not n.startswith("stencil")])
def test_every_field_of_a_state_is_edited_and_shown_as_it_is_typed(field):
    typed, value = STATE_EDITS[field]
    scene = clipping()
    page = Page(scene)
    default = page.shown["chosen"]["fields"][field]
    wanted = scene.steps[2].state.replace(**{field: value})
    assert page.edit(2, field, typed) == ""
    assert page.session.scene.steps[2].state == wanted
    assert page.edit(2, field, page.shown["chosen"]["fields"][field]) == ""
    assert page.session.scene.steps[2].state == wanted
    assert page.edit(2, field, default) == ""
    assert page.session.scene.steps[2].state == scene.steps[2].state


def test_a_blend_is_edited_part_by_part():
    page = Page(clipping())
    page.edit(2, "blend", "alpha")
    page.edit(2, "blend.operation", "max")
    page.edit(2, "blend.alpha_src_factor", "as for colour")
    page.edit(2, "blend.constant", "blue")
    assert page.shown["chosen"]["fields"]["blend"] == "custom"
    assert page.session.scene.steps[2].state.blend == sl.Blend(
        src_factor="src-alpha", dst_factor="one-minus-src-alpha", operation="max", constant="blue"
    )


def test_a_clear_gains_and_loses_planes():
    page = Page(clipping(), 0)
    for field, typed in {"stencil": "", "depth": "0.5", "color": "0, 1, 0"}.items():
        assert page.edit(0, field, typed) == ""
    clear = page.session.scene.steps[0]
    assert (clear.stencil, clear.depth, clear.color) == (None, 0.5, (0, 1, 0, 1))


def test_an_edited_reference_is_no_longer_the_one_that_was_typed():
    scene = clipping()
    notes = {"written_ref": 256, "written_ref_back": 256}
    page = Page(scene.with_steps([scene.steps[2].replace(_notes=notes)]))
    page.edit(0, "ref", 3, faces="back")
    assert page.session.scene.steps[0]._notes == {"written_ref": 256}


@pytest.mark.parametrize(
    ("do", "arguments", "complaint"),
    [
        ("edit", {"step": 2, "field": "ref", "value": "one"}, "must be an integer"),
        ("edit", {"step": 2, "field": "mesh", "value": 1}, "field='mesh' is not known"),
        ("edit", {"step": 0, "field": "stencil", "value": 256}, "from 0 to 255"),
        ("edit", {"step": 2, "field": "scissor", "value": "1 2 3"}, "scissor must be"),
        ("edit", {"step": 2, "field": "clip_planes", "value": "1 2 3"}, "takes 4 numbers"),
        ("edit", {"step": 2, "field": "depth_bias", "value": "nan"}, "depth_bias"),
        ("edit", {"step": 2, "field": "color", "value": "rde"}, "'red'"),
        ("select", {"step": 3}, "step must be"),
        ("move", {"to": 3}, "new position must be"),
        ("pick", {"x": 16, "y": 0}, "x must be"),
        ("wish", {"step": 2, "show": True}, "first choose a pixel"),
        ("apply", {"kind": "fixes", "number": 0}, "no such fix"),
        ("dance", {}, "not known"),
    ],
)
def test_a_bad_request_is_shown_and_changes_nothing(do, arguments, complaint):
    scene = clipping()
    page = Page(scene)
    assert complaint in (page.edit(**arguments) if do == "edit" else page.ask(do, **arguments))
    session = page.session
    assert (session.scene.steps, session.step, session.pixel) == (scene.steps, 2, None)
    assert not page.shown["status"]["canUndo"]
    assert complaint in page.ask("history")
    assert page.ask("select", step=0) == ""


def test_the_only_step_stays():
    page = Page(clipping().with_steps([sl.Clear()]))
    assert "disable it" in page.ask("delete")


def test_a_findings_fix_is_applied_and_undone():
    page = Page(clipping(mark=STENCIL_OFF))
    assert [each["code"] for each in page.settle()["findings"]["listed"]] == ["write-masked"]
    page.ask("apply", kind="findings", number=0)
    assert (page.red_quarters(), page.session.step) == ([1, 0, 0, 0], 1)
    assert "has changed" in page.ask("apply", kind="findings", number=0)
    assert page.settle()["findings"]["count"] == 0
    page.ask("undo")
    assert page.red_quarters() == [0, 0, 0, 0]


def test_fixes_that_move_steps_or_add_a_buffer_keep_a_disabled_step():
    clear, mask, content = clipping().steps
    scene = sl.Scene(16, 16, stencil=False).with_steps([clear, content, mask, mask])
    page = Page(scene)
    page.ask("toggle")
    assert "no stencil buffer" in page.shown["status"]["warning"]
    for _ in range(2):
        page.settle()
        assert page.ask("apply", kind="findings", number=0) == ""
    assert (page.red_quarters(), page.shown["status"]["warning"]) == ([1, 0, 0, 0], "")
    assert [row["mark"] for row in page.rows].count("off") == 1


def test_wishes_add_up_follow_their_draw_and_are_granted():
    page = Page(clipping())
    for x, show in ((12, True), (3, False)):
        page.ask("pick", x=x, y=3)
        page.ask("wish", step=2, show=show)
    page.ask("select", step=0)
    page.ask("duplicate")
    assert [wish["step"] for wish in page.shown["status"]["wishes"]] == [3, 3]
    assert page.settle()["fixes"]["listed"]
    page.ask("apply", kind="fixes", number=0)
    assert page.red_quarters() == [0, 1, 0, 0]
    assert "already does" in page.settle()["fixes"]["summary"]
    page.ask("select", step="content")
    page.ask("delete")
    assert page.settle()["status"]["wishes"] == []


def test_a_crowded_pixel_lists_every_step():
    scene = clipping()
    scene.draw(sl.join_meshes([sl.rect(0, 0, 4, 4)] * 500), label="crowd")
    scene.clear(stencil=7)
    page = Page(scene)
    page.ask("pick", x=1, y=0)
    events = page.shown["history"]["events"]
    assert {event["step"] for event in events} == set(range(5))
    (gap,) = (event["remark"] for event in events if "remark" in event)
    assert gap == f"… {504 - (len(events) - 1)} more fragments"


def test_a_shader_that_raises_is_reported_and_the_rest_still_works():
    page = Page(clipping(shader=lambda fragments: 1 / 0), "mask")
    assert "ZeroDivisionError" in page.shown["view"]["legends"]["failure"]
    assert "ZeroDivisionError" in page.ask("select", step=2)
    assert page.session.step == 1  # whose pictures still show
    assert page.edit(1, "ref", 7) == ""
    assert page.plane("stencil").max() == 7


def test_a_check_that_raises_is_not_taken_for_a_clean_one(monkeypatch):
    monkeypatch.setattr(sl.Scene, "check", lambda scene: 1 / 0)
    assert Page(clipping()).settle()["findings"] == {"error": "ZeroDivisionError: division by zero"}


def test_a_slow_check_holds_up_no_pixels_and_its_late_findings_are_dropped(monkeypatch):
    release, real_check = threading.Event(), sl.Scene.check
    monkeypatch.setattr(sl.Scene, "check", lambda scene: release.wait(60) and real_check(scene))
    page = Page(clipping())
    page.ask("findings")
    page.edit(1, "write_mask", 0)
    assert page.red_quarters() == [0, 0, 0, 0]
    page.ask("findings")
    assert page.shown["status"]["stale"] == ["findings"]
    release.set()
    assert page.settle()["findings"]["count"] > 0
    page.ask("reset")
    assert page.settle()["findings"]["count"] == 0


def test_the_state_is_offered_for_every_api_or_refused_with_the_reason():
    page = Page(clipping())
    page.edit(2, "fail_op", "invert")
    state = sl.State(stencil=sl.Stencil(compare="equal", ref=1, fail_op="invert"))
    assert eval(page.shown["chosen"]["code"]["text"], {"sl": sl}) == state
    for api in APIS:
        page.ask("translate", language=api)
        if api == "godot":
            assert "cannot express" in page.shown["chosen"]["code"]["remark"]
        else:
            assert page.shown["chosen"]["code"]["text"] == sl.export(state, api)


def test_what_belongs_in_a_shader_is_named_and_the_rest_is_offered():
    scene = sl.Scene(4, 4)
    scene.draw(sl.quad(), sl.State(stencil=sl.Stencil(ref=3), discard_below=0.5))
    page = Page(scene)
    page.ask("translate", language="opengl")
    assert "glStencilFunc(GL_ALWAYS, 3" in page.shown["chosen"]["code"]["text"]
    assert "leaves out discard_below" in page.shown["chosen"]["code"]["remark"]


def test_the_widget_hands_out_copies_and_has_a_picture_for_exports():
    scene = clipping()
    explorer = sl.explore(scene, step="mask")
    scene.clear()
    explorer.scene.clear()
    assert (explorer.step, len(explorer.scene.steps)) == (1, 3)
    assert "image/png" in explorer._repr_mimebundle_()[0]
    with pytest.raises(ValueError, match="Did you mean 'content'"):
        explorer.step = "contents"


def test_an_explorer_goes_inside_other_widgets():
    import ipywidgets

    explorer = sl.explore(clipping())
    assert ipywidgets.VBox([explorer]).get_state()["children"] == [
        f"IPY_MODEL_{explorer.comm.comm_id}"
    ]


def test_a_dropped_explorer_is_freed_and_of_those_shown_only_the_last_keeps_buffers():
    def buffers():
        gc.collect()
        return sum(type(each) is sl.Framebuffer and each.width == 18 for each in gc.get_objects())

    scene = clipping(18)
    mesh, explorer = weakref.ref(scene.steps[1].mesh), sl.explore(scene)
    of_one = buffers()
    del scene, explorer
    assert (buffers(), mesh()) == (0, None)
    shown = [sl.explore(clipping(18)) for _ in range(3)]
    assert all(each.model_id for each in shown)
    assert buffers() == of_one > 0


@pytest.mark.parametrize(
    ("scene", "complaint"),
    [
        (sl.Framebuffer(2, 2), "must be a Scene"),
        (sl.Scene(2, 2), "no steps"),
        (sl.Capture(api="opengl", driver="", remarks=(), targets=()), "has 0 scenes"),
    ],
)
def test_what_cannot_be_explored(scene, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        sl.explore(scene)
