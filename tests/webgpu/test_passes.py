import pickle

import numpy as np
import pytest
import wgpu

import stencillab as sl
from stencillab.webgpu import Device, GPUColorWrite, ValidationError

EVERYWHERE = sl.rect(0, 0, 4, 1)
MARKS = {"format": "stencil8", "stencilFront": {"passOp": "replace"}}


def begin(device, load="clear", store="store", value=0, **more):
    attachment = {"stencilLoadOp": load, "stencilStoreOp": store, "stencilClearValue": value}
    return device.beginRenderPass({"depthStencilAttachment": attachment | more})


def test_both_spellings_make_the_same_draw():
    in_javascript = {
        "label": "mask",
        "layout": "auto",
        "vertex": {"module": object(), "entryPoint": "vs", "buffers": []},
        "fragment": {"targets": [{"format": "bgra8unorm", "writeMask": GPUColorWrite.RED | 8}]},
        "primitive": {"cullMode": "back", "frontFace": "cw", "unclippedDepth": True},
        "depthStencil": MARKS | {"stencilWriteMask": 0x0F, "depthBiasSlopeScale": 1.5},
    }
    mask = wgpu.ColorWrite.RED | wgpu.ColorWrite.ALPHA
    in_wgpu_py = wgpu.RenderPipelineDescriptor(
        label="mask",
        layout=wgpu.AutoLayoutMode.auto,
        vertex=wgpu.VertexState(module=object(), entry_point="vs"),
        fragment=wgpu.FragmentState(
            module=object(), targets=[wgpu.ColorTargetState(format="bgra8unorm", write_mask=mask)]
        ),
        primitive={"cull_mode": wgpu.CullMode.back, "front_face": "cw", "unclipped_depth": True},
        depth_stencil=wgpu.DepthStencilState(
            format=wgpu.TextureFormat.stencil8,
            stencil_front=wgpu.StencilFaceState(pass_op=wgpu.StencilOperation.replace),
            stencil_write_mask=0x0F,
            depth_bias_slope_scale=1.5,
        ),
    )
    expected = sl.State(
        stencil=sl.Stencil(pass_op="replace", write_mask=0x0F),
        stencil_back=sl.Stencil(write_mask=0x0F),
        cull="back",
        front_face="cw",
        depth_clamp=True,
        depth_bias_slope=1.5,
        color_mask="ra",
    )
    for api, descriptor in [("webgpu", in_javascript), ("wgpu-py", in_wgpu_py)]:
        device = Device(4, 1, format="stencil8")
        with begin(device) as render_pass:
            render_pass.set_pipeline(device.create_render_pipeline(**descriptor))
            render_pass.draw(EVERYWHERE)
        draw = device.scene.steps[-1]
        assert (draw.state, draw.label, device.scene._api) == (expected, "mask", api)


def test_the_reference_wraps_and_starts_at_zero_in_each_pass():
    device = Device(4, 1, format="stencil8")
    pipeline = device.createRenderPipeline({"depthStencil": MARKS})
    with begin(device, value=0x109) as render_pass:
        render_pass.setPipeline(pipeline)
        render_pass.setStencilReference(258)
        render_pass.draw(sl.rect(0, 0, 2, 1))
    with begin(device, "load") as render_pass:
        render_pass.setPipeline(pipeline)
        render_pass.draw(sl.rect(1, 0, 2, 1))
    assert device.framebuffer.stencil.tolist() == [[2, 0, 0, 9]]
    notes = [step._notes for step in device.scene.steps]
    assert notes == [{}, {"written_ref": 258, "written_ref_back": 258}, {"ref_unset": True}]


def test_discard_leaves_zeros_whatever_was_loaded():
    device = Device(4, 1)
    begin(device, "clear", "discard", 5, depthLoadOp="load", depthStoreOp="discard").end()
    assert not device.framebuffer.stencil.any()
    assert device.scene.steps[-1]._notes == {"discard": True}


def test_the_test_still_runs_when_both_masks_are_zero():
    device = Device(4, 1, format="stencil8")
    never = {"stencilFront": {"compare": "never"}, "stencilReadMask": 0, "stencilWriteMask": 0}
    with begin(device) as render_pass:
        render_pass.setPipeline(device.createRenderPipeline(depthStencil=MARKS | never))
        render_pass.draw(EVERYWHERE)
    assert not device.framebuffer.color.any()


