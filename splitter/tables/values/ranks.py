"""Ranks, where 1 is the best. Read as values, they would give everyone their last choice."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache

from splitter.tables.cells import fold, words
from splitter.tables.reading import Reading, figure
from splitter.tables.table import Table
from splitter.text.language import gettext, pgettext

Matrix = list[list[Decimal | None]]

_ORDINALS = (
    "first|top|erst|erste|erster|premier|premiere|1er|1ere|primer|primera|primero",
    "second|zweit|zweite|zweiter|deuxieme|seconde|segunda|segundo",
    "third|dritt|dritte|dritter|troisieme|tercer|tercera|tercero",
    "fourth|viert|vierte|vierter|quatrieme|cuarta|cuarto",
    "fifth|funft|funfte|funfter|cinquieme|quinta|quinto",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
)
CHOICE = (
    "choices?|preferences?|pref|pick|wish|favou?rite|rank|priority|wahl|wunsch|prioritat|choix|vœu|voeu|opc"
    "ion|eleccion"
    "|preferencia"
)
_NUMBER = rf"(?:{'|'.join(_ORDINALS)}|\d{{1,3}}(?: ?(?:st|nd|rd|th|e|eme|a|o))?)"
_PLACE = re.compile(rf"\b({_NUMBER}) ?(?:{CHOICE})\b|\b(?:{CHOICE}) ?(?:no |n |number )?(\d{{1,3}})\b")
_BEST = (
    r"(?:want(?:ed)? |like[d]? |the |your |my |am |le |la )*(?:first|1st|best|top|most|highest|favou?rite"
    r"|erst|liebsten|beste|premier|prefere|primer|favorit|mejor)"
)
_ONE = r"(?<![\d.])(?:1|one)\b[\s\x22'”]*(?:=|:|-|–|is|being|for|as|means|ist|est|es)?\s*"
_ONE_IS_BEST = re.compile(
    rf"{_ONE}{_BEST}|(?:best|most|favou?rite|first|top)(?: \w+){{0,2}} ?(?:=|is|as|gets) ?1\b"
)
_ONE_IS_WORST = re.compile(
    rf"{_ONE}(?:\w+ )?(?:least|worst|lowest|low|not|no|last)\b|(?<![\d.])(?:[2-9]|10) ?(?:=|is"
    rf"|being) ?{_BEST}"
)
_RANKING = re.compile(
    r"\b(?:rank(?:s|ed|ing)?|in order|order of|order these|rang|rangfolge|reihenfolge|classe[rz]"
    r"|classement|ordre|ordena|orden)\b"
)


_WORST_FIRST = re.compile(
    r"\b(?:least|worst|lowest|last)\b[\w ]{0,20} to (?:\w+ )?(?:most|best|highest)|(?:least|worst"
    r"|lowest) (?:\w+ )?first"
)


def either() -> list[tuple[str, str]]:
    return [
        ("ranks", pgettext("answer", "they are ranks: 1 is the first choice")),
        ("values", pgettext("answer", "they are values: more is better")),
    ]


def puts_worst_first(text: str) -> bool:
    return bool(_WORST_FIRST.search(words(text)))


def place_in(text: str) -> int | None:
    """The place that a header names: “2nd choice”, “Choice 2”, “Zweitwunsch”."""
    if re.fullmatch(r"favou?rite|choice", words(text)):
        return 1
    match = _PLACE.search(words(text))
    return _number(match[1] or match[2]) if match else None


@lru_cache(maxsize=1024)
def ordinal(cell: str) -> int | None:
    """The place that a cell names, as “2nd” and “Second choice” do, and a bare 2 does not."""
    said = words(cell) if len(cell) < 40 else ""
    if re.fullmatch(rf"(?:{_NUMBER} ?(?:{CHOICE})|(?:{CHOICE}) ?\d{{1,3}})", said):
        return place_in(said)
    return _number(said) if re.fullmatch(_NUMBER, said) and not said.isdecimal() and said != "top" else None


def speaks_of_ranking(text: str) -> bool:
    return bool(_RANKING.search(words(text)) or _ONE_IS_BEST.search(fold(text[:1000])))


def are_ranks(table: Table, people: Sequence[Sequence[Decimal | None]], wording: Iterable[str]) -> bool:
    """Whether numbers are ranks, by their shape and the words around them. If only one says so, ask."""
    if table.options.answers or table.options.scale:
        return table.options.answers == "ranks"
    said = fold(" ; ".join(text[:500] for text in dict.fromkeys(wording)))
    if (_ONE_IS_WORST.search(said) or _WORST_FIRST.search(said)) and not _ONE_IS_BEST.search(said):
        return False
    given = [sorted(filter(None, row)) for row in people[:200]]
    given = [row for row in given if row]
    in_order = [row for row in given if row == list(range(1, len(row) + 1))]
    shaped = len(in_order) >= 0.8 * len(given) and any(len(row) > 1 for row in in_order)
    worded = any(map(_RANKING.search, map(words, said.split(" ; "))))
    if _ONE_IS_BEST.search(said) or (shaped and worded):
        return True
    if worded:
        table.reading.ask(
            "answers",
            gettext("The table speaks of ranking, but does not say whether 1 is the best."),
            either(),
        )
    elif shaped and len(in_order) > 1:
        if sum(map(len, in_order)) >= 6:  # fewer fall so by chance
            text = gettext("Each person's numbers run 1, 2 and so on, as ranks do. Is 1 the best?")
            table.reading.ask("answers", text, either())
        else:
            text = gettext(
                "Each person's numbers run 1, 2 and so on, as ranks do. They were read as values, so more "
                "is better."
            )
            table.reading.doubt(text, "answers", either()[:1])
    elif len(given) > 1 and in_order and all(_is_nearly_in_order(row, len(people[0])) for row in given):
        text = gettext(
            "The numbers run 1, 2 and so on but for a tie or a slip, so they may be ranks. Is 1 the best?"
        )
        table.ask_if_watched("answers", text, either())
    return False


def _is_nearly_in_order(numbers: Sequence[Decimal], items: int) -> bool:
    whole = all(number % 1 == 0 and number <= items for number in numbers)
    return whole and items > 2 and numbers[0] == 1 and len(set(numbers)) >= len(numbers) - 1


def as_values(reading: Reading, people: Matrix, form: str) -> Matrix:
    """The last place that anyone gave is worth 1, and each place above it 1 more."""
    last = max((rank for row in people for rank in row if rank), default=Decimal(0))
    worth = {rank: last + 1 - rank for rank in {rank for row in people for rank in row if rank}}
    reading.ranks = form
    reading.ranks_note = gettext(
        "The answers were read as ranks: a first choice is worth %(worth)s, each later one 1 less, and what"
        " was not ranked 0."
    ) % {"worth": figure(last)}
    reading.note(reading.ranks_note)
    return [[worth[rank] if rank else None for rank in row] for row in people]


def _number(said: str) -> int | None:
    if digits := re.match(r"\d+", said):
        return int(digits[0]) or None
    return next(place for place, forms in enumerate(_ORDINALS, 1) if said in forms.split("|"))
