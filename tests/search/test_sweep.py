"""A sweep is held against a plain loop of renders."""

import itertools
import pickle

import numpy as np
import pytest

import stencillab as sl

PLANES = ("stencil", "color", "depth")
SIZE = 20


def random_stencil(rng):
    ops = {name: rng.choice(list(sl.Op)) for name in ("fail_op", "depth_fail_op", "pass_op")}
    return sl.Stencil(
        compare=rng.choice(list(sl.Compare)),
        ref=rng.choice([0, 1, 2, 255]),
        read_mask=rng.choice([255, 255, 1]),
        write_mask=rng.choice([255, 255, 6]),
        **ops,
    )


def stripes(fragments):
    return fragments.color[:, ::-1], fragments.x % 3 == 0


def add_random_draw(scene, rng, label=None):
    count = 3 * rng.integers(1, 7)
    positions = np.column_stack([rng.uniform(-1.3, 1.3, (count, 2)), rng.random(count)])
    if rng.random() < 0.4:
        positions[:, 2] = np.repeat(rng.choice([0.25, 0.5], count // 3), 3)  # ties in depth
    colors = rng.random((count, 4)) if rng.random() < 0.5 else None
    state = sl.State(
        stencil=random_stencil(rng),
        stencil_back=random_stencil(rng) if rng.random() < 0.5 else None,
        depth_compare=rng.choice(list(sl.Compare)),
        depth_write=rng.random() < 0.6,
        cull=rng.choice(["none", "none", "front", "back"]),
        color_mask=rng.choice(["rgba", "rgba", "rb", ""]),
        blend=rng.choice([None, None, "alpha", "additive"]),
        discard_below=rng.choice([None, None, 0.3]),
        scissor=(3, 2, 12, 30) if rng.random() < 0.2 else None,
    )
    scene.draw(
        sl.Mesh(positions, colors=colors),
        state,
        color=rng.random(4),
        lighting=sl.Phong() if rng.random() < 0.2 else None,
        shader=stripes if rng.random() < 0.15 else None,
        label=label,
    )


def add_random_clear(scene, rng):
    shape = (scene.height, scene.width)
    planes = {
        "color": [None, rng.random(4), rng.integers(0, 256, (*shape, 4), np.uint8)],
        "depth": [None, 0.5, rng.random(shape)],
        "stencil": [None, 1, rng.integers(0, 4, shape)],
    }
    scene.clear(
        **{name: options[rng.integers(3)] for name, options in planes.items()},
        stencil_write_mask=rng.choice([255, 1]),
        color_mask=rng.choice(["rgba", "g"]),
        scissor=[None, (-2, 5, 11, 40), (50, 0, 4, 4)][rng.integers(3)],
    )


def random_scene(rng):
    scene = sl.Scene(SIZE + 3, SIZE, stencil=rng.random() < 0.95)
    for label in [None] * rng.integers(3) + ["swept"] + [None] * rng.integers(4):
        if label is None and rng.random() < 0.3:
            add_random_clear(scene, rng)
        else:
            add_random_draw(scene, rng, label)
    return scene


def render_with(scene, index, face, configuration):
    steps = list(scene.steps)
    own = {k: v for k, v in configuration.items() if k in ("cull", "depth_compare", "depth_write")}
    changes = {k: v for k, v in configuration.items() if k not in own}
    front, back = steps[index].state.faces
    state = steps[index].state.replace(
        stencil=front if face == "back" else front.replace(**changes),
        stencil_back=back if face == "front" else back.replace(**changes),
        **own,
    )
    steps[index] = steps[index].replace(state=state)
    return state, scene.with_steps(steps).render()


def contents(framebuffer):
    return b"".join(getattr(framebuffer, plane).tobytes() for plane in PLANES)


def lengthened(scene, rng):
    """With so many layers after the swept draw that they are rendered, and not recorded."""
    for _ in range(8):
        add_random_draw(scene, rng)
    for _ in range(40):
        state = sl.State(stencil=random_stencil(rng).replace(write_mask=2), blend="alpha")
        scene.draw(sl.quad(z=rng.random()), state, color=(*rng.random(3), 0.02))
    return scene.with_steps(
        s.replace(shader=None) if isinstance(s, sl.Draw) else s for s in scene.steps
    )


@pytest.mark.parametrize("seed", range(80))
def test_equals_a_loop_of_renders_and_groups_exactly_the_equal_results(seed):
    rng = np.random.default_rng(seed)
    scene = random_scene(rng) if seed < 60 else lengthened(random_scene(rng), rng)
    others = {
        "ref": [0, 1, 200],
        "fail_op": ["keep", "invert"],
        "depth_fail_op": ["keep", "decrement-wrap"],
        "pass_op": ["zero", "replace", "increment-clamp"],
        "read_mask": [1, 255],
        "write_mask": [0, 3],
        "cull": ["none", "front", "both"],
        "depth_write": [True, False],
        "depth_compare": ["always", "less", "equal"],
    }
    axes = {"compare": ["never", "less", "equal", "always"]}
    axes |= {str(name): others[name] for name in rng.choice(list(others), 2, replace=False)}
    face = rng.choice(["both", "both", "front", "back"])
    result = sl.sweep(scene, "swept", face=face, **axes)

    group_of_contents = {}
    for place in np.ndindex(result.shape):
        configuration = {name: axes[name][at] for name, at in zip(axes, place, strict=True)}
        state, expected = render_with(scene, result.step, face, configuration)
        assert contents(result.at(**configuration)) == contents(expected)
        is_first = contents(expected) not in group_of_contents
        number = group_of_contents.setdefault(contents(expected), len(group_of_contents))
        assert result.group_index[place] == number
        if is_first:
            assert result.groups[number].configurations[0] == configuration
            assert result.groups[number].state == state
    assert len(result.groups) == len(group_of_contents)


@pytest.fixture
def scene():
    scene = sl.Scene(8, 6)
    scene.clear(stencil=np.tile(np.arange(8), (6, 1)), label="start")
    scene.draw(sl.rect(0, 0, 8, 3), color="red", label="top")
    return scene


def test_planes_index_like_an_array(scene):
    result = sl.sweep(scene, -1, compare=..., pass_op=["keep", "invert"], ref=3)
    assert result.axes["compare"] == tuple(sl.Compare)
    for plane in PLANES:
        renders = [
            render_with(scene, 1, "both", dict(zip(result.axes, values, strict=True)))[1]
            for values in itertools.product(*result.axes.values())
        ]
        whole = np.array([getattr(each, plane) for each in renders])
        whole = whole.reshape(8, 2, 1, *whole.shape[1:])
        lazy = getattr(result, plane)
        assert (lazy.shape, lazy.dtype) == (whole.shape, whole.dtype)
        for index in (..., 2, (1, 1, 0), np.s_[::-2, 1], np.s_[..., 1], np.s_[3, :, 0, 1:4, 2]):
            np.testing.assert_array_equal(lazy[index], whole[index], strict=True)
        np.testing.assert_array_equal(np.asarray(lazy), whole)
    with pytest.raises(TypeError, match=r"sweep\.at"):
        result.stencil["less"]
    with pytest.raises(IndexError):
        result.stencil[0, 0, 0, 0, 0, 0]


def test_shades_each_fragment_once(scene):
    shaded = []
    scene.draw(sl.rect(0, 0, 8, 6), shader=lambda batch: shaded.append(len(batch)) or batch.color)
    result = sl.sweep(scene, "top", compare=..., pass_op=...)
    assert len([group.framebuffer for group in result.groups]) > 1
    assert sum(shaded) == 48


def test_a_pixel_may_have_more_fragments_than_a_word_has_bits():
    scene = sl.Scene(2, 2)
    layers = np.array([sl.translate(0, 0, z) for z in np.linspace(0.9, 0.1, 150)])
    counts = sl.State(stencil=sl.Stencil(pass_op="increment-clamp"), depth_write=True)
    scene.draw(sl.quad(), counts, transform=layers)
    result = sl.sweep(scene, 0, compare="greater", ref=[1, 64, 65, 140])
    for ref in result.axes["ref"]:
        expected = render_with(scene, 0, "both", {"compare": "greater", "ref": ref})[1]
        assert contents(result.at(ref=ref)) == contents(expected)


def test_prints_and_pickles(scene):
    result = sl.sweep(scene, "top", compare=["never", "less", "not-equal"])
    assert "2 distinct results" in repr(result)
    assert str(result).splitlines()[-1].split() == ["1", "2", "0-7", "compare=less"]
    copy = pickle.loads(pickle.dumps(result))
    assert contents(copy.at(compare="less")) == contents(result.at(compare="less"))


@pytest.mark.parametrize(
    ("step", "values", "message"),
    [
        ("top", {}, "name a field"),
        ("top", {"passop": ...}, "Did you mean 'pass_op'"),
        ("top", {"compare": ["lss"]}, "Did you mean 'less'"),
        ("top", {"ref": []}, "no values"),
        ("top", {"ref": [256]}, "does not fit"),
        ("top", {"ref": itertools.count()}, "too many"),
        ("top", {"ref": ..., "read_mask": ..., "write_mask": ...}, "16,777,216 configurations"),
        ("start", {"ref": ...}, "is a clear"),
        ("tap", {"ref": ...}, "Did you mean 'top'"),
    ],
)
def test_refuses_bad_input(scene, step, values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        sl.sweep(scene, step, **values)


def test_at_names_what_is_missing(scene):
    result = sl.sweep(scene, "top", compare=..., ref=[1, 2])
    with pytest.raises(TypeError, match="each of compare, ref"):
        result.at(ref=1)
    with pytest.raises(ValueError, match="ref=3 was not swept"):
        result.at(compare="less", ref=3)
