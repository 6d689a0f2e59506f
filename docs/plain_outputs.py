"""A notebook's output, remade for viewers that drop style sheets, colours and widgets.

A row of pictures becomes one PNG, with its captions and its key drawn in. The text and the tables
between pictures stay HTML, with no style.
"""

import base64
import functools
import io
import itertools
import re
from xml.etree import ElementTree

from matplotlib import get_data_path
from PIL import Image, ImageDraw, ImageFont

WIDTH, GAP, LINE = 960, 12, 17


def plain_bundles(bundle):
    """The MIME bundles to store in place of one."""
    if any("widget" in kind for kind in bundle):
        return []  # the explorer's picture is an output of its own
    if "image/svg+xml" in bundle:
        return [{kind: bundle[kind] for kind in ("image/svg+xml", "text/plain")}]
    if "text/html" not in bundle:
        return [dict(bundle)]
    markup = re.sub(r"<style>.*?</style>", "", bundle["text/html"])
    root = ElementTree.fromstring(re.sub(r"(<img [^>]*)>", r"\1/>", markup))
    parts = next(each for each in root.iter() if "sl" in each.get("class", "").split())
    runs = itertools.groupby(parts, lambda part: _is(part, "sl-row") or _is_key(part))
    return [(_drawn if is_picture else _unstyled)(list(run)) for is_picture, run in runs]


def _is(element, name):
    return element.get("class") == name


def _is_key(element):
    return any(_is(child, "sl-key") for child in element)


def _text(element):
    return "".join(element.itertext()).strip()


def _unstyled(parts):
    for element in itertools.chain.from_iterable(part.iter() for part in parts):
        if _is(element, "sl-code"):
            element.tag = "code"
        element.attrib = {k: v for k, v in element.attrib.items() if k in ("colspan", "rowspan")}
    markup = "\n".join(ElementTree.tostring(part, "unicode", method="html") for part in parts)
    # A span with no text was a patch of colour, and the colour's name follows it.
    markup = re.sub(r"(<span>\xa0\xa0</span>\xa0(→\xa0)?)+", "", markup)
    return {"text/html": re.sub(r"</?span>", "", markup).replace("</tr>", "</tr>\n")}


def _opened(text):
    return Image.open(io.BytesIO(base64.b64decode(text))).convert("RGB")


def _png(picture, description):
    picture.save(file := io.BytesIO(), "PNG", optimize=True)
    return {"image/png": base64.b64encode(file.getvalue()).decode(), "text/plain": description}


@functools.cache
def _font():
    return ImageFont.truetype(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf", 12)


def _label(text, paper="white", ink="black", size=None):
    size = size or (round(_font().getlength(text)) + 2, LINE)
    picture = Image.new("RGB", size, paper)
    ImageDraw.Draw(picture).text((size[0] / 2, size[1] / 2), text, ink, _font(), anchor="mm")
    return picture


def _paint(element):
    """Its background and its text's colour, or None."""
    found = re.search(r"background-color:(#\w+);color:(#\w+)", element.get("style", ""))
    return found and found.groups()


def _flowed(pictures, width, gap):
    """In lines from left to right, as words are. With a width of 0, one above another."""
    x = y = bottom = right = 0
    places = []
    for each in pictures:
        if x and x + each.width > width:
            x, y = 0, bottom + gap
        places.append((x, y))
        right, bottom = max(right, x + each.width), max(bottom, y + each.height)
        x += each.width + gap
    sheet = Image.new("RGB", (right, bottom), "white")
    for each, place in zip(pictures, places, strict=True):
        sheet.paste(each, place)
    return sheet


def _framed(picture, color="#bbb", border=1):
    frame = Image.new("RGB", (picture.width + 2 * border, picture.height + 2 * border), color)
    frame.paste(picture, (border, border))
    return frame


def _key(element, width):
    keys = []
    for each in filter(_text, element):
        chip, *words = list(each) or [None]
        labels = [
            _label(_text(word)) for word in (words if chip is not None else [each]) if _text(word)
        ]
        chips = [] if chip is None else [_framed(_label(f" {_text(chip)} ", *_paint(chip)))]
        keys.append(_flowed(chips + labels, WIDTH, 3))
    return _flowed(keys, width, 5)


def _cells(table):
    side = int(re.search(r"--cell:(\d+)", table.get("style"))[1]) - 1
    cells = [
        _label(_text(cell), *(_paint(cell) or _paint(table)), (side, side))
        for cell in table.iter("td")
    ]
    return _framed(_flowed(cells, len(table[0]) * (side + 1), 1))


def _figure(element):
    caption, shown, *below = element
    is_image = shown.tag == "img"
    picture = _framed(_opened(shown.get("src").partition(",")[2])) if is_image else _cells(shown)
    pieces = [_label(_text(caption)), picture]
    for each in below:
        pieces += [_key(each, picture.width)] if _is_key(each) else [_label(_text(x)) for x in each]
    return _flowed(pieces, 0, 2)


def _drawn(parts):
    pieces = [
        _key(part, WIDTH) if _is_key(part) else _flowed(list(map(_figure, part)), WIDTH, GAP)
        for part in parts
    ]
    captions = [_text(e) for part in parts for e in part.iter() if _is(e, "sl-caption")]
    return _png(_framed(_flowed(pieces, 0, 6), "white", 6), f"Pictures: {', '.join(captions)}")
