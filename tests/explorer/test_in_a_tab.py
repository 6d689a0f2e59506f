"""`stencillab explore`, and debugging in its page."""

import contextlib
import re
import signal
import subprocess
import sys
import threading
import urllib.error
import urllib.request
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

import stencillab as sl
from stencillab._explorer.served import Server
from support.browser import PATIENCE, canvas, open_tab, painted, press, reading, settle, spot
from support.exploring import MARK, clipping, tiled_frame

RED, BLACK = [255, 0, 0], [0, 0, 0]
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@pytest.fixture(scope="module")
def tab():
    with open_tab() as opened:
        opened.page.set_default_timeout(1000 * PATIENCE / 4)
        yield opened


@pytest.fixture
def page(tab):
    yield tab.page
    assert [error.stack for error in tab.errors] == []
    hosts = {urlsplit(url.removeprefix("blob:")).hostname for url in tab.requests}
    assert hosts <= {"127.0.0.1"}


@pytest.fixture
def serve(page):
    def start(scene, step=-1):
        server = stack.enter_context(Server(scene, step, "test", 0))
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        stack.callback(server.shutdown)
        page.goto(server.address)
        settle(page)
        return server

    with contextlib.ExitStack() as stack:
        yield start


def listed(page):
    return page.locator(".sx-step .sx-name").all_text_contents()


def do(page, *buttons):
    for name in buttons:
        press(page, name)
        settle(page)


def test_steps_are_changed_undone_and_redone(page, serve):
    serve(clipping(), "mask")
    do(page, "Disable")
    assert painted(page, "result", 3, 3) == BLACK
    do(page, "Enable", "Duplicate", "Move down", "Add clear")
    assert listed(page) == ["clear", "mask", "content", "clear", "mask"]
    page.get_by_label("position").fill("2")
    page.keyboard.press("Enter")
    settle(page)
    assert listed(page) == ["clear", "mask", "clear", "content", "mask"]
    assert painted(page, "result", 3, 3) == BLACK
    do(page, "Delete")
    assert painted(page, "result", 3, 3) == RED
    page.keyboard.press("Control+z")
    settle(page)
    assert painted(page, "result", 3, 3) == BLACK
    do(page, "Redo", "Reset all")
    assert listed(page) == ["clear", "mask", "content"]
    do(page, "Undo")
    assert listed(page) == ["clear", "mask", "content", "mask"]


def test_blending_discard_and_winding_are_edited(page, serve):
    serve(clipping())
    page.get_by_text("More state").click()
    page.get_by_label("blend", exact=True).select_option("alpha")
    page.get_by_role("textbox", name="colour", exact=True).fill("1, 0, 0, 0.2")
    page.keyboard.press("Enter")
    settle(page)
    assert painted(page, "result", 3, 3) == [51, 0, 0]
    page.get_by_label("discard below").fill("0.5")
    page.keyboard.press("Enter")
    canvas(page, "color").hover(position=spot(page, 3, 3))
    expect(reading(page, "outcome")).to_have_text("discarded")
    page.get_by_label("cull").select_option("back")
    page.get_by_label("front face").select_option("cw")
    expect(reading(page, "outcome")).to_have_text("untouched")


def test_one_button_applies_a_findings_fix(page, serve):
    serve(clipping(mark=MARK.replace(stencil=MARK.stencil.replace(write_mask=0))))
    assert painted(page, "result", 3, 3) == BLACK
    do(page, "Apply fix")
    assert painted(page, "result", 3, 3) == RED
    expect(page.get_by_role("region", name="Findings")).to_have_text("✓ No findings")


