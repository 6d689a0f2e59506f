"""OpenGL and WebGL calls, recorded as a scene. `import *` brings in the C spelling."""

from stencillab.gl._constants import *  # noqa: F403
from stencillab.gl._context import Context as Context
from stencillab.gl._enums import GLError as GLError
from stencillab.gl._functions import *  # noqa: F403

# Set through globals(), because type checkers take a computed `__all__` for an empty one.
globals()["__all__"] = [name for name in dir() if name.startswith(("gl", "GL", "Context"))]
