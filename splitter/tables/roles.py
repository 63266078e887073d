"""What each column is for, as its user chose or as its header says."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable

from splitter.text.language import gettext, pgettext

from .cells import fold, words
from .headers import Vocabulary
from .reading import Column, TableError, quote, some
from .table import Table

NUMBERING = re.compile(r"|no|nr|num|number|row|line|pos|index|unnamed 0")


def assign_roles(
    table: Table, vocabulary: Vocabulary, believe: Callable[[Column, str], bool] = lambda column, role: True
) -> None:
    """Give columns the roles that were chosen, then those that their headers suggest."""
    table.reading.roles = roles = vocabulary.roles()
    for role, reference in table.options.columns:
        if role not in roles:
            raise TableError(
                gettext("%(role)s is not a role here. The roles are %(roles)s.")
                % {"role": quote(role), "roles": ", ".join(roles)}
            )
        if reference:
            column = find_column(table, reference)
            column.role, column.chosen = role, True
    single = roles.keys() - vocabulary.repeatable - {"ignore"}
    for role in sorted(single):
        if len(both := table.all(role)) > 1:
            titles = some([column.title for column in both])
            table.reading.fault(
                gettext("Only one column can be %(role)s, not %(columns)s.")
                % {"role": quote(roles[role]), "columns": titles}
            )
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
                choices = [
                    (f"{role}=@{c.letter}", pgettext("answer", "column %(column)s") % {"column": c.title})
                    for c in (first, *rivals)
                ]
                text = gettext("More than one column could be %(role)s. Which is it?") % {
                    "role": quote(roles[role])
                }
                table.reading.ask("column", text, choices)


def find_column(table: Table, reference: str) -> Column:
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda column: f"@{column.letter}" == reference,
        lambda column: (column.written or column.header) == reference,
        lambda column: column.letter == reference,
        lambda column: fold(reference) in (fold(column.header), fold(column.shown)),
        lambda column: bool(words(reference)) and words(reference) == words(column.shown),
    )
    for test in tests:
        if found := next(filter(test, table.columns), None):
            return found
    if headers := some([quote(c.written or c.header) for c in table.columns if c.header], 20):
        raise TableError(
            gettext("No column is headed %(header)s. The headers are: %(headers)s.")
            % {"header": quote(reference), "headers": headers}
        )
    raise TableError(
        gettext("No column is headed %(header)s. The headers are: none.") % {"header": quote(reference)}
    )
