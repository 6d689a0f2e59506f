"""Turns a RenderDoc capture into a stencillab one. It needs only RenderDoc and Python 3.6.

With a Python that has the `renderdoc` module:

    python3 renderdoc_export.py frame.rdc frame.capture [FIRST_EVENT LAST_EVENT]

In qrenderdoc: open the capture, choose Window > Python Shell > Run Scripts, open this file and run
it. The result is written beside the .rdc file. For a part of the frame, edit EVENTS below.

OpenGL, OpenGL ES and Vulkan are tested with RenderDoc 1.24. Direct3D is mapped from RenderDoc's
API, and has never been run.
"""

import array
import contextlib
import json
import os
import re
import struct
import sys
import traceback
import zipfile
from typing import Any, Callable, Dict, Iterator, List, NamedTuple, Optional, Tuple

import renderdoc as rd

EVENTS = (0, 2**32)  # the first and the last

Fields = Dict[str, Any]
Planes = List[bytes]  # one for each sample
COMPARES = {
    "Never": "never",
    "AlwaysTrue": "always",
    "Less": "less",
    "LessEqual": "less-equal",
    "Greater": "greater",
    "GreaterEqual": "greater-equal",
    "Equal": "equal",
    "NotEqual": "not-equal",
}
OPS = {
    "Keep": "keep",
    "Zero": "zero",
    "Replace": "replace",
    "Invert": "invert",
    "IncSat": "increment-clamp",
    "DecSat": "decrement-clamp",
    "IncWrap": "increment-wrap",
    "DecWrap": "decrement-wrap",
}
CULLS = {"NoCull": "none", "Front": "front", "Back": "back", "FrontAndBack": "both"}
OVERWRITING_USES = ("Clear", "Copy", "CopyDst", "ResolveDst", "CPUWrite")
SAMPLE_COUNTS = (1, 2, 4, 8)
NOTHING = rd.ResourceId.Null()


def name_of(kind: Any, value: Any) -> str:
    """Some fields give a member of an enumeration, and some its number."""
    return str(kind(value).name)


def field(owner: Any, *names: str) -> Any:
    """The first that this version of RenderDoc has."""
    return next(getattr(owner, name) for name in names if hasattr(owner, name))


def plain(item: Any) -> Any:
    """An item of the structured file, which holds each call's arguments, as Python values."""
    kind = name_of(rd.SDBasic, item.type.basetype)
    children = map(item.GetChild, range(item.NumChildren()))
    if kind in ("Chunk", "Struct"):
        return {child.name: plain(child) for child in children}
    if kind == "Array":
        return list(map(plain, children))
    if kind == "Float":
        return item.AsFloat()
    return item.AsString() if kind in ("Enum", "String") else item.AsInt()


# The capture file


class Arrays:
    """The bytes of arrays.bin."""

    def __init__(self) -> None:
        self.data = bytearray()

    def add(self, values: bytes, dtype: str, columns: int) -> Fields:
        rows = len(values) // (columns * (1 if dtype == "uint8" else 4))
        self.data += values
        return {"dtype": dtype, "shape": [rows, columns], "offset": len(self.data) - len(values)}

    def patch(self, old: Planes, new: Planes, width: int, dtype: str) -> Optional[Fields]:
        """The box in which some sample's plane differs."""
        size = 1 if dtype == "uint8" else 4
        pitch, rows, changed = width * size, [], 0
        for was, now in zip(old, new):
            for start in range(0, len(now) * (was != now), pitch):
                before, after = was[start : start + pitch], now[start : start + pitch]
                if before != after:
                    rows.append(start)
                    changed |= int.from_bytes(before, "little") ^ int.from_bytes(after, "little")
        if not rows:
            return None
        left = ((changed & -changed).bit_length() - 1) // (8 * size)
        right = (changed.bit_length() - 1) // (8 * size) + 1
        starts = range(min(rows), max(rows) + 1, pitch)
        box = b"".join(now[at + left * size : at + right * size] for now in new for at in starts)
        values = self.add(box, dtype, right - left)
        if len(new) > 1:
            values["shape"] = [len(new), len(starts), right - left]
        return {"x": left, "y": starts[0] // pitch, "values": values}


def write_capture(path: str, description: Fields, arrays: Arrays) -> None:
    draft = f"{path}.{os.getpid()}.tmp"
    try:
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
            whole = {"format": "stencillab-capture", "version": 1, **description}
            archive.writestr("capture.json", json.dumps(whole))
            archive.writestr("arrays.bin", arrays.data)
        os.replace(draft, path)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)


# Textures


class View(NamedTuple):
    """One sample of one level of one layer of a texture."""

    texture: Any
    mip: int = 0
    layer: int = 0
    sample: int = 0

    def subresource(self) -> Any:
        return rd.Subresource(self.mip, self.layer, self.sample)


def view_of(bound: Any) -> View:
    texture = field(bound, "resourceId", "resource")
    mip, layer = field(bound, "firstMip", "mipLevel"), field(bound, "firstSlice", "slice")
    return View(texture, max(mip, 0), max(layer, 0))


class Attachments(NamedTuple):
    stencil: Optional[View]
    depth: Optional[View]
    color: Optional[View]


def gather(data: bytes, stride: int, count: int, places: List[int]) -> bytearray:
    """From each of `count` records, the bytes at `places`."""
    result = bytearray(count * len(places))
    for position, place in enumerate(places):
        result[position :: len(places)] = data[place : count * stride : stride]
    return result


