"""The explorer and the displays as a user meets them. All of these share one JupyterLab."""

import re
import time
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from support.browser import PATIENCE, canvas, painted, press, reading, spot
from support.jupyterlab import open_lab
from support.oracle import SAMPLE_POSITIONS

MARKUP = "<img src=x onerror='window.ran=1'><b>bold</b> $x^2$ &amp;"
# In `flat`, the mask is the left half and the content is the top half.
SCENES = """
def flat(side=16, label="mask"):
    scene = sl.Scene(side, side)
    scene.clear(color="black", depth=1, stencil=0)
    mark = sl.State(stencil=sl.Stencil(pass_op="replace", ref=1), color_mask="", depth_write=True)
    scene.draw(sl.rect(0, 0, side / 2, side, z=0.25), mark, label=label)
    inside = sl.State(stencil=sl.Stencil(compare="equal", ref=1))
    scene.draw(sl.rect(0, 0, side, side / 2), inside, color="red", label="content")
    return scene

def solid(azimuth=0, elevation=0):
    scene, box = sl.Scene(64, 64), sl.box()
    scene.clear()
    camera = sl.fit_camera(box, azimuth=azimuth, elevation=elevation)
    scene.draw(box, sl.State(depth_compare="less", depth_write=True), transform=camera)
    return scene
"""
RED, BLACK = [255, 0, 0], [0, 0, 0]
ORANGE, SKY_BLUE = [0xE6, 0x9F, 0x00], [0x56, 0xB4, 0xE9]  # stencil values 1 and 2
VERMILION = [0xD5, 0x5E, 0x00]  # stencil-failed


@pytest.fixture(scope="module")
def started():
    with open_lab() as lab:
        lab.python(SCENES)
        lab.page.set_default_timeout(1000 * PATIENCE / 4)
        yield lab


@pytest.fixture
def lab(started):
    started.errors.clear()
    yield started
    assert [e.stack for e in started.errors if "blob:" in (e.stack or "")] == []  # the widget's
    assert {urlsplit(url.removeprefix("blob:")).hostname for url in started.requests} == {
        "127.0.0.1"
    }


def drag(lab, widget, right, down):
    canvas(widget, "depth").hover()
    box = canvas(widget, "depth").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    lab.page.mouse.down()
    lab.page.mouse.move(x + right, y + down, steps=4)
    lab.page.mouse.up()
    lab.settle()


def test_scrubbing_shows_each_steps_planes(lab):
    widget = lab.explore("flat()")
    assert [painted(widget, "color", x, 3) for x in (3, 12)] == [RED, BLACK]
    assert painted(widget, "stencil", 3, 12) == ORANGE
    assert [painted(widget, "depth", x, 3) for x in (3, 12)] == [[255] * 3, BLACK]
    assert painted(widget, "outcome", 12, 3) == VERMILION

    widget.get_by_role("slider").fill("1")
    lab.settle()
    assert lab.value("explorer.step") == 1
    assert painted(widget, "color", 3, 3) == BLACK
    assert painted(widget, "result", 3, 3) == RED

    lab.python("explorer.step = 'content'")
    expect(widget.get_by_role("slider")).to_have_value("2")


def test_hover_gives_values_and_a_click_the_history(lab):
    widget = lab.explore("flat()")
    canvas(widget, "depth").hover(position=spot(widget, 3, 2))
    planes = ("color", "stencil", "depth", "outcome")
    values = [reading(widget, plane).text_content() for plane in planes]
    assert values == ["#ff0000ff", "1 0b00000001", "0.25", "passed"]

    canvas(widget, "color").click(position=spot(widget, 12, 3))
    history = widget.get_by_role("region", name="History")
    expect(history).to_contain_text("ref 1 (0b00000001) == stored 0 (0b00000000): fails")
    assert lab.value("explorer.pixel") == (12, 3)

    widget.get_by_label("compare").select_option("greater")
    expect(history).to_contain_text("ref 1 (0b00000001) > stored 0 (0b00000000): passes")


def test_edits_reach_the_screen_and_python(lab):
    lab.python("scene = flat()")
    widget = lab.explore("scene")
    widget.get_by_label("compare").select_option("not-equal")
    widget.get_by_label("fail", exact=True).select_option("increment-wrap")
    press(widget, "write mask bit 7")
    lab.settle()
    assert [painted(widget, "color", x, 3) for x in (3, 12)] == [BLACK, RED]
    assert painted(widget, "stencil", 3, 3) == SKY_BLUE
    expected = np.zeros((16, 16), int)
    expected[:8, :8], expected[8:, :8] = 2, 1
    assert lab.value("explorer.scene.render().stencil.tolist()") == expected.tolist()
    assert lab.value("explorer.scene.steps[2].state.stencil.write_mask") == 0x7F
    assert lab.value("scene.steps[2].state.stencil.compare") == "equal"

    press(widget, "Back")
    reference = widget.get_by_role("textbox", name="reference")
    reference.fill("0x12")
    reference.press("Enter")
    lab.settle()
    assert lab.value("[face.ref for face in explorer.scene.steps[2].state.faces]") == [1, 18]
    reference.fill("256")
    reference.press("Enter")
    expect(widget.get_by_role("alert")).to_contain_text("use 0 to 255")
    expect(reference).to_have_value("18")

    press(widget, "Reset all")
    lab.settle()
    assert lab.value("explorer.scene.steps == scene.steps")
    assert painted(widget, "color", 3, 3) == RED


