import itertools
import pickle
import random
import signal

import numpy as np
import pytest

import stencillab as sl
from support.whiteboards import CLIPPING, NON_ZERO, examples


def hard_problem():
    """Arbitrary answers for 256 rays: far too many states to exhaust."""
    rng = random.Random(0)
    rays = [
        " ".join(["A"] * a + ["-A"] * b + ["B"] * c + ["-B"] * d + ["C", "-C"])
        for a, b, c, d in itertools.product(range(4), repeat=4)
    ]
    numbers = {"ref": range(256), "read_mask": range(240, 256), "write_mask": 255}
    passes = [sl.Pass(shapes, **numbers) for shapes in ("A", "B", "C", "A B C")]
    return passes, [sl.Example(ray, rng.random() < 0.5) for ray in rays]


def test_known_fields_are_kept_and_lists_are_chosen_from():
    mask = sl.Pass("mask", pass_op="replace", ref=0x40)
    content = sl.Pass("content", stencil=sl.Stencil(compare="equal"), ref=...)
    first, second = sl.solve([mask, content], CLIPPING[1])[0].states
    assert first == sl.State(stencil=sl.Stencil(pass_op="replace", ref=0x40), color_mask="")
    assert second == sl.State(stencil=sl.Stencil(compare="equal", ref=0x40))


def test_limit_goes_on_to_less_simple_solutions():
    assert {solution.cost for solution in sl.solve(*CLIPPING)} == {2}
    costs = [solution.cost for solution in sl.solve(*CLIPPING, limit=12)]
    assert len(costs) == 12
    assert costs == sorted(costs)
    assert costs[0] == 2 < costs[-1]


def test_a_solution_that_needs_one_order_is_found_only_when_that_is_allowed():
    problem = [sl.Pass("A"), sl.Pass()], examples(show=["-A +A"], hide=["+A -A"])
    assert sl.solve(*problem).status == "none"
    assert sl.solve(*problem, any_order=False).status == "solved"


def test_none_names_the_conflict_and_the_space():
    result = sl.solve(*NON_ZERO, two_sided=False)
    assert (result.status, len(result), result.timed_out) == ("none", 0, False)
    # With one op for both faces, two fragments look alike whichever way they face.
    assert sorted((each.ray.count("fan"), each.show) for each in result.conflict) == [
        (2, False),
        (2, True),
    ]
    assert f"fan: {8**4 * 256 * 3 * 4:,} states" in result.space
    assert "This space was exhausted" in repr(result)
    with pytest.raises(IndexError, match="No solution"):
        result[0]


def test_examples_that_no_pass_can_tell_apart_are_found_at_once():
    passes, given = hard_problem()
    twin = sl.Example("-C C", not given[0].show)
    result = sl.solve(passes, [*given, twin])
    assert result.conflict == (given[0], twin)
    assert "look alike" in result.summary


def test_running_out_of_time_is_not_none_and_a_long_search_shows_progress(capsys):
    result = sl.solve(*hard_problem(), timeout=1.2)
    assert (result.status, result.conflict, result.timed_out) == ("out of time", (), True)
    assert "may still exist" in repr(result)
    assert "solve: " in capsys.readouterr().err


@pytest.mark.usefixtures("ctrl_c_raises")
def test_ctrl_c_stops_a_search():
    def press_ctrl_c(line):
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        sl.solve(*hard_problem(), timeout=None, progress=press_ctrl_c)
    assert sl.solve(*CLIPPING).status == "solved"


def test_results_pickle():
    result = sl.solve(*NON_ZERO)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    problem = [sl.Pass("A", stencil=sl.Stencil(), ref=..., pass_op=["zero", "keep"]), *NON_ZERO[1]]
    assert pickle.loads(pickle.dumps(problem)) == problem


@pytest.mark.parametrize(
    "ray", ["+A -A = B", " A,-A=+B\r\n", "\ufeffA\u00a0\u2212A=B", "A\t\u2013A= B"]
)
def test_a_ray_may_be_pasted_from_anywhere(ray):
    assert sl.Example(ray, True)._faces == (("A", True, 0), ("A", False, 1), ("B", True, 1))


def rectangles():
    """Two overlapping rectangles and content over them, with the pixels that each covers."""
    scene, a, b = sl.Scene(12, 8), np.zeros((8, 12), bool), np.zeros((8, 12), bool)
    scene.clear(color="white", depth=1.0, stencil=0, label="start")
    scene.draw(sl.rect(1, 1, 6, 4), sl.State(color_mask=""), label="a")
    scene.draw(sl.rect(4, 3, 6, 4), sl.State(color_mask=""), label="b")
    scene.draw(sl.rect(0, 0, 12, 8), color="black", label="content")
    a[1:5, 1:7] = b[3:7, 4:10] = True
    return scene, a, b


def inked(solution):
    return solution.scene.render().color[..., 0] == 0


@pytest.mark.parametrize("bits", range(16))
def test_a_scene_is_solved_for_every_function_of_two_shapes(bits):
    scene, a, b = rectangles()
    want = (bits >> (2 * a + b)) & 1 == 1
    solution = sl.solve(scene, want, unknown=["a", "b", "content"])[0]
    assert solution.labels == ("a", "b", "content")
    np.testing.assert_array_equal(inked(solution), want)


