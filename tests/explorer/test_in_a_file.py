"""The explorer where no Python runs: a saved page, and an exported notebook."""

import nbclient
import nbconvert
import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import stencillab as sl
from stencillab._cli import main
from stencillab._explorer import saved
from support.browser import PATIENCE, canvas, open_tab, painted, reading, settle, spot
from support.exploring import MARK, clipping, tiled_frame

MARKUP = "</script></noscript><img src=x onerror='window.ran=1'><!-- ${1} &amp; \ud800"


@pytest.fixture(scope="module")
def tab():
    with open_tab() as opened:
        opened.page.set_default_timeout(1000 * PATIENCE / 4)
        yield opened


@pytest.fixture
def opened(tab, tmp_path):
    path = tmp_path / "page.html"

    def open_page(scene=None):
        if scene is not None:
            scene.save_html(path)
        tab.page.goto(path.as_uri())
        settle(tab.page)
        return tab.page

    tab.requests.clear()
    yield open_page
    assert [error.stack for error in tab.errors] == []
    assert [url for url in tab.requests if not url.startswith("blob:")] == [path.as_uri()]


def values_at(page, x, y, side=16):
    canvas(page, "depth").hover(position=spot(page, x, y, side))
    return [reading(page, plane).text_content() for plane in ("color", "stencil", "depth")]


def test_every_step_has_its_values_in_any_order(opened):
    rng = np.random.default_rng(5)
    colors, stencils = rng.integers(0, 256, (6, 16, 16, 4), "u1"), rng.integers(0, 256, (6, 16, 16))
    depths = rng.integers(0, 9, (6, 16, 16)) / 8
    scene = sl.Scene(16, 16)
    for step, rows in enumerate([16, 1, 16, 3, 0, 9]):
        for planes in (colors, stencils, depths):
            planes[step, rows:] = planes[step - 1, rows:]
        scene.clear(colors[step], depths[step], stencils[step])
    page = opened(scene)
    for step in (5, 0, 3, 4, 1, 5, 2):
        page.get_by_role("slider").fill(str(step))
        for x, y in ((7, 0), (15, 2), (0, 15)):
            value = stencils[step, y, x]
            wanted = f"#{colors[step, y, x].tobytes().hex()}", f"{value} 0b{value:08b}"
            assert values_at(page, x, y) == [*wanted, f"{depths[step, y, x]:g}"]


def test_a_finding_has_its_history_and_other_pixels_their_outcomes(opened):
    page = opened(clipping(mark=MARK.replace(stencil=MARK.stencil.replace(write_mask=0))))
    history = page.get_by_role("region", name="History")
    page.locator(".sx-finding", has_text="write-masked").get_by_role("button").click()
    expect(history).to_contain_text("ref 1 (0b00000001) == stored 0 (0b00000000): fails")
    canvas(page, "color").click(position=spot(page, 12, 3))
    expect(history.locator(".sx-event[data-step]")).to_have_text(["2contentstencil-failed0"])
    expect(page.get_by_label("compare")).to_be_disabled()
    expect(page.get_by_role("button", name="Undo")).to_have_count(0)


def test_it_zooms_down_to_samples(opened):
    scene = sl.Scene(400, 400, samples=4)
    scene.clear("black", 1, 0)
    scene.draw(sl.rect(0, 0, 200.5, 400), MARK)  # over samples 0 and 2 of column 200
    page = opened(scene)
    for key in ["Enter", *"+" * 9]:
        page.get_by_role("application").press(key)
    expect(page.locator(".sx-position")).to_have_text("(200, 200) · 12800%")
    for sample, value in enumerate([1, 0, 1, 0]):
        ending = f"Sample {sample} of pixel (200, 200) ends with stencil {value}"
        expect(page.get_by_role("region", name="History")).to_contain_text(ending)
        page.keyboard.press("n")


def test_labels_stay_text(opened):
    page = opened(clipping(label=MARKUP))
    page.get_by_role("slider").fill("1")
    canvas(page, "color").click(position=spot(page, 3, 3))
    for region in ("Steps", "State", "History"):
        expect(page.get_by_role("region", name=region)).to_contain_text(MARKUP[:-2])
    expect(page.locator("img")).to_have_count(0)
    assert page.evaluate("window.ran") is None


def test_a_page_that_would_be_too_large_is_thinned_and_says_so(opened, monkeypatch):
    noise = np.random.default_rng(6).integers(0, 256, (64, 64))
    scene = sl.Scene(64, 64)
    scene.clear(stencil=noise)
    monkeypatch.setattr(saved, "MOST_BYTES", 2000)
    page = opened(scene)
    expect(page.locator(".sx-alert", has_text="one pixel in 2")).to_be_visible()
    assert values_at(page, 11, 21, 64)[1].split()[0] == str(noise[20, 10])


def test_the_command_saves_a_frame_whose_steps_can_be_filtered(opened, tmp_path):
    tiled_frame(100).save(tmp_path / "frame.scene")
    assert main(["html", str(tmp_path / "frame.scene"), "-o", str(tmp_path / "page.html")]) == 0
    page = opened()
    assert painted(page, "result", 9, 5, 160) == [255, 0, 0]
    canvas(page, "result").click(position=spot(page, 9, 5, 160))  # in card 42
    page.get_by_role("button", name="This pixel").click()
    names = ["row 1", "card 42", "#86 glDrawArrays", "#87 glDrawElements"]
    expect(page.locator(".sx-step .sx-name")).to_have_text(names)


def test_an_exported_notebook_shows_the_picture(tab, tmp_path):
    source = (
        "import stencillab as sl\nsl.explore(sl.recipes.outline(sl.box(), width=64, height=64))"
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    nbclient.execute(notebook, kernel_name="python3", timeout=PATIENCE)
    assert "widgets" in notebook.metadata  # which makes the export prefer the widget
    path = tmp_path / "export.html"
    path.write_text(nbconvert.HTMLExporter().from_notebook_node(notebook)[0], encoding="utf-8")
    page = tab.page.context.new_page()
    page.goto(path.as_uri())
    expect(page.locator(".sl img").first).to_be_visible()
