"""Each exercise's check agrees with an independent argument, on hundreds of answers."""

import itertools
from functools import partial

import nbformat
import pytest

import stencillab as sl
from course import further_scenes as further
from course import mutants, proofs
from course.lessons import NOTEBOOKS, exercise, has_tag
from course.proofs import BYTES, left, only_reads, passes, piled, same


def solved(passes, want):
    return sl.solve(exercise("16.1").names[passes], want, limit=1, progress=False)[0].states


def with_examples(more):
    return solved("passes", exercise("16.2").names["examples"] + more)


IS_RIGHT = {
    "1.1": lambda answer: only_reads(answer, BYTES >= 5),
    "1.2": lambda answer: only_reads(answer, BYTES != 6),
    "1.3": lambda answer: only_reads(answer, BYTES <= 2),
    "2.1": lambda answer: same(left(answer), BYTES.clip(4)),
    "2.2": lambda answer: same(left(answer), BYTES | 2),
    "2.3": lambda answer: only_reads(answer, BYTES % 4 == 1),
    "3.1": proofs.marks_hidden,
    "3.2": further.counts_faces,
    "4.1": proofs.clips_to_union,
    "4.2": proofs.keeps_lakes_apart,
    "5.1": lambda line: only_reads(line, BYTES == 0),
    "5.2": proofs.marks_all_layers,
    "6.1": further.marks_outside_the_lens,
    "6.2": lambda illusion: further.shows_solids(illusion, inside=0, outside=0xFF),
    "7.1": lambda beyond: further.shows_solids(beyond, inside=0xFF, outside=0),
    "7.2": lambda reflection: further.shows_solids(
        reflection, inside=1, outside=0, is_mirrored=True
    ),
    "8.1": partial(proofs.casts_shadows, is_eye_anywhere=False),
    "8.2": partial(proofs.casts_shadows, is_eye_anywhere=True),
    "9.1": further.fills_even_odd,
    "9.2": lambda cover: same(passes(cover), BYTES != 0) and same(left(cover), 0),
    "10.1": lambda red: same(passes(red), BYTES >= 2),
    "10.2": proofs.leaves_the_entries,
    "11.1": further.clips_to_window,
    "11.2": further.draws_every_frame,
    "12.1": further.draws_as_opengl,
    "12.2": proofs.decrements_as_direct3d,
    "13.1": proofs.overlap_at_3_1,
    "13.2": lambda mark: same(piled(mark), BYTES.clip(0, 1)),
    "14.1": further.fades_by_half,
    "14.2": further.follows_alpha,
    "15.1": partial(further.clips_the_banner, is_inside=True),
    "15.2": partial(further.clips_the_banner, is_inside=False),
    "16.1": lambda rule: proofs.shows_in_both(solved("flat", rule)),
    "16.2": lambda more: proofs.shows_overlaps(with_examples(more)),
}
ARE_CODE = ("11.2", "12.1", "12.2", "15.1", "15.2")

# Right answers by another method than the solution's. They are mutated too.
OTHER_METHODS = {
    "2.1": ['answer = sl.Stencil(compare="less-equal", fail_op="replace", ref=4)'],
    "4.1": [
        'mask = sl.Stencil(pass_op="increment-wrap")\ncontent = sl.Stencil(compare="not-equal")',
        'mask = sl.Stencil(pass_op="replace", ref=7)\ncontent = sl.Stencil(compare="equal", ref=7)',
    ],
    "8.1": [
        'front = sl.Stencil(depth_fail_op="decrement-wrap")\n'
        'back = sl.Stencil(depth_fail_op="increment-wrap")'
    ],
    "9.1": [
        'count = sl.State(stencil=sl.Stencil(pass_op="invert"), color_mask="")\n'
        'cover = sl.Stencil(compare="not-equal")'
    ],
    "13.2": ['mark = sl.Stencil(compare="equal", pass_op="increment-clamp")'],
}
RULES = [
    "len({face[1] for face in ray}) == 2",
    "len({face[1] for face in ray}) == 1",
    "len(ray) == 2",
    "len(ray) > 0",
    "False",
    "'A' in ''.join(ray)",
    "'+A' in ray and '+B' in ray",
    "'+A' in ray and 'B' in ''.join(ray)",
    "len(ray) % 2 == 1",
    "sorted(face[1] for face in ray) == ['A', 'B']",
]


