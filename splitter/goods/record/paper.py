"""An A4 document that sets text in any script, with the few blocks that the record is made of."""

import io
import re
import string
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fpdf import FPDF
from fpdf.line_break import Fragment

from splitter.text.language import gettext as _

from . import typefaces
from .scripts import isolate, runs

Colour = tuple[int, int, int]
INK: Colour = (38, 34, 30)
SOFT: Colour = (104, 96, 87)
ACCENT: Colour = (31, 92, 84)
RULE: Colour = (219, 212, 200)
WASH: Colour = (247, 243, 235)

LEFT, RIGHT, TOP, BOTTOM = 20.0, 190.0, 20.0, 274.0
WIDTH = RIGHT - LEFT
MM_PER_POINT = 25.4 / 72
OWN_LETTERS = string.printable + "·×–—‘’‚“”„«»‹›…−œŒ¡¿°ªº" + "".join(map(chr, range(0xC0, 0x100)))


@dataclass(frozen=True)
class Style:
    font: str = "regular"
    size: float = 9.5
    colour: Colour = INK
    spacing: float = 1.45

    @property
    def height(self) -> float:
        return self.size * self.spacing * MM_PER_POINT


BODY = Style()
STRONG = Style("bold")
SMALL = Style(size=8, colour=SOFT)
LABEL = Style("bold", 7.5, SOFT)
TITLE = Style("heading", 27, spacing=1.2)
HEADING = Style("heading", 17, ACCENT, 1.3)
SUBHEADING = Style("heading", 12.5, spacing=1.3)

Cell = Sequence[tuple[str, Style]]


@dataclass(frozen=True)
class Column:
    title: str
    width: float
    right: bool = False


