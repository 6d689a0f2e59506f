"""A pickle names its classes' modules, so these private paths must keep working."""

import pickle
from pathlib import Path

import pytest

import stencillab as sl

# Release 3b17b9a wrote these, unless the program had already asked for the class as `sl.Name`.
RELEASED_PATHS = """
_check.finding.Finding
_explain.history.History
_explain.history.PixelEvent
_explain.tracing.StepTrace
_explain.tracing.Trace
_search.prove.Counterexample
_search.prove.Equivalence
_search.solutions.Solution
_search.solutions.Solutions
_search.sweep_result.Sweep
_search.sweep_tables.SweepTables
_search.table.TransitionTable
_search.whiteboard.Example
_search.whiteboard.Pass
"""


@pytest.mark.parametrize("path", RELEASED_PATHS.split())
def test_a_released_pickle_finds_its_class(path):
    module, name = path.rsplit(".", 1)
    assert pickle.loads(f"cstencillab.{module}\n{name}\n.".encode()).__name__ == name


def test_a_released_context_and_device_go_on_drawing():
    """Release 3b17b9a cleared each to 5, and set up an increment."""
    stored = Path(__file__).with_name("released-front-ends.pickle").read_bytes()
    gl, device, pipeline = pickle.loads(stored)
    gl.draw(sl.rect(0, 0, 2, 1))
    ops = {"stencilLoadOp": "load", "stencilStoreOp": "store"}
    with device.beginRenderPass(depthStencilAttachment=ops) as render_pass:
        render_pass.setPipeline(pipeline)
        render_pass.draw(sl.rect(0, 0, 2, 1))
    for each in (gl, device):
        assert each.framebuffer.stencil.tolist() == [[6, 6, 5, 5]]
        assert each.scene.render().stencil.tolist() == [[6, 6, 5, 5]]
