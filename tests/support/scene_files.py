"""A scene that uses every feature, and ways to take its file apart."""

import json
import zipfile
from pathlib import Path

import numpy as np

import stencillab as sl

# Written once, from `every_feature_of_version_1()`, and never again: it stands for old files.
VERSION_1 = Path(__file__).parents[1] / "scene_files" / "version-1.scene"


def every_feature():
    """Version 1's features, with those that version 2 added."""
    scene = every_feature_of_version_1()
    first, second, third, *rest = scene.steps
    state = third.state.replace(depth_range=(0.75, 0.125), tie_rule="bottom-left", subpixel_bits=4)
    state = state.replace(clamp_bias=True, multisample=False, sample_mask=5, alpha_to_coverage=True)
    third = third.replace(state=state, discards=[(1, 20, 8), (0, 9, 14)])
    return scene.with_steps([first, second, third, *rest])


def every_feature_of_version_1():
    """Only exact arithmetic goes into this, so it is the same scene on every machine."""
    rows, columns = np.mgrid[:24, :32]
    scene = sl.Scene(32, 24)
    scene._api = "webgl"
    scene.clear(
        np.dstack([columns * 8, rows * 10, rows + columns, 255 - rows]).astype(np.uint8),
        1 - columns / 128,
        (rows // 6 + columns // 8) % 4,
        label="arrays",
    )
    scene.clear(
        "#204060", 0.5, 0xA5, stencil_write_mask=0x0F, color_mask="rb", scissor=(1, 2, 5, 4)
    )
    panel = sl.Mesh(
        [[-0.75, -0.75, 0.25], [0.75, -0.75, 0.5], [-0.75, 0.75, 0.25], [0.75, 0.75, 1.25]],
        topology="triangle-strip",
        colors=[[1, 0.5, 0.5, 1], [0.5, 1, 0.5, 0.75], [0.5, 0.5, 1, 0.5], [1, 1, 1, 1]],
        normals=[[0, 0, 1], [0.5, 0, 1], [0, 0.5, 1], [0.5, 0.5, 1]],
        uvs=[[0, 0], [2, 0], [0, 2], [2, 2]],
    )
    texels = (np.arange(48).reshape(3, 4, 4) * 37 % 256).astype(np.uint8)
    tiled = sl.Texture(texels, filter="nearest", wrap="repeat")
    everything = sl.State(
        stencil=sl.Stencil(
            compare="less-equal",
            ref=0x41,
            fail_op="invert",
            depth_fail_op="decrement-wrap",
            pass_op="replace",
            read_mask=0x03,
            write_mask=0x7F,
        ),
        stencil_back=sl.Stencil(compare="not-equal", ref=2, pass_op="increment-clamp"),
        depth_compare="less",
        depth_write=True,
        cull="front",
        front_face="cw",
        color_mask="rga",
        scissor=(2, 1, 27, 21),
        viewport=(-1, 1, 34, 22),
        blend=sl.Blend(
            src_factor="constant",
            dst_factor="one-minus-src-alpha",
            operation="subtract",
            alpha_src_factor="one",
            alpha_dst_factor="dst-alpha",
            alpha_operation="max",
            constant=(1, 0.875, 0.75, 0.5),
        ),
        discard_below=0.125,
        discard_above=0.875,
        depth_bias=64,
        depth_bias_slope=-1.5,
        depth_clamp=True,
        clip_planes=[(1, 1, 0, 1), (-1, 0, 0, 0.625)],
        point_size=3,
        line_width=2,
    )
    sun = sl.Phong(direction=(0, 1, 2), ambient=(0.5, 0.25, 0.5), shininess=8, two_sided=True)
    lamp = sl.Phong(position=(1, 1, 2), diffuse=0.5, specular=(1, 0.5, 0))
    scene.draw(panel, everything, texture=tiled, lighting=sun, label='état "1"\n\U0001f3a8')
    scene.draw(
        panel,
        everything.replace(cull="none", front_face="ccw", stencil_back=None, blend="alpha"),
        color=(1, 0.75, 0.5, 0.875),
        transform=sl.scale(0.5),
        model=[sl.translate(-0.5, 0.5, 0), sl.translate(0.25, -0.5, -0.125)],
        texture=sl.Texture(texels),
        lighting=lamp,
    )
    count = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"), point_size=3, line_width=2)
    scene.draw(panel, count, transform=[sl.scale(0.25), sl.scale(0.125)], texture=tiled)
    scene.draw(sl.Mesh([[1, 22], [30, 20]], space="pixel", topology="line-list"), count)
    scene.draw(sl.Mesh([[1.5, 1.5, 0.5, 2]], topology="point-list"), count, color="red")
    scene.draw((rows == 0) & (columns > 20), count, color="blue", label="coverage")
    scene.draw(sl.Mesh([]), label="")
    first, second, third, fourth, *rest = scene.steps
    refs = {"written_ref": 321, "written_ref_back": -1, "stencil_test_disabled": False, "by": "x"}
    off = {
        "stencil_test_disabled": True,
        "disabled_front": "equal 1 keep zero invert 15 240",
        "disabled_back": "never 2 replace keep keep 255 255",
        "ref_unset": True,
    }
    return scene.with_steps(
        [
            first.replace(_notes={"history_start": True}),
            second.replace(_notes={"discard": False, "depth_masked": True}),
            third.replace(_notes=refs),
            fourth.replace(_notes=off),
            *rest,
        ]
    )


def unpack(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("scene.json")), archive.read("arrays.bin")


def pack(path, description, data, compression=zipfile.ZIP_STORED):
    text = description if isinstance(description, bytes) else json.dumps(description)
    with zipfile.ZipFile(path, "w", compression) as archive:
        archive.writestr("scene.json", text)
        archive.writestr("arrays.bin", data)
    return path
