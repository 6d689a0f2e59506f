"""Reading state from source code: a snippet, and how the time grows with the text around it."""

from __future__ import annotations

from collections.abc import Iterator

from harness import Result, seconds

import stencillab as sl

_STATE = sl.State(stencil=sl.Stencil(compare="equal", ref=1), depth_compare="less")
_UNRELATED = """
void update_{0}(Scene& scene, float dt) {{
    // Moves everything that is awake.
    for (auto& body : scene.bodies) {{
        if (!body.awake) continue;
        body.position += glm::vec3(0.0f, -9.81f, 0.0f) * dt * {0};
    }}
}}
"""


def _file(characters: int) -> str:
    functions = (_UNRELATED.format(index) for index in range(characters // len(_UNRELATED)))
    return sl.export(_STATE, "vulkan") + "".join(functions)


def run() -> Iterator[Result]:
    snippet, small, large = _file(0), _file(20_000), _file(200_000)
    yield Result("parse, a Vulkan snippet", 1e3 * seconds(lambda: sl.parse(snippet)), "ms")
    large_time = seconds(lambda: sl.parse(large), repeats=3)
    yield Result("parse, a 200 kB C++ file", large_time, "s")
    growth = large_time / seconds(lambda: sl.parse(small), repeats=3)
    yield Result("parse, ten times the text", growth, "times", at_most=12)
