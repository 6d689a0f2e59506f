"""A history's table in a narrow column of a real page."""

import stencillab as sl
from support.browser import open_tab


def test_a_history_fits_a_column_of_700_pixels_with_its_arithmetic_unbroken():
    ring = sl.torus()
    scene = sl.Scene(64, 64)
    scene.clear(color="white", depth=1, stencil=0)
    counting = sl.Stencil(compare="greater-equal", ref=200, pass_op="decrement-wrap")
    state = sl.State(stencil=counting, depth_compare="less", depth_write=True, cull="back")
    scene.draw(
        ring, state, transform=sl.fit_camera(ring), color="teal", label="a ring in the light"
    )
    html = scene.explain(32, 40)._repr_mimebundle_()["text/html"]
    with open_tab() as tab:
        tab.page.set_content(f'<!doctype html><div style="width:700px">{html}</div>')
        assert tab.page.locator("table").bounding_box()["width"] <= 700
        lines = tab.page.locator(".sl-aside > div > .sl-code")
        assert lines.evaluate_all("all => all.map(e => e.getClientRects().length)") == [1] * 4
        folded = tab.page.get_by_text("back faces are culled")
        assert not folded.is_visible()
        tab.page.get_by_text("changed nothing").click()
        assert folded.is_visible()
