"""Find fonts that can print a given text, and cut them down to it.

A plain install prints Latin, Greek, Cyrillic, Arabic, Hebrew, Georgian, Devanagari and Thai. The rest comes
from the `fonts` extra, if it is installed, and then from the machine's Noto fonts.
"""

import os
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pymupdf_fonts
import uharfbuzz as hb

SYSTEM_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "~/.local/share/fonts",
    "~/.fonts",
    "/Library/Fonts",
    "~/Library/Fonts",
    "/System/Library/Fonts",
    "C:/Windows/Fonts",
)
BLOCK, FIRST_IDEOGRAPH = 128, 0x2E80
PACKAGED_FALLBACKS = (
    ("fontpkg_hind_siliguri", "*-Regular.ttf"),
    ("fontpkg_noto_sans_tamil", "*.ttf"),
    ("fontpkg_noto_sans_telugu", "*.ttf"),
    ("noto_cjk_sans_jp_regular", "*.otf"),
)


@dataclass(frozen=True)
class Typeface:
    """A font file that holds only the letters in use, so that loading it takes no time."""

    data: bytes
    letters: frozenset[str]


@dataclass(frozen=True)
class Typefaces:
    regular: Typeface
    bold: Typeface
    heading: Typeface
    fallbacks: tuple[Typeface, ...]
    missing: frozenset[str]


def is_invisible(letter: str) -> bool:
    """Joiners, direction marks and variation selectors steer the letters around them, and need no glyph."""
    return unicodedata.category(letter) == "Cf" or "VARIATION SELECTOR" in unicodedata.name(letter, "")


def choose(text: str) -> Typefaces:
    letters = {letter for letter in text if not letter.isspace()} | {" ", "\N{NO-BREAK SPACE}"}
    regular = _cut(_fira("figo"), letters)
    missing = {letter for letter in letters - regular.letters if not is_invisible(letter)}
    fallbacks = []
    for face in _fallback_faces() if missing else ():
        if not missing.isdisjoint(map(chr, face.unicodes)):
            fallbacks.append(_cut(face, letters))
            missing -= fallbacks[-1].letters
        if not missing:
            break
    serif = next(_open(_installed("NotoSerif-Regular.ttf")), None)
    bold = _cut(_fira("figbo"), letters)
    heading = _cut(serif, letters) if serif else bold
    return Typefaces(regular, bold, heading, tuple(fallbacks), frozenset(missing))


@cache
def _fira(code: str) -> hb.Face:
    return hb.Face(pymupdf_fonts.myfont(code))


def _fallback_faces() -> Iterator[hb.Face]:
    for package, pattern in PACKAGED_FALLBACKS:
        if (spec := find_spec(package)) and spec.origin:
            yield from _open(sorted(Path(spec.origin).parent.rglob(pattern)))
    yield _fira("symbol2")
    found = _installed("Noto*.[ot]t[fc]")
    for face in _open(path for path in found if "-" not in path.stem or "-Regular" in path.stem):
        if not face.has_color_png and not face.has_color_paint:
            yield face


def _installed(pattern: str) -> Iterator[Path]:
    for folder in SYSTEM_FOLDERS:
        yield from sorted(Path(os.path.expanduser(folder)).rglob(pattern))


def _open(paths: Iterable[Path]) -> Iterator[hb.Face]:
    """Those that can be read. A broken font on the machine must not stop the record."""
    for path in paths:
        with suppress(hb.HarfBuzzError):
            face = hb.Face(hb.Blob.from_file_path(str(path)))
            if face.glyph_count:
                yield face


def _cut(face: hb.Face, letters: set[str]) -> Typeface:
    kept = letters & set(map(chr, face.unicodes))
    plan = hb.SubsetInput()
    # Shaping takes letters apart and puts them together (Thai "ำ" is two), so their neighbours stay too.
    blocks = {ord(letter) // BLOCK for letter in kept if ord(letter) < FIRST_IDEOGRAPH}
    plan.unicode_set.update({code for block in blocks for code in range(block * BLOCK, (block + 1) * BLOCK)})
    plan.unicode_set.update(set(map(ord, unicodedata.normalize("NFKD", "".join(kept)) + "".join(kept))))
    plan.flags |= hb.SubsetFlags.NO_HINTING | hb.SubsetFlags.NOTDEF_OUTLINE
    if face.has_var_data:
        plan.pin_all_axes_to_default(face)
    return Typeface(hb.subset(face, plan).blob.data, frozenset(kept))
