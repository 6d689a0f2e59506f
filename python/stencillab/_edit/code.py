"""The code that carries out an edit, in the API that a scene was written in."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence

from stencillab._edit import clear_code, state_code
from stencillab._edit.apply import changed, enabled, is_empty_clear
from stencillab._edit.edit import Edit, changes_stencil
from stencillab._explain.table import step_names
from stencillab._pipeline.state import DEFAULT_STATE
from stencillab._pipeline.stencil import Stencil
from stencillab._render.steps import Clear, Draw, Step
from stencillab._translate.vocabulary import DIRECT3D, OPENGL, VULKAN

# The code is written for the API on the right, and then respelt.
_DIALECTS = {"webgl": "opengl", "wgpu-py": "webgpu", "d3d12": "d3d11"}
_VOCABULARIES = {"opengl": OPENGL, "vulkan": VULKAN, "d3d11": DIRECT3D}
_ENABLE = {
    "opengl": "glEnable(GL_STENCIL_TEST);",
    "vulkan": "stencilTestEnable = VK_TRUE",
    "d3d11": "StencilEnable = TRUE",
    "threejs": "stencilWrite: true",
}
_BUFFER = {
    "stencillab": ("Scene(..., stencil=True)",),
    "opengl": ("glfwWindowHint(GLFW_STENCIL_BITS, 8);",),
    "webgl": ('canvas.getContext("webgl2", {stencil: true})',),
    "webgpu": ('format: "depth24plus-stencil8"',),
    "vulkan": ("format = VK_FORMAT_D32_SFLOAT_S8_UINT",),
    "d3d11": ("Format = DXGI_FORMAT_D24_UNORM_S8_UINT",),
    "wgpu": ("format: wgpu::TextureFormat::Depth24PlusStencil8",),
    "metal": ("depthStencilPixelFormat = .depth32Float_stencil8",),
    "unity": ("new RenderTexture(width, height, 24)",),
    "threejs": ("new THREE.WebGLRenderer({ stencil: true })",),
    "godot": (),
}
_OTHER_BUFFERS = {
    "opengl": "That is for GLFW; other libraries have a setting for 8 stencil bits too. A "
    "framebuffer object needs a `GL_DEPTH24_STENCIL8` attachment, and `sl.gl.Context` needs "
    "`stencil=True`.",
    "webgl": "A framebuffer object needs a `gl.DEPTH_STENCIL` attachment.",
    "webgpu": "That is for the pass's depth-stencil attachment, and for its pipelines.",
    "vulkan": "That is for the pass's depth-stencil attachment.",
    "d3d11": "That is for the depth-stencil view.",
}
_MOST_VARIANTS = 4


class ApiWording:
    def __init__(self, api: str) -> None:
        self._api, self._family = api, _DIALECTS.get(api, api)
        if self._family not in _BUFFER:
            self._api = self._family = "stencillab"

    @property
    def has_masked_clears(self) -> bool:
        return self._family in ("stencillab", "opengl")

    @property
    def about_buffers(self) -> str:
        """What the one line of code that asks for a stencil buffer leaves unsaid."""
        return _OTHER_BUFFERS.get(self._api, _OTHER_BUFFERS.get(self._family, ""))

    def value(self, name: str) -> str:
        """A comparison or an op."""
        if not (words := _VOCABULARIES.get(self._family)):
            return name
        return self.spelt((words.compare if name in words.compare.words else words.op)[name])

    def test(self, face: Stencil) -> str:
        mask = "" if face.read_mask == 0xFF else f" with read mask 0x{face.read_mask:02X}"
        return f"{self.value(face.compare)} {face.ref}{mask}"

    def code(self, edit: Edit, steps: Sequence[Step]) -> dict[tuple[str, ...], list[int]]:
        """Lines of code, each set of them with the steps that it is for."""
        if edit.action == "add-buffer":
            return {_BUFFER.get(self._api, _BUFFER[self._family]): []}
        found: dict[tuple[str, ...], list[int]] = {}
        for index in edit.steps:
            lines = dict.fromkeys(map(self.spelt, self._lines(edit, steps[index])))
            found.setdefault(tuple(lines), []).append(index)
        return found

    def listing(self, edits: Sequence[Edit], steps: Sequence[Step]) -> str:
        """The code for some edits, under comments that say where it goes."""
        comment = "#" if self._api in ("stencillab", "wgpu-py") else "//"
        lines = []
        for edit in edits:
            variants = list(self.code(edit, steps).items())
            for code, places in variants[:_MOST_VARIANTS]:
                words = textwrap.wrap(self._place(edit, places, steps), 88, break_on_hyphens=False)
                lines += [*(f"{comment} {line}".rstrip("\\") for line in words), *code]
            if rest := sorted(i for _, places in variants[_MOST_VARIANTS:] for i in places):
                lines.append(f"{comment} Do the like for {step_names(rest, steps)}.")
        return "\n".join(lines)

    def _place(self, edit: Edit, places: Sequence[int], steps: Sequence[Step]) -> str:
        if edit.action == "add-buffer":
            return self.about_buffers.replace("`", "").replace("That is for", "For") or "First:"
        named = step_names(places, steps)
        if edit.action == "add-clear":
            return f"Just before {named}:"
        if edit.before is None:
            is_gone = is_empty_clear(changed(steps[places[0]], edit.changes))
            is_call = is_gone and self._family in ("stencillab", "opengl", "d3d11")
            return f"Delete the clear at {named}." if is_call else f"For {named} only:"
        is_last = edit.before == len(steps)
        place = "at the end" if is_last else f"just before {step_names([edit.before], steps)}"
        again = " again" * (edit.action == "draw-again")
        how = "changing this:" if edit.changes else "with the same state."
        return f"Do {named}{again} {place}, {how}"

    def _lines(self, edit: Edit, step: Step) -> list[str]:
        if edit.action == "add-clear":
            return clear_code.added(self._family, Clear(**edit.changes), step)
        new = changed(step, edit.changes)
        if isinstance(step, Clear) and isinstance(new, Clear):
            return clear_code.changed(self._family, step, new, edit.changes)
        assert isinstance(step, Draw)
        assert isinstance(new, Draw)
        typed, state, lines = enabled(step), new.state, []
        if edit.action == "enable-test":
            state = (typed or step).state
            if self._family in _ENABLE:
                return [_ENABLE[self._family]]
        old = step.state
        if changes_stencil(edit.changes):
            if old.faces == DEFAULT_STATE.faces and self._family == "opengl":
                old, lines = (typed or step).state, [_ENABLE["opengl"]]
            elif "ref" in edit.changes and old.stencil.ref == edit.changes["ref"]:
                # What was typed, or left out, was another number than the API made of it.
                other = changed(step, {"ref": old.stencil.ref ^ 1})
                old = other.state if step._notes and isinstance(other, Draw) else old
        api = self._api if self._family == "d3d11" else self._family
        return lines + state_code.changed(api, old, state)

    def spelt(self, text: str) -> str:
        if self._api == "webgl":
            text = re.sub(r"\bgl([A-Z])", lambda found: f"gl.{found[1].lower()}", text)
            text = re.sub("GL_(TRUE|FALSE)", lambda found: found[1].lower(), text)
            return text.replace("GL_", "gl.")
        if self._api == "d3d12":
            text = text.replace("D3D11_COMPARISON_", "D3D12_COMPARISON_FUNC_")
            text = re.sub(r"(ClearDepthStencilView\(.*)\);", r"\1, 0, nullptr);", text)
            return text.replace("D3D11_CLEAR_", "D3D12_CLEAR_FLAG_").replace("D3D11", "D3D12")
        if self._api == "webgpu":
            text = re.sub("True|False", lambda found: found[0].lower(), text)
            return re.sub("_([a-z])", lambda found: found[1].upper(), text)
        return text
