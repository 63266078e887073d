"""What each column is for, as its user chose or as its header says."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable

from .cells import fold, words
from .headers import Vocabulary
from .reading import Column, TableError, quote, some
from .table import Table

NUMBERING = re.compile(r"|no|nr|num|number|row|line|pos|index|unnamed 0")


def assign_roles(
    table: Table, vocabulary: Vocabulary, believe: Callable[[Column, str], bool] = lambda column, role: True
) -> None:
    """Give columns the roles that were chosen, then those that their headers suggest."""
    table.reading.roles = vocabulary.roles
    for role, reference in table.options.columns:
        if role not in vocabulary.roles:
            raise TableError(
                f"{quote(role)} is not a role here. The roles are {', '.join(vocabulary.roles)}."
            )
        if reference:
            column = find_column(table, reference)
            column.role, column.chosen = role, True
    single = vocabulary.roles.keys() - vocabulary.repeatable - {"ignore"}
    for role in sorted(single):
        if len(both := table.all(role)) > 1:
            titles = some([column.title for column in both])
            table.reading.fault(f"Only one column can be {quote(vocabulary.roles[role])}, not {titles}.")
    claims = defaultdict(list)
    for column in table.columns:
        found = None if column.chosen else vocabulary.find(column.label) or vocabulary.find(column.header)
        column.spare = bool(found and found[0] == "ignore" and NUMBERING.fullmatch(words(column.label)))
        if found and found[0] != "ignore" and believe(column, found[0]):
            claims[found[0]].append((not column.samples, found[1], column))
    for role, claimants in claims.items():
        if role not in single:
            for *_, column in claimants:
                column.role = role
        elif table.is_free(role):
            best = min(claim[:2] for claim in claimants)
            first, *rivals = (claim[2] for claim in claimants if claim[:2] == best)
            first.role = role
            rivals = [rival for rival in rivals if list(table.cells(rival)) != list(table.cells(first))]
            if rivals and role not in ("description", "time", "instructor", "location", "title"):
                choices = [(f"{role}=@{c.letter}", f"column {c.title}") for c in (first, *rivals)]
                text = f"More than one column could be {quote(vocabulary.roles[role])}. Which is it?"
                table.reading.ask("column", text, choices)


def find_column(table: Table, reference: str) -> Column:
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda column: f"@{column.letter}" == reference,
        lambda column: column.header == reference,
        lambda column: column.letter == reference,
        lambda column: fold(reference) in (fold(column.header), fold(column.label)),
        lambda column: bool(words(reference)) and words(reference) == words(column.label),
    )
    for test in tests:
        if found := next(filter(test, table.columns), None):
            return found
    headers = some([quote(column.header) for column in table.columns if column.header], 20)
    raise TableError(f"No column is headed {quote(reference)}. The headers are: {headers or 'none'}.")
