"""Finds tests that read stencil values which nothing has set."""

from __future__ import annotations

from stencillab._check.replay import Evidence, SceneReplay


def first_undefined_read(scene: SceneReplay, span: range) -> tuple[int, Evidence] | None:
    """The first draw of `span` that reads what the buffer held at its start, and where.

    The steps run beside a twin that starts with ones, not zeros. Where the two differ, the value
    is undefined.
    """
    if not (readers := scene.readers(span)):
        return None
    twin = scene.buffers_before(span.start).copy()
    twin.clear(stencil=0xFF)
    for index in range(span.start, readers[-1] + 1):
        if bits := scene.roles[index].read_bits:
            undefined = (twin.stencil[scene.box(index)] ^ scene.stencil_before(index)) & bits != 0
            if undefined.any() and (read := undefined & scene.covered(index)).any():
                return index, scene.evidence(index, read)
        if scene.needs_replay(index):
            twin._submit(scene.steps[index])
    return None
