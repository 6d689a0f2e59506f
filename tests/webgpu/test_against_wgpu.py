"""The same descriptors and calls go to stencillab.webgpu and to wgpu.

They keep clear of where wgpu departs from the specification, which docs/webgpu.md lists.
"""

import random

import numpy as np
import pytest
import wgpu

import stencillab as sl
from stencillab import webgpu
from support.real_wgpu import RealDevice

COMPARES, OPS = list(wgpu.CompareFunction), list(wgpu.StencilOperation)
FORMATS = ["stencil8", "depth24plus-stencil8", "depth32float-stencil8", "depth32float"]
FACTORS = [factor for factor in wgpu.BlendFactor if "src1" not in factor]
# wgpu-py finds some faults itself, as a missing key or a number that C cannot hold.
REFUSALS = wgpu.GPUValidationError, KeyError, OverflowError


def some(rng, share, **entries):
    return {key: value for key, value in entries.items() if rng.random() < share}


def random_depth_stencil(rng, format):
    def face():
        ops = {key: rng.choice(OPS) for key in ("fail_op", "depth_fail_op", "pass_op")}
        return some(rng, 0.7, compare=rng.choice(COMPARES), **ops)

    def mask():
        return rng.choice([0, 0x0F, 0x100, 0xFF, 0xFFFFFFFF, rng.randrange(1, 256)])

    state = {"format": format} | some(rng, 0.4, stencil_read_mask=mask(), stencil_write_mask=mask())
    if state.get("stencil_read_mask") == state.get("stencil_write_mask") == 0:
        del state["stencil_read_mask"]  # wgpu would skip the test
    if "stencil" in format or rng.random() < 0.1:
        state |= some(rng, 0.8, stencil_front=face(), stencil_back=face())
    if "depth" in format or rng.random() < 0.1:
        writes = "depth" in format and rng.random() < 0.6  # with no depth, wgpu aborts the process
        state |= {"depth_write_enabled": writes, "depth_compare": rng.choice(COMPARES)}
    return state


def random_pipeline(rng, format, has_color, has_depth_stencil, blends):
    primitive = some(
        rng,
        0.4,
        cull_mode=rng.choice(["none", "front", "back"]),
        front_face=rng.choice(["cw", "ccw"]),
    )
    descriptor = {"primitive": primitive | some(rng, 0.02, strip_index_format="uint16")}
    if has_depth_stencil != (rng.random() < 0.02):
        format = rng.choice(FORMATS) if rng.random() < 0.03 else format
        descriptor["depth_stencil"] = random_depth_stencil(rng, format)
    if has_color != (rng.random() < 0.02):
        target = {"format": "rgba8unorm"} | some(rng, 0.3, write_mask=rng.randrange(16))
        if blends:
            target["blend"] = {
                key: {
                    "operation": rng.choice(["add", "subtract", "reverse-subtract"]),
                    "src_factor": rng.choice(FACTORS),
                    "dst_factor": rng.choice(FACTORS),
                }
                for key in ("color", "alpha")
            }
        descriptor["fragment"] = {"targets": [target]}
    return descriptor


def random_pass(rng, format, has_color, has_depth_stencil):
    def ops(prefix, clear_value):
        return {
            f"{prefix}load_op": rng.choice(["load", "clear"]),
            f"{prefix}store_op": "discard" if rng.random() < 0.15 else "store",
            f"{prefix}clear_value": clear_value,
        }

    color = ops("", tuple(rng.randint(-20, 275) / 255 for _ in range(4)))
    descriptor = {"color_attachments": [color] if has_color else []}
    attachment = {}
    values = {
        "depth": rng.choice([1.0, 1.0, 1.0, rng.randrange(1, 36, 2) / 32]),
        "stencil": rng.choice([0, 1, 255, 256, 0x1FE, rng.randrange(256)]),
    }
    for aspect in (aspect for aspect in values if aspect in format):
        if rng.random() < 0.12:
            attachment[f"{aspect}_read_only"] = True
        else:
            attachment |= ops(f"{aspect}_", values[aspect])
            if rng.random() < 0.03:
                del attachment[aspect + rng.choice(["_load_op", "_store_op"])]
    if attachment.get("depth_store_op") == attachment.get("stencil_store_op") == "discard":
        # If the load ops differed, wgpu would leave no zeros.
        attachment["depth_load_op"] = attachment["stencil_load_op"] = rng.choice(["load", "clear"])
    return descriptor | ({"depth_stencil_attachment": attachment} if has_depth_stencil else {})


