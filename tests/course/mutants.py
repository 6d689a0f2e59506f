"""Answers that differ from a given one: in each field, in typical groups of fields, and at random.

An answer is a dict of the names that an exercise's cell defines.
"""

import itertools
import random
import re
from dataclasses import dataclass

import stencillab as sl

COMPARES, OPS = [str(each) for each in sl.Compare], [str(each) for each in sl.Op]
OP_FIELDS = ("fail_op", "depth_fail_op", "pass_op")
MASKS = [0, 1, 2, 3, 7, 0x0F, 0x80, 0xF0, 0xFF, *(0xFF ^ 1 << bit for bit in range(8))]
STENCIL_VALUES = {
    "compare": COMPARES,
    "ref": [*range(9), 0x10, 0x7F, 0x80, 0x81, 0xFE, 0xFF],
    **dict.fromkeys(OP_FIELDS, OPS),
    "read_mask": MASKS,
    "write_mask": MASKS,
}
STATE_VALUES = {
    "depth_compare": COMPARES,
    "depth_write": [False, True],
    "cull": ["none", "front", "back", "both"],
    "front_face": ["ccw", "cw"],
    "color_mask": ["", "r", "rgb", "rgba"],
    "scissor": [(0, 0, 5, 5)],
    "viewport": [(0, 0, 5, 5)],
    "blend": ["alpha", "additive", "multiply"],
    "discard_below": [None, 0.1, 0.4, 0.9],
    "discard_above": [None, 0.1, 0.9],
    "depth_bias": [-1e9, 1e9],
    "depth_bias_slope": [1e9],
    "depth_clamp": [True],
    "clip_planes": [[(0, 0, 0, -1)]],
    "point_size": [3],
    "line_width": [3],
    "depth_range": [(1, 0)],
    "tie_rule": ["bottom-left"],
    "subpixel_bits": [4],
    "clamp_bias": [True],
    "multisample": [False],
    "sample_mask": [*range(16), 0xF0, 0xFE, 0xFF],
    "alpha_to_coverage": [False, True],
}


@dataclass(frozen=True)
class PerTile:
    """A function from a tile's number to its Stencil, with some fields changed."""

    function: object
    changes: tuple = ()

    def __call__(self, n):
        return self.function(n).replace(**dict(self.changes))


def _faces(answer):
    """(name, side) of each Stencil in an answer."""
    for name, value in answer.items():
        sides = ("both", "front", "back") if isinstance(value, sl.State) else ("both",)
        yield from ((name, side) for side in sides)


def _face(value, side):
    if isinstance(value, sl.State):
        return value.faces[side == "back"]
    return value if isinstance(value, sl.Stencil) else value(1)


def _changed(answer, name, side, **changes):
    value = answer[name]
    if isinstance(value, sl.Stencil):
        return answer | {name: value.replace(**changes)}
    if not isinstance(value, sl.State):
        return answer | {name: PerTile(value, tuple(changes.items()))}
    front, back = (
        face.replace(**changes) if side in (own, "both") else face
        for own, face in zip(("front", "back"), value.faces, strict=True)
    )
    return answer | {name: value.replace(stencil=front, stencil_back=back)}


def _single_changes():
    return ({field: value} for field, values in STENCIL_VALUES.items() for value in values)


def _state_changes(answer):
    for name, state in answer.items():
        if isinstance(state, sl.State):
            yield from ((name, f, value) for f, values in STATE_VALUES.items() for value in values)


def one_field(answer):
    for (name, side), changes in itertools.product(_faces(answer), _single_changes()):
        yield _changed(answer, name, side, **changes)
    for name, field, value in _state_changes(answer):
        yield answer | {name: answer[name].replace(**{field: value})}


def _typical_changes(face):
    for compare, step in itertools.product(COMPARES, (-1, 1)):
        yield {"compare": compare, "ref": (face.ref + step) % 256}
    for ops in itertools.permutations(getattr(face, field) for field in OP_FIELDS):
        yield dict(zip(OP_FIELDS, ops, strict=True))
    for op, fields in itertools.product(OPS, (OP_FIELDS, OP_FIELDS[1:])):
        yield dict.fromkeys(fields, op)
    for mask in MASKS:
        yield {"read_mask": mask, "write_mask": mask}


def typical(answer):
    """Off by one, ops in the wrong places, one slip in every state, and states exchanged."""
    for name, value in answer.items():
        for changes in _typical_changes(_face(value, "front")):
            yield _changed(answer, name, "both", **changes)
    if len(answer) == 2:
        first, second = answer
        if type(answer[first]) is type(answer[second]):
            yield {first: answer[second], second: answer[first]}
        for changes in _single_changes():
            yield _changed(_changed(answer, first, "both", **changes), second, "both", **changes)
    places = [(n, side) for n, side in _faces(answer) if side != "both" or len(answer) == 2]
    for (one, other), field in itertools.product(itertools.pairwise(places), OP_FIELDS[1:]):
        for op, other_op in itertools.product(OPS[3:], repeat=2):  # those that can count
            yield _changed(_changed(answer, *one, **{field: op}), *other, **{field: other_op})


def at_random(answer, count, seed=0):
    chance = random.Random(seed)
    faces, changes, of_states = (
        list(_faces(answer)),
        list(_single_changes()),
        list(_state_changes(answer)),
    )
    for _ in range(count):
        mutant = answer
        for _ in range(chance.randint(2, 3)):
            if of_states and chance.random() < 0.3:
                name, field, value = chance.choice(of_states)
                mutant = mutant | {name: mutant[name].replace(**{field: value})}
            else:
                mutant = _changed(mutant, *chance.choice(faces), **chance.choice(changes))
        yield mutant


def _families(text):
    return [family.split() for family in text.strip().splitlines()]


_WORDS = _families("""
    NEVER LESS EQUAL LEQUAL GREATER NOTEQUAL GEQUAL ALWAYS
    KEEP ZERO REPLACE INVERT INCR DECR INCR_WRAP DECR_WRAP
    COLOR_BUFFER_BIT STENCIL_BUFFER_BIT DEPTH_BUFFER_BIT
    STENCIL_TEST DEPTH_TEST CULL_FACE
    0 1 2 255
    0xFF 0x00 0x01 0x02 0xFE
    never less equal less-equal greater not-equal greater-equal always
    keep zero replace invert increment-clamp decrement-clamp increment-wrap decrement-wrap
    passOp failOp depthFailOp
    "clear" "load"
""")


def of_code(code):
    """Each line left out, each two neighbours exchanged, and each word replaced by its kin."""
    lines = code.splitlines(keepends=True)
    for at in range(1, len(lines)):
        yield "".join(lines[:at] + lines[at + 1 :])
        yield "".join([*lines[: at - 1], lines[at], lines[at - 1], *lines[at + 1 :]])
    for word in re.finditer(r'"clear"|"load"|(?:GL_)?([\w-]+)', code):
        group = 1 if word[1] else 0
        for family in (each for each in _WORDS if word[group] in each):
            yield from (code[: word.start(group)] + kin + code[word.end() :] for kin in family)