def test_only_the_named_fields_of_a_scene_change():
    scene, a, b = rectangles()
    unknown = {"a": "pass_op", 2: {"pass_op": "increment-wrap"}, "content": ["compare", "ref"]}
    solution = sl.solve(scene, a & b, unknown=unknown)[0]
    assert solution.states[1].stencil == sl.Stencil(pass_op="increment-wrap")
    np.testing.assert_array_equal(inked(solution), a & b)


def test_with_nothing_drawn_through_it_the_stencil_buffer_is_the_mask():
    scene, a, b = rectangles()
    solution = sl.solve(scene.with_steps(scene.steps[:3]), a & ~b, unknown=["a", "b"])[0]
    np.testing.assert_array_equal(solution.scene.render().stencil != 0, a & ~b)


def test_clears_and_later_draws_in_a_scene():
    scene, a, b = rectangles()
    *before, content = scene.steps
    scene = scene.with_steps(before)
    scene.clear(stencil=np.where(b, 0x80, 0), stencil_write_mask=0x80)
    scene.clear(depth=0.0, scissor=(0, 0, 5, 8))
    scene.draw(content.mesh, sl.State(depth_compare="less"), color="black", label="content")
    scene.draw(sl.rect(0, 0, 1, 1), label="badge")
    want = a & ~b & (np.arange(12) >= 5)
    solution = sl.solve(scene, want, unknown=["a", "content"], shows="content")[0]
    np.testing.assert_array_equal(inked(solution), want)


def test_a_scenes_conflict_is_pixels_and_masked_pixels_do_not_count():
    scene, a, _ = rectangles()
    want = a.copy()
    want[2, 2] = False
    result = sl.solve(scene, want, unknown=["a", "content"])
    assert sorted((bool(a[y, x]), bool(want[y, x])) for x, y in result.conflict) == [
        (True, False),
        (True, True),
    ]
    assert sl.solve(scene, np.ma.array(want, mask=want != a), unknown=["a", "content"])


def test_known_draws_must_hold_in_every_order_too():
    scene = sl.Scene(2, 1)
    layers = np.array([sl.translate(0, 0, 0.2), sl.translate(0, 0, 0.8)])
    scene.draw(sl.quad(), sl.State(depth_write=True), transform=layers)
    scene.draw(sl.quad(z=0.5), sl.State(depth_compare="less"))
    everywhere = np.ones((1, 2), bool)
    assert sl.solve(scene, everywhere, unknown=1, any_order=False).status == "solved"
    assert "(0, 0) should show step 1" in sl.solve(scene, everywhere, unknown=1).summary


def test_the_renderer_has_the_last_word():
    scene, a, _ = rectangles()
    calls = itertools.count()

    def fickle(batch):
        return batch.color, np.full(len(batch), next(calls) > 0)

    scene.draw(sl.rect(0, 0, 12, 8), shader=fickle, label="fickle")
    with pytest.raises(RuntimeError, match="the renderer disagrees"):
        sl.solve(scene, a, unknown=["a", "fickle"])


SCENE, MASK, _ = rectangles()
SHOWS = [sl.Example("A", True)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sl.Example("+A-A", True), "is not a face"),
        (lambda: sl.Example("A " * 65, True), "at most 64"),
        (lambda: sl.Example("A", "yes"), "True or False"),
        (lambda: sl.Pass("+A"), "use cull"),
        (lambda: sl.Pass("A", pass_op=["incr"]), "Did you mean"),
        (lambda: sl.solve([sl.Pass("a")], SHOWS), "no pass draws 'A'.*Did you mean 'a'"),
        (lambda: sl.solve([sl.Pass("A B")], SHOWS), "'B', which no ray meets"),
        (lambda: sl.solve([sl.Pass("A")] * 5, SHOWS), "at most 4"),
        (lambda: sl.solve([sl.Pass("A")], []), "from 1 to"),
        (lambda: sl.solve(SHOWS, [sl.Pass("A")]), "list of sl.Pass"),
        (lambda: sl.solve([sl.Pass("A")], SHOWS, timeout=0), "over 0"),
        (lambda: sl.solve([sl.Pass("A", ref=range(256), read_mask=range(99))], SHOWS), "fewer"),
        (lambda: sl.solve(SCENE, MASK), "say what to solve for"),
        (lambda: sl.solve(SCENE, MASK.T, unknown="a"), r"\(height, width\)"),
        (lambda: sl.solve(SCENE, MASK * 1, unknown="a"), "boolean"),
        (lambda: sl.solve(SCENE, MASK, unknown="start"), "is a clear"),
        (lambda: sl.solve(SCENE, MASK, unknown={"a": "op"}), "not a field"),
        (lambda: sl.solve(SCENE, MASK, unknown="content", shows="a"), "comes after"),
    ],
)
def test_refuses_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_exported_code_names_a_pass_in_its_own_script():
    passes = [sl.Pass("A", label="\u043c\u0430\u0441\u043a\u0430"), sl.Pass()]
    code = sl.solve(passes, [sl.Example("A", True), sl.Example("", False)])[0].export("opengl")
    assert code.startswith(f'// Pass 1: "{passes[0].label}"\n')
