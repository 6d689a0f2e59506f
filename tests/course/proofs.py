"""Whether an answer made of Stencils is right, by the rules alone: nothing here draws.

Each function takes the names that its exercise's cell defines, and follows the exercise's words.
"""

import functools
import itertools

import numpy as np

import stencillab as sl
from support.oracle import stencil_rule

BYTES = np.arange(256)


@functools.cache
def passes(face):
    return stencil_rule(face, BYTES, True)[0]


@functools.cache
def left(face, *, hidden=False):
    """What one fragment leaves of each stored value."""
    return stencil_rule(face, BYTES, not hidden)[1]


def same(first, second):
    return bool(np.all(first == second))


def only_reads(face, wanted):
    return same(passes(face), wanted) and same(left(face), BYTES)


def piled(face, most=255):
    """What 0 to `most` fragments leave of 0."""
    return list(itertools.accumulate(range(most), lambda v, _: left(face)[v], initial=0))


def marks_hidden(answer):
    return same(left(answer, hidden=True), 1) and only_reads(answer, True)


def clips_to_union(mask, content):
    return same(passes(content)[piled(mask)], BYTES > 0)


def keeps_lakes_apart(border_stencil, lake_stencil):
    """Any of the lakes may reach a pixel, so this follows every value that each tile can hold."""
    tiles = BYTES
    values = np.array([0, *(left(border_stencil(n))[0] for n in range(1, 256))])
    for n in range(1, 256):
        lake = lake_stencil(n)
        if not same(passes(lake)[values], tiles == n):
            return False
        if not same(after := left(lake)[values], values):
            tiles, values = np.divmod(np.union1d(256 * tiles + values, 256 * tiles + after), 256)
    return True


def marks_all_layers(mark):
    """Once a pixel holds 1, no further layer may change it, or be stopped by it."""
    return all(
        passes(mark)[value] and left(mark)[value] == left(mark, hidden=True)[value] == 1
        for value in (0, 1)
    )


def _orders(fragments, chance):
    """All the orders of a few fragments, and some of many."""
    if len(fragments) <= 6:
        return set(itertools.permutations(fragments))
    return [sorted(fragments), sorted(fragments)[::-1], chance.permutation(fragments).tolist()]


def _end(tables, order, value=0):
    for kind in order:
        value = tables[kind][value]
    return value


@functools.cache
def _shadow_rays(is_eye_anywhere):
    """Fragments are 0 and 1 for front faces seen and hidden, and 2 and 3 for back faces."""
    before, around, beyond, eye_only, eye_and_point = (0, 2), (0, 3), (1, 3), (2,), (3,)
    kinds = [before, around, beyond, *[eye_only, eye_and_point] * is_eye_anywhere]
    mixes = [m for n in range(4) for m in itertools.combinations_with_replacement(kinds, n)]
    mixes += [(kind,) * n for n in (5, 8, 16, 32, 64, 128, 200, 255) for kind in kinds]
    chance = np.random.default_rng(8)
    mixes += [[kinds[k] for k in chance.integers(len(kinds), size=n)] for n in range(4, 256, 25)]
    return [
        (order, around not in mix and eye_and_point not in mix)
        for mix in mixes
        for order in _orders([fragment for volume in mix for fragment in volume], chance)
    ]


def casts_shadows(front, back, *, is_eye_anywhere):
    tables = [left(f, hidden=hidden).tolist() for f in (front, back) for hidden in (False, True)]
    return all((_end(tables, order) == 0) == lit for order, lit in _shadow_rays(is_eye_anywhere))


def leaves_the_entries(fronts):
    """A ray that grazes a solid leaves it where it enters, and so sees no front face."""
    tables = left(fronts).tolist(), left(fronts, hidden=True).tolist()
    chance = np.random.default_rng(10)
    return all(
        _end(tables, order, solids) == seen
        for solids in (*range(1, 7), 20, 77, 130, 255)
        for seen in {*range(min(solids, 6) + 1), (solids + 1) // 2, solids}
        for order in _orders([0] * seen + [1] * (solids - seen), chance)
    )


def decrements_as_direct3d(port):
    state = sl.parse(port)
    return "glEnable(GL_STENCIL_TEST)" in port and all(
        passes(face).all()
        and same(left(face), (BYTES - 1) % 256)
        and same(left(face, hidden=True), BYTES)
        for face in state.faces
    )


def overlap_at_3_1(shapes):
    corners = [(each.positions.min(axis=0), each.positions.max(axis=0)) for each in shapes]
    return sum(low[0] < 3.5 < high[0] and low[1] < 1.5 < high[1] for low, high in corners) >= 2


def shows_in_both(states):
    tables = [left(face).tolist() for state in states[:2] for face in state.faces]
    layers = [[]] + [faces * n for n in (1, 2, 3, 40, 127) for faces in ([0], [1], [0, 1], [1, 0])]
    return all(
        passes(states[2].stencil)[_end(tables, a + [2 + face for face in b])] == bool(a and b)
        for a, b in itertools.product(layers, repeat=2)
    )


def _is_red(states, ray, backs, fronts):
    """`backs` and `fronts` are places along the ray, in the order of their triangles."""
    value, nearest = 0, len(ray)
    for place in backs:
        face, is_hidden = states[0].faces[1], place > nearest
        nearest = place if passes(face)[value] and not is_hidden else nearest
        value = left(face, hidden=is_hidden)[value]
    for place in fronts:
        value = left(states[1].stencil, hidden=place > nearest)[value]
    is_red = False
    for place in fronts:
        is_red |= passes(states[2].stencil)[value] and place < nearest
        value = left(states[2].stencil, hidden=place > nearest)[value]
    return is_red


def rays(most_solids):
    """Those that start and end outside every solid."""
    for length in range(0, 2 * most_solids + 1, 2):
        for ray in itertools.product((1, -1), repeat=length):
            if sum(ray) == 0 and min(itertools.accumulate(ray), default=0) >= 0:
                yield ray


def shows_overlaps(states):
    return all(
        _is_red(states, ray, backs, fronts) == (ray[:2] == (1, 1))
        for ray in rays(4)
        for backs in itertools.permutations(at for at, sign in enumerate(ray) if sign < 0)
        for fronts in itertools.permutations(at for at, sign in enumerate(ray) if sign > 0)
    )
