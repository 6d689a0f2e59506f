"""The context: drawing and queries."""

from __future__ import annotations

import threading
from typing import Any

from stencillab import _arguments as check
from stencillab import _core
from stencillab._front_end.drawing import Drawer
from stencillab._front_end.names import nearest_name
from stencillab._front_end.recorder import Recorder
from stencillab._front_end.results import Results
from stencillab._pipeline.state import TIE_RULES, State
from stencillab._render.scene import Scene
from stencillab._render.steps import Draw
from stencillab.gl import _constants as c
from stencillab.gl import _left_out as left_out
from stencillab.gl import _numbers as numbers
from stencillab.gl import _to_core as to_core
from stencillab.gl._alpha_test import with_alpha_test
from stencillab.gl._enums import BACK, CONSTANTS, FRONT, GLError, enum
from stencillab.gl._mask_notes import MaskNotes
from stencillab.gl._parameters import initial_parameters
from stencillab.gl._pixel_calls import PixelCalls
from stencillab.gl._setters import Setters
from stencillab.gl._targets import existing_recorder, window


class _Current(threading.local):
    # A thread that chose no context sees this class attribute: the last that any thread chose.
    context: Context | None = None


current = _Current()


class Context(Setters, PixelCalls, Drawer, Results):
    """An OpenGL context, or with `webgl=True` a WebGL one. A new context is the current one.

    Calls and constants have WebGL's names and C's: `gl.enable(gl.STENCIL_TEST)` is
    `gl.glEnable(gl.GL_STENCIL_TEST)`. `stencil=False` is what a browser gives unless asked.
    `tie_rule="bottom-left"` gives pixel centres on level edges to the same triangles as llvmpipe,
    and puts the samples where it does. `framebuffer` and `scene` are those of the bound target.
    """

    __module__ = "stencillab.gl"

    def __init__(
        self,
        width: int,
        height: int,
        *,
        stencil: bool = True,
        webgl: bool = False,
        tie_rule: str = "top-left",
        depth: bool = True,
        samples: int = 1,
    ) -> None:
        webgl, depth = check.flag("webgl", webgl), check.flag("depth", depth)
        self._tie_rule = check.choice("tie_rule", tie_rule, TIE_RULES)
        api = "webgl" if webgl else "opengl"
        self._start(
            Recorder(width, height, stencil=stencil, samples=samples, api=api), depth, webgl
        )
        self.makeCurrent()

    def _start(self, recorder: Recorder, depth: bool, webgl: bool) -> None:
        super().__init__(initial_parameters(recorder.framebuffer, webgl), webgl)
        self._window = recorder.framebuffer
        self._start_objects(window(recorder, depth=depth))
        self._mask_notes = MaskNotes()

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_recorder" in state:  # from a release that had only the default framebuffer
            self._tie_rule = TIE_RULES[0]
            self._start(state["_recorder"], True, state["_webgl"])
            self._parameters |= state["_parameters"]
        else:
            vars(self).update(state)

    @property
    def drawingBufferWidth(self) -> int:
        return self._window.width

    @property
    def drawingBufferHeight(self) -> int:
        return self._window.height

    @property
    def scenes(self) -> dict[int, Scene]:
        """The scene of each framebuffer that has been used, by its name. The default one's is 0.

        Those that share a stencil buffer have the same steps.
        """
        recorders = {name: existing_recorder(each) for name, each in self._framebuffers.items()}
        return {name: each.scene() for name, each in recorders.items() if each}

    def makeCurrent(self) -> None:
        """Makes this the context that functions such as `glClear` act on."""
        current.context = _Current.context = self

    def getParameter(self, pname: int) -> Any:
        """A number, a bool or a tuple. A reference comes back clamped, as the test will use it."""
        drawn = self._drawn
        known = self._parameters | {
            c.GL_STENCIL_BITS: drawn.bits("stencil"),
            c.GL_DEPTH_BITS: drawn.bits("depth"),
            c.GL_SAMPLE_BUFFERS: int(drawn.samples > 1),
            c.GL_SAMPLES: drawn.samples * (drawn.samples > 1),
            c.GL_FRAMEBUFFER_BINDING: drawn.name,
            c.GL_READ_FRAMEBUFFER_BINDING: self._read.name,
            c.GL_RENDERBUFFER_BINDING: self._renderbuffer.name if self._renderbuffer else 0,
        }
        others = left_out.WEBGL_PARAMETERS if self._webgl else left_out.PARAMETERS
        pname = enum("pname", pname, known, others)
        if pname in (FRONT.ref, BACK.ref):
            return numbers.clamp(known[pname], 0, 2 ** known[c.GL_STENCIL_BITS] - 1)
        return known[pname]

    def getMultisamplefv(self, pname: int, index: int) -> tuple[float, float]:
        """With SAMPLE_POSITION, where a sample lies, from its pixel's bottom left."""
        enum("pname", pname, [c.GL_SAMPLE_POSITION])
        samples = self._drawn.samples
        if numbers.uint32("index", index) >= samples * (samples > 1):
            raise GLError(c.GL_INVALID_VALUE, f"index must be under GL_SAMPLES, not {index}")
        x, y = _core.sample_positions(samples, State(tie_rule=self._tie_rule)._native)[index]
        return x, 1 - y

    def _recording(self) -> Recorder:
        return self._recorder_of(self._drawn)

    def _state_fields(self) -> dict[str, Any]:
        fields = to_core.state_fields(self._parameters, self._drawn, self.framebuffer)
        fields["tie_rule"] = self._tie_rule
        if self._webgl and self.framebuffer.has_stencil and fields.get("stencil_back"):
            names = {"ref": "references", "read_mask": "value masks", "write_mask": "write masks"}
            for field, name in names.items():
                front, back = (getattr(fields[face], field) for face in ("stencil", "stencil_back"))
                if front != back:
                    raise GLError(
                        c.GL_INVALID_OPERATION,
                        f"WebGL does not draw while the front and back stencil {name} differ "
                        f"({front} and {back}); make them equal, or draw each face on its own",
                    )
        return fields

    def _draw(self, step: Draw) -> None:
        gl = self._parameters
        changes, notes = to_core.clip_space_changes(gl, step), to_core.draw_notes(gl)
        notes |= self._mask_notes.of_draw(self._drawn, step.state)
        if changes or notes:
            step = step.replace(**changes, _notes=notes)
        if gl.get(c.GL_ALPHA_TEST):
            step = with_alpha_test(step, gl[c.GL_ALPHA_TEST_FUNC], gl[c.GL_ALPHA_TEST_REF])
        self._recording().submit(step)

    # Also tells type checkers of the constants and the C names, which are added to the class.
    def __getattr__(self, name: str) -> Any:
        public = (each for each in dir(Context) if not each.startswith("_"))
        hint = nearest_name(name, (each for each in public if each.isupper() == name.isupper()))
        raise AttributeError(
            f"a Context has no {name!r}: it is misspelt, or stencillab leaves it out. {hint}"
            "Buffers, shaders and textures are not modelled: draw(mesh, ...) takes their place, "
            "and a framebuffer's attachments are renderbuffers."
        )

    def __repr__(self) -> str:
        return f"<{'WebGL' if self._webgl else 'OpenGL'} context {self._window._describe()}>"


for _name, _value in CONSTANTS.items():
    setattr(Context, _name, _value)
    setattr(Context, _name.removeprefix("GL_"), _value)
