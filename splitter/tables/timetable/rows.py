"""Which rows count: those of the chosen term, unless they are a total or cancelled."""

from __future__ import annotations

import re

from splitter.tables.asides import drop_footnotes
from splitter.tables.cells import fold, words
from splitter.tables.meetings import half_named
from splitter.tables.reading import Column, TableError, quote, some
from splitter.tables.table import Row, Table
from splitter.tables.totals import drop_totals
from splitter.text.language import gettext, pgettext

from .columns import NAMING
from .evidence import says_cancelled
from .when.cells import NO_TICKS, TICKS

# A section that is full or closed in the campus's system still runs.
_RUNNING = re.compile(
    r"|a|o|y|yes|true|ok|activ[eoa]|actif|aktiv|open|offen|ouverte?|abiert[oa]|closed|full|voll|complet\w*|"
    r"wait ?list\w*|scheduled|confirm\w+|published|approved|running|offered|findet statt"
)


def choose_rows(table: Table) -> list[Row]:
    """Leave out what does not count. Returns the rows that are cancelled."""
    drop_footnotes(table, drop_totals(table, table.all(*NAMING, "id"), table.all("capacity")))
    _fill_down(table)
    _choose_term(table)
    return [row for column in table.all("status") for row in _drop_cancelled(table, column)]


def _drop_cancelled(table: Table, column: Column) -> list[Row]:
    ticked = says_cancelled(column.label)  # the header asks, and the cells answer yes or no
    off, unknown = set(), []
    for cell in dict.fromkeys(table.cells(column)):
        if says_cancelled(cell) or (ticked and fold(cell) in TICKS):
            off.add(cell)
        elif cell == "X" or (not ticked and fold(cell) in ("n", "no", "false")):  # X is PeopleSoft's code
            off.add(cell)
            table.reading.doubt(
                gettext("In column %(column)s, %(cell)s was taken to mean cancelled.")
                % {"column": column.title, "cell": quote(cell)}
            )
        elif not _RUNNING.fullmatch(words(cell)) and not (ticked and fold(cell) in NO_TICKS):
            unknown.append(quote(cell))
    if unknown:
        table.reading.doubt(
            gettext("Sections with %(cells)s in column %(column)s were taken to run.")
            % {"cells": some(unknown, 6), "column": column.title}
        )
    rows = [row for row in table.rows if row[1][column.index] in off and row[0] not in table.options.keep]
    table.drop(lambda row: pgettext("left out", "it is cancelled") if row[1][column.index] in off else None)
    return rows


def _fill_down(table: Table) -> None:
    """Printed timetables name a course, or a term, only on its first row."""
    section = table.one("section")
    for column in table.all("course", "subject", "term"):
        above = ""
        for _, cells in table.rows:
            if (
                not cells[column.index]
                and above
                and (column.role == "term" or (section and cells[section.index]))
            ):
                cells[column.index] = above
                table.reading.note(
                    gettext("Empty cells in column %(column)s were read as the cell above.")
                    % {"column": column.title}
                )
            above = cells[column.index] or above


def _choose_term(table: Table) -> None:
    column, chosen, reading = table.one("term"), fold(table.options.term), table.reading
    if column is None:
        if chosen:
            raise TableError(
                gettext("No column gives the term, so %(term)s cannot be picked out.")
                % {"term": quote(table.options.term)}
            )
        return
    terms = {fold(cell): cell for cell in table.cells(column)}
    reading.terms = list(terms.values())[:50]
    are_halves = all(half_named(term) is not None for term in terms)
    if chosen == "all" or (not chosen and (len(terms) < 2 or are_halves)):
        return
    near = [chosen] if chosen in terms else [term for term in terms if chosen and chosen in term]
    if len(near) == 1:
        table.drop(
            lambda row: (
                None
                if fold(row[1][column.index]) == near[0]
                else pgettext("left out", "it is in another term")
            ),
            False,
        )
        return
    text = (
        gettext("Column %(column)s has no term %(term)s. Which one is to be allocated?")
        % {"column": column.title, "term": quote(table.options.term)}
        if chosen
        else gettext("Column %(column)s holds more than one term. Which one is to be allocated?")
        % {"column": column.title}
    )
    choices = [
        *((term, term) for term in reading.terms),
        ("all", pgettext("answer", "all of them, as one round")),
    ]
    reading.ask("term", text, choices)
    table.rows = []
