import pytest

from stencillab._text import decode_text

TEXT = "# café\nv 1 2 3\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_of_saving_reads_alike(encoding, line_end):
    assert decode_text(TEXT.replace("\n", line_end).encode(encoding), "a.obj") == TEXT


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"", ""),
        (b"v 1 2 3\n\0", "v 1 2 3\n"),
        (b"a\n\x1a", "a\n"),
        ("a\n".encode("utf-8-sig") * 2, "a\na\n"),
        ("\ufeff日本語".encode("utf-16-be"), "日本語"),
        ("// 一つのステンシル\nref = 1".encode("utf-16-le"), "// 一つのステンシル\nref = 1"),
    ],
)
def test_unusual_text(data, text):
    assert decode_text(data, "a.obj") == text


def test_binary_data_is_refused_by_name():
    with pytest.raises(ValueError, match=r"a\.png is not text"):
        decode_text(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a.png")


def test_cut_utf16_is_refused_with_the_place():
    with pytest.raises(ValueError, match=r"UTF-16-.E text but is damaged at byte 4"):
        decode_text("ab".encode("utf-16")[:-1], "a.obj")