def listed_answers(number):
    if number == "13.1":
        rects = [sl.rect(x, y, 2, 2) for x, y in [(2, 0), (3, 1), (1, 1), (4, 0), (2, 2)]]
        picks = (itertools.combinations_with_replacement(rects, n) for n in range(4))
        return [{"shapes": list(each)} for each in itertools.chain(*picks)]
    if number == "16.1":
        return [{"rule": eval(f"lambda ray: {rule}")} for rule in RULES]
    words = {ray: " ".join("+S" if sign > 0 else "-S" for sign in ray) for ray in proofs.rays(4)}
    examples = [sl.Example(text, show=ray[:2] == (1, 1)) for ray, text in words.items()]
    untrue = [each.replace(show=not each.show) for each in examples[::4]]
    return [{"more": [each]} for each in examples + untrue]


def answers_to_try(number, at_random=80, seed=0):
    own = exercise(number)
    yield from map(own.answer, (own.starter, own.solution))
    if number in ARE_CODE:
        for code in dict.fromkeys(mutants.of_code(own.solution)):
            try:
                yield own.answer(code)
            except SyntaxError:
                continue
    elif number in ("13.1", "16.1", "16.2"):
        yield from listed_answers(number)
    else:
        solution = own.answer(own.solution)
        yield from mutants.one_field(solution)
        yield from mutants.typical(solution)
        yield from mutants.at_random(solution, at_random, seed)
        for code in OTHER_METHODS.get(number, []):
            yield from mutants.one_field(own.answer(code))


def holds(test, number):
    """Code that does not run is wrong, and so are examples that have no solution."""
    try:
        return bool(test())
    except Exception:
        if number not in (*ARE_CODE, "16.1", "16.2"):
            raise
        return False


def behaviour(value):
    """Equal for states that treat every fragment alike, since one of those can stand for all."""
    if isinstance(value, sl.Stencil):
        return passes(value).tobytes(), left(value).tobytes(), left(value, hidden=True).tobytes()
    if isinstance(value, sl.State):
        return *map(behaviour, value.faces), value.replace(stencil=sl.Stencil(), stencil_back=None)
    if isinstance(value, mutants.PerTile) or getattr(value, "__name__", "").endswith("_stencil"):
        return tuple(behaviour(value(n)) for n in (1, 2, 128, 255))
    return id(value)


def judgements(number, answers):
    """(answer, whether the check passes it, whether it is right), for each distinct answer."""
    distinct = {}
    for answer in list(answers):
        distinct.setdefault(tuple(map(behaviour, answer.values())), answer)
    for answer in distinct.values():
        passed = holds(partial(exercise(number).verdict, answer), number)
        yield answer, passed, holds(partial(IS_RIGHT[number], **answer), number)


@pytest.mark.filterwarnings("ignore:line .*:UserWarning")  # the parser's, about mutated code
@pytest.mark.parametrize("number", IS_RIGHT)
def test_right_answers_pass_and_no_others(number):
    judged = list(judgements(number, answers_to_try(number)))
    assert [answer for answer, passed, is_right in judged if passed and not is_right] == []
    assert [answer for answer, passed, is_right in judged if is_right and not passed] == []
    assert [passed for _, passed, _ in judged[:2]] == [False, True]  # the starter and the solution
    assert sum(not passed for _, passed, _ in judged) >= 8, "too few wrong answers were tried"


@pytest.mark.parametrize(
    ("number", "code"), [(n, code) for n, codes in OTHER_METHODS.items() for code in codes]
)
def test_another_method_passes(number, code):
    own = exercise(number)
    assert own.verdict(own.answer(code))


def numbered_tiles(ref):
    return {
        "border_stencil": lambda n: sl.Stencil(pass_op="replace", ref=ref(n)),
        "lake_stencil": lambda n: sl.Stencil(compare="equal", ref=ref(n)),
    }


@pytest.mark.parametrize(
    ("ref", "is_right"),
    [
        (lambda n: 256 - n, True),
        (lambda n: n - 1, False),  # the first lake spills on to the background
        (lambda n: n % 4 + 1, False),
        (lambda n: 1 << (n - 1) % 8, False),
    ],
)
def test_tiles_may_be_numbered_in_any_way_that_tells_them_apart(ref, is_right):
    assert bool(exercise("4.2").verdict(numbered_tiles(ref))) == is_right


def test_every_exercise_and_every_field_is_tried():
    numbers = []
    for lesson, path in enumerate(NOTEBOOKS, 1):
        count = sum(has_tag(cell, "exercise") for cell in nbformat.read(path, as_version=4).cells)
        numbers += [f"{lesson}.{place}" for place in range(1, count + 1)]
    assert numbers == list(IS_RIGHT)
    assert mutants.STENCIL_VALUES.keys() == sl.Stencil()._fields().keys()
    assert {*mutants.STATE_VALUES, "stencil", "stencil_back"} == sl.State()._fields().keys()
