"""The solver against a brute force over every state and every order, on small random problems."""

import itertools
import operator
import random

import pytest

import stencillab as sl

COMPARES = {
    "always": lambda a, b: True,
    "equal": operator.eq,
    "not-equal": operator.ne,
    "less": operator.lt,
    "greater-equal": operator.ge,
}
OPS = {
    "keep": lambda stored, ref: stored,
    "zero": lambda stored, ref: 0,
    "replace": lambda stored, ref: ref,
    "invert": lambda stored, ref: 255 - stored,
    "increment-clamp": lambda stored, ref: min(stored + 1, 255),
    "decrement-wrap": lambda stored, ref: (stored - 1) % 256,
}
VALUES = {
    "compare": list(COMPARES),
    "ref": [0, 1, 2],
    "fail_op": list(OPS),
    "depth_fail_op": list(OPS),
    "pass_op": list(OPS),
    "read_mask": [255, 1],
    "write_mask": [255, 1],
}
DEFAULTS = {name: values[0] for name, values in VALUES.items()}


def draw(each, faces, order, stored, depth):
    shown = False
    for is_front, z in order:
        face = faces[0 if is_front else 1]
        read, write = face["read_mask"], face["write_mask"]
        if not COMPARES[face["compare"]](face["ref"] & read, stored & read):
            op = face["fail_op"]
        elif not COMPARES[each.depth_compare](z, depth):
            op = face["depth_fail_op"]
        else:
            op, shown, depth = face["pass_op"], True, z if each.depth_write else depth
        stored = stored & ~write | OPS[op](stored, face["ref"]) & write
    return stored, depth, shown


def meets(passes, states, example, any_order):
    ends = {(example.stencil, 99, False)}
    for each, faces in zip(passes, states, strict=True):
        fragments = [
            (word[0] == "+", z)
            for z, layer in enumerate(example.ray.split())
            for word in layer.split("=")
            if word[1] == each.draws and each.cull != ("front" if word[0] == "+" else "back")
        ]
        orders = list(itertools.permutations(fragments)) if any_order else [fragments]
        ends = {draw(each, faces, order, *end[:2]) for end in ends for order in orders}
    return all(end[2] == example.show for end in ends)


def all_faces(each, two_sided):
    pairs = []
    for name in VALUES:
        given = getattr(each, name)
        values = given if isinstance(given, tuple) else (given,)
        apart = two_sided and isinstance(values[0], str)
        pairs.append([(a, b) for a in values for b in values if apart or a == b])
    return [
        [dict(zip(VALUES, side, strict=True)) for side in zip(*choice, strict=True)]
        for choice in itertools.product(*pairs)
    ]


def cost(states):
    return sum(
        2 if front[name] != back[name] else front[name] != DEFAULTS[name]
        for front, back in states
        for name in VALUES
    )


def random_pass(rng, shape, open_fields):
    fields = {
        name: rng.choice(VALUES[name]) if rng.random() < 0.2 else DEFAULTS[name] for name in VALUES
    }
    for name in [*open_fields, rng.choice(list(VALUES))]:
        fields[name] = [DEFAULTS[name], rng.choice(VALUES[name][1:])]
    return sl.Pass(
        shape,
        cull=rng.choice(["none", "none", "none", "front", "back"]),
        depth_compare=rng.choice(["always", "less", "less", "not-equal", "greater-equal"]),
        depth_write=rng.random() < 0.5,
        **fields,
    )


def random_ray(rng):
    words = [rng.choice("+-") + shape for shape in ["A", "B", *rng.choices("AB", k=3)]]
    words = rng.sample(words, rng.randint(2, 5))
    return "".join(word + rng.choice("    =") for word in words)[:-1]


@pytest.mark.parametrize("seed", range(150))
def test_verdict_cost_and_conflict_match_brute_force(seed):
    rng = random.Random(seed)
    any_order, two_sided = rng.random() < 0.8, rng.random() < 0.5
    passes = [random_pass(rng, shape, ["pass_op"]) for shape in "AB"[: rng.randint(1, 2)]]
    passes.append(random_pass(rng, "B", ["compare"]))
    space = list(itertools.product(*(all_faces(each, two_sided) for each in passes)))
    if len(space) > 600:
        two_sided = False
        space = list(itertools.product(*(all_faces(each, False) for each in passes)))

    # Label the rays as some state in the space would, so that many problems have a solution.
    secret = rng.choice(space)
    examples = []
    for ray in ["+A -B", *(random_ray(rng) for _ in range(6))]:
        example = sl.Example(ray, True, stencil=rng.choice([0, 0, 1]))
        shows = meets(passes, secret, example, False)
        examples.append(example.replace(show=shows != (rng.random() < 0.05)))

    def working(chosen):
        return (s for s in space if all(meets(passes, s, each, any_order) for each in chosen))

    result = sl.solve(passes, examples, any_order=any_order, two_sided=two_sided, limit=5)
    costs = [cost(states) for states in working(examples)]
    assert result.status == ("solved" if costs else "none")
    if costs:
        assert result[0].cost == min(costs)
        assert [each.cost for each in result] == sorted(each.cost for each in result)
        for solution in result:
            states = [[vars(face) for face in state.faces] for state in solution.states]
            assert all(meets(passes, states, example, any_order) for example in examples)
    else:
        assert not any(working(result.conflict))
        for rest in itertools.combinations(result.conflict, len(result.conflict) - 1):
            assert any(working(rest))