class Paper(FPDF):
    """Give it the text that it will print. A letter that no font has prints as its code, [U+13000].

    It has no font ready for any other letter, and notes those in `unforeseen`.
    """

    def __init__(self, text: str, footnote: str) -> None:
        super().__init__(format="A4")
        self.footnote = footnote
        self.continuing = ""  # the heading whose text runs over the page
        self.set_auto_page_break(False)
        self.set_margins(LEFT, TOP)
        self.alias_nb_pages(None)  # type: ignore[arg-type]
        self.c_margin = 0
        self._foreseen = {*_printable(f"{text} {footnote} {_page(0)}"), *OWN_LETTERS, "\N{NO-BREAK SPACE}"}
        self.unforeseen: set[str] = set()
        chosen = typefaces.choose("".join(self._foreseen))
        self.unprintable = chosen.missing
        self._faces = {"regular": chosen.regular, "bold": chosen.bold, "heading": chosen.heading}
        self._faces |= {f"fallback{i}": face for i, face in enumerate(chosen.fallbacks)}
        self._widths: dict[tuple[str, str], float] = {}
        self._folder = TemporaryDirectory()  # fpdf2 reads fonts from files only
        for name, face in self._faces.items():
            path = Path(self._folder.name, f"{name}.ttf")
            path.write_bytes(face.data)
            self.add_font(name, fname=path)

    def finish(self) -> bytes:
        with self._folder:
            return bytes(self.output())

    def discard(self) -> None:
        self._folder.cleanup()

    # Text

    def _parse_chars(self, text: str, *args: Any, **kwargs: Any) -> Iterator[Fragment]:
        """Keep a run whole. fpdf2 cuts at each vowel mark and joiner, which unjoins Arabic names."""
        yield Fragment(text, self._get_current_graphics_state(), self.k)

    def _runs(self, text: str, style: Style) -> Iterator[str]:
        """The pieces of a line from left to right, each with the font and direction set for it."""
        if text.isascii() and style.font != "heading":
            self.set_font(style.font, size=style.size)
            self.set_text_shaping(False)  # many times quicker, and most of a long inventory
            yield text
            return
        fonts = [style.font, *(name for name in self._faces if name not in ("bold", "heading"))]
        for run in runs(text, {name: self._faces[name].letters for name in fonts}):
            self.set_font(run.font, size=style.size)
            self.set_text_shaping(True, direction="rtl" if run.right_to_left else "ltr")
            yield run.text

    def measure(self, text: str, style: Style) -> float:
        if (text, style.font) not in self._widths:
            width = sum(self.get_string_width(run) for run in self._runs(text, style))
            self._widths[text, style.font] = width / style.size
        return self._widths[text, style.font] * style.size

    def wrap(self, text: str, style: Style, width: float) -> list[str]:
        text = _printable(text)
        self.unforeseen |= set(text) - self._foreseen
        text = "".join(f"[U+{ord(c):04X}]" if c in self.unprintable else c for c in text)
        lines, space = [], self.measure(" ", style)
        for paragraph in filter(str.strip, text.split("\n")):
            line: list[str] = []
            used = 0.0
            for word in self._words(paragraph, style, width):
                if line and used + self.measure(word, style) > width:
                    lines.append(" ".join(line))
                    line, used = [], 0.0
                line.append(word)
                used += self.measure(word, style) + space
            lines.append(" ".join(line))
        return lines

    def _words(self, text: str, style: Style, width: float) -> Iterator[str]:
        """Words, with any that is wider than a line cut between letters (Chinese and Thai have no spaces)."""
        for word in filter(None, text.split(" ")):
            if self.measure(word, style) <= width:
                yield word
                continue
            piece, used = "", 0.0
            for letter in word:
                is_mark = unicodedata.category(letter).startswith("M")
                if piece and not is_mark and used + self.measure(letter, style) > width:
                    yield piece
                    piece, used = "", 0.0
                piece, used = piece + letter, used + self.measure(letter, style)
            yield piece

    def put(self, x: float, y: float, width: float, line: str, style: Style, right: bool = False) -> None:
        """Print one line that came from `wrap`."""
        self.set_text_color(style.colour)
        self.set_xy(x + width - self.measure(line, style) if right else x, y)
        for run in self._runs(line, style):
            self.cell(None, style.height, run)

    # Blocks, each of which starts at self.y and leaves it below itself

    def header(self) -> None:
        text = self.continuing and _("%(heading)s, continued") % {"heading": isolate(self.continuing)}
        for line in self.wrap(text, SMALL, WIDTH)[:1]:
            self.put(LEFT, 12, WIDTH, line, SMALL)
        self.set_y(TOP)

    def footer(self) -> None:
        lines = self.wrap(self.footnote, SMALL, WIDTH - 25)
        self.put(LEFT, 281, WIDTH, lines[0] + ("…" if lines[1:] else ""), SMALL)
        page = self.wrap(_page(self.page_no()), SMALL, WIDTH)
        self.put(LEFT, 281, WIDTH, page[0], SMALL, right=True)

    def need(self, height: float) -> bool:
        """Turn the page unless this much room is left, and say whether it was turned."""
        if self.y + height <= BOTTOM:
            return False
        self.add_page()
        return True

    def rule(self, colour: Colour = RULE, weight: float = 0.2) -> None:
        self.set_draw_color(colour)
        self.set_line_width(weight)
        self.line(LEFT, self.y, RIGHT, self.y)

    def paragraph(self, text: str, style: Style = BODY, after: float = 2, indent: float = 0) -> None:
        for line in self.wrap(text, style, WIDTH - indent):
            self.need(style.height)
            y = self.y
            self.put(LEFT + indent, y, WIDTH - indent, line, style)
            self.set_y(y + style.height)
        self.set_y(self.y + after)

    def bullet(self, text: str) -> None:
        self.need(2 * BODY.height)
        self.set_fill_color(ACCENT)
        self.circle(LEFT + 1, self.y + BODY.height / 2, 0.55, style="F")
        self.paragraph(text, after=1.3, indent=5)

    def heading(self, text: str, style: Style = HEADING, keep: float = 38) -> None:
        self.continuing = ""
        if not self.need(keep + 12) and self.y > TOP:
            self.set_y(self.y + (8 if style is HEADING else 5))
        self.start_section(text, level=0 if style is HEADING else 1, strict=False)
        self.paragraph(text, style, after=2 if style is HEADING else 0.5)
        self.continuing = text

    def panel(self, cell: Cell) -> None:
        """Text on a tinted ground, for what must not be missed."""
        lines = self._lines(cell, WIDTH - 10)
        height = sum(style.height for _, style in lines) + 7
        self.need(height)
        top = self.y
        self.set_fill_color(WASH)
        self.rect(LEFT, top, WIDTH, height, style="F", round_corners=True, corner_radius=2)
        self.stack(LEFT + 5, top + 3.5, WIDTH - 10, lines)
        self.set_y(top + height + 3)

    def titles(self, columns: Sequence[Column]) -> None:
        self.row(columns, [[(column.title.upper(), LABEL)] for column in columns])

    def row(self, columns: Sequence[Column], cells: Sequence[Cell], least: float = 0) -> tuple[float, float]:
        """One row of a table, never split; the titles repeat on a new page. Returns its top and height."""
        stacks = [self._lines(cell, column.width - 3) for column, cell in zip(columns, cells, strict=True)]
        heights = [sum(style.height for _, style in stack) for stack in stacks]
        height = max(least, *heights) + 2.6
        if self.need(height):
            self.titles(columns)
        top, x = self.y, LEFT
        for column, stack, own in zip(columns, stacks, heights, strict=True):
            self.stack(x, top + (height - own) / 2, column.width, stack, column.right)
            x += column.width
        self.set_y(top + height)
        self.rule()
        return top, height

    def picture(self, jpeg: bytes, x: float, y: float, width: float, height: float) -> None:
        self.image(io.BytesIO(jpeg), x, y, width, height, keep_aspect_ratio=True)

    def _lines(self, cell: Cell, width: float) -> list[tuple[str, Style]]:
        return [(line, style) for text, style in cell for line in self.wrap(text, style, width)]

    def stack(self, x: float, y: float, width: float, lines: Cell, right: bool = False) -> None:
        for line, style in lines:
            self.put(x, y, width, line, style, right)
            y += style.height


def _page(number: int) -> str:
    return _("Page %(number)s") % {"number": number}


def _printable(text: str) -> str:
    """Control characters and unusual spaces become plain spaces. A narrow one stays unbreakable."""
    text = text.replace("\N{NARROW NO-BREAK SPACE}", "\N{NO-BREAK SPACE}")  # which Fira lacks
    return unicodedata.normalize("NFC", re.sub(r"[^\S\n\xa0]|[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text))
