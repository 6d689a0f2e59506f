"""Scenes for the explorer's tests, and a stand-in for its page."""

import json

import numpy as np

import stencillab as sl
from stencillab._explorer.answers import Answers
from stencillab._explorer.session import Session

MARK = sl.State(stencil=sl.Stencil(pass_op="replace", ref=1), color_mask="")
INSIDE = sl.State(stencil=sl.Stencil(compare="equal", ref=1))
TYPES = {"stencil": "u1", "depth": "f4", "outcome": "u1"}


def clipping(side=16, mark=MARK, label="mask", **content):
    """The mask is the left half, and the content is the top half."""
    scene = sl.Scene(side, side)
    scene.clear("black", 1, 0)
    scene.draw(sl.rect(0, 0, side / 2, side, z=0.25), mark, label=label)
    scene.draw(sl.rect(0, 0, side, side / 2), INSIDE, color="red", label="content", **content)
    return scene


def tiled_frame(cards=1000):
    """Labelled as a capture is. Card n is the 4x4 cell n, with a mask and a fill; 40 make a row."""
    scene = sl.Scene(160, 160)
    scene.clear("black", 1, 0, label="#1 glClear")
    for n in range(cards):
        x, y, group = n % 40 * 4, n // 40 * 4, f"row {n // 40} / card {n}"
        masks = n % 100 == 0
        first, second = (MARK, INSIDE) if masks else (sl.State(), sl.State())
        scene.draw(sl.rect(x, y, 3, 3), first, label=f"#{2 * n + 2} {group} / glDrawArrays")
        label = f"#{2 * n + 3} {group} / glDrawElements"
        scene.draw(sl.rect(x, y, 4, 4), second, color="red", label=label)
    return scene


class Page:
    """Keeps what it is told, as link.js does. Pages may share their `answers`."""

    def __init__(self, scene=None, step=-1, answers=None):
        self.answers = answers or Answers(Session(scene, step))
        self.session, self.shown, self._seen = self.answers.session, {}, 0
        self.ask("show")

    def ask(self, do, coarseness=1, **arguments):
        """Returns the complaint, if there is one. `news` has the keys that were sent."""
        message = {"request": {"do": do, **arguments}, "seen": self._seen, "coarseness": coarseness}
        answer, planes = self.answers.answer(message)
        news = json.loads(json.dumps(answer["values"], allow_nan=False))
        news |= dict(zip(answer["planes"], planes, strict=True))
        self.shown, self.news, self._seen = self.shown | news, set(news), answer["serial"]
        return self.shown["error"]

    def edit(self, step, field, value, **more):
        return self.ask("edit", key=self.rows[step]["key"], field=field, value=value, **more)

    def settle(self):
        while stale := self.shown["status"]["stale"]:
            self.ask(stale[0])
        return self.shown

    @property
    def rows(self):
        pages = range(-(-self.shown["status"]["count"] // self.shown["constants"]["page"]))
        return [row for n in pages for row in self.shown[f"rows {n}"]]

    def plane(self, name):
        view = self.shown["view"]
        name = "color" if name == "result" and not view["hasResult"] else name
        data, tile = self.shown[name], view["tile"]
        (runs,) = np.frombuffer(data, "<u4", 1)
        values = np.frombuffer(data, TYPES.get(name, "u4"), offset=4 + 4 * int(runs))
        if runs:
            values = values.repeat(np.frombuffer(data, "<u4", runs, 4).astype(int))
        return values.reshape(tile["rows"], tile["columns"])

    def red_quarters(self):
        """Of the finished picture: top left, top right, bottom left, bottom right."""
        return (self.plane("result")[4::8, 4::8] == 0xFF0000FF).ravel().astype(int).tolist()