def random_commands(rng, width, height, pipeline):
    """A pipeline, maybe some settings, and triangles with corners on the half-pixel grid."""
    x, y = rng.randrange(width // 2), rng.randrange(height // 2)
    box = x, y, rng.randint(1, width - x + 1), rng.randint(1, height - y)
    reference = rng.choice([0, 1, 1, 2, 255, 256, 257, 2**32 - 1, rng.randrange(256)])
    chances = [
        (0.97, "set_pipeline", pipeline),
        (0.6, "set_stencil_reference", reference),
        (0.01, "set_stencil_reference", -1),
        (0.2, "set_scissor_rect", *box),
        (1, "set_blend_constant", tuple(rng.randrange(256) / 255 for _ in range(4))),
    ]
    left, top = rng.randint(-2, 2), rng.randint(-2, 2)
    chances.append((0.2, "set_viewport", left, top, width, height, 0, 1))
    corners = [
        (rng.randint(0, 2 * width) / width - 1, rng.randint(0, 2 * height) / height - 1, z)
        for z in [rng.randint(-1, 17) / 16 for _ in range(rng.randint(1, 6))]
        for _ in range(3)
    ]
    commands = [command for chance, *command in chances if rng.random() < chance]
    return [*commands, ("draw", sl.Mesh(corners), [rng.randrange(256) / 255 for _ in range(4)])]


def refusal(device, errors, descriptor, commands):
    """Runs one pass, and returns the error if it is refused."""
    try:
        with device.begin_render_pass(**descriptor) as render_pass:
            for name, *arguments in commands:
                if name == "set_pipeline":
                    render_pass.set_pipeline(device.create_render_pipeline(**arguments[0]))
                elif name == "draw":
                    render_pass.draw(arguments[0], color=arguments[1])
                else:
                    getattr(render_pass, name)(*arguments)
    except errors as error:
        return error
    return None


def run_passes(seed):
    """Returns, for each pass, whether it was accepted."""
    rng = random.Random(seed)
    width, height, format = rng.randint(4, 40), rng.randint(4, 40), FORMATS[seed % 4]
    blends = seed % 5 == 4
    ours, real = (kind(width, height, format=format) for kind in (webgpu.Device, RealDevice))
    accepted = []
    for _ in range(8):
        kind = format, rng.random() < 0.8, rng.random() < 0.93
        descriptor = real.complete_pass(random_pass(rng, *kind))
        commands = []
        for _ in range(rng.randint(1, 3)):
            pipeline = real.complete_pipeline(random_pipeline(rng, *kind, blends))
            commands += random_commands(rng, width, height, pipeline)
        our_error = refusal(ours, webgpu.ValidationError, descriptor, commands)
        their_error = refusal(real, REFUSALS, descriptor, commands)
        assert (our_error is None) == (their_error is None), our_error or their_error
        accepted.append(our_error is None)

        tolerances = {"color": 3 * blends}
        if "stencil" in format:
            tolerances["stencil"] = 0
        if "depth" in format and "depth_stencil_attachment" in descriptor and accepted[-1]:
            tolerances["depth"] = 1e-6
        for plane, tolerance in tolerances.items():
            drawn = getattr(ours.framebuffer, plane).astype(float)
            np.testing.assert_allclose(drawn, real.read(plane), 0, tolerance, err_msg=plane)
    np.testing.assert_array_equal(ours.scene.render().stencil, ours.framebuffer.stencil)
    return accepted


def test_random_passes_are_accepted_alike_and_give_the_same_buffers():
    accepted = [verdict for seed in range(20) for verdict in run_passes(seed)]
    assert 0.2 < np.mean(accepted) < 0.8


@pytest.mark.parametrize(
    ("bias", "depth_range"),
    [({"depth_bias": 5000}, (0, 1)), ({"depth_bias_slope_scale": -2}, (0, 1)), ({}, (0.25, 0.5))],
)
def test_depth_bias_and_range_on_a_slope(bias, depth_range):
    ours, real = (kind(16, 8, format="depth32float") for kind in (webgpu.Device, RealDevice))
    state = {"format": "depth32float", "depth_write_enabled": True, "depth_compare": "less"}
    ops = {"depth_load_op": "clear", "depth_store_op": "store", "depth_clear_value": 1.0}
    descriptor = real.complete_pass({"color_attachments": [], "depth_stencil_attachment": ops})
    commands = [
        ("set_pipeline", real.complete_pipeline({"depth_stencil": state | bias})),
        ("set_viewport", 0, 0, 16, 8, *depth_range),
        ("draw", sl.Mesh([(-1, -1, 0.55), (1, -1, 0.85), (-1, 1, 0.65)]), (1, 1, 1, 1)),
    ]
    for device in (ours, real):
        assert refusal(device, (), descriptor, commands) is None
    np.testing.assert_allclose(ours.framebuffer.depth, real.read("depth"), 0, 1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_multisampled_passes_are_accepted_alike_and_give_the_same_samples(seed):
    rng, format = random.Random(seed), "depth24plus-stencil8"
    samples = 1 if seed == 0 else 4
    ours, real = (
        kind(32, 16, format=format, samples=samples) for kind in (webgpu.Device, RealDevice)
    )
    for _ in range(8):
        descriptor = random_pass(rng, format, True, True)
        descriptor["color_attachments"][0] |= some(rng, 0.6, resolve_target=True)
        pipeline = random_pipeline(rng, format, True, True, False)
        pipeline["multisample"] = {"count": rng.choice([4] * 8 + [1, 3])} | some(
            rng, 0.4, mask=rng.randrange(16), alpha_to_coverage_enabled=True
        )
        commands = random_commands(rng, 32, 16, real.complete_pipeline(pipeline))
        # Mesa 22.3 lets samples out of a scissor box or a viewport.
        commands = [
            each for each in commands if each[0] not in ("set_scissor_rect", "set_viewport")
        ]
        descriptor = real.complete_pass(descriptor)
        our_error = refusal(ours, webgpu.ValidationError, descriptor, commands)
        their_error = refusal(real, REFUSALS, descriptor, commands)
        assert (our_error is None) == (their_error is None), our_error or their_error
        np.testing.assert_array_equal(ours.framebuffer.stencil, real.read("stencil"))
        np.testing.assert_array_equal(ours.framebuffer.color, real.read("color"))
        np.testing.assert_allclose(ours.resolve_target.color, real.read("resolved"), atol=1)
