"""The calls that clear, copy, write and read pixels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab._render.steps import Clear
from stencillab.gl import _constants as c
from stencillab.gl import _numbers as numbers
from stencillab.gl import _to_core as to_core
from stencillab.gl._blit import blitted, planes_to_blit
from stencillab.gl._draw_pixels import placed, stencil_indices
from stencillab.gl._enums import FRONT, GLError, enum
from stencillab.gl._mask_notes import MaskNotes
from stencillab.gl._object_calls import ObjectCalls
from stencillab.gl._parameters import Parameters
from stencillab.gl._read_pixels import checked_request, read_pixels
from stencillab.gl._targets import check_complete

_BITS = {
    "color": c.GL_COLOR_BUFFER_BIT,
    "depth": c.GL_DEPTH_BUFFER_BIT,
    "stencil": c.GL_STENCIL_BUFFER_BIT,
}


class PixelCalls(ObjectCalls):
    _parameters: Parameters
    _mask_notes: MaskNotes

    def clear(self, mask: int, *, label: str | None = None) -> None:
        """Clears the buffers whose bits are set, within the scissor and the three write masks."""
        gl = self._parameters
        values = {
            "color": gl[c.GL_COLOR_CLEAR_VALUE],
            "depth": gl[c.GL_DEPTH_CLEAR_VALUE],
            "stencil": gl[c.GL_STENCIL_CLEAR_VALUE],
        }
        self._clear({plane: values[plane] for plane in _planes(mask)}, label)

    def clearBufferiv(
        self, buffer: int, drawbuffer: int, value: Sequence[int], *, label: str | None = None
    ) -> None:
        """Clears STENCIL to `value[0]`. The scissor and the write mask apply, as in `clear`."""
        enum("buffer", buffer, [c.GL_STENCIL], [c.GL_COLOR])
        (stencil,) = _values(drawbuffer, value, 1)
        self._clear({"stencil": numbers.int32("value[0]", stencil)}, label)

    def clearBufferfv(
        self, buffer: int, drawbuffer: int, value: Sequence[float], *, label: str | None = None
    ) -> None:
        """Clears COLOR to four numbers, or DEPTH to one."""
        if enum("buffer", buffer, [c.GL_COLOR, c.GL_DEPTH]) == c.GL_DEPTH:
            self._clear({"depth": numbers.unit("value[0]", *_values(drawbuffer, value, 1))}, label)
        elif 0 < numbers.int32("drawbuffer", drawbuffer) < 8:
            self._clear({}, label)  # nothing is attached there
        else:
            self._clear({"color": numbers.color(*_values(drawbuffer, value, 4))}, label)

    def clearBufferfi(
        self, buffer: int, drawbuffer: int, depth: float, stencil: int, *, label: str | None = None
    ) -> None:
        """Clears DEPTH_STENCIL."""
        enum("buffer", buffer, [c.GL_DEPTH_STENCIL])
        _values(drawbuffer, [], 0)
        values = {
            "depth": numbers.unit("depth", depth),
            "stencil": numbers.int32("stencil", stencil),
        }
        self._clear(values, label)

    def blitFramebuffer(
        self,
        srcX0: int,
        srcY0: int,
        srcX1: int,
        srcY1: int,
        dstX0: int,
        dstY0: int,
        dstX1: int,
        dstY1: int,
        mask: int,
        filter: int,
        *,
        label: str | None = None,
    ) -> None:
        """Copies from the read framebuffer to the draw one, within the scissor and with no mask.

        A buffer that either lacks is skipped. From several samples to one, colour is averaged, and
        depth and stencil are those of sample 0.
        """
        source, target, gl = self._read, self._drawn, self._parameters
        first, second = (
            tuple(numbers.int32("each corner", value) for value in corners)
            for corners in ((srcX0, srcY0, srcX1, srcY1), (dstX0, dstY0, dstX1, dstY1))
        )
        for each in (source, target):
            check_complete(each, self._webgl)
        linear = enum("filter", filter, [c.GL_NEAREST, c.GL_LINEAR]) == c.GL_LINEAR
        if (planes := _planes(mask)) not in ([], ["color"]) and linear:
            raise GLError(c.GL_INVALID_OPERATION, "a blit of depth or stencil needs GL_NEAREST")
        planes = planes_to_blit(source, target, (first, second), planes, self._webgl)
        storage = next(iter(target.storages.values()))
        size = storage.width, storage.height, storage.samples
        pixels = self._recorder_of(source).framebuffer
        if fields := blitted(pixels, planes, (first, second), size, _scissor(gl), linear):
            step = Clear(
                **fields,
                color_mask="rgba" if target.bits("color") != 24 else "rgb",
                label=f"blit from {source.title}" if label is None else label,
                _notes=self._mask_notes.of_blit(source, target, planes),
            )
            self._recorder_of(target).submit(step)

    def drawPixels(
        self,
        width: int,
        height: int,
        format: int,
        type: int,
        data: ArrayLike | bytes,
        *,
        label: str | None = None,
    ) -> None:
        """Writes STENCIL_INDEX values at the raster position, with the bottom row first.

        No test runs. Only the scissor and the front face's write mask apply.
        """
        numbers.not_in_webgl(self._webgl, "drawPixels")
        gl, (*_, width, height) = self._parameters, numbers.box(0, 0, width, height)
        indices = stencil_indices(width, height, format, type, data, gl[c.GL_UNPACK_ALIGNMENT])
        recorder = self._recorder_of(self._drawn)
        if not recorder.framebuffer.has_stencil:
            raise GLError(c.GL_INVALID_OPERATION, f"{self._drawn.title} has no stencil buffer")
        x, y = (math.ceil(at - 0.5) for at in gl[c.GL_CURRENT_RASTER_POSITION][:2])
        if fields := placed(indices, (x, y), recorder.framebuffer, _scissor(gl)):
            step = Clear(
                **fields,
                stencil_write_mask=gl[FRONT.writemask],
                label="drawPixels" if label is None else label,
                _notes={"copied": True},
            )
            recorder.submit(step)
            self._mask_notes.note_mask(self._drawn)

    def readPixels(
        self,
        x: int,
        y: int,
        width: int,
        height: int,
        format: int = c.GL_RGBA,
        type: int | None = None,
        pixels: NDArray[Any] | bytearray | None = None,
    ) -> NDArray[Any]:
        """A box from the bottom left, as an array whose row 0 is the box's bottom row.

        `format` is a colour format, STENCIL_INDEX, DEPTH_COMPONENT or DEPTH_STENCIL. Unless given,
        `type` is UNSIGNED_BYTE, or FLOAT for depth, or UNSIGNED_INT_24_8 for both. If `pixels` is
        given, the values go there, with no padding.
        """
        box = numbers.box(x, y, width, height)
        check_complete(self._read, self._webgl)
        format, type = checked_request(self._read, format, type, self._webgl)
        source = self._recorder_of(self._read).framebuffer
        return read_pixels(source, box, format, type, pixels, self._parameters[c.GL_PACK_ALIGNMENT])

    def _clear(self, values: dict[str, Any], label: str | None) -> None:
        recorder = self._recorder_of(self._drawn)
        step = to_core.clear(self._parameters, self._drawn, recorder.framebuffer, values, label)
        if values:
            recorder.submit(step)
            self._mask_notes.note_clear(self._drawn, step)


def _planes(mask: int) -> list[str]:
    if (bits := numbers.uint32("mask", mask)) & ~sum(_BITS.values()):
        raise GLError(
            c.GL_INVALID_VALUE,
            f"mask {bits:#x} has other bits than GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT and "
            "GL_STENCIL_BUFFER_BIT",
        )
    return [plane for plane, bit in _BITS.items() if bits & bit]


def _values(drawbuffer: int, given: object, count: int) -> list[Any]:
    if numbers.int32("drawbuffer", drawbuffer) != 0:
        raise GLError(c.GL_INVALID_VALUE, f"drawbuffer must be 0, not {check.shown(drawbuffer)}")
    values = check.numeric_array("value", given).ravel()
    if len(values) < count:
        raise GLError(c.GL_INVALID_VALUE, f"value holds {len(values)} numbers, and needs {count}")
    return list(values[:count].tolist())


def _scissor(gl: Parameters) -> check.Rectangle | None:
    return gl[c.GL_SCISSOR_BOX] if gl[c.GL_SCISSOR_TEST] else None
