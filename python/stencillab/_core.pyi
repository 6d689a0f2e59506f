from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]
_Bytes = NDArray[np.uint8]

def thread_count() -> int: ...
def set_thread_count(count: int, /) -> None: ...
def instruction_set() -> str: ...
def set_instruction_set(name: str, /) -> None: ...
def instruction_sets() -> list[str]: ...
def merge(target: Framebuffer, pipeline: Pipeline, fragments: _Bytes, /) -> _Bytes: ...
def tally(target: Framebuffer, steps: list[Step], furthest: _Bytes | None, /) -> _Bytes: ...
def resolve(colors: NDArray[np.uint32], /) -> NDArray[np.uint32]: ...
def sample_positions(samples: int, pipeline: Pipeline, /) -> list[list[float]]: ...
def simplify(given: Stencil, same_test: bool, /) -> _Bytes: ...
def quick_draw(
    target: object, mesh: object, pipeline: object, color: object, transform: object, /
) -> bool: ...

class Stencil:
    def __init__(
        self,
        compare: int,
        ref: int,
        fail_op: int,
        depth_fail_op: int,
        pass_op: int,
        read_mask: int,
        write_mask: int,
        /,
    ) -> None: ...
    def test(self, stored: _Bytes, /) -> Any: ...
    def apply(self, stored: _Bytes, depth_pass: NDArray[np.bool_], /) -> Any: ...

class Blend:
    def __init__(
        self, color: Sequence[int], alpha: Sequence[int], constant: Sequence[float], /
    ) -> None: ...

class Pipeline:
    def __init__(
        self,
        *,
        front: Stencil,
        back: Stencil,
        depth_compare: int,
        depth_write: bool,
        cull: int,
        front_is_clockwise: bool,
        color_mask: int,
        scissor: Sequence[int] | None,
        viewport: Sequence[int] | None,
        blend: Blend | None,
        discard_below: float,
        discard_above: float,
        depth_bias: float,
        depth_bias_slope: float,
        depth_clamp: bool,
        clip_planes: Sequence[Sequence[float]],
        point_size: float,
        line_width: float,
        depth_range: Sequence[float],
        bottom_edge_wins: bool,
        subpixel_bits: int,
        clamps_bias: bool,
        multisample: bool,
        sample_mask: int,
        alpha_to_coverage: bool,
    ) -> None: ...
    def handle(self) -> object: ...

class Mesh:
    def __init__(
        self,
        positions: _Floats,
        indices: NDArray[np.uint32],
        in_pixels: bool,
        colors: _Floats | None,
        normals: _Floats | None,
        uvs: _Floats | None,
        /,
    ) -> None: ...
    def handle(self) -> object: ...

class Texture:
    def __init__(self, texels: NDArray[np.uint32], bilinear: bool, repeats: bool, /) -> None: ...

class Phong:
    def __init__(
        self,
        light: Sequence[float] | None,
        ambient: Sequence[float],
        diffuse: Sequence[float],
        specular: Sequence[float],
        shininess: float,
        two_sided: bool,
        /,
    ) -> None: ...

class Framebuffer:
    def __init__(self, width: int, height: int, has_stencil: bool, samples: int, /) -> None: ...
    def handle(self) -> object: ...
    def planes(self) -> tuple[_Bytes, _Bytes, _Floats]: ...

class Turn:
    def __init__(self, target: Framebuffer, /) -> None: ...
    def __enter__(self) -> None: ...
    def __exit__(self, *error: object) -> None: ...

class Step:
    @staticmethod
    def clear(
        color: Sequence[float] | None,
        depth: float | None,
        stencil: int | None,
        color_mask: int,
        stencil_write_mask: int,
        scissor: Sequence[int] | None,
        /,
    ) -> Step: ...
    @staticmethod
    def draw(
        mesh: Mesh,
        pipeline: Pipeline,
        color: Sequence[float],
        transforms: _Floats | None,
        models: _Floats | None,
        instances: int,
        texture: Texture | None,
        lighting: Phong | None,
        /,
    ) -> Step: ...
    def render(self, target: Framebuffer, /) -> None: ...

class StepList:
    def append(self, step: Step) -> None: ...
    def render(self, target: Framebuffer, /) -> None: ...

class FragmentStream:
    def __init__(
        self, draw: Step, width: int, height: int, samples: int, region: Sequence[int], /
    ) -> None: ...
    def read(self, wanted: int, with_attributes: bool, /) -> tuple[_Bytes, _Bytes]: ...

class Recording:
    def __init__(self, start: Framebuffer, /) -> None: ...
    def begin_step(self, pipeline: Pipeline, is_clear: bool, /) -> None: ...
    def add(self, fragments: _Bytes, /) -> None: ...
    def sweep(self, configurations: _Bytes, /) -> tuple[_Bytes, ...]: ...

class Problem:
    def __init__(self, recording: Recording, spaces: list[_Bytes], any_order: bool, /) -> None: ...
    def class_of_pixel(self) -> _Bytes: ...
    def solve(
        self,
        goals: Sequence[int],
        most_cost: int,
        most_solutions: int,
        ties_only: bool,
        goes_on: Callable[[], bool],
        /,
    ) -> tuple[list[_Bytes], int | None, bool, int]: ...
    def first_missed(self, states: _Bytes, goals: Sequence[int], /) -> int | None: ...

class Provenance:
    def __init__(self, like: Framebuffer, /) -> None: ...
    def write(
        self, step: int, after: Framebuffer, box: Sequence[int], recalled: int, /
    ) -> None: ...
    def read(
        self, box: Sequence[int], covered: _Bytes, sought: _Bytes, unmarked: int, first_step: int, /
    ) -> tuple[_Bytes, _Bytes, _Bytes]: ...
    def writes(self) -> _Bytes: ...

class EditList:
    def __init__(
        self, edits: _Bytes, patches: _Bytes, groups: Sequence[Sequence[int]], /
    ) -> None: ...

class Probe:
    def __init__(
        self,
        steps: _Bytes,
        pipelines: list[Pipeline],
        has_stencil: bool,
        pixels: int,
        samples: int,
        fragments: _Bytes,
        /,
    ) -> None: ...
    def missed(self, wishes: _Bytes, /) -> _Bytes: ...
    def granting(self, edits: EditList, trials: _Bytes, wishes: _Bytes, /) -> _Bytes: ...
    def measure(self, edits: EditList, trials: _Bytes, /) -> _Bytes: ...

_Rows = tuple[_Bytes, _Bytes]

def read_rows(text: str, /) -> tuple[_Rows, str | None]: ...
def read_obj(
    text: str, /
) -> tuple[list[_Rows], _Rows, _Bytes, tuple[int, list[str], str] | None]: ...
