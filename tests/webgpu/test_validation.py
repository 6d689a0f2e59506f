"""What the specification refuses, with the rules that wgpu lets pass."""

import pytest

import stencillab as sl
from stencillab.webgpu import Device, ValidationError

BOTH = {"format": "depth24plus-stencil8", "depthWriteEnabled": False}
DEPTH = {"depthLoadOp": "clear", "depthStoreOp": "store", "depthClearValue": 1}
STENCIL = {"stencilLoadOp": "clear", "stencilStoreOp": "store"}
MARKS = {"stencilBack": {"passOp": "replace"}}


def with_target(**target):
    return {"fragment": {"targets": [target]}}


@pytest.mark.parametrize(
    ("descriptor", "message"),
    [
        ({"depthStencil": {}}, "depthStencil.format is required"),
        ({"depthStencil": {"format": "depth24-stencil8"}}, "Did you mean 'depth24plus-stencil8'"),
        ({"depthStencil": {"format": "depth24plus"}}, "depthWriteEnabled is required"),
        ({"depthStencil": BOTH | {"depthWriteEnabled": True}}, "depthCompare is required"),
        ({"depthStencil": BOTH | {"stencilBack": {"depthFailOp": "zero"}}}, "depthCompare is req"),
        ({"depthStencil": {"format": "stencil8", "depthWriteEnabled": True}}, "uses depth"),
        ({"depthStencil": BOTH | MARKS | {"format": "depth24plus"}}, "stencilBack tests or writes"),
        ({"depthStencil": BOTH | {"stencilReadMask": ~0}}, "stencilReadMask must be from 0"),
        (
            {"depthStencil": BOTH | {"stencilFrnt": {}}},
            "'stencilFrnt'. Did you mean 'stencilFront'",
        ),
        ({"depth_stencil": {"stencil_frnt": {}}}, "'stencil_frnt'. Did you mean 'stencil_front'"),
        ({"depthStencil": BOTH | {"stencilFront": {"passop": "zero"}}}, "Did you mean 'passOp'"),
        ({"depthStencil": BOTH | {"stencilFront": {"passOp": "incr"}}}, "stencilFront.passOp="),
        ({"depthStencil": BOTH | {"stencilFront": "equal"}}, "stencilFront must be a dict"),
        ({"depthStencil": BOTH | {"depth_write_enabled": True}}, "both spellings"),
        ({"depthStencil": BOTH | {"depthBias": 1}, "primitive": {"topology": "line-list"}}, "bias"),
        ({"primitive": {"cullmode": "back"}}, "Did you mean 'cullMode'"),
        ({"primitive": {"stripIndexFormat": "uint16"}}, "for strips only"),
        ({"vertex": {}}, "nothing to draw to"),
        ({"fragment": {}}, "fragment.targets must be a list"),
        ({"multisample": {"alphaToCoverageEnabled": True}}, "more than one sample"),
        ({"multisample": {"count": 2}}, "multisample.count must be 1 or 4"),
        (
            {
                "vertex": {},
                "depthStencil": BOTH,
                "multisample": {"count": 4, "alphaToCoverageEnabled": True},
            },
            "needs a colour target",
        ),
        (with_target(writeMask=16), r"targets\[0\].writeMask must be from 0 to 15"),
        (with_target(blend={"color": {}}), "blend.alpha is required"),
        (with_target(blend={"color": {"operation": "min"}, "alpha": {}}), "uses no factors"),
    ],
)
def test_refused_pipelines(descriptor, message):
    with pytest.raises(ValidationError, match=message):
        Device(4, 4).createRenderPipeline(descriptor)


@pytest.mark.parametrize(
    "descriptor",
    [
        {"fragment": {"targets": [{}, {}]}},
        {"depthStencil": BOTH | {"depthBias": 2, "depthBiasClamp": 0.1}},
    ],
)
def test_what_is_not_modelled_is_not_ignored(descriptor):
    with pytest.raises(NotImplementedError, match="stencillab"):
        Device(4, 4).createRenderPipeline(descriptor)


@pytest.mark.parametrize(
    ("format", "attachment", "message"),
    [
        ("depth24plus-stencil8", DEPTH, "stencilLoadOp and stencilStoreOp are both required"),
        (
            "stencil8",
            STENCIL | {"stencilReadOnly": True},
            "stencilReadOnly makes stencil read-only",
        ),
        ("stencil8", STENCIL | DEPTH, "'stencil8' has no depth"),
        ("depth24plus", STENCIL | DEPTH, "'depth24plus' has no stencil"),
        ("depth24plus", DEPTH | {"depthClearValue": None}, "depthClearValue is required"),
        ("depth24plus", DEPTH | {"depthClearValue": 1.5}, "from 0 to 1"),
        ("stencil8", STENCIL | {"stencilClearValue": -1}, "stencilClearValue must be from 0"),
        (None, STENCIL, "device has no texture"),
    ],
)
def test_refused_attachments(format, attachment, message):
    with pytest.raises(ValidationError, match=message):
        Device(4, 4, format=format).beginRenderPass({"depthStencilAttachment": attachment})


@pytest.mark.parametrize(
    ("state", "cull", "is_refused"),
    [
        (MARKS, "none", True),
        (MARKS, "front", True),
        (MARKS, "back", False),
        (MARKS | {"stencilWriteMask": 0}, "none", False),
        (MARKS | {"stencilWriteMask": 0x100}, "none", True),
        ({"stencilBack": {"compare": "equal"}}, "none", False),
    ],
)
def test_which_pipelines_write_stencil(state, cull, is_refused):
    device = Device(4, 4)
    pipeline = device.createRenderPipeline(depthStencil=BOTH | state, primitive={"cullMode": cull})
    render_pass = device.beginRenderPass(depthStencilAttachment=DEPTH | {"stencilReadOnly": True})
    error = ""
    try:
        render_pass.setPipeline(pipeline)
    except ValidationError as caught:
        error = str(caught)
    assert ("writes stencil, but stencilReadOnly" in error) == is_refused


def test_refused_commands():
    device = Device(4, 4, format=None)
    with device.beginRenderPass() as render_pass:
        with pytest.raises(ValidationError, match="no pipeline"):
            render_pass.draw(sl.quad())
        render_pass.setPipeline(device.createRenderPipeline(primitive={"topology": "line-list"}))
        with pytest.raises(ValidationError, match="mesh is a triangle-list"):
            render_pass.draw(sl.quad())
        with pytest.raises(ValidationError, match="max_depth"):
            render_pass.setViewport(0, 0, 4, 4, 0.6, 0.5)
        with pytest.raises(NotImplementedError, match="whole pixels"):
            render_pass.setViewport(0.5, 0, 4, 4, 0, 1)
    with pytest.raises(ValidationError, match="has ended"):
        render_pass.end()
    assert not device.scene.steps
