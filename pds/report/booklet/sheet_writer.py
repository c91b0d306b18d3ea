"""A4 pages written as PDF operators. Thousands of cases would take typst or matplotlib minutes to lay out."""

import unicodedata
import zlib
from collections.abc import Hashable, Iterable
from functools import cache

from matplotlib.ft2font import FT2Font

from pds.report.pdf.typesetting import FONTS

_MM = 72.0 / 25.4
_PAPER = f"[0 0 {210 * _MM:.3f} {297 * _MM:.3f}]"
LEFT, TOP, WIDTH = 15 * _MM, 275 * _MM, 180 * _MM  # in points, from the lower left corner
SIZE, LEADING, COLUMNS, ROWS = 6.0, 7.2, 141, 101
ADVANCE = 0.602  # of every letter, per unit of size
_FACES = ("DejaVuSansMono", "DejaVuSansMono-Bold")


@cache
def _glyphs(face: str) -> dict[int, int]:
    return {code: glyph for code, glyph in FT2Font(str(FONTS / f"{face}.ttf")).get_charmap().items() if code <= 0xFFFF}


@cache
def can_set(letter: str) -> bool:
    """Whether both faces have a letter, and it needs no shaping.

    >>> [can_set(letter) for letter in "aЖ舱ب"]
    [True, True, False, False]
    """
    is_plain = unicodedata.category(letter)[0] not in "CM" and unicodedata.bidirectional(letter) not in ("R", "AL")
    return is_plain and all(ord(letter) in _glyphs(face) for face in _FACES)


def colour(code: str) -> str:
    """
    >>> colour("#ff0033")
    '1.00 0.00 0.20'
    """
    return " ".join(f"{part / 255:.2f}" for part in bytes.fromhex(code[1:]))


def string(text: str) -> str:
    """In hexadecimal, so that no text is ever an operator.

    >>> string("(é")
    '<002800e9>'
    """
    return f"<{text.encode('utf-16-be', 'replace').hex()}>"


def font(*, bold: bool = False, size: float = SIZE) -> str:
    return f"/F{int(bold)} {size:g} Tf"


def label(text: str, x: float, y: float, *, size: float, align: float = 0.0) -> str:
    """`align` is the share of the text that lies left of x."""
    return f"BT {font(size=size)} {x - align * len(text) * size * ADVANCE:.1f} {y:.1f} Td {string(text)} Tj ET"


def _unicode_map(codes: Iterable[int]) -> bytes:
    """A letter's code is its code point. A range may vary only its last byte."""
    ranges = [f"<{high:02x}00> <{high:02x}ff> <{high:02x}00>" for high in sorted({code >> 8 for code in codes})]
    lines = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange <0000> <ffff> endcodespacerange",
        *(f"1 beginbfrange {one} endbfrange" for one in ranges),
        "endcmap CMapName currentdict /CMap defineresource pop end end",
    ]
    return "\n".join(lines).encode()


class SheetWriter:
    """Collects pages, and the drawings that they share."""

    def __init__(self) -> None:
        self._objects: list[bytes] = [b"<< /Type /Catalog /Pages 2 0 R >>", b""]
        self._pages: list[int] = []
        self._forms: dict[Hashable, int] = {}
        self._used: set[int] = set()
        self._fonts = f"/Font << /F0 {self._embed(_FACES[0])} 0 R /F1 {self._embed(_FACES[1])} 0 R >>"

    def __len__(self) -> int:
        return len(self._pages)

    def _add(self, entries: str, stream: bytes | None = None) -> int:
        if stream is None:
            self._objects.append(f"<< {entries} >>".encode())
        else:
            packed = zlib.compress(stream, 1)
            head = f"<< {entries} /Filter /FlateDecode /Length {len(packed)} >>"
            self._objects.append(b"%b\nstream\n%b\nendstream" % (head.encode(), packed))
        return len(self._objects)

    def _embed(self, face: str) -> int:
        glyphs, program = _glyphs(face), (FONTS / f"{face}.ttf").read_bytes()
        places = b"".join(glyphs.get(code, 0).to_bytes(2) for code in range(max(glyphs) + 1))
        descriptor = self._add(
            f"/Type /FontDescriptor /FontName /{face} /Flags 5 /FontBBox [-560 -400 740 1060] /ItalicAngle 0 "
            f"/Ascent 928 /Descent -236 /CapHeight 729 /StemV 80 "
            f"/FontFile2 {self._add(f'/Length1 {len(program)}', program)} 0 R"
        )
        outlines = self._add(
            f"/Type /Font /Subtype /CIDFontType2 /BaseFont /{face} /FontDescriptor {descriptor} 0 R "
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "
            f"/DW {1000 * ADVANCE:.0f} /CIDToGIDMap {self._add('', places)} 0 R"
        )
        return self._add(
            f"/Type /Font /Subtype /Type0 /BaseFont /{face} /Encoding /Identity-H /DescendantFonts [{outlines} 0 R] "
            f"/ToUnicode {self._add('', _unicode_map(glyphs))} 0 R"
        )

    def shared(self, key: Hashable, operators: Iterable[str]) -> str:
        """The operator that repeats a drawing on the next page. `operators` is read only for a new key."""
        if key not in self._forms:
            entries = f"/Type /XObject /Subtype /Form /BBox [-50 -200 600 200] /Resources << {self._fonts} >>"
            self._forms[key] = self._add(entries, "\n".join(operators).encode())
        self._used.add(self._forms[key])
        return f"/X{self._forms[key]} Do"

    def add_page(self, operators: Iterable[str]) -> None:
        contents = self._add("", "\n".join(operators).encode())
        forms = " ".join(f"/X{number} {number} 0 R" for number in sorted(self._used))
        resources = f"/Resources << {self._fonts} /XObject << {forms} >> >>"
        self._pages.append(
            self._add(f"/Type /Page /Parent 2 0 R /MediaBox {_PAPER} {resources} /Contents {contents} 0 R")
        )
        self._used.clear()

    def content(self) -> bytes:
        kids = " ".join(f"{number} 0 R" for number in self._pages)
        self._objects[1] = f"<< /Type /Pages /Count {len(self)} /Kids [{kids}] >>".encode()
        file, table = bytearray(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"), [b"0000000000 65535 f \n"]
        for number, body in enumerate(self._objects, start=1):
            table.append(b"%010d 00000 n \n" % len(file))
            file += b"%d 0 obj\n%b\nendobj\n" % (number, body)
        end = b"xref\n0 %d\n%btrailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n"
        return bytes(file) + end % (len(table), b"".join(table), len(table), len(file))
