"""What an object shows in a notebook, read back with an HTML parser and Pillow."""

import base64
import io
from html.parser import HTMLParser

import numpy as np
from PIL import Image


def decode_png(text):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(text))).convert("RGB"))


class Shown(HTMLParser):
    def __init__(self, obj):
        super().__init__()
        self.bundle = obj._repr_mimebundle_()
        self.size = sum(map(len, self.bundle.values()))
        self.tags, self.attributes = set(), set()
        self.images = {}  # by their alternative text
        self.rows = []  # of every table, as lists of text
        self.text = ""
        self._open = []
        self.feed(self.bundle["text/html"])
        assert self._open == []

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.tags.add(tag)
        self.attributes |= attrs.keys()
        if tag == "img":
            scheme, _, data = attrs["src"].partition(",")
            assert scheme == "data:image/png;base64"
            self.images[attrs["alt"]] = decode_png(data)
            return
        self._open.append(tag)
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        assert self._open.pop() == tag

    def handle_data(self, data):
        data = data.replace("\xa0", " ")
        if "style" not in self._open:
            self.text += data
        if {"td", "th"} & set(self._open):
            self.rows[-1][-1] += data

    def records(self):
        """The rows of the only table, keyed by its header."""
        return [dict(zip(self.rows[0], row, strict=False)) for row in self.rows[1:]]
