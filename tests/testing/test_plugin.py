"""The pytest plugin, in pytest runs of its own."""

import os
import tomllib
from pathlib import Path

import pytest

# Loaded here so that pytester, which forgets each inner run's modules, never loads them twice.
import stencillab.testing

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]


@pytest.fixture
def run(pytester, monkeypatch):
    """Runs pytest with this plugin and no other, whether stencillab is installed or not."""
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    return lambda *words: pytester.runpytest_inprocess("-p", "_stencillab_pytest", *words)


def test_it_is_active_on_install_and_costs_other_projects_nothing(pytester, monkeypatch):
    monkeypatch.delenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", raising=False)
    # What pip would write, for when it has not. pytest loads an entry point's name only once.
    [(name, module)] = PROJECT["entry-points"]["pytest11"].items()
    record = pytester.mkdir("stencillab-0.dist-info")
    (record / "METADATA").write_text("Name: stencillab\nVersion: 0\n")
    (record / "entry_points.txt").write_text(f"[pytest11]\n{name} = {module}\n")
    pytester.makeconftest("""
        import pytest

        def pytest_addoption(parser):
            parser.addoption("--snapshot-update", action="store_true")
    """)
    pytester.makepyfile("""
        import sys

        def test_unrelated(request):
            assert request.config.pluginmanager.has_plugin("stencillab")
            assert not {"numpy", "stencillab"} & sys.modules.keys()
            assert not [name for name in request.fixturenames if "stencil" in name]
    """)
    result = pytester.runpytest_subprocess("-q", "--snapshot-update", "-p", "no:hypothesispytest")
    result.assert_outcomes(passed=1, warnings=0)
    assert "stencil" not in result.stdout.str()


def test_every_fixture_has_a_name_of_its_own(run):
    lines = run("--fixtures").outlines
    names = {line.split()[0] for line in lines if "_stencillab_pytest" in line and " -- " in line}
    assert names == {"stencil_scene", "stencil_framebuffer", "stencil_snapshot", "stencil_capture"}


def test_fixtures_and_their_mark(pytester, run):
    pytester.makepyfile("""
        import pytest
        import stencillab as sl

        @pytest.mark.parametrize("again", range(2))
        def test_default(stencil_scene, stencil_framebuffer, again):
            assert [type(step) for step in stencil_scene.steps] == [sl.Clear]
            assert stencil_framebuffer.stencil.tolist() == [[0] * 8] * 8
            stencil_scene.clear()
            stencil_framebuffer.clear(stencil=1)

        @pytest.mark.stencil_size(5, height=3, stencil=False)
        def test_marked(stencil_scene, stencil_framebuffer):
            for each in (stencil_scene, stencil_framebuffer):
                assert (each.width, each.height, each.has_stencil) == (5, 3, False)
    """)
    run("--strict-markers").assert_outcomes(passed=3)


def test_parametrisation(pytester, run):
    pytester.makepyfile("""
        import stencillab as sl
        from stencillab.testing import parametrize_compares, parametrize_ops

        @parametrize_compares()
        @parametrize_ops("fail_op")
        def test_all(compare, fail_op):
            sl.Stencil(compare=compare, fail_op=fail_op)
    """)
    result = run("-v")
    result.assert_outcomes(passed=64)
    assert "test_all[decrement-wrap-not-equal]" in result.stdout.str()


def test_a_failure(pytester, run, pictures):
    pytester.makepyfile(
        test_mask="""
        import stencillab as sl
        from stencillab.testing import assert_stencil

        def test_it(stencil_scene, monkeypatch, tmp_path):
            monkeypatch.chdir(tmp_path)
            mark = sl.State(stencil=sl.Stencil(pass_op="replace", ref=3))
            stencil_scene.draw(sl.rect(2, 0, 1, 1), mark, label="dot")
            assert_stencil(stencil_scene, 0)
        """
    )
    result = run("--stencillab-failures", "out")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(
        ["E*0  ..3.....   ........   ..X.....", "E*Pixel (2, 0)*", "E*'dot'*", "E*difference:*"]
    )
    assert "_assertions.py" not in result.stdout.str()
    assert sorted(file.name for file in (pytester.path / "out").iterdir()) == [
        f"test_mask.py.test_it.stencil-{name}.png" for name in ("actual", "difference", "expected")
    ]
    assert os.environ["STENCILLAB_FAILURES"] == str(pictures)


