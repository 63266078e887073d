"""Cut a line of mixed scripts into runs of one font and one direction, from left to right."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

from fpdf.bidi import BidiParagraph
from fpdf.enums import TextDirection
from fpdf.unicode_script import UnicodeScript, get_unicode_script

from .typefaces import is_invisible

OPEN, CLOSE = "\N{RIGHT-TO-LEFT ISOLATE}", "\N{POP DIRECTIONAL ISOLATE}"
JOINERS = "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"
SHARED_SCRIPTS = (UnicodeScript.COMMON, UnicodeScript.INHERITED, UnicodeScript.UNKNOWN)


@dataclass(frozen=True)
class Stretch:
    text: str
    font: str
    right_to_left: bool


def isolate(name: str) -> str:
    """Mark off a name inside a sentence, so that a right-to-left one does not reorder its neighbours."""
    directions = [way for letter in name if (way := unicodedata.bidirectional(letter)) in ("L", "R", "AL")]
    if set(directions) <= {"L"}:
        return name
    return (OPEN if directions[0] != "L" else "\N{LEFT-TO-RIGHT ISOLATE}") + name + CLOSE


def runs(line: str, fonts: Mapping[str, frozenset[str]]) -> list[Stretch]:
    """`fonts` gives each font's letters, the preferred font first."""
    order = _order(line)
    font, script = next(iter(fonts)), UnicodeScript.COMMON
    place, level = order[min(order)] if order else (0, 0)
    letters = []
    for index, letter in enumerate(line):
        place, level = order.get(index, (place, level))  # a joiner goes with the letter before it
        if not is_invisible(letter):
            own = get_unicode_script(letter)
            continues = own in SHARED_SCRIPTS or own == script
            if not (continues and letter in fonts[font]):
                font = next((name for name in fonts if letter in fonts[name]), font)
            script = script if continues else own
        elif letter not in JOINERS:
            continue
        letters.append(((level, font, script), place, letter))

    placed: dict[tuple[int, int], Stretch] = {}
    for (level, font, _), group in groupby(letters, key=lambda entry: entry[0]):
        _, places, text = zip(*group, strict=True)
        placed[places[0], len(placed)] = Stretch("".join(text), font, level % 2 == 1)
    return [placed[key] for key in sorted(placed)]


def _order(line: str) -> dict[int, tuple[int, int]]:
    """Each letter's place from the left and its embedding level, by the Unicode bidirectional algorithm."""
    directions = {unicodedata.bidirectional(letter) for letter in line}
    if directions.isdisjoint({"R", "AL", "AN"}):
        return {index: (index, 0) for index in range(len(line))}
    # A sentence runs from the left even when it begins with a name. A name alone keeps its own direction.
    base = TextDirection.LTR if directions & {"L", "RLI", "LRI", "PDI"} else TextDirection.RTL
    visual = BidiParagraph(line, base).get_reordered_characters()
    return {letter.character_index: (place, letter.embedding_level) for place, letter in enumerate(visual)}