def mean_of(planes: Planes) -> bytes:
    """Byte by byte. The sums are made in one long integer, with 16 bits for each."""
    count, size = len(planes), len(planes[0])
    wide = bytearray([count // 2, 0]) * size
    total = int.from_bytes(wide, "little")
    for plane in planes:
        wide[::2] = plane
        total += int.from_bytes(wide, "little")
    return (total >> (count.bit_length() - 1)).to_bytes(2 * size, "little")[::2]


def upside_down(data: bytes, pitch: int) -> bytes:
    return b"".join(data[start : start + pitch] for start in range(len(data) - pitch, -1, -pitch))


class Textures:
    """Reads planes as they are at the current event, with rows from the top."""

    def __init__(self, controller: Any, is_opengl: bool) -> None:
        self._controller, self._is_opengl = controller, is_opengl
        self.described = {each.resourceId: each for each in controller.GetTextures()}
        self.is_es = False  # RenderDoc gives zeros for OpenGL ES's depth-stencil textures
        self._windows: Dict[Tuple[int, int], Any] = {}

    def size(self, view: View) -> Tuple[int, int]:
        texture = self.described[view.texture]
        return max(texture.width >> view.mip, 1), max(texture.height >> view.mip, 1)

    def layout(self, view: View) -> str:
        """Such as D24S8, S8 or D32."""
        layout = self.described[view.texture].format
        kind = name_of(rd.ResourceFormatType, layout.type)
        return f"D{8 * layout.compByteWidth}" if kind == "Regular" else kind

    def split(self, view: View, color: Optional[View]) -> Attachments:
        layout = self.layout(view) if view.texture != NOTHING else ""
        return Attachments(view if "S8" in layout else None, view if "D" in layout else None, color)

    def stencil(self, view: View) -> bytes:
        if self.is_es:
            return self._shown_stencil(view)
        packed = 0 if self._is_opengl else 3
        places = {"S8": (1, 0), "D16S8": (4, 2), "D24S8": (4, packed), "D32S8": (8, 4)}
        stride, place = places[self.layout(view)]
        return self._from_top(view, self._read(view, stride, [place]))

    def depth(self, view: View) -> bytes:
        """Words that hold a float, or else 24 bits of a fraction and the sign bit."""
        layout = self.layout(view)
        if layout.startswith("D32"):
            return self._from_top(view, self._read(view, 8 if "S8" in layout else 4, [0, 1, 2, 3]))
        if layout.startswith("D16"):
            words = self._read(view, 4 if "S8" in layout else 2, [1, 0, 1, 0])
        else:
            words = self._read(view, 4, [1, 2, 3, 0] if self._is_opengl else [0, 1, 2, 3])
        words[3::4] = b"\x80" * (len(words) // 4)
        return self._from_top(view, words)

    def colors(self, view: View) -> bytes:
        """RGBA bytes; or none, unless the texture holds bytes or half floats."""
        layout = self.described[view.texture].format
        channels, size = layout.compCount, layout.compByteWidth
        is_half = size == 2 and name_of(rd.CompType, layout.compType) == "Float"
        if layout.Special() or channels < 3 or not (size == 1 or is_half):
            return b""
        order = [2, 1, 0, 0] if layout.BGRAOrder() else [0, 1, 2, 0]
        places = [channel * size + byte for channel in order for byte in range(size)]
        colors = self._read(view, channels * size, places)
        if is_half:
            halves = struct.unpack("<65536e", array.array("H", range(65536)).tobytes())
            table = [round(255 * min(each, 1)) if each > 0 else 0 for each in halves]
            colors = bytearray(map(table.__getitem__, array.array("H", bytes(colors))))
        colors[3::4] = b"\xff" * (len(colors) // 4)
        return self._from_top(view, colors)

    def _shown_stencil(self, view: View) -> bytes:
        """RenderDoc's texture viewer shows it as the green channel."""
        width, height = size = self.size(view)
        if size not in self._windows:
            hidden = rd.CreateHeadlessWindowingData(width, height)
            self._windows[size] = self._controller.CreateOutput(hidden, rd.ReplayOutputType.Texture)
        shown = rd.TextureDisplay()
        shown.resourceId, shown.subresource = view.texture, view.subresource()
        shown.red, shown.green, shown.blue, shown.alpha = False, True, False, False
        shown.scale = -1  # to fit
        self._windows[size].SetTextureDisplay(shown)
        self._windows[size].Display()
        return bytes(self._windows[size].ReadbackOutputTexture()[1::3])

    def _read(self, view: View, stride: int, places: List[int]) -> bytearray:
        width, height = self.size(view)
        data = self._controller.GetTextureData(view.texture, view.subresource())
        if len(data) < stride * width * height:
            raise OSError(f"RenderDoc could not read a {self.layout(view)} buffer on this driver")
        return gather(data, stride, width * height, places)

    def _from_top(self, view: View, data: bytearray) -> bytes:
        whole = bytes(data)
        return upside_down(whole, len(whole) // self.size(view)[1]) if self._is_opengl else whole


# Geometry


def primitives(topology: str, run: List[int]) -> Iterator[int]:
    """The corners of each, with the winding that the APIs give it."""
    if topology.endswith("_Adj"):
        topology = topology[: -len("_Adj")]
        if topology == "LineList":
            run = [corner for place, corner in enumerate(run) if place % 4 in (1, 2)]
        else:
            run = run[1:-1] if topology == "LineStrip" else run[::2]
    if topology.endswith("List"):
        yield from run[: len(run) - len(run) % corners_of(topology)]
    elif topology.startswith("Line"):
        for pair in zip(run, run[1:] + (run[:1] if topology == "LineLoop" else [])):
            yield from pair
    else:
        for i in range(len(run) - 2):
            is_fan = topology == "TriangleFan"
            yield from (run[0], run[i + 1]) if is_fan else (run[i + i % 2], run[i + 1 - i % 2])
            yield run[i + 2]


def corners_of(topology: str) -> int:
    return 1 if topology.startswith("Point") else 2 if topology.startswith("Line") else 3


def vertex_runs(controller: Any, mesh: Any, restarts: bool) -> List[List[int]]:
    size = mesh.indexByteStride
    if mesh.indexResourceId == NOTHING or not size:
        return [list(range(mesh.numIndices))]
    data = controller.GetBufferData(
        mesh.indexResourceId, mesh.indexByteOffset, size * mesh.numIndices
    )
    restart = mesh.restartIndex & (256**size - 1) if restarts else None
    runs: List[List[int]] = [[]]
    for index in array.array({1: "B", 2: "H", 4: "I"}[size], data):
        if index == restart:
            runs.append([])
        else:
            runs[-1].append(index + mesh.baseVertex)
    return runs


def read_geometry(controller: Any, action: Any, arrays: Arrays, doubts: List[str]) -> Fields:
    """Clip-space positions and indices of all the instances."""
    state = controller.GetPipelineState()
    later = (rd.ShaderStage.Geometry, rd.ShaderStage.Domain)
    has_later = any(state.GetShader(stage) != NOTHING for stage in later)
    stage = rd.MeshDataStage.GSOut if has_later else rd.MeshDataStage.VSOut
    instances = action.numInstances if action.flags & rd.ActionFlags.Instanced else 1
    positions, indices, topology = bytearray(), array.array("I"), "TriangleList"
    for instance in range(instances if action.numIndices else 0):
        mesh = controller.GetPostVSData(instance, 0, stage)
        if mesh.vertexResourceId == NOTHING:
            doubts.append("its vertices could not be read")
            break
        topology = name_of(rd.Topology, mesh.topology)
        runs = vertex_runs(controller, mesh, mesh.allowRestart)
        corners = [corner for run in runs for corner in primitives(topology, run)]
        count, stride = max(corners, default=-1) + 1, mesh.vertexByteStride
        data = controller.GetBufferData(
            mesh.vertexResourceId, mesh.vertexByteOffset, count * stride
        )
        if len(data) < count * stride or min(corners, default=0) < 0:
            doubts.append("its vertices could not be read")
            break
        first = len(positions) // 16
        indices.extend(corner + first for corner in corners)
        positions += gather(data, stride, count, list(range(16)))  # the position comes first
    if topology == "PointList":
        doubts.append("the size of its points is not captured")
    return {
        "positions": arrays.add(bytes(positions), "float32", 4),
        "indices": arrays.add(indices.tobytes(), "uint32", corners_of(topology)),
    }


# What differs between the APIs


def clear(**given: Any) -> Fields:
    whole = {"depth_write": True, "stencil_write_mask": 0xFF, "color_mask": "rgba", "scissor": None}
    return {"type": "clear", "color": None, "depth": None, "stencil": None, **whole, **given}


def copy(is_discard: bool) -> Fields:
    return {"type": "copy", "is_discard": is_discard}


class Api:
    """Reads the state at the current event. A subclass knows where its API keeps each part."""

    name = ""

    def __init__(self, controller: Any) -> None:
        self.controller = controller
        self.chunks = controller.GetStructuredFile().chunks
        self.textures = Textures(controller, self.name == "opengl")

    def calls(self, pattern: str) -> Iterator[Fields]:
        return (plain(chunk) for chunk in self.chunks if re.search(pattern, chunk.name))

    def driver(self) -> str:
        return "an unnamed driver"

    def attachments(self) -> Attachments:
        state = self.controller.GetPipelineState()
        colors = (
            view for view in map(view_of, state.GetOutputTargets()) if view.texture != NOTHING
        )
        return self.textures.split(view_of(state.GetDepthTarget()), next(colors, None))

    def box(self, box: Any, height: int) -> List[int]:
        """From the top left. A viewport's height may be negative."""
        return [
            round(each)
            for each in (box.x, min(box.y, box.y + box.height), box.width, abs(box.height))
        ]

    def scissor(self, height: int) -> Optional[List[int]]:
        scissor = self.controller.GetPipelineState().GetScissor(0)
        return self.box(scissor, height) if scissor.enabled else None

    def color_mask(self) -> str:
        state, bits = self.controller.GetPipelineState(), 0
        for blend, target in zip(state.GetColorBlends(), state.GetOutputTargets()):
            bits |= blend.writeMask if view_of(target).texture != NOTHING else 0
        return "".join(letter for place, letter in enumerate("rgba") if bits >> place & 1)

    def own_state(self) -> Tuple[Any, Fields]:
        """The rasterizer's state, and the fields that RenderDoc has no common way to read."""
        raise NotImplementedError

    def sampling(self, samples: int) -> Tuple[bool, int, bool]:
        """Whether samples lie apart, the sample mask, and whether alpha-to-coverage is on."""
        raise NotImplementedError

    def is_rasterizing(self) -> bool:
        return True

    def clips(self, outputs: List[str]) -> bool:
        return "ClipDistance" in outputs

    def other_events(
        self, action: Any, call: str, arguments: Callable[[], Fields]
    ) -> Iterator[Fields]:
        """The clears and discards that a call makes in the bound attachments.

        `arguments` makes the call's event the current one.
        """
        return iter(())

    def texture_clear(self, call: str, arguments: Callable[[], Fields]) -> Optional[Fields]:
        """The clear of a call that names its own texture."""
        return None


class OpenGL(Api):
    name = "opengl"

    def __init__(self, controller: Any) -> None:
        super().__init__(controller)
        self._context = next(self.calls("Driver Initialisation"))["InitParams"]
        self.textures.is_es = "OpenGL ES" in self._context["version"]

    def driver(self) -> str:
        return f"{self._context['renderer']}, {self._context['version']}"

    def attachments(self) -> Attachments:
        # A texture with both planes may be attached for only one.
        bound = self.controller.GetGLPipelineState().framebuffer.drawFBO
        stencil = self.textures.split(view_of(bound.stencilAttachment), None).stencil
        depth = self.textures.split(view_of(bound.depthAttachment), None).depth
        return Attachments(stencil, depth, super().attachments().color)

    def box(self, box: Any, height: int) -> List[int]:
        return [round(each) for each in (box.x, height - box.y - box.height, box.width, box.height)]

    def own_state(self) -> Tuple[Any, Fields]:
        state = self.controller.GetGLPipelineState()
        rasterizer, depth = state.rasterizer.state, state.depthState
        is_mirrored = not state.vertexProcessing.clipOriginLowerLeft
        return rasterizer, {
            "stencil_test": state.stencilState.stencilEnable,
            "depth": (depth.depthEnable, depth.depthFunction, depth.depthWrites),
            "depth_clamp": rasterizer.depthClamp,
            "z_from_minus_one": state.vertexProcessing.clipNegativeOneToOne,
            "y_down": is_mirrored,
            "front_face": "ccw" if rasterizer.frontCCW != is_mirrored else "cw",
        }

    def sampling(self, samples: int) -> Tuple[bool, int, bool]:
        state = self.controller.GetGLPipelineState().rasterizer.state
        if not (state.multisampleEnable or self.textures.is_es):
            return False, 0xFF, False
        mask = state.sampleMaskValue if state.sampleMask else 0xFF
        if state.sampleCoverage:
            covered = 2 ** int(state.sampleCoverageValue * samples) - 1
            mask &= ~covered if state.sampleCoverageInvert else covered
        return True, mask, state.alphaToCoverage

    def is_rasterizing(self) -> bool:
        return not self.controller.GetGLPipelineState().vertexProcessing.discard

    def clips(self, outputs: List[str]) -> bool:
        planes = self.controller.GetGLPipelineState().vertexProcessing.clipPlanes
        return any(planes) and super().clips(outputs)

    def other_events(
        self, action: Any, call: str, arguments: Callable[[], Fields]
    ) -> Iterator[Fields]:
        if re.match("gl(Invalidate|Discard).*Framebuffer", call):
            if "STENCIL" in str(arguments().get("attachments")) and self._is_bound(action):
                yield copy(is_discard=True)
        elif re.match("glClear(Buffer[fiu]|NamedFramebuffer|$)", call):
            given = arguments()
            if call == "glClear" or self._is_bound(action):
                yield self._clear(action, given)

    def _is_bound(self, action: Any) -> bool:
        """Calls that take a framebuffer's name may name another than the bound one."""
        return action.copyDestination in [
            NOTHING,
            *(view.texture for view in self.attachments() if view),
        ]

    def _clear(self, action: Any, given: Fields) -> Fields:
        if "mask" in given:
            # The values may date from before the frame. RenderDoc shows those only in the name.
            shown = dict(re.findall(r"(\w+) = <([^>]*)>", action.customName))
            planes = {
                "color": [float(each) for each in shown["Color"].split(",")]
                if "Color" in shown
                else None,
                "depth": float(shown["Depth"]) if "Depth" in shown else None,
                "stencil": int(shown["Stencil"], 16) if "Stencil" in shown else None,
            }
        elif "value" not in given:
            planes = {"depth": given["depth"], "stencil": given["stencil"]}
        elif "COLOR" in given["buffer"]:
            planes = {"color": given["value"] if given["drawbuffer"] == 0 else None}
        else:
            planes = {"depth" if "DEPTH" in given["buffer"] else "stencil": given["value"][0]}
        state = self.controller.GetGLPipelineState()
        bound = next(filter(None, self.attachments()), None)
        return clear(
            depth_write=state.depthState.depthWrites,
            stencil_write_mask=state.stencilState.frontFace.writeMask & 0xFF,
            color_mask=self.color_mask(),
            scissor=self.scissor(self.textures.size(bound)[1]) if bound else None,
            **planes,
        )


class Vulkan(Api):
    name = "vulkan"

    def __init__(self, controller: Any) -> None:
        super().__init__(controller)
        created = self.calls("vkCreateRenderPass")
        self._passes = {each["RenderPass"]: each["CreateInfo"]["pAttachments"] for each in created}
        self._is_discarded_at_end = False

    def driver(self) -> str:
        engine = next(self.calls("vkCreateInstance"))["InitParams"]["EngineName"]
        device = next(self.calls("vkEnumeratePhysicalDevices"))["physProps"]["deviceName"]
        return f"{device}, through Zink" if engine == "mesa zink" else str(device)

    def own_state(self) -> Tuple[Any, Fields]:
        state = self.controller.GetVulkanPipelineState()
        rasterizer, depth = state.rasterizer, state.depthStencil
        unbiased = {} if rasterizer.depthBiasEnable else {"depth_bias": 0, "depth_bias_slope": 0}
        return rasterizer, {
            "stencil_test": depth.stencilTestEnable,
            "depth": (depth.depthTestEnable, depth.depthFunction, depth.depthWriteEnable),
            "depth_clamp": rasterizer.depthClampEnable and not rasterizer.depthClipEnable,
            "z_from_minus_one": state.viewportScissor.depthNegativeOneToOne,
            "y_down": self.controller.GetPipelineState().GetViewport(0).height > 0,
            **unbiased,
        }

    def sampling(self, _samples: int) -> Tuple[bool, int, bool]:
        state = self.controller.GetVulkanPipelineState()
        return True, state.multisample.sampleMask, state.colorBlend.alphaToCoverageEnable

    def is_rasterizing(self) -> bool:
        return not self.controller.GetVulkanPipelineState().rasterizer.rasterizerDiscardEnable

    def other_events(
        self, action: Any, call: str, arguments: Callable[[], Fields]
    ) -> Iterator[Fields]:
        if call.startswith("vkCmdBeginRender"):
            yield from self._loads(arguments())
        elif call.startswith("vkCmdEndRender") and self._is_discarded_at_end:
            yield copy(is_discard=True)
        elif call == "vkCmdClearAttachments":
            given = arguments()
            planes: Fields = {}
            for each in given["pAttachments"]:
                aspects = [
                    name
                    for name in ("color", "depth", "stencil")
                    if name.upper() in each["aspectMask"]
                ]
                planes.update({name: self._value(name, each["clearValue"]) for name in aspects})
            for each in given["pRects"]:
                yield clear(scissor=self._area(each["rect"]), **planes)

    def texture_clear(self, call: str, arguments: Callable[[], Fields]) -> Optional[Fields]:
        if call != "vkCmdClearDepthStencilImage":
            return None
        given = arguments()
        aspects = " ".join(each["aspectMask"] for each in given["pRanges"]).lower()
        return clear(
            **{name: value for name, value in given["DepthStencil"].items() if name in aspects}
        )

    def _loads(self, given: Fields) -> Iterator[Fields]:
        info = given.get("pRenderingInfo") or given["RenderPassBegin"]
        uses = self._in_render_pass(info) if "renderPass" in info else self._in_rendering(info)
        stencil = uses.get("stencil", {"loadOp": "", "storeOp": ""})
        self._is_discarded_at_end = stencil["storeOp"].endswith("DONT_CARE")
        if stencil["loadOp"].endswith("DONT_CARE"):
            yield copy(is_discard=True)
        cleared = {name: use for name, use in uses.items() if use["loadOp"].endswith("CLEAR")}
        if cleared:
            values = {name: self._value(name, use["clearValue"]) for name, use in cleared.items()}
            yield clear(scissor=self._area(info["renderArea"]), **values)

    def _in_rendering(self, info: Fields) -> Fields:
        uses = {
            "color": next(iter(info["pColorAttachments"]), None),
            "depth": info["pDepthAttachment"],
            "stencil": info["pStencilAttachment"],
        }
        uses = {name: dict(use) for name, use in uses.items() if use and use["imageView"]}
        for flag, op in (("RESUMING", "loadOp"), ("SUSPENDING", "storeOp")):
            for use in uses.values() if flag in info["flags"] else ():
                use[op] = ""
        return uses

    def _in_render_pass(self, info: Fields) -> Fields:
        current = self.controller.GetVulkanPipelineState().currentPass.renderpass
        described, values = self._passes[info["renderPass"]], dict(enumerate(info["pClearValues"]))
        both = current.depthstencilAttachment
        places = {"color": next(iter(current.colorAttachments), -1), "depth": both, "stencil": both}
        uses = {}
        for name, place in places.items():
            if 0 <= place < len(described):
                ops = (
                    ("stencilLoadOp", "stencilStoreOp")
                    if name == "stencil"
                    else ("loadOp", "storeOp")
                )
                load, store = (described[place][op] for op in ops)
                uses[name] = {"loadOp": load, "storeOp": store, "clearValue": values.get(place)}
        return uses

    @staticmethod
    def _value(plane: str, value: Fields) -> Any:
        return value["color"]["float32"] if plane == "color" else value["depthStencil"][plane]

    @staticmethod
    def _area(area: Fields) -> List[int]:
        return [
            area["offset"]["x"],
            area["offset"]["y"],
            area["extent"]["width"],
            area["extent"]["height"],
        ]


class Direct3D11(Api):
    name = "d3d11"

    def pipeline(self) -> Any:
        return self.controller.GetD3D11PipelineState()

    def own_state(self) -> Tuple[Any, Fields]:
        state = self.pipeline()
        rasterizer, depth = state.rasterizer.state, state.outputMerger.depthStencilState
        return rasterizer, {
            "stencil_test": depth.stencilEnable,
            "depth": (depth.depthEnable, depth.depthFunction, depth.depthWrites),
            "depth_clamp": not rasterizer.depthClip,
        }

    def sampling(self, _samples: int) -> Tuple[bool, int, bool]:
        state = self.pipeline()
        blend = state.outputMerger.blendState
        mask = (blend if hasattr(blend, "sampleMask") else state.rasterizer).sampleMask
        return True, mask, blend.alphaToCoverage

    def texture_clear(self, call: str, arguments: Callable[[], Fields]) -> Optional[Fields]:
        given = arguments() if call.endswith("ClearDepthStencilView") else None
        if not given or given.get("pRects"):
            return None
        flags = given["ClearFlags"]
        if isinstance(flags, int):
            flags = "DEPTH" * (flags & 1) + "STENCIL" * (flags >> 1 & 1)
        return clear(
            **{name.lower(): given[name] for name in ("Depth", "Stencil") if name.upper() in flags}
        )


class Direct3D12(Direct3D11):
    name = "d3d12"

    def pipeline(self) -> Any:
        return self.controller.GetD3D12PipelineState()


APIS = {"OpenGL": OpenGL, "Vulkan": Vulkan, "D3D11": Direct3D11, "D3D12": Direct3D12}


def read_face(face: Any) -> Fields:
    return {
        "compare": COMPARES[name_of(rd.CompareFunction, face.function)],
        "ref": (face.reference ^ 2**31) - 2**31,  # OpenGL's has a sign
        "fail_op": OPS[name_of(rd.StencilOperation, face.failOperation)],
        "depth_fail_op": OPS[name_of(rd.StencilOperation, face.depthFailOperation)],
        "pass_op": OPS[name_of(rd.StencilOperation, face.passOperation)],
        "read_mask": face.compareMask & 0xFF,
        "write_mask": face.writeMask & 0xFF,
    }


def read_state(api: Api, height: int, has_depth: bool, doubts: List[str]) -> Fields:
    common = api.controller.GetPipelineState()
    rasterizer, own = api.own_state()
    tests_depth, depth_compare, depth_write = own.pop("depth")
    tests_depth = tests_depth and has_depth
    front, back = map(read_face, common.GetStencilFaces())
    viewport = common.GetViewport(0)
    if any(each % 1 for each in (viewport.x, viewport.y, viewport.width, viewport.height)):
        doubts.append("its viewport is not in whole pixels")
    if name_of(rd.FillMode, rasterizer.fillMode) != "Solid":
        doubts.append("its polygons are drawn as lines or points")
    return {
        "front": front,
        "back": back,
        "depth_compare": COMPARES[name_of(rd.CompareFunction, depth_compare)]
        if tests_depth
        else "always",
        "depth_write": bool(tests_depth and depth_write),
        "depth_range": [viewport.minDepth, viewport.maxDepth],
        "depth_bias": rasterizer.depthBias,
        "depth_bias_slope": rasterizer.slopeScaledDepthBias,
        "z_from_minus_one": False,
        "y_down": False,
        "cull": CULLS[name_of(rd.CullMode, rasterizer.cullMode)],
        "front_face": "ccw" if rasterizer.frontCCW else "cw",
        "color_mask": api.color_mask(),
        "scissor": api.scissor(height),
        "viewport": api.box(viewport, height),
        "line_width": getattr(rasterizer, "lineWidth", 1),
        **own,
    }


def read_sampling(api: Api, samples: int, doubts: List[str]) -> Fields:
    is_on, mask, from_alpha = api.sampling(samples) if samples > 1 else (True, 0xFF, False)
    if from_alpha:
        doubts.append("its alpha decides which samples it covers")
    every = 2**samples - 1
    return {"multisample": is_on, "sample_mask": 0xFF if mask & every == every else mask & every}


def can_write_stencil(state: Fields) -> bool:
    faces = (face for face in (state["front"], state["back"]) if face["write_mask"])
    ops = (face[op] for face in faces for op in ("fail_op", "depth_fail_op", "pass_op"))
    return bool(state["stencil_test"]) and any(op != "keep" for op in ops)


# The frame


class Target:
    """A depth-stencil target's events, and its planes as they were last read."""

    def __init__(self, name: str, bound: Attachments, textures: Textures, arrays: Arrays) -> None:
        self.name, self.bound, self._textures, self._arrays = name, bound, textures, arrays
        first = next(filter(None, bound))
        self.width, self.height = textures.size(first)
        self.true_samples = max(textures.described[first.texture].msSamp, 1)
        self.samples = self.true_samples if self.true_samples in SAMPLE_COUNTS else 1
        self.events: List[Fields] = []
        self.last_draw: Optional[Tuple[int, View]] = None
        self._stencil = [bytes(self.width * self.height)] * self.samples
        self._depth = [struct.pack("<f", 1) * (self.width * self.height)] * self.samples
        self.before = {
            "stencil_before": self.stencil_changes(),
            "depth_before": self.depth_changes(),
        }

    def stencil_changes(self) -> Optional[Fields]:
        if self.bound.stencil is None:
            return None
        old, self._stencil = self._stencil, self._read(self._textures.stencil, self.bound.stencil)
        return self._arrays.patch(old, self._stencil, self.width, "uint8")

    def depth_changes(self) -> Optional[Fields]:
        """If there are none, an empty patch says that the depths were read."""
        if self.bound.depth is None or self._textures.is_es:
            return None
        old, self._depth = self._depth, self._read(self._textures.depth, self.bound.depth)
        changes = self._arrays.patch(old, self._depth, self.width, "uint32")
        return changes or {"x": 0, "y": 0, "values": self._arrays.add(b"", "uint32", 1)}

    def _read(self, plane: Callable[[View], bytes], view: View) -> Planes:
        return [plane(view._replace(sample=sample)) for sample in range(self.samples)]

    def picture(self, view: View) -> Optional[Fields]:
        is_same_size = self._textures.size(view) == (self.width, self.height)
        can_read = is_same_size and not (self._textures.is_es and self.true_samples > 1)
        planes = self._read(self._textures.colors, view) if can_read else [b""]
        if not planes[0]:
            return None
        colors = mean_of(planes)
        return self._arrays.patch([bytes(len(colors))], [colors], self.width, "uint32")


class Exporter:
    def __init__(self, controller: Any) -> None:
        self._controller, self._event = controller, -1
        kind = name_of(rd.GraphicsAPI, controller.GetAPIProperties().pipelineType)
        self._api, self.arrays = APIS[kind](controller), Arrays()
        self._names = {each.resourceId: each.name for each in controller.GetResources()}
        self._targets: Dict[View, Target] = {}
        self._discarding: Dict[Any, bool] = {}
        self._overwritten = {
            use.eventId: texture
            for texture, described in self._api.textures.described.items()
            if described.creationFlags & rd.TextureCategory.DepthTarget
            for use in controller.GetUsage(texture)
            if name_of(rd.ResourceUsage, use.usage) in OVERWRITING_USES
        }

    def describe(self, first: int, last: int, progress: Callable[[str], None]) -> Fields:
        every = list(self._walk(self._controller.GetRootActions(), []))
        chosen = [each for each in every if first <= each[0].eventId <= last]
        if every and not chosen:
            raise OSError(
                f"no event lies in that range; this frame's run from 1 to {every[-1][0].eventId}"
            )
        for action, groups in chosen:
            progress(f"Exporting event {action.eventId:,} of {chosen[-1][0].eventId:,}")
            self._export(action, groups)
        remarks = [f"Only events {first} to {last} were exported."] * (len(chosen) < len(every))
        targets = [each for each in self._targets.values() if self._is_of_interest(each)]
        if any(each.samples != each.true_samples for each in targets):
            remarks.append(
                "A target has over 8 samples. We draw pixel centres, and compare with sample 0."
            )
        if self._api.textures.is_es and any(each.true_samples > 1 for each in targets):
            remarks.append(
                "In OpenGL ES, RenderDoc may read a multisampled renderbuffer's stencil as zeros."
            )
        described = list(map(self._finish, targets))
        return {
            "api": self._api.name,
            "driver": self._api.driver(),
            "remarks": remarks,
            "targets": described,
        }

    def _walk(self, actions: Any, groups: List[str]) -> Iterator[Tuple[Any, List[str]]]:
        for action in actions:
            if action.children:
                is_named = action.flags & rd.ActionFlags.PushMarker
                yield from self._walk(
                    action.children, groups + [action.customName] * bool(is_named)
                )
            else:
                yield action, groups

    def _go_to(self, event: int) -> None:
        """This replays the frame up to there, which is where an export's time goes."""
        if event != self._event:
            self._controller.SetFrameEvent(event, False)
            self._event = event

    def _export(self, action: Any, groups: List[str]) -> None:
        number = action.eventId
        index = action.events[-1].chunkIndex if action.events else len(self._api.chunks)
        chunk = self._api.chunks[index] if index < len(self._api.chunks) else None
        call = chunk.name if chunk else "draw"

        def arguments() -> Fields:
            self._go_to(number)
            return dict(plain(chunk))

        label = " / ".join([*groups, call.rpartition("::")[2]])
        common: Fields = {
            "event": number,
            "label": label,
            "doubts": [],
            "stencil_after": None,
            "depth_after": None,
        }
        if action.flags & rd.ActionFlags.Drawcall:
            self._draw(action, common)
            return
        events = list(self._api.other_events(action, call, arguments))
        if events:
            # A pass that has ended has no attachments.
            self._go_to(number - call.startswith("vkCmdEndRender"))
            bound = self._api.attachments()
        elif number in self._overwritten:
            place = action.copyDestinationSubresource
            bound = self._api.textures.split(
                View(self._overwritten[number], place.mip, place.slice), None
            )
            events = [self._api.texture_clear(call, arguments) or copy(is_discard=False)]
        else:
            return
        target = self._target(bound, number)
        if target is not None:
            for event in events:
                self._add_other(target, {**common, **event})

    def _add_other(self, target: Target, event: Fields) -> None:
        if event["type"] == "clear":
            event["depth"] = event["depth"] if target.bound.depth else None
            event["scissor"] = (
                None
                if event["scissor"] == [0, 0, target.width, target.height]
                else event["scissor"]
            )
        elif event["is_discard"] and target.bound.stencil is None:
            return
        self._go_to(event["event"])
        event["stencil_after"] = target.stencil_changes()
        if event["type"] == "copy" and not event["is_discard"]:
            event["depth_after"] = target.depth_changes()
        target.events.append(event)

    def _target(self, bound: Attachments, event: int) -> Optional[Target]:
        key = next(filter(None, bound), None)
        if key is None:
            return None
        if key not in self._targets:
            self._go_to(event - 1)
            name = self._names.get(key.texture, "a target")
            self._targets[key] = Target(name, bound, self._api.textures, self.arrays)
        return self._targets[key]

    def _draw(self, action: Any, event: Fields) -> None:
        self._go_to(action.eventId)
        bound = self._api.attachments()
        target = self._target(bound, action.eventId)
        self._go_to(action.eventId)
        if target is None or not self._api.is_rasterizing():
            return
        doubts = event["doubts"]
        state = read_state(self._api, target.height, bound.depth is not None, doubts)
        state.update(read_sampling(self._api, target.samples, doubts))
        may_discard = self._read_shaders(doubts)
        if can_write_stencil(state):
            event["stencil_after"] = target.stencil_changes()
        if bound.stencil and state["depth_write"] and (doubts or may_discard):
            event["depth_after"] = target.depth_changes()
        if target.samples != target.true_samples and can_write_stencil(state):
            doubts.append("the target has over 8 samples")
        event.update(read_geometry(self._controller, action, self.arrays, doubts))
        event.update(type="draw", state=state, discarded_layers=None, may_discard=may_discard)
        target.events.append(event)
        if bound.color:
            target.last_draw = action.eventId, bound.color

    def _read_shaders(self, doubts: List[str]) -> bool:
        """Returns whether they may drop fragments."""
        state = self._controller.GetPipelineState()
        stages = (
            rd.ShaderStage.Vertex,
            rd.ShaderStage.Domain,
            rd.ShaderStage.Geometry,
            rd.ShaderStage.Pixel,
        )
        shaders = [state.GetShaderReflection(stage) for stage in stages]
        outputs = [
            name_of(rd.ShaderBuiltin, each.systemValue)
            for shader in filter(None, shaders)
            for each in shader.outputSignature
        ]
        if any(each.startswith("DepthOutput") for each in outputs):
            doubts.append("its shader writes depth")
        if "StencilReference" in outputs:
            doubts.append("its shader sets the stencil reference")
        fragment = shaders[-1]
        if fragment is None:
            return self._api.clips(outputs)
        if fragment.resourceId not in self._discarding:
            if name_of(rd.ShaderEncoding, fragment.encoding) == "GLSL":
                text = re.sub(r"//.*|/\*[\s\S]*?\*/", "", fragment.rawBytes.decode("latin-1"))
            else:
                text = self._controller.DisassembleShader(
                    state.GetGraphicsPipelineObject(), fragment, ""
                )
            found = re.search(r"\b(discard|Discard|Kill\(|Demote|TerminateInvocation)", text)
            self._discarding[fragment.resourceId] = bool(found)
        return self._discarding[fragment.resourceId] or self._api.clips(outputs)

    @staticmethod
    def _is_of_interest(target: Target) -> bool:
        is_tested = any(event.get("state", {}).get("stencil_test") for event in target.events)
        return bool(target.events and (target.bound.stencil or target.bound.depth or is_tested))

    def _finish(self, target: Target) -> Fields:
        picture = None
        if target.last_draw:
            self._go_to(target.last_draw[0])
            picture = target.picture(target.last_draw[1])
        return {
            "name": target.name,
            "width": target.width,
            "height": target.height,
            "stencil": target.bound.stencil is not None,
            "samples": target.samples,
            "picture": picture,
            "events": target.events,
            **target.before,
        }


def export(
    controller: Any, path: str, events: Tuple[int, int], progress: Callable[[str], None]
) -> None:
    exporter = Exporter(controller)
    write_capture(path, exporter.describe(events[0], events[1], progress), exporter.arrays)


def report(kind: str, text: str) -> None:
    print(f"stencillab {kind}: {' '.join(text.split())}", flush=True)


def open_capture(path: str) -> Any:
    rd.InitialiseReplay(rd.GlobalEnvironment(), [])
    file = rd.OpenCaptureFile()
    result = file.OpenFile(path, "", None)
    if not result.OK():
        raise OSError(f"RenderDoc {rd.GetVersionString()} cannot read it: {result.Message()}")
    options = rd.ReplayOptions()
    options.optimisation = rd.ReplayOptimisationLevel.Fastest  # or it paints discarded contents
    result, controller = file.OpenCapture(options, None)
    if not result.OK():
        raise OSError(
            f"RenderDoc cannot replay {file.DriverName()} here: {result.Message()}. OpenGL needs "
            "a display, which xvfb-run gives. Or else export it on the machine that captured it, "
            "with the script that `python -m stencillab capture --exporter` names"
        )
    return controller


def main(arguments: List[str]) -> int:
    try:
        if len(arguments) not in (2, 4):
            raise OSError("the arguments are: frame.rdc frame.capture [FIRST_EVENT LAST_EVENT]")
        first, last = map(int, arguments[2:] or EVENTS)
        export(
            open_capture(arguments[0]),
            arguments[1],
            (first, last),
            lambda text: report("progress", text),
        )
    except OSError as error:
        report("error", str(error))
    except BaseException:
        traceback.print_exc()
    else:
        return 0
    return 1


def export_open_capture(window: Any) -> None:
    """`window` is qrenderdoc's `pyrenderdoc`."""
    if not window.IsCaptureLoaded():
        print("Open a capture first, then run this again.")
        return
    path = os.path.splitext(window.GetCaptureFilename())[0] + ".capture"

    def run(controller: Any) -> None:
        try:
            export(controller, path, EVENTS, print)
            print("Wrote", path)
        finally:
            controller.SetFrameEvent(window.CurEvent(), True)

    window.Replay().BlockInvoke(run)


if "pyrenderdoc" in globals():
    export_open_capture(globals()["pyrenderdoc"])
elif __name__ == "__main__":
    os._exit(main(sys.argv[1:]))  # RenderDoc's threads hang an ordinary exit
