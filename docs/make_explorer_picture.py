"""Takes docs/images/explorer.png in JupyterLab. Run: python docs/make_explorer_picture.py"""

import io
import sys
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))


def take(lab):
    lab.python("from stencillab.recipes._demos import DEMOS")
    lab.python("scene = DEMOS['shadow-volumes'](None, 512, 512, 4)")
    lab.python("lit = next(step for step in scene.trace() if step.stencil_failed)")
    lab.python("shadow = np.argwhere(lit.outcome[0] == sl.Trace.OUTCOMES.index('stencil-failed'))")
    y, x = lab.value("shadow[len(shadow) * 2 // 3].tolist()")
    widget = lab.explore("scene, step=lit.index")
    widget.get_by_label("API").select_option("opengl")
    panel = widget.locator("canvas").first
    scale = panel.bounding_box()["width"] / 512
    panel.click(position={"x": (x + 0.5) * scale, "y": (y + 0.5) * scale})
    lab.page.mouse.move(0, 0)
    lab.settle()
    picture = Image.open(io.BytesIO(widget.screenshot())).convert("RGB")
    picture.save(DOCS / "images" / "explorer.png", optimize=True)


if __name__ == "__main__":
    from support.jupyterlab import open_lab

    with open_lab(width=1200) as opened:
        take(opened)