SNAPSHOTS = """
import os, pytest

class TestGroup:
    @pytest.mark.parametrize("value", [1, 2])
    def test_it(self, stencil_scene, stencil_snapshot, value):
        stencil_snapshot(stencil_scene, name="before")
        stencil_scene.clear(stencil=value * int(os.environ["FACTOR"]))
        stencil_snapshot(stencil_scene)
        with pytest.raises(ValueError, match="already taken"):
            stencil_snapshot(stencil_scene)
"""


def test_the_life_of_a_snapshot(pytester, run, monkeypatch):
    pytester.makepyfile(test_shots=SNAPSHOTS)
    folder = pytester.path / "stencil_snapshots" / "test_shots"
    monkeypatch.setenv("FACTOR", "1")
    run().assert_outcomes(failed=2)
    assert not folder.exists()

    run("--stencillab-update").assert_outcomes(passed=2)
    assert {file.name for file in folder.iterdir()} == {
        f"TestGroup.test_it[{value}]{name}.{plane}.png"
        for value in (1, 2)
        for name in ("", "[before]")
        for plane in ("stencil", "color")
    }
    run().assert_outcomes(passed=2)

    monkeypatch.setenv("FACTOR", "3")
    result = run()
    result.assert_outcomes(failed=2)
    result.stdout.fnmatch_lines(["*which is 3, not 1", "*Pixel (0, 0)*", "*--stencillab-update*"])
    printed = run("--stencillab-update").stdout.str()
    assert "stencil snapshots written" in printed
    assert printed.count(".png") == 2
    run().assert_outcomes(passed=2)


LOOK_ALIKES = """
import pytest

@pytest.mark.parametrize(("value", "name"), [(1, ""), (2, ""), (3, "b"), (4, "")],
                         ids=["a::b", "a.b", "a", "a][b"])
def test_it(stencil_scene, stencil_snapshot, value, name):
    stencil_scene.clear(stencil=value)
    stencil_snapshot(stencil_scene, name=name)

def test_rgb(stencil_scene, stencil_snapshot):
    stencil_snapshot(stencil_scene, name="x::y")
    stencil_scene.clear(stencil=5)
    stencil_snapshot(stencil_scene, name="x.y")

def test_RGB(stencil_scene, stencil_snapshot):
    stencil_snapshot(stencil_scene, name="x.y")
"""


def test_tests_with_like_names_have_snapshots_of_their_own_on_any_system(pytester, run):
    pytester.makepyfile(test_shots=LOOK_ALIKES)
    run("--stencillab-update").assert_outcomes(passed=6)
    run().assert_outcomes(passed=6)
    run("-k", "test_RGB").assert_outcomes(passed=2, deselected=4)
    files = (pytester.path / "stencil_snapshots" / "test_shots").glob("*.stencil.png")
    assert len({file.name.lower() for file in files}) == 7


def test_a_snapshot_under_its_released_name_is_found_and_never_overwritten(pytester, run):
    pytester.makepyfile(test_shots=LOOK_ALIKES)
    released = pytester.path / "stencil_snapshots" / "test_shots" / "test_it[a.b]"
    frame, chosen = stencillab.Framebuffer(8, 8), "test_shots.py::test_it[a::b]"
    frame.clear(stencil=1)
    stencillab.testing.assert_snapshot(frame, released, update=True)
    run(chosen).assert_outcomes(passed=1)

    frame.clear(stencil=9)
    stencillab.testing.assert_snapshot(frame, released, update=True)
    run(chosen).assert_outcomes(failed=1)
    run(chosen, "--stencillab-update").assert_outcomes(passed=1)
    run(chosen).assert_outcomes(passed=1)
    stencillab.testing.assert_snapshot(frame, released)
