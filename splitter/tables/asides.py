"""Rows that hold a single cell. Each is a heading, a note, or an entry of which nothing more is known."""

from __future__ import annotations

import re
from collections.abc import Sequence

from splitter.text.language import gettext, pgettext

from .cells import fold, one_line, words
from .reading import Column, some
from .table import Row, Table, filled, summary

MOST_ASKED = 10
_NOTE = re.compile(
    r"page \d+ of \d+|\(?\d ?= ?\w.*|\*.+|(?:prepared|printed|exported|generated|signed|compiled"
    r"|updated) (?:by|on"
    r"|at|from)\b.+"
    r"|(?:notes?|n\.?b\.?|sources?|date|key|legend|signed|signature|appraiser|quelle|stand|nota|fuente) ?:.+",
    re.I,
)
_ROOM = re.compile(
    r"(?:(?:living|dining|sitting|family|utility|laundry|guest|spare|front|back) ?room|(?:\w+ )?bedroom"
    r"|bathroom|kitchen|hall|hallway|study|lounge|attic|loft|basement|cellar|garage|landing)(?: \d)?"
)


def drop_footnotes(table: Table, totals: Sequence[Row] = ()) -> None:
    """Leave out lone cells at the foot of a fuller table that a gap, a total or their wording sets off."""
    body = len(table.rows)
    while body and filled(table.rows[body - 1][1]) == 1:
        body -= 1
    regular = all(filled(cells) > 1 for _, cells in table.rows[:body])
    summed = {number for number, _ in totals[-1:]}
    worded: set[int] = set()
    set_off: set[int] = set()
    for number, cells in table.rows[body:] if body else ():
        if _NOTE.fullmatch("".join(cells)):
            worded.add(number)
        elif worded or set_off or number - 1 in summed or (regular and not any(table.grid.rows[number - 2])):
            set_off.add(number)
    table.drop(lambda row: pgettext("left out", "it is a note below the table") if row[0] in worded else None)
    table.drop(
        lambda row: pgettext("left out", "it is a note below the table") if row[0] in set_off else None,
        doubtful=True,
    )


def drop_headings(table: Table, name: Column) -> dict[int, str]:
    """Leave out lines such as “Kitchen:” between the items. Returns the heading above each row."""
    lone = dict(_lone_rows(table))
    place = table.one("location")
    sure = {n for n, cells in lone.items() if place and cells[place.index]} | table.options.headings
    lone = {n: cells for n, cells in lone.items() if cells[name.index] and n not in sure}
    sure |= {n for n, cells in lone.items() if cells[name.index].endswith(":") and n != table.rows[-1][0]}
    likely = _judge(table, name, {n: cells[name.index] for n, cells in lone.items() if n not in sure}, sure)
    under: dict[int, str] = {}
    heading = ""
    for row in table.rows:
        if row[0] in sure or row[0] in likely:
            heading = one_line(row[1][name.index] or next(filter(None, row[1]))).rstrip(" :")
            table.leave_out(
                row, pgettext("left out", "it is a heading"), guessed=True, doubtful=row[0] in likely
            )
        else:
            under[row[0]] = heading
    table.rows = [row for row in table.rows if row[0] in under]
    return under


def doubt_lone_rows(table: Table) -> None:
    """Among rows that are all fuller, one that holds only its name may be a remark."""
    lone = _lone_rows(table)
    if len(lone) < len(table.rows) / 2:
        for number, cells in lone[:MOST_ASKED]:
            text = (
                gettext("Row %(row)s holds only %(text)s, which was taken for a person.")
                % {"row": number, "text": summary(cells)}
                if table.reading.kind == "people"
                else gettext("Row %(row)s holds only %(text)s, which was taken for an item.")
                % {"row": number, "text": summary(cells)}
            )
            table.reading.doubt(text, "row", [(f"skip={number}", pgettext("answer", "leave it out"))])
        if more := [str(number) for number, _ in lone[MOST_ASKED:]]:
            table.reading.doubt(gettext("These rows hold only a name too: %(rows)s.") % {"rows": some(more)})


def _used(table: Table, cells: list[str]) -> int:
    return sum(bool(cells[column.index]) for column in table.columns if column.role != "ignore")


def _lone_rows(table: Table) -> list[Row]:
    """Not those that the user or the split vouches for."""
    known = table.options.known
    names = set(map(fold, (*known.items, *known.people))) if known else set()
    lone = (row for row in table.rows if row[0] not in table.options.keep and _used(table, row[1]) == 1)
    return [row for row in lone if names.isdisjoint(map(fold, row[1]))]


def _judge(table: Table, name: Column, lone: dict[int, str], sure: set[int] | frozenset[int]) -> set[int]:
    """Which of the lone names are headings. A heading opens a run of fuller rows, and has fellows."""
    full = [cells for n, cells in table.rows if _used(table, cells) > 1 and n not in sure]
    if not lone or len(full) < len(table.rows) / 3:
        return set()
    following = {number: after for (number, _), after in zip(table.rows, table.rows[1:], strict=False)}
    above = {after[0]: number for number, after in following.items()}
    opening = [n for n in lone if n in following and above.get(n) not in sure]
    rooms = {n for n in opening if _ROOM.fullmatch(words(lone[n]))}
    opening = [
        n
        for n in opening
        if n not in rooms and above.get(n) not in rooms and _used(table, following[n][1]) > 1
    ]
    # An item may lack an appraisal, but hardly the two cells that every other item has.
    strict = sum(all(cells[c.index] for cells in full) for c in table.columns if c.role != "ignore") > 2
    shouted = [n for n in opening if lone[n].isupper() and not following[n][1][name.index].isupper()]
    first = next(number for number, cells in table.rows if cells[name.index] or number in sure)
    has_fellows = len(sure) + len(rooms) + len(opening) > 1
    if strict and (has_fellows or shouted) and (first in sure or first in rooms or first in opening):
        return rooms | set(opening)
    likely = rooms | set(shouted if len(shouted) > 1 and first in shouted else ())
    for number in [n for n in opening if n not in likely][:MOST_ASKED]:
        if strict or sure or likely or number in shouted:
            ways = [
                ("keep", pgettext("answer", "an item")),
                ("heading", pgettext("answer", "a heading for the rows below")),
                ("skip", pgettext("answer", "neither: leave it out")),
            ]
            text = gettext("Row %(row)s holds only %(text)s. Is that an item or a heading?") % {
                "row": number,
                "text": summary([lone[number]]),
            }
            table.ask_if_watched("row", text, [(f"{mark}={number}", way) for mark, way in ways])
    return likely