def test_saying_what_should_show_leads_to_a_fix_which_can_be_saved(page, serve, tmp_path):
    serve(clipping(), "mask")
    for x, wish in ((12, "should show"), (3, "should be hidden")):
        canvas(page, "result").click(position=spot(page, x, 3))
        settle(page)
        do(page, wish)
    expect(page.get_by_role("group", name="Fixes")).to_contain_text(
        "step 2 shows at (12, 3); step 2 is hidden at (3, 3)"
    )
    page.get_by_role("button", name="Apply", exact=True).first.click()
    settle(page)
    assert [painted(page, "result", x, 3) for x in (3, 12)] == [BLACK, RED]

    with page.expect_download() as download:
        page.get_by_role("link", name="a scene file").click()
    download.value.save_as(tmp_path / "edited.scene")
    reds = sl.load_scene(tmp_path / "edited.scene").render().color[3, :, 0]
    assert reds.tolist() == [0] * 8 + [255] * 8


def test_a_frame_of_two_thousand_draws_is_searched_grouped_and_filtered(page, serve):
    scene = tiled_frame()
    scene._driver_picture = np.full((160, 160, 4), (0, 255, 0, 255), np.uint8)
    session = serve(scene, 0).answers.session
    assert painted(page, "driver", 80, 80, 160) == [0, 255, 0]
    assert listed(page) == ["#1 glClear", *(f"row {n}" for n in range(25))]
    page.get_by_role("button", name="row 1 80 steps").click()
    page.get_by_role("button", name="card 41 2 steps").click()
    assert listed(page)[2:7] == [
        "row 1",
        "card 40",
        "card 41",
        "#84 glDrawArrays",
        "#85 glDrawElements",
    ]

    search = page.get_by_label("Search the steps")
    search.fill(" CARD 777")
    assert listed(page) == ["row 19", "card 777", "#1556 glDrawArrays", "#1557 glDrawElements"]
    search.press("Enter")
    settle(page)
    assert session.step == 1555
    search.fill("")
    expect(page.locator(".sx-step[aria-current=true]")).to_be_in_viewport()

    steps = page.get_by_role("region", name="Steps")
    press(steps, "Stencil")
    expect(steps).to_contain_text("21 of 2,001 steps")
    do(page, "Next step")
    assert session.step == 1601
    press(steps, "Stencil")
    canvas(page, "driver").click(position=spot(page, 9, 5, 160))  # in card 42
    settle(page)
    press(steps, "This pixel")
    assert listed(page) == [
        "#1 glClear",
        "row 1",
        "card 42",
        "#86 glDrawArrays",
        "#87 glDrawElements",
    ]


def test_the_panels_that_are_left_grow(page, serve):
    serve(clipping())
    before = canvas(page, "result").bounding_box()["width"]
    for name in ("Colour", "Depth", "Tests"):
        press(page.get_by_role("group", name="Panels"), name)
    do(page, "Disable")
    assert canvas(page, "result").bounding_box()["width"] > 2 * before
    press(page.get_by_role("group", name="Panels"), "Colour")
    assert painted(page, "color", 3, 3) == BLACK


@pytest.mark.parametrize(
    ("ending", "body", "status"),
    [
        ("/", None, 403),
        ("/?token=wr%C3%B6ng", None, 403),
        ("/edited.scene", None, 403),
        ("/", b'{"request": {"do": "delete"}}', 403),
        ("/other?token={}", None, 404),
        ("/?token={}", b"[1]", 400),
        ("/?token={}", b"{", 400),
    ],
)
def test_what_the_server_refuses(serve, ending, body, status):
    server = serve(clipping())
    with pytest.raises(urllib.error.HTTPError) as refusal:
        DIRECT.open(f"http://{server.host}{ending.format(server.token)}", body)
    with refusal.value:
        assert refusal.value.code == status
    assert len(server.answers.session.scene.steps) == 3


def test_the_command_serves_until_ctrl_c_and_then_the_page_says_so(page, tmp_path, ctrl_c_raises):
    clipping().save(tmp_path / "clip.scene")
    command = [sys.executable, "-m", "stencillab", "explore", tmp_path / "clip.scene"]
    command += ["--no-browser", "--step", "mask"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            page.goto(re.search(r"http://127\.0\.0\.1:\d+/\S+", process.stdout.readline())[0])
            settle(page)
            expect(page.get_by_role("slider")).to_have_value("1")
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0
    expect(page.get_by_role("alert")).to_contain_text("has stopped")
