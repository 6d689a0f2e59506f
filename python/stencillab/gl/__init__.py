"""OpenGL and WebGL calls, recorded as a scene. `import *` brings in the C spelling."""

from stencillab.gl._constants import *  # noqa: F403
from stencillab.gl._context import Context as Context
from stencillab.gl._enums import GLError as GLError
from stencillab.gl._functions import *  # noqa: F403

# Through globals(), since type checkers would take a computed list for an empty one.
globals()["__all__"] = [
    "Context",
    "GLError",
    *(name for name in dir(Context) if name.startswith(("gl", "GL_"))),
]
for _name in {name for name in dir() if name[0] != "_"} - set(globals()["__all__"]):
    del globals()[_name]  # what the star brought in from the imports of _functions
