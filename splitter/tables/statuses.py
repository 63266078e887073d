"""An unused column can say that a row does not count: a student who dropped out, a thing that was sold."""

from __future__ import annotations

import re
from collections import Counter

from splitter.text import readers
from splitter.text.language import gettext, pgettext

from . import ours
from .cells import fold, words
from .reading import Column, TableError, quote, some
from .roles import find_column
from .table import Table

MOST_STATUSES, MOST_NOTES_READ = 8, 5_000
_GONE = re.compile(
    r"(?:dropped|drop|withdrawn|withdrew|inactive|suspended|deleted|removed|cancell?ed"
    r"|wait ?list(?:ed)?|deceased"
    r"|graduated|declined|teacher|instructor|lecturer|ta|teaching assistant|observer|staff"
    r"|sold|given|gifted|donated|disposed|discarded|scrapped|lost|missing|stolen|archived|retired|returned"
    r"|abgemeldet|exmatrikuliert|storniert|verkauft|verschenkt|entsorgt|dozent|vendu|donne|annule|desinscrit"
    r"|enseignant|vendido|donado|baja|profesor)\b"
)
_STATUS = re.compile(
    r"(?:.* )?(?:status|state|role|enrolled|active|available|keep|include|statut|estado|rolle)"
)
_NO = ("", "no", "n", "false", "0", "nein", "non")


def keep_those_that_count(table: Table) -> None:
    """Leave out the rows that were ruled out, and ask about each unused column that looks like a status."""
    settled = []
    for reference, listed in table.options.only:
        settled.append(find_column(table, reference))
        _keep_only(table, settled[-1], listed)
    for column in table.unused():
        if all(column is not other for other in settled):
            _question(table, column)
    for column in table.all("description"):
        for number, cells in table.rows[:MOST_NOTES_READ]:
            if re.fullmatch(
                r"(?:already )?(?:sold|given away|disposed of|lost|stolen)\b.{0,30}",
                fold(cells[column.index]),
            ):
                text = gettext("Row %(row)s says %(cell)s, but was kept.") % {
                    "row": number,
                    "cell": quote(cells[column.index]),
                }
                table.reading.doubt(text, "row", [(f"skip={number}", pgettext("answer", "leave it out"))])


def _keep_only(table: Table, column: Column, listed: str) -> None:
    column.spare = True
    if listed == "*":
        return
    wanted = set(map(fold, listed.split("|")))
    if all(fold(cells[column.index]) not in wanted for _, cells in table.rows):
        raise TableError(
            gettext("No row has %(cell)s in column %(column)s.")
            % {"cell": quote(listed), "column": column.title}
        )
    table.drop(lambda row: None if fold(cell := row[1][column.index]) in wanted else _ruled_out(column, cell))


def _question(table: Table, column: Column) -> None:
    counts = Counter(cells[column.index] for _, cells in table.rows)
    if _GONE.fullmatch(words(column.label)):  # “Sold”, with a tick or a date in some rows
        gone = [cell for cell in counts if fold(ours.cell_word(cell)) not in _NO]
    elif len(counts) <= MOST_STATUSES or _STATUS.fullmatch(words(column.label)):
        gone = [cell for cell in counts if len(cell) < 40 and _GONE.match(words(ours.cell_word(cell)))]
    else:
        return
    rest = [cell for cell in counts if cell not in gone]
    reference = f"@{column.letter}"
    everything = (f"{reference}=*", pgettext("answer", "all rows count"))
    if gone:
        said = some([quote(cell, 30) for cell in gone], 4)
        without = (
            [
                (
                    f"{reference}={'|'.join(rest)}",
                    pgettext("answer", "leave out the rows that say %(cells)s") % {"cells": said},
                )
            ]
            if rest
            else []
        )
        text = gettext("Column %(column)s says %(cells)s in %(count)s of the rows. Do they count?") % {
            "column": column.title,
            "cells": said,
            "count": readers.number(sum(counts[c] for c in gone)),
        }
        table.reading.ask("only", text, [*without, everything])
    elif 1 < len(counts) <= MOST_STATUSES and _STATUS.fullmatch(words(column.label)):
        each = [
            (
                f"{reference}={cell}",
                pgettext("answer", "only those where it says %(cell)s (%(count)s)")
                % {"cell": quote(cell, 30), "count": readers.number(n)}
                if cell
                else pgettext("answer", "only those where it is empty (%(count)s)")
                % {"count": readers.number(n)},
            )
            for cell, n in counts.items()
        ]
        text = gettext("Column %(column)s may say which rows count.") % {"column": column.title}
        table.ask_if_watched("only", text, [*each, everything])


def _ruled_out(column: Column, cell: str) -> str:
    if cell:
        return pgettext("left out", "column %(column)s says %(cell)s") % {
            "column": column.title,
            "cell": quote(cell, 30),
        }
    return pgettext("left out", "column %(column)s is empty") % {"column": column.title}