def test_the_viewport_maps_depth_and_still_clips():
    device = Device(4, 1)
    depth = {"depthLoadOp": "clear", "depthStoreOp": "store", "depthClearValue": 1}
    state = {"format": "depth24plus-stencil8", "depthWriteEnabled": True, "depthCompare": "always"}
    with begin(device, **depth) as render_pass:
        render_pass.setPipeline(device.createRenderPipeline(depthStencil=state))
        render_pass.setViewport(0, 0, 4, 1, 0.25, 0.5)
        for x, z in enumerate([-0.5, 0, 0.5, 1.5]):
            render_pass.draw(sl.rect(x, 0, 1, 1, z=z))
    assert device.framebuffer.depth.tolist() == [[1, 0.25, 0.375, 1]]


def test_a_clear_colour_may_be_a_dict():
    device = Device(1, 1, format=None)
    color = {"r": 1, "g": 0.2, "b": -3, "a": 2}
    attachment = {"view": None, "clearValue": color, "loadOp": "clear", "storeOp": "store"}
    device.beginRenderPass({"colorAttachments": [attachment]}).end()
    assert device.framebuffer.color.ravel().tolist() == [255, 51, 0, 255]


def test_a_forgotten_end_is_reported_once():
    device = Device(4, 1, format="stencil8")
    begin(device, value=1)
    with pytest.raises(ValidationError, match="still open"):
        device.framebuffer.copy()
    with pytest.raises(ValidationError, match="not ended"):
        begin(device)
    begin(device, "load").end()
    assert not device.framebuffer.stencil.any()


def test_a_pass_that_was_left_after_an_error_does_not_block_the_next():
    device = Device(4, 1, format="stencil8")
    with pytest.raises(ValidationError, match="reference must be from 0"):
        begin(device, value=1).setStencilReference(-1)
    begin(device, value=2).end()
    assert device.framebuffer.stencil.tolist() == [[2] * 4]


def test_a_long_loop_keeps_a_short_scene():
    device = Device(4, 1, format="stencil8")
    counts = {"format": "stencil8", "stencilFront": {"passOp": "increment-wrap"}}
    pipeline = pickle.loads(pickle.dumps(device.createRenderPipeline(depthStencil=counts)))
    descriptor = {
        "colorAttachments": [{"loadOp": "clear", "storeOp": "store"}],
        "depthStencilAttachment": {"stencilLoadOp": "load", "stencilStoreOp": "store"},
    }
    for _ in range(300):
        with device.beginRenderPass(descriptor) as render_pass:
            render_pass.setPipeline(pipeline)
            render_pass.draw(EVERYWHERE)
    scene = pickle.loads(pickle.dumps(device)).scene
    assert len(scene.steps) < 70
    np.testing.assert_array_equal(scene.render().stencil, [[300 % 256] * 4])


def test_a_resolve_comes_before_the_store_op_and_may_go_to_a_framebuffer():
    device, own = Device(2, 1, format=None, samples=4), sl.Framebuffer(2, 1)
    pipeline = device.createRenderPipeline(multisample={"count": 4})
    for view in (own, "any view"):
        colors = {"loadOp": "clear", "storeOp": "discard", "resolveTarget": view}
        with device.beginRenderPass(colorAttachments=[colors]) as render_pass:
            render_pass.setPipeline(pipeline)
            render_pass.draw(sl.rect(0, 0, 1.5, 1))
    assert (
        own.color[0, :, 0].tolist() == device.resolve_target.color[0, :, 0].tolist() == [255, 128]
    )
    assert not device.framebuffer.color.any()
    with pytest.raises(ValidationError, match="must be 2x1 with one sample"):
        device.beginRenderPass(colorAttachments=[colors | {"resolveTarget": device.framebuffer}])


def test_a_pass_with_more_draws_than_it_allows_is_dropped():
    device = Device(1, 1, format=None)
    render_pass = device.beginRenderPass(maxDrawCount=1)
    render_pass.setPipeline(device.createRenderPipeline())
    for _ in range(2):
        render_pass.draw(sl.rect(0, 0, 1, 1))
    with pytest.raises(ValidationError, match="2 draws, which is over its maxDrawCount of 1"):
        render_pass.end()
    assert not device.framebuffer.color.any()


@pytest.mark.parametrize(("bias", "depth"), [(2**24, 0.5), (-(2**24), 0.25)])
def test_biased_depth_stays_in_the_viewports_range(bias, depth):
    device = Device(40, 40, format="depth32float")
    state = {"format": "depth32float", "depthWriteEnabled": True, "depthCompare": "always"}
    ops = {"depthLoadOp": "clear", "depthClearValue": 0, "depthStoreOp": "store"}
    with device.beginRenderPass(depthStencilAttachment=ops) as render_pass:
        render_pass.setViewport(0, 0, 40, 40, 0.25, 0.5)
        render_pass.setPipeline(
            device.createRenderPipeline(depthStencil=state | {"depthBias": bias})
        )
        render_pass.draw(sl.quad(z=0.5))
    assert (device.framebuffer.depth == depth).all()
