"""Takes docs/images/explorer.png in JupyterLab. Run: python docs/make_explorer_picture.py"""

import io
import sys
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))


def take(lab):
    lab.python("from stencillab.recipes._demos import DEMOS")
    widget = lab.explore("DEMOS['mirror'](None, 512, 512), step=3")
    widget.get_by_role("button", name="At end").click()
    widget.get_by_label("API").select_option("opengl")
    panel = widget.locator("canvas").first
    side = panel.bounding_box()["width"]
    panel.click(position={"x": 0.86 * side, "y": 0.56 * side})
    lab.page.mouse.move(0, 0)
    lab.settle()
    picture = Image.open(io.BytesIO(widget.screenshot())).convert("RGB")
    picture.save(DOCS / "images" / "explorer.png", optimize=True)


if __name__ == "__main__":
    from support.jupyterlab import open_lab

    with open_lab(width=1200) as opened:
        take(opened)
