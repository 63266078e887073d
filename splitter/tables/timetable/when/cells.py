"""What the readers of days, times, dates and weeks have in common."""

from __future__ import annotations

import re
from dataclasses import dataclass

from splitter.tables import ours
from splitter.tables.cells import words
from splitter.tables.reading import Options, Reading

_UNSCHEDULED = re.compile(
    r"(?:(?:tba|tbd|tbc|arr|arranged|by arrangement|by appointment|to be (?:announced|arranged|determined|"
    r"confirmed)|online|async|asynchronous|web|none|n a|na|does not meet|no meetings?|days?|times?|hours?|"
    r"n v|nach vereinbarung|asynchrone?|en ligne|a distance|a (?:definir|determiner|confirmer)|"
    r"en linea|virtual|asincron[oa]|asincronic[oa]|(?:por|a) (?:determinar|definir|convenir)) ?)*"
)
TICKS = ("y", "yes", "x", "1", "true", "✓", "ja", "oui", "si", "sí")
NO_TICKS = ("", "n", "no", "0", "false", "-", "nein", "non", "none", "n/a")


class Unreadable(Exception):
    """Carries a sentence about a cell: “This is not a time.”"""


@dataclass
class Context:
    options: Options
    reading: Reading
    place: str = ""  # the cell at hand, for notes and questions


def is_unscheduled(text: str) -> bool:
    if len(text) >= 60:
        return False
    return bool(_UNSCHEDULED.fullmatch(words(text.upper()))) or "TBA" in ours.meanings(text.strip(), "cell")


def lines_of(text: str) -> list[str]:
    """A cell's entries, without those that say “to be announced”."""
    return [line.strip() for line in re.split(r"[\n;]", text) if not is_unscheduled(line)]