def test_quick_toggles_are_all_kept(lab):
    widget = lab.explore("flat()")
    bits = widget.get_by_role("toolbar", name="reference")
    bits.evaluate("row => [...row.children].forEach(bit => bit.click())")
    lab.settle()
    assert lab.value("explorer.scene.steps[2].state.stencil.ref") == 0xFE


def test_the_keyboard_alone_will_do(lab):
    widget = lab.explore("flat()")
    keyboard = lab.page.keyboard

    def type_keys(*keys):
        for key in keys:
            keyboard.press(key)
        lab.settle()

    def tab_to(label):
        for _ in range(40):
            keyboard.press("Tab")
            if lab.page.evaluate("document.activeElement.ariaLabel ?? ''").startswith(label):
                return
        pytest.fail(f"Tab never reaches {label}")

    widget.get_by_role("slider").focus()
    type_keys("ArrowLeft")
    assert lab.value("explorer.step") == 1
    tab_to("Buffers")
    type_keys("ArrowLeft", "ArrowLeft", "ArrowUp", "Enter", "]")
    assert lab.value("explorer.pixel, explorer.step") == ((6, 7), 2)
    tab_to("compare")
    type_keys("ArrowDown")
    tab_to("reference bit 0")
    type_keys("ArrowLeft", "Space")
    assert lab.value(
        "explorer.scene.steps[2].state.stencil == sl.Stencil(compare='less-equal', ref=3)"
    )

    widget.get_by_role("application").focus()
    type_keys("a", "b", "m")  # to the notebook, these add cells and turn one into Markdown
    expect(lab.page.locator(".jp-Cell")).to_have_count(1)
    expect(widget).to_be_visible()


def test_zoom_reaches_single_pixels_of_a_large_buffer(lab):
    widget = lab.explore("flat(2002)")  # the mask's last column is 1000
    widget.get_by_role("application").focus()
    for key in ["ArrowUp", *"+" * 10]:
        lab.page.keyboard.press(key)
    expect(widget.locator(".sx-position")).to_have_text("(1001, 1000) · 6400%")
    expect(reading(widget, "outcome")).to_have_text("stencil-failed")
    lab.page.keyboard.press("ArrowLeft")
    expect(reading(widget, "color")).to_have_text("#ff0000ff")
    lab.page.keyboard.press("ArrowDown")
    expect(reading(widget, "color")).to_have_text("#000000ff")


def test_the_wheel_zooms_and_a_drag_pans_a_flat_scene(lab):
    widget = lab.explore("flat()")
    canvas(widget, "color").hover(position={"x": 1, "y": 1})
    lab.page.keyboard.down("Control")
    for _ in range(3):
        lab.page.mouse.wheel(0, -100)
    lab.page.keyboard.up("Control")
    expect(widget.locator(".sx-position")).to_contain_text(re.compile(r"[45]\d\d\d%"))
    canvas(widget, "color").hover(position=spot(widget, 15, 15))
    expect(reading(widget, "outcome")).to_have_text("passed")  # only the top left is in view
    drag(lab, widget, -400, 0)
    canvas(widget, "color").hover(position=spot(widget, 15, 15))
    expect(reading(widget, "outcome")).to_have_text("stencil-failed")
    assert lab.value("explorer.pixel") is None


def test_a_drag_orbits_a_solid_scene(lab):
    widget = lab.explore("solid()")
    drag(lab, widget, -60, 40)  # half a degree to a pixel
    error = "float(abs(explorer.scene.steps[1].transform - solid({}).steps[1].transform).max())"
    assert lab.value(error.format("30, 20")) < 1e-3
    lab.page.keyboard.press("d")
    lab.settle()
    assert lab.value(error.format("40, 20")) < 1e-3
    press(widget, "Reset view")
    lab.settle()
    assert lab.value(error.format("")) == 0


def test_a_finding_leads_to_its_evidence(lab):
    lab.python("scene = sl.Scene(16, 16, stencil=False).with_steps(flat().steps)")
    widget = lab.explore("scene, step=0")
    code, step, pixel = lab.value("(f := scene.check()[0]).code, f.step, f.pixel")
    finding = widget.locator(".sx-finding")
    expect(finding).to_contain_text(f"{code} at step {step}")
    finding.get_by_role("button", name="explain").click()
    lab.settle()
    assert lab.value("explorer.step, explorer.pixel") == (step, pixel)


