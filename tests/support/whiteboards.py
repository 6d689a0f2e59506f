"""Seven classic techniques, posed as whiteboard examples with every stencil field unknown."""

import stencillab as sl


def examples(show, hide):
    return [sl.Example(ray, True) for ray in show] + [sl.Example(ray, False) for ray in hide]


CLIPPING = (
    [sl.Pass("mask"), sl.Pass("content")],
    examples(
        show=["mask content", "mask mask content", "mask content content"],
        hide=["content", "content content", "mask"],
    ),
)

# A closed object, and then an enlarged copy of it.
OUTLINE = (
    [sl.Pass("object"), sl.Pass("copy")],
    examples(
        show=["+copy -copy", "+copy -copy +copy -copy"],
        hide=["+copy +object -object -copy", "+copy +object -object +object -object -copy"],
    ),
)

# A path is drawn as a fan of triangles, which face either way, and is then covered.
EVEN_ODD = (
    [sl.Pass("fan"), sl.Pass()],
    examples(
        show=["+fan", "-fan", "+fan +fan +fan", "+fan +fan -fan", "+fan -fan -fan"],
        hide=["", "+fan -fan", "+fan +fan", "-fan -fan", "+fan +fan +fan -fan"],
    ),
)

NON_ZERO = (
    [sl.Pass("fan"), sl.Pass()],
    examples(
        show=["+fan", "-fan", "+fan +fan", "-fan -fan", "+fan +fan -fan", "+fan -fan -fan"],
        hide=["", "+fan -fan", "+fan +fan -fan -fan"],
    ),
)

# The light shows on the wall outside the shadow volumes V. A ray that starts with a back face
# comes from a camera that is itself in shadow.
DEPTH_FAIL_SHADOWS = (
    [
        sl.Pass("wall", depth_compare="less", depth_write=True, stencil=sl.Stencil()),
        sl.Pass("V", depth_compare="less"),
        sl.Pass("wall", depth_compare="equal", label="light"),
    ],
    examples(
        show=["wall", "+V -V wall", "wall +V -V", "-V wall", "wall +V +V -V -V", "-V wall +V -V"],
        hide=["+V wall -V", "wall -V", "+V +V wall -V -V", "+V +V -V wall -V", "+V wall +V -V -V"],
    ),
)

# A shape may overlap itself, and without the deeper rays a mere count would fit the examples.
A_AND_B_NOT_C = (
    [sl.Pass("A"), sl.Pass("B"), sl.Pass("C"), sl.Pass()],
    examples(
        show=["A B", "A A B", "A B B"],
        hide=["", "A", "B", "C", "A C", "B C", "A B C", "A B C C", "A A B B C"]
        + [" ".join(shape * layers) for shape in "AB" for layers in (2, 3, 4)],
    ),
)

# Red shows where the ray enters a second solid before it has left the first.
VOLUME_INTERSECTION = (
    [
        sl.Pass("S", label="backs", cull="front", depth_compare="less-equal", depth_write=True),
        sl.Pass("S", label="fronts", cull="back", depth_compare="less-equal"),
        sl.Pass("S", label="red", cull="back", depth_compare="less-equal"),
    ],
    examples(
        show=["+S +S -S -S", "+S +S +S -S -S -S", "+S +S -S -S +S -S", "+S +S -S +S -S -S"],
        hide=["+S -S", "+S -S +S -S", "+S -S +S -S +S -S"],
    ),
)

PROBLEMS = {
    "clipping": CLIPPING,
    "outline": OUTLINE,
    "even-odd fill": EVEN_ODD,
    "non-zero fill": NON_ZERO,
    "depth-fail shadows": DEPTH_FAIL_SHADOWS,
    "in A and B but not C": A_AND_B_NOT_C,
    "volume intersection": VOLUME_INTERSECTION,
}
