"""Translation between a State and the source code of graphics APIs and engines."""

from stencillab._translate.read import parse, parse_all
from stencillab._translate.targets import APIS
from stencillab._translate.write import export

__all__ = ["APIS", "export", "parse", "parse_all"]
