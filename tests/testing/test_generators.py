"""The Hypothesis strategies, and life without Hypothesis or pytest."""

import subprocess
import sys

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import stencillab as sl
from stencillab.testing import assert_stencil, parametrize_ops, strategies

QUICK = settings(derandomize=True, database=None, deadline=None, phases=[Phase.generate])


def examples(strategy, count):
    found = []
    settings(QUICK, max_examples=count)(given(strategy)(lambda value: found.append(value)))()
    return found


def test_states_reach_every_comparison_op_and_face():
    states = examples(strategies.states(), 150)
    faces = [face for state in states for face in state.faces]
    assert {face.compare for face in faces} == {state.depth_compare for state in states}
    assert {face.compare for face in faces} == set(sl.Compare)
    for name in ("fail_op", "depth_fail_op", "pass_op"):
        assert {getattr(face, name) for face in faces} == set(sl.Op)
    assert {0, 255} < {face.ref for face in faces}
    assert {state.stencil_back is None for state in states} == {True, False}


def test_the_simplest_state_is_the_default():
    assert find(strategies.states(), lambda _: True, settings=QUICK) == sl.State()


def test_fields_can_be_fixed_or_narrowed():
    stencils = strategies.stencils(compare="equal", ref=st.integers(3, 4))
    states = examples(strategies.states(stencil=stencils, scissor=(0, 0, 1, 1)), 20)
    seen = {(state.stencil.compare, state.stencil.ref, state.scissor) for state in states}
    assert seen == {("equal", 3, (0, 0, 1, 1)), ("equal", 4, (0, 0, 1, 1))}


def test_a_wrong_field_is_refused_at_once():
    with pytest.raises(TypeError, match="Did you mean 'pass_op'"):
        strategies.stencils(passop=strategies.ops())
    with pytest.raises(ValueError, match="Did you mean 'back'"):
        strategies.states(cull="bak")


def test_shrinking_leaves_one_set_of_pictures(pictures):
    @settings(QUICK, phases=[Phase.generate, Phase.shrink])
    @given(strategies.stencil_values())
    def fails(value):
        assert_stencil([[value]], 0)

    with pytest.raises(AssertionError, match="which is 1, not 0"):
        fails()
    assert len(list(pictures.iterdir())) == 3


def test_a_decorator_without_its_brackets():
    with pytest.raises(TypeError, match="needs its brackets"):
        parametrize_ops(test_a_decorator_without_its_brackets)


WITHOUT_EXTRAS = """
import os, sys
sys.modules.update(pytest=None, hypothesis=None, PIL=None)
del os.environ["PYTEST_CURRENT_TEST"]
import stencillab as sl
from stencillab import testing
testing.assert_snapshot(sl.Scene(1, 1), "a", update=True)
testing.assert_snapshot(sl.Scene(1, 1), "a")
for line in [
    "testing.assert_stencil(sl.Scene(1, 1), 1)",
    "testing.parametrize_ops()",
    "import stencillab.testing.strategies",
]:
    try:
        exec(line)
    except (AssertionError, ImportError) as error:
        print(error)
"""


def test_numpy_is_all_that_the_assertions_need(tmp_path, pictures):
    command = [sys.executable, "-O", "-c", WITHOUT_EXTRAS]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert "stencil differs" in printed
    assert printed.count("stencillab's 'testing' extra") == 2
    assert len(list(pictures.iterdir())) == 3
