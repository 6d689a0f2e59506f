"""Figures in real viewers: the SVG in Chromium, and the PDF in Poppler."""

import io
import itertools
import subprocess

import numpy as np
import pytest
from PIL import Image

from support.browser import open_tab
from support.figures import KINDS, figure_of, root_of, texts

each_kind = pytest.mark.parametrize("kind", KINDS)
TEXT_BOXES = """() => [...document.querySelectorAll("text")].map((text) => {
  const { left, top, right, bottom } = text.getBoundingClientRect();
  return [text.textContent, left, top + 2, right, bottom - 2];  // less the space between lines
})"""


@pytest.fixture(scope="module")
def page():
    with open_tab() as tab:
        yield tab.page


def show(page, figure, path):
    figure.save(path)
    page.set_viewport_size({name: int(root_of(figure).get(name)) for name in ("width", "height")})
    page.goto(path.as_uri())


@each_kind
@pytest.mark.parametrize("label", ["volume", "WIDE Mask " * 20, "Широкая тень " * 9], ids=len)
def test_no_text_meets_another_or_leaves_the_paper(kind, label, page, tmp_path):
    show(page, figure_of(kind, label), tmp_path / "a.svg")
    boxes, size = page.evaluate(TEXT_BOXES), page.viewport_size
    assert len(boxes) > 8
    for text, left, top, right, bottom in boxes:
        assert 0 <= left < right <= size["width"], text
        assert 0 <= top < bottom <= size["height"], text
    for one, other in itertools.combinations(boxes, 2):
        overlap = np.minimum(one[3:], other[3:]) - np.maximum(one[1:3], other[1:3])
        assert overlap.min() <= 0, (one, other)


@each_kind
def test_the_pdf_looks_like_the_svg(kind, page, tmp_path):
    figure = figure_of(kind)
    show(page, figure, tmp_path / "a.svg")
    from_svg = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    figure.save(tmp_path / "a.pdf")
    command = ["pdftoppm", "-r", "384", tmp_path / "a.pdf"]
    from_pdf = Image.open(io.BytesIO(subprocess.check_output(command))).reduce(4)
    assert np.abs(np.subtract(from_pdf.size, from_svg.size)).max() <= 1
    # In blocks of 12 pixels, since the two viewers smooth edges and space letters differently.
    whole = (0, 0, *(length // 12 * 12 for length in from_svg.size))
    blocks = [np.asarray(each.crop(whole).reduce(12), int) for each in (from_svg, from_pdf)]
    assert np.abs(blocks[0] - blocks[1]).max() < 48


@each_kind
def test_the_pdfs_text_can_be_read_back(kind, tmp_path, caplog):
    # DejaVu Sans lacks the last character, and Matplotlib's STIX fonts have it.
    figure = figure_of(kind, "$x$<жλ\N{SCRIPT SMALL G}")
    figure.save(tmp_path / "a.pdf")
    command = ["pdftotext", "-raw", "-enc", "UTF-8", tmp_path / "a.pdf", "-"]
    read = "".join(subprocess.check_output(command, encoding="utf-8").split())
    assert caplog.messages == []
    assert read == "".join("".join(texts(figure)).split())
