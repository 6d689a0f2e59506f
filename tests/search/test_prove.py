import itertools
import pickle
import random

import numpy as np
import pytest

import stencillab as sl

stored_values = np.arange(256)
REPLACES = sl.Stencil(ref=1, fail_op="replace", depth_fail_op="replace", pass_op="replace")
ADVISED = REPLACES.replace(compare="not-equal", fail_op="keep")


def test_not_equal_may_stand_in_for_always_in_a_stencil_only_draw():
    for ref in (0, 1, 128, 255):
        assert sl.equivalent(REPLACES.replace(ref=ref), ADVISED.replace(ref=ref), observe="stencil")
    difference = sl.equivalent(REPLACES, ADVISED).counterexample
    assert (difference.stored, difference.passed) == (1, (True, False))


def test_the_advice_breaks_just_when_a_written_bit_is_not_read():
    masks = [0x00, 0x01, 0x02, 0x03, 0x0F, 0x80, 0xF0, 0xFE, 0xFF]
    for read, write in itertools.product(masks, masks):
        a, b = (each.replace(read_mask=read, write_mask=write) for each in (REPLACES, ADVISED))
        assert bool(sl.equivalent(a, b, observe="stencil")) == (write & ~read == 0)


def rendered(state, face, depth):
    """What one real fragment leaves on each stored value, and whether it passes."""
    target = sl.Framebuffer(256, 1)
    target.clear(depth=0.5, stencil=stored_values[None])
    quad = sl.quad(z={"nearer": 0.25, "equal": 0.5, "farther": 0.75}[depth])
    target.draw(quad, state, transform=sl.scale(1 if face == "front" else -1, 1, 1))
    return target.stencil[0].tolist(), (target.color[0, :, 3] > 0).tolist()


STENCIL_CHOICES = {
    "compare": list(sl.Compare),
    "ref": [0, 1, 5, 255],
    "fail_op": ["keep", *sl.Op],
    "depth_fail_op": ["keep", *sl.Op],
    "pass_op": list(sl.Op),
    "read_mask": [0, 1, 0x0F, 0xFF, 0xFF],
    "write_mask": [0, 1, 0x0F, 0xFF, 0xFF],
}
STATE_CHOICES = {
    "cull": ["none", "front", "back"],
    "front_face": ["ccw", "cw"],
    "depth_compare": list(sl.Compare),
}


def choose(rng, choices, count=None):
    names = choices if count is None else rng.sample(list(choices), count)
    return {name: rng.choice(choices[name]) for name in names}


def test_agrees_with_the_renderer_on_states_that_differ_in_one_field():
    rng, verdicts = random.Random(1), []
    cases = list(itertools.product(("front", "back"), ("nearer", "equal", "farther")))
    for _ in range(120):
        front, back = (sl.Stencil(**choose(rng, STENCIL_CHOICES)) for _ in range(2))
        a = sl.State(stencil=front, stencil_back=back, **choose(rng, STATE_CHOICES))
        b = a.replace(stencil=front.replace(**choose(rng, STENCIL_CHOICES, 1)))
        if rng.random() < 0.3:
            b = a.replace(**choose(rng, STATE_CHOICES, 1))
        fates = {case: (rendered(a, *case), rendered(b, *case)) for case in cases}
        same_stencil = all(first[0] == second[0] for first, second in fates.values())
        assert bool(sl.equivalent(a, b, observe="stencil")) == same_stencil
        verdict = sl.equivalent(a, b)
        assert bool(verdict) == all(first == second for first, second in fates.values())
        verdicts.append(bool(verdict))
        if found := verdict.counterexample:
            wound = "front" if (found.face == "front") == (a.front_face == "ccw") else "back"
            after, passed = zip(*fates[wound, found.depth], strict=True)
            assert found.stencil_after == tuple(each[found.stored] for each in after)
            assert found.passed == tuple(each[found.stored] for each in passed)
    assert 20 < sum(verdicts) < 100


def test_a_depth_fail_op_counts_only_where_depth_can_fail():
    zeroes = sl.Stencil(depth_fail_op="zero")
    verdict = sl.equivalent(zeroes, sl.Stencil())
    assert "fails the depth test" in repr(verdict)
    assert pickle.loads(pickle.dumps(verdict)) == verdict
    assert not sl.equivalent(zeroes, sl.State(depth_compare="less"))
    assert sl.equivalent(sl.State(stencil=zeroes), sl.State())


def test_refuses_what_it_cannot_decide():
    with pytest.raises(ValueError, match="differ in scissor"):
        sl.equivalent(sl.State(scissor=(0, 0, 1, 1)), sl.State())
    with pytest.raises(TypeError, match="b must be a Stencil or a State"):
        sl.equivalent(sl.Stencil(), "always")
    with pytest.raises(ValueError, match="Did you mean 'stencil'"):
        sl.equivalent(REPLACES, ADVISED, observe="stencils")
    with pytest.raises(TypeError, match=r"state\.stencil"):
        sl.simplify(sl.State())


