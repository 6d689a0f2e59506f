"""The explorer in a notebook. Requests and answers are messages, so the widget stores no pixels."""

from __future__ import annotations

from typing import Any

import anywidget
import traitlets
from IPython.display import publish_display_data

from stencillab._explorer import sources
from stencillab._explorer.answers import Answers
from stencillab._explorer.session import Session
from stencillab._render.scene import Scene
from stencillab.display._bundle import mimebundle


class Explorer(anywidget.AnyWidget):
    """What `explore` returns."""

    _esm = sources.one_module("notebook.js")
    _css = sources.styles()
    _still = traitlets.Unicode().tag(sync=True)  # the class of the picture that it replaces
    _is_needed = False

    def __init__(self, scene: Scene, step: int | str) -> None:
        answers = Answers(Session(scene, step))
        super().__init__(_still=f"sx-still-{id(self):x}")
        self._answers = answers
        self.on_msg(self._receive)

    @property
    def scene(self) -> Scene:
        """A copy of the scene as it is shown, with the edits and the orbit."""
        scene = self._answers.session.scene
        return scene.with_steps(scene.steps)

    @property
    def step(self) -> int:
        """The position of the chosen step. Set it to a position or a label."""
        return self._answers.session.step

    @step.setter
    def step(self, step: int | str) -> None:
        index = self._answers.session.scene._step_index(step)
        self._receive(self, {"request": {"do": "select", "step": index}}, [])

    @property
    def pixel(self) -> tuple[int, int] | None:
        """(x, y) of the pixel whose history is shown."""
        return self._answers.session.pixel

    def _receive(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        self.send(*self._answers.answer(message))

    # ipywidgets never lets go of an open widget, so this one opens only when a page needs it.
    def open(self) -> None:
        if self._is_needed:
            super().open()

    @property
    def model_id(self) -> str:
        if not self._is_needed:
            self._is_needed = True
            self.open()
        return str(super().model_id)

    def __repr__(self) -> str:
        has_scene = hasattr(self, "_answers")
        return f"<Explorer of {self._answers.session.scene!r}>" if has_scene else "<Explorer>"

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[Any, Any], dict[Any, Any]] | None:
        bundle = super()._repr_mimebundle_(**kwargs)
        if bundle is not None:
            bundle[0]["image/png"] = mimebundle(self.scene)["image/png"]
        return bundle

    def _ipython_display_(self, **kwargs: Any) -> None:
        """An export prefers a widget to any picture in the same output, and then cannot run it. So
        the picture is an output of its own, which the widget hides once Python has answered it.
        """
        still = mimebundle(self.scene) | {"text/plain": repr(self)}
        still["text/html"] = f'<div class="{self._still}">{still["text/html"]}</div>'
        live = super()._repr_mimebundle_(**kwargs)
        publish: Any = publish_display_data  # only some releases of IPython give it types
        publish(still)
        if live is not None:
            publish(live[0] | {"text/plain": ""}, live[1])
