"""What all figures share: showing, saving, and labels that stay text."""

import base64
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import matplotlib as mpl
import pytest

from support.figures import KINDS, SVG, figure_of, root_of, texts

DOCS = Path(__file__).parents[2] / "docs"
each_kind = pytest.mark.parametrize("kind", KINDS)


@each_kind
def test_a_notebook_gets_the_saved_picture_on_white_paper(kind, tmp_path):
    figure = figure_of(kind)
    figure.save(tmp_path / "figure.SVG")
    saved, bundle = (tmp_path / "figure.SVG").read_bytes(), figure._repr_mimebundle_()
    assert bundle["image/svg+xml"].encode() == saved
    source = re.fullmatch(r'<img src="data:image/svg\+xml;base64,(.*?)".*>', bundle["text/html"])
    assert base64.b64decode(source[1]) == saved
    assert len(saved) < 30_000
    root = root_of(figure)
    paper = root.find(f"{SVG}rect").attrib
    assert paper.pop("fill") == "#ffffff"
    assert " ".join(paper.values()) == root.get("viewBox")


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "grid"])
@pytest.mark.parametrize(
    ("label", "shown"),
    [
        ("$x^2$", None),
        ('<b>&"', None),
        ("тень", None),
        ("影の体", None),
        ("a\0\nb\ud800c", "a  b c"),
    ],
    ids=["dollars", "markup", "cyrillic", "japanese", "unprintable"],
)
def test_labels_stay_text(kind, label, shown):
    figure = figure_of(kind, label)
    assert any((shown or label) in text for text in texts(figure))
    assert figure._repr_mimebundle_()["text/html"].count("<") == 1


def test_another_process_with_other_settings_writes_the_same_bytes(tmp_path):
    script = (
        "import sys, matplotlib; sys.path.append(sys.argv[1])\n"
        "from support.figures import KINDS, figure_of\n"
        "matplotlib.rcParams.update({'font.family': 'serif', 'savefig.bbox': 'tight'})\n"
        "for kind in KINDS:\n"
        "    for ending in ('svg', 'pdf'): figure_of(kind).save(f'{kind}.{ending}')"
    )
    command = [sys.executable, "-c", script, DOCS.parent / "tests"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"SOURCE_DATE_EPOCH": "1"}, check=True)
    font_type = mpl.rcParams["pdf.fonttype"]
    for kind in KINDS:
        for ending in ("svg", "pdf"):
            figure_of(kind).save(ours := tmp_path / f"ours.{ending}")
            assert ours.read_bytes() == (tmp_path / f"{kind}.{ending}").read_bytes(), ours
    assert mpl.rcParams["pdf.fonttype"] == font_type


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    (path := tmp_path / "old.pdf").write_bytes(b"old")
    monkeypatch.setattr("matplotlib.font_manager.fontManager.ttflist", own_fonts())
    with pytest.raises(ValueError, match=r"no font .* \(U\+1E900\).* as SVG"):
        figure_of("ray", "\U0001e900").save(path)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        figure_of("ray").save(path)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def own_fonts():
    """Those that come with Matplotlib, whatever else is installed here."""
    from matplotlib.font_manager import fontManager

    return [font for font in fontManager.ttflist if "mpl-data" in font.fname]


def test_only_pdf_needs_matplotlib(tmp_path, monkeypatch):
    for name in [name for name in sys.modules if name.partition(".")[0] == "matplotlib"]:
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.setitem(sys.modules, "matplotlib.style", None)
    figure_of("filmstrip").save(tmp_path / "a.svg")
    with pytest.raises(ModuleNotFoundError, match="'plots' extra"):
        figure_of("filmstrip").save(tmp_path / "a.pdf")


def test_other_names_are_refused(tmp_path):
    with pytest.raises(ValueError, match=r"must end in \.svg or \.pdf"):
        figure_of("flow").save(tmp_path / "a.png")
    with pytest.raises(TypeError, match="a file's name"):
        figure_of("flow").save(None)


def test_the_manuals_pictures_are_current(tmp_path):
    def drawn(path):  # zlib's releases may compress the embedded pictures differently
        return re.sub('base64,[^"]*', "", path.read_text(encoding="utf-8"))

    made = runpy.run_path(str(DOCS / "make_figures.py"))["draw"](tmp_path)
    shown = re.findall(r"images/(.*\.svg)", (DOCS / "figures.md").read_text(encoding="utf-8"))
    assert {each.name for each in made} == set(shown)
    for each in made:
        assert drawn(each) == drawn(DOCS / "images" / each.name), "run docs/make_figures.py"
