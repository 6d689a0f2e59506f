"""A scene is one target's, so what the checker must know of other targets goes in as notes."""

from __future__ import annotations

from stencillab._pipeline.state import State, unculled_faces
from stencillab._render.steps import Clear, Note
from stencillab.gl._attachments import FramebufferObject, Storage


class MaskNotes:
    def __init__(self) -> None:
        # Where the latest mask was drawn, and the stencil buffers that hold it.
        self._title = ""
        self._holders: list[Storage] = []

    def note_mask(self, target: FramebufferObject) -> None:
        stencil = target.storages.get("stencil")
        self._title, self._holders = target.title, [stencil] if stencil else []

    def note_clear(self, target: FramebufferObject, clear: Clear) -> None:
        storages = target.storages
        if clear.color is not None and "color" in storages:
            storages["color"].untested_in = ""
        if clear.stencil is not None and self._holders == [storages.get("stencil")]:
            self._title = ""

    def of_draw(self, target: FramebufferObject, state: State) -> dict[str, Note]:
        faces = unculled_faces(state).values()
        notes: dict[str, Note] = {}
        if any(face.compare not in ("always", "never") for face in faces):
            storages = target.storages
            if (
                self._title not in ("", target.title)
                and storages.get("stencil") not in self._holders
            ):
                notes = {"mask_drawn_in": self._title, "mask_was_kept": bool(self._holders)}
            if "stencil" not in storages and "color" in storages:
                storages["color"].untested_in = target.title
        if not notes and any(
            face.write_mask and {face.fail_op, face.depth_fail_op, face.pass_op} != {"keep"}
            for face in faces
        ):
            self.note_mask(target)
        return notes

    def of_blit(
        self, source: FramebufferObject, target: FramebufferObject, planes: list[str]
    ) -> dict[str, Note]:
        if "stencil" in planes and source.storages["stencil"] in self._holders:
            self._holders = [*{*self._holders, target.storages["stencil"]}]
        title = source.storages["color"].untested_in if "color" in planes else ""
        return {"copied": True} | ({"drawn_without_stencil_in": title} if title else {})
