import sys

from stencillab._cli import main

sys.exit(main())