@pytest.mark.parametrize(
    ("given", "observe", "expected"),
    [
        (REPLACES, "stencil", ADVISED),
        (REPLACES, "all", REPLACES.replace(fail_op="keep")),
        (REPLACES.replace(write_mask=0), "all", sl.Stencil()),
        (sl.Stencil(compare="greater-equal", ref=255), "all", sl.Stencil()),
        (sl.Stencil(compare="equal", pass_op="zero"), "all", sl.Stencil(compare="equal")),
        (
            sl.Stencil(pass_op="increment-clamp"),
            "stencil",
            sl.Stencil(compare="not-equal", ref=255, pass_op="increment-clamp"),
        ),
        (
            sl.Stencil(pass_op="zero", write_mask=0x0F),
            "stencil",
            sl.Stencil(compare="not-equal", pass_op="zero", read_mask=0x0F, write_mask=0x0F),
        ),
    ],
)
def test_simplify_known_cases(given, observe, expected):
    assert sl.simplify(given, observe=observe) == expected


def writes(stencil):
    passing = int(stencil.test(stored_values).sum())
    counts = {"fail_op": 2 * (256 - passing), "depth_fail_op": passing, "pass_op": passing}
    return sum(count for name, count in counts.items() if getattr(stencil, name) != "keep")


@pytest.mark.parametrize("observe", ["all", "stencil"])
def test_simplify_is_equivalent_and_no_neighbour_writes_less(observe):
    rng = random.Random(2)
    for _ in range(10):
        given = sl.Stencil(**choose(rng, STENCIL_CHOICES))
        simple = sl.simplify(given, observe=observe)
        assert sl.equivalent(given, simple, observe=observe)
        assert writes(simple) <= writes(given)
        for _ in range(60):
            rival = given.replace(**choose(rng, STENCIL_CHOICES, 2))
            if writes(rival) < writes(simple):
                assert not sl.equivalent(given, rival, observe=observe)


def test_table():
    counts = sl.Stencil(compare="less", ref=1, pass_op="increment-wrap", depth_fail_op="invert")
    table = counts.table()
    assert table.passes.tolist() == [False, False] + [True] * 254
    assert table.on_depth_pass.tolist() == [0, 1, *range(3, 256), 0]
    assert table.on_depth_fail.tolist() == [0, 1, *range(253, -1, -1)]
    assert str(table).splitlines() == [
        "stored  test  depth passes  depth fails",
        "0, 1    fail  unchanged     unchanged",
        "2-254   pass  stored + 1    255 - stored",
        "255     pass  0             0",
    ]


def test_table_joins_the_rows_of_masked_writes():
    table = sl.Stencil(pass_op="replace", depth_fail_op="invert", ref=5, write_mask=0x0F).table()
    assert str(table).splitlines()[1:] == ["0-255   pass  stored & 0xF0 | 5  stored ^ 0x0F"]


@pytest.mark.parametrize(
    ("stencil", "sentence"),
    [
        (sl.Stencil(fail_op="zero"), "Always passes, and writes nothing."),
        (REPLACES, "Always passes, and writes 1 for every fragment."),
        (
            sl.Stencil(compare="never", fail_op="zero", pass_op="invert", write_mask=1),
            "Never passes, and writes 0 for every fragment, changing only the bits in 0x01.",
        ),
        (
            sl.Stencil(compare="less", ref=0x12, read_mask=0x0F, fail_op="zero", pass_op="replace"),
            "Passes where the stored value, masked by 0x0F, is greater than 2, writes 18 where "
            "both tests pass, and writes 0 where the stencil test fails.",
        ),
        (
            sl.Stencil(depth_fail_op="increment-wrap"),
            "Always passes, and adds 1 (wrapping to 0) where the depth test fails.",
        ),
    ],
)
def test_describe(stencil, sentence):
    assert stencil.describe() == sentence


def test_describe_speaks_from_the_stored_values_side():
    meanings = {
        "is": stored_values == 7,
        "is not": stored_values != 7,
        "is less than": stored_values < 7,
        "is at most": stored_values <= 7,
        "is greater than": stored_values > 7,
        "is at least": stored_values >= 7,
    }
    for compare in set(sl.Compare) - {"never", "always"}:
        stencil = sl.Stencil(compare=compare, ref=7)
        words = stencil.describe().removeprefix("Passes where the stored value ").split(" 7")[0]
        assert (meanings[words] == stencil.test(stored_values)).all()
