"""How sweeps, solutions, proofs and transition tables show."""

import stencillab as sl
from support.shown import Shown

INSIDE_ONLY = [sl.Example("+A -A", True), sl.Example("", False)]


def halves(label="content"):
    scene = sl.Scene(32, 32)
    scene.clear(color="black", stencil=0)
    scene.draw(
        sl.rect(0, 0, 16, 32), sl.State(stencil=sl.Stencil(pass_op="replace", ref=1)), color="black"
    )
    scene.draw(sl.rect(0, 0, 32, 32), sl.State(stencil=sl.Stencil(ref=1)), color="red", label=label)
    return scene


def test_a_sweep_is_a_contact_sheet_of_its_distinct_results():
    compares = [
        "equal",
        "less-equal",
        "greater",
        "never",
    ]  # with 0 and 1 stored, the first two agree
    shown = Shown(sl.sweep(halves("<i>"), "<i>", compare=compares))
    red = {
        label: [image[2, int(x * len(image))].tolist() == [255, 0, 0] for x in (0.2, 0.8)]
        for label, image in shown.images.items()
    }
    assert red == {
        "compare=equal": [True, False],
        "compare=greater": [False, True],
        "compare=never": [False, False],
    }
    assert "<i>: 4 configurations, 3 distinct results" in shown.text
    assert "and 1 more like it" in shown.text


def test_a_large_sweep_shows_some_and_says_so():
    shown = Shown(sl.sweep(halves(), 2, pass_op=["replace"], ref=range(256)))
    assert len(shown.images) == 24
    assert "256 distinct results, of which these are the 24 commonest" in shown.text
    assert shown.size < 100_000


def test_solutions_show_their_pass_tables():
    passes = [
        sl.Pass("A", label="<b>", cull="back", stencil=sl.Stencil(ref=5), pass_op=["replace"])
    ]
    passes.append(sl.Pass(stencil=sl.Stencil(ref=5), compare=["equal", "less"]))
    solutions = sl.solve(passes, INSIDE_ONLY, two_sided=False)
    mask, content = Shown(solutions[0]).records()
    assert (mask["draw"], mask["pass"], content["compare"]) == ("<b>", "replace", "equal")
    shown = Shown(solutions)
    assert shown.rows == Shown(solutions[0]).rows
    assert solutions.summary.splitlines()[0] in shown.text


def test_no_solution_shows_why():
    solutions = sl.solve([sl.Pass("A")], [*INSIDE_ONLY, sl.Example("+A -A", False)])
    assert not solutions
    assert all(line in Shown(solutions).text for line in solutions.summary.splitlines())


def test_a_proof_shows_its_counterexample():
    clamps, wraps = (sl.Stencil(pass_op=f"increment-{way}") for way in ("clamp", "wrap"))
    rows = Shown(sl.equivalent(clamps, wraps)).records()
    assert [(row["stored"], row["left"]) for row in rows] == [("255", "255"), ("255", "0")]
    assert Shown(sl.equivalent(wraps, wraps)).rows == []


def test_a_transition_table_and_a_description():
    face = sl.Stencil(compare="less", ref=3, pass_op="zero")
    rows = Shown(face.table()).rows[1:]
    assert rows == [["0-3", "fail", "unchanged", "unchanged"], ["4-255", "pass", "0", "unchanged"]]
    assert face.describe() in Shown(face).text
    assert face.describe() in Shown(sl.State(stencil_back=face)).text
