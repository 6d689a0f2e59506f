"""WebGL pages in Chromium."""

import shutil

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

import stencillab as sl
from stencillab._cli import main
from support.capturing import PROGRAMS, codes, differences, outline_mask, slanted_mask


def page(folder, words):
    text = (PROGRAMS / "outline.html").read_text().replace('"WORDS"', f'"{words}"')
    (folder / "page.html").write_text(text)
    return folder / "page.html"


@pytest.mark.parametrize("where", ["canvas", "framebuffer"])
@pytest.mark.parametrize("version", ["webgl1", "webgl2"])
def test_a_page_replays_exactly(stencil_capture, tmp_path, version, where):
    capture = stencil_capture(page(tmp_path, f"{version} {where} badges discard"), frame=2)
    (target,) = capture.targets
    assert not differences(capture)
    assert [match.inferred for match in target.matches] == [0] * 4
    expected = outline_mask(has_hole=True, has_badges=True)
    expected[21:24, 8:12] = expected[21:24, 40:44] = 4  # the badges discard their corners too
    assert np.array_equal(target.scene.render().stencil, expected)
    assert target.picture[[0, 8, 40], 20].tolist() == [
        [0, 255, 0, 255],
        [255, 0, 255, 255],
        [0, 0, 255, 255],
    ]
    assert not codes(capture)


@pytest.mark.parametrize(
    ("words", "code", "advice"),
    [
        ("no-stencil", "no-stencil-buffer", "stencil: true"),
        ("test-off", "stencil-test-off", "gl.enable(gl.STENCIL_TEST)"),
        ("masked-clear framebuffer", "clear-masked", "gl.stencilMask(0xFF)"),
    ],
)
def test_planted_bugs_are_found(stencil_capture, tmp_path, words, code, advice):
    capture = stencil_capture(page(tmp_path, words), frame=2)
    assert not differences(capture)
    (finding,) = capture.scenes[0].check()
    assert finding.code == code
    assert advice in str(finding)


@pytest.mark.parametrize("words", ["webgl1", "webgl2 coverage", "webgl2 framebuffer"])
def test_a_multisampled_page_replays_exactly_in_every_sample(stencil_capture, tmp_path, words):
    capture = stencil_capture(page(tmp_path, f"samples {words}"), frame=2)
    (target,) = capture.targets
    assert not differences(capture)
    expected = slanted_mask(kept=[2, 3] if "coverage" in words else range(4))
    assert np.array_equal(target.scene.render().stencil, expected)
    assert len(np.unique(target.picture[..., 1])) > 2  # green fades out along the edges
    assert not codes(capture)


@pytest.mark.parametrize("samples", [1, 4])
def test_three_js_caps_a_cut(stencil_capture, tmp_path, samples):
    shutil.copy("/usr/share/javascript/three/three.js", tmp_path)
    text = (PROGRAMS / "three.html").read_text()
    if samples > 1:
        context = "canvas: c, context: c.getContext('webgl2', { stencil: true })"
        text = text.replace("<script>", "<canvas id=c></canvas><script>")
        text = text.replace("stencil: true, antialias: false", context)
    (tmp_path / "three.html").write_text(text)
    capture = stencil_capture(tmp_path / "three.html")
    (scene,) = capture.scenes
    assert scene.samples == samples
    assert max((match.differing for match in differences(capture)), default=0) <= 3
    assert sum(getattr(step, "discards", None) is not None for step in scene.steps) == 3
    assert np.count_nonzero(scene.render().stencil) > 500
    assert not codes(capture)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<p>Nothing here", "made no WebGL context"),
        ("<script>missing()</script>", "missing is not defined"),
        ("<canvas id=c></canvas><script>c.getContext('webgl')</script>", "drew nothing"),
    ],
)
def test_a_page_that_draws_no_frame_says_why(stencil_capture, tmp_path, text, message):
    (tmp_path / "page.html").write_text(text)
    with pytest.raises(TimeoutError, match=message):
        stencil_capture(tmp_path / "page.html", timeout=3)


def test_the_script_offers_a_download_in_a_page_that_loads_it(tmp_path):
    assert main(["capture", "--write-script", str(tmp_path / "hook.js")]) == 0
    file = page(tmp_path, "")
    file.write_text(file.read_text().replace("<canvas", '<script src="hook.js"></script><canvas'))
    with sync_playwright() as playwright:
        options = {
            "executable_path": shutil.which("chromium"),
            "args": ["--enable-unsafe-swiftshader"],
        }
        tab = playwright.chromium.launch(**options).new_page()
        tab.goto(file.as_uri())
        with tab.expect_download() as download:
            tab.get_by_text("Download frame.capture").click()
        download.value.save_as(tmp_path / "frame.capture")
    (scene,) = sl.load_capture(tmp_path / "frame.capture").scenes
    assert np.array_equal(scene.render().stencil, outline_mask())


def test_a_page_that_sends_the_browser_on_is_followed(stencil_capture, tmp_path):
    page(tmp_path, "")
    (tmp_path / "start.html").write_text("<script>location = 'page.html'</script>")
    (scene,) = stencil_capture(tmp_path / "start.html", frame=1).scenes
    assert np.array_equal(scene.render().stencil, outline_mask())


def test_frames_are_told_apart_when_the_page_is_too_busy_for_messages(stencil_capture, tmp_path):
    file = page(tmp_path, "")
    file.write_text(
        "<script>MessagePort.prototype.postMessage = () => {}</script>" + file.read_text()
    )
    assert len(stencil_capture(file, frame=2).targets[0].matches) == 3
