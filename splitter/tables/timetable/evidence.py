"""What a column may hold, by the words within its header and by the shape of its cells."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from itertools import islice

from splitter.tables.cells import words
from splitter.tables.reading import Column
from splitter.tables.table import Table
from splitter.text.numbers import ascii_digits, is_nothing

from .when.cells import is_unscheduled
from .when.dates import DATE, in_english
from .when.times import SURE_TIME, TIMES

MOST_JUDGED = 200  # distinct cells of a column
_CUES = {
    "size": r"max\w*|cap|capaci\w+|\w*kapazitat|\w*grosse|\w*limit\w*|seats|size|places|platze|plazas"
    r"|cupos?|quota|effectif|aforo|hochst\w+",
    "students": r"enro?l\w*|students?|teilnehm\w*|innen|etudiants|estudiantes|alumnos|participants|inscri\w+",
    "plain": r"local|section|sect?|class|course|planned|total|number|no|nbr|of|de|d|nombre|numero|anzahl",
    "tally": r"wait\w*|wl|avail\w*|rem|remaining|open|free|left|act|actual|used|taken|filled|current|tot|"
    r"enrolled|registered|frei\w*|warte\w+|attente|espera|libres|disponibles|restantes|inscrits",
    "room": r"rooms?|rm|raum\w*|salle|aula|facility|venue",
    "cross": r"xl|xlst|xlist\w*|x list\w*|cross ?list\w*|comb|combined|cmbnd|global|meets with|shared",
    "least": r"min|minimum|minimal\w*|minimo|mindest\w*",
    "credits": r"credits?|creditos|cred|cr|ects|units",
    "reserved": r"reserv\w+|rsrv",
    "linked": r"link\w*|co ?req\w*",
    "weeks": r"weeks?|wks?|\w*wochen?|kw|semaines?|semanas?",
    "days": r"days?|tage?|jours?|dias?",
    "start": r"start\w*|begin\w*|anfang\w*|debut|inicio|desde",
    "end": r"end|ends|ende|endzeit|finish\w*|fin|hasta",
    "duration": r"duration|dauer|duree|duracion|mins|minutes",
    "office": r"exam\w*|final|prufung\w*|klausur|office|updated?|created|modified|changed|census|drop|add|"
    r"withdraw\w*|deadline|registration|refund|run|printed|as of|anmeld\w+",
}
_COMPONENTS = {
    "lecture": r"lec|lect|lectures?|vorlesung|vl|cm|cours magistral|teoria",
    "lab": r"lab\w*|prac\w*|praktikum|tp|travaux pratiques",
    "tutorial": r"tut\w*|ubung|td|travaux diriges",
    "discussion": r"dis|disc|discussion",
    "recitation": r"rec|recitation",
    "seminar": r"sem|semin\w+",
}
_CANCELLED = re.compile(
    r"\b(?:cancel\w*|canc|cxl|annule\w*|anulad[oa]|supprimee?|abgesagt|entfallt|fallt aus|storniert|"
    r"inactive|deleted|not offered|not running)\b"
)


def component_named(cell: str) -> str | None:
    return next((name for name, spelt in _COMPONENTS.items() if re.fullmatch(spelt, words(cell))), None)


def says_cancelled(cell: str) -> bool:
    """`Cancelled (low enrolment)` does. `Will be cancelled if under five enrol` does not."""
    text = words(cell)
    return bool(_CANCELLED.search(" ".join(text.split()[:3]))) and not re.search(
        r"\b(?:if|not canc\w*)\b", text
    )


def is_count(cell: str) -> bool:
    return bool(re.fullmatch(r"\d{1,4}(?:[.,]0+)?(?: ?/ ?\d{1,4})?", cell))


def is_clock(cell: str) -> bool:
    return bool(SURE_TIME.fullmatch(cell.rstrip(".")) or re.fullmatch(r"[0-2]?\d\.[0-5]\d", cell))


def has_times(cell: str) -> bool:
    return any(
        SURE_TIME.search(found[0]) or re.search(r"\.\d\d\b|h", found[0]) for found in TIMES.finditer(cell)
    )


def is_date(cell: str) -> bool:
    return bool(DATE.search(in_english(cell)[:30]))


class Evidence:
    def __init__(self, table: Table, column: Column) -> None:
        self.table, self.column = table, column
        self.header = words(column.label)

    @cached_property
    def cells(self) -> list[str]:
        """The distinct cells that say something."""
        distinct = islice(dict.fromkeys(self.table.cells(self.column)), MOST_JUDGED)
        cells = (ascii_digits(cell[:200]) for cell in distinct)
        return [cell for cell in cells if not is_nothing(cell) and not is_unscheduled(cell)]

    def says(self, *cues: str) -> bool:
        return bool(re.search(_pattern(cues), self.header))

    def says_only(self, *cues: str) -> bool:
        return not re.sub(_pattern(cues), "", self.header).strip()

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.cells) > len(self.cells)

    @property
    def may_be_seats(self) -> bool:
        """Counts that are not known to count something else."""
        other = self.says("tally", "credits", "weeks", "least", "room", "cross", "reserved", "duration")
        return not other and self.mostly(lambda cell: is_count(cell) and not re.fullmatch(r"20\d\d", cell))


def _pattern(cues: tuple[str, ...]) -> str:
    return rf"\b(?:{'|'.join(_CUES[cue] for cue in cues)})\b"
