"""The site's settings, on a small checkout of its own. `./run docs` builds the real one."""

import functools
import http.server
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import urljoin

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from support.browser import open_tab

SETTINGS = Path(__file__).parent.parent / "docs" / "site"
PAGES = {
    "README.md": "# Home\n\n| To | Read |\n|---|---|\n"
    "| Look: up | [API](docs/api.md#stencillab), [zebras](docs/zebras.md) |\n",
    "docs/api.md": "# API\n\n## `stencillab`\n\n- `Scene(w)`: Steps.\n  - `.explain(x)`: Why.\n",
    "docs/zebras.md": "# Zebras\n\nStripes are drawn by the [lessons](../notebooks).\n",
    "docs/unlisted.md": "# Unlisted\n",
    "notebooks/README.md": "# Course\n",
}
CELLS = [
    "import stencillab as sl\nfrom stencillab import display\n"
    "scene = sl.Scene(8, 8)\nscene.draw(sl.rect(0, 0, 8, 8), label='oka' + 'pi')\nscene",
    "display.ray_figure(scene, (1, 2))",
    "sl.explore(scene)",
    "# stripes",
]


def build(folder, pages, cells):
    for name, text in pages.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    lesson = new_notebook(cells=[new_markdown_cell("# Lesson"), *map(new_code_cell, cells)])
    lesson.metadata.kernelspec = {"name": "python3", "display_name": "Python", "language": "python"}
    nbformat.write(lesson, folder / "notebooks" / "01.ipynb")
    command = [sys.executable, "-m", "sphinx", "-qW", "-c", SETTINGS, folder, folder / "build/site"]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """A browser's page on the site. It must ask no other server for anything."""
    folder = tmp_path_factory.mktemp("checkout")
    built = build(folder, PAGES, CELLS)
    assert built.returncode == 0, built.stderr
    files = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder / "build/site")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/"
        with open_tab() as tab:
            tab.page.goto(address)
            yield tab.page
        server.shutdown()
    assert [url for url in tab.requests if not url.startswith((address, "data:"))] == []
    assert tab.errors == []


def visit(page, path):
    page.goto(urljoin(page.url, path))


def search(page, words):
    """Each result's text and address."""
    visit(page, "/")
    page.get_by_role("textbox", name="Search").fill(words)
    page.keyboard.press("Enter")
    expect(page.locator("#search-results h2")).to_have_text("Search Results")
    return {a.inner_text(): a.get_attribute("href") for a in page.locator("ul.search a").all()}


def test_the_navigation_follows_the_readme_and_misses_no_page(page):
    visit(page, "/")
    entries = page.locator(".sidebar-tree :is(a, .caption)").all_text_contents()
    assert entries == ["Course", "Lesson", "Look: up", "API", "Zebras", "More", "Unlisted"]


def test_a_lesson_is_run_and_shows_its_pictures(page):
    visit(page, "/notebooks/01.html")
    scene, figure, explorer = page.locator(".cell_output").all()
    assert "okapi" in scene.inner_text()
    assert figure.locator("img").get_attribute("alt") == "The ray through pixel (1, 2)"
    for output in (scene, figure, explorer):
        assert output.locator("img").first.evaluate("image => image.naturalWidth") > 100
    assert "widget-state" not in page.content()


def test_the_search_finds_prose_and_names_but_not_outputs(page):
    assert search(page, "explain")["stencillab.Scene.explain"].endswith("#stencillab.Scene.explain")
    assert search(page, "okapi") == {}
    assert set(search(page, "stripes")) == {"Zebras", "Lesson"}
    excerpt = page.locator("ul.search a[href*='01.html'] ~ .context")
    expect(excerpt).to_contain_text("display.ray_figure")


def test_faults_fail_the_build(tmp_path):
    wrong = "# Wrong\n\n[a](gone.md) [b](zebras.md#gone)\n\n![c](https://example.invalid/c.png)\n"
    built = build(tmp_path, PAGES | {"docs/wrong.md": wrong}, ["1 / 0"])
    assert built.returncode != 0
    for fault in ("gone.md", "'gone'", "c.png from the network", "ZeroDivisionError"):
        assert fault in built.stderr