def test_two_views_of_one_explorer_keep_in_step(lab):
    output = lab.run_cell("explorer = sl.explore(flat())\ndisplay(explorer, explorer)")
    widgets = output.locator(".sx-explorer")
    expect(widgets).to_have_count(2)
    press(widgets.first, "Disable")
    expect(widgets.last.get_by_role("button", name="Enable")).to_be_visible()
    assert painted(widgets.last, "result", 3, 3) == BLACK
    expect(output.locator(".sl").first).to_be_hidden()  # the picture that exports show


def test_the_edited_state_is_copied_for_an_api(lab):
    widget = lab.explore("flat()")
    press(widget, "reference bit 2")
    widget.get_by_label("API").select_option("opengl")
    lab.settle()
    press(widget, "Copy")
    expect(widget.get_by_role("button", name="Copied")).to_be_visible()
    assert "glStencilFunc(GL_EQUAL, 5, 0xFF);" in lab.page.evaluate(
        "navigator.clipboard.readText()"
    )


def test_labels_stay_text(lab):
    lab.python(f"scene = flat(label={MARKUP!r})")
    widget = lab.explore("scene, step=1")
    canvas(widget, "color").click(position=spot(widget, 3, 3))
    lab.settle()
    for region in ("Steps", "State", "History"):
        expect(widget.get_by_role("region", name=region)).to_contain_text(MARKUP)
    expect(widget.locator("img")).to_have_count(0)

    output = lab.run_cell("display(scene, scene.explain(3, 3), scene.trace())")
    expect(output.locator("table")).to_contain_text([MARKUP] * 3)
    expect(output.locator("img[src=x], mjx-container")).to_have_count(0)
    assert lab.page.evaluate("window.ran") is None


def contrast(first, second):
    """As WCAG 2 defines it, of two CSS `rgb()` colours."""
    channels = np.array([re.findall(r"[\d.]+", text)[:3] for text in (first, second)], float) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    dark, light = sorted(linear @ (0.2126, 0.7152, 0.0722))
    return (light + 0.05) / (dark + 0.05)


@pytest.mark.parametrize("theme", ["JupyterLab Dark", "JupyterLab Light"])
def test_text_is_legible_in_both_themes(lab, theme):
    lab.set_theme(theme)
    output = lab.run_cell("display(flat(), sl.explore(flat()))")
    lab.settle()  # until then the explorer replaces its elements, and a replaced one has no style
    page = lab.page.locator(".jp-Notebook").evaluate("e => getComputedStyle(e).backgroundColor")
    assert (contrast(page, "rgb(0, 0, 0)") < 2) == theme.endswith("Dark")
    for selector in (".sl td", ".sl th", ".sx-name", "select", ".sx-byte"):
        ink = output.locator(selector).first.evaluate("e => getComputedStyle(e).color")
        assert contrast(ink, page) > 7, selector


def test_samples_show_when_zoomed_in_and_each_has_a_history(lab):
    lab.python("edge = sl.Scene(400, 400, samples=4); edge.clear('black', 1, 0)")
    lab.python("mark = sl.State(stencil=sl.Stencil(pass_op='replace', ref=1))")
    lab.python("edge.draw(sl.rect(0, 0, 200.5, 400), mark)")  # over samples 0 and 2 of column 200
    widget = lab.explore("edge")
    for key in ["Enter", *"+" * 9]:  # picks the middle pixel, and zooms until it is 128 wide
        widget.get_by_role("application").press(key)
    expect(widget.locator(".sx-history")).to_contain_text("samples 1 and 3 went another way")
    side = canvas(widget, "color").bounding_box()["width"]
    first, second = (
        (side / 2 + 128 * (x - 0.5), side / 2 + 128 * (y - 0.5)) for x, y in SAMPLE_POSITIONS[4][:2]
    )
    # The page asks for the samples once the view rests.
    deadline = time.monotonic() + PATIENCE
    while painted(widget, "color", *first, side) != [255] * 3:
        assert time.monotonic() < deadline
    assert painted(widget, "color", *second, side) == BLACK
    assert painted(widget, "color", side / 2, side / 2, side) == [128] * 3

    canvas(widget, "color").click(position=dict(zip("xy", second, strict=True)))
    expect(widget.locator(".sx-history")).to_contain_text("Sample 1 of pixel (200, 200)")
    widget.get_by_role("application").press("n")
    expect(widget.locator(".sx-history")).to_contain_text("Sample 2 of pixel (200, 200)")


@pytest.mark.parametrize("ending", ["restart", "shutdown"])
def test_it_says_when_its_kernel_has_gone(lab, ending):
    """Last, since it ends the kernel that the others use."""
    output = lab.run_cell("import stencillab as sl" + SCENES + "sl.explore(flat())")
    lab.settle()
    lab.page.evaluate(f"jupyterapp.shell.currentWidget.sessionContext.session.kernel.{ending}()")
    widget = output.locator(".sx-explorer")
    expect(widget.get_by_role("alert")).to_contain_text("The kernel has stopped or restarted")
    expect(widget.get_by_label("compare")).to_be_disabled()
    canvas(widget, "color").hover(position=spot(widget, 3, 2))
    expect(reading(widget, "color")).to_have_text("#ff0000ff")
