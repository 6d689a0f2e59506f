"""How large a scene file may be. Later releases may raise these limits, but never lower them."""

from __future__ import annotations

from stencillab._scene_file.schema import Fields

MAX_DESCRIPTION_BYTES = 64_000_000
# With the interpreter and NumPy beside it, this much fits under a cap of 2 GB.
MAX_MEMORY_BYTES = 1_200_000_000


class Refusal(ValueError):
    """A file that is too large, too new or of another kind, as opposed to a damaged one."""


def check_description_size(size: int) -> None:
    if size > MAX_DESCRIPTION_BYTES:
        raise Refusal(
            f"it is too large: its description takes {size:,} bytes, and the limit is "
            f"{MAX_DESCRIPTION_BYTES:,}. Use fewer steps, or draw many copies as instances."
        )


class Budget:
    """The memory that loading would take, added up from sizes alone before it is allocated."""

    def __init__(self, description: bytes, data_size: int) -> None:
        self.data_size = data_size
        self._spent = 0
        # Each mark stands for a Python object. Text may take four bytes a character once decoded.
        marks = sum(map(description.count, b"[{,:"))
        self._spend(100 * marks + 5 * len(description) + data_size)

    def add_arrays(self, size: int) -> None:
        self._spend(2 * size)  # a copy for Python and one for the core

    def add_planes(self, width: int, height: int, bytes_per_pixel: int) -> None:
        self._spend(width * height * bytes_per_pixel)

    def add_mesh(self, mesh: Fields) -> None:
        # At worst the core keeps a whole vertex, and the means to find it, for every index.
        rows, corners = mesh["indices"]["shape"]
        floats = max(mesh["positions"]["shape"][1], 3)
        for name, count in (("colors", 4), ("normals", 3), ("uvs", 2)):
            floats += count if mesh.get(name) else 0
        self._spend(rows * corners * (4 * floats + 8))

    def _spend(self, size: int) -> None:
        self._spent += size
        if self._spent > MAX_MEMORY_BYTES:
            raise Refusal(
                f"it is too large: loading it could take over {MAX_MEMORY_BYTES // 10**6:,} MB, "
                "which is the limit. Use fewer steps, or smaller meshes, textures and arrays."
            )
