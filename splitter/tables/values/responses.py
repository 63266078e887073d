"""Which rows are one person's, and which of them counts."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property

from dateutil import parser as dates

from splitter.tables import ours
from splitter.tables.cells import fold
from splitter.tables.matching import could_be_one
from splitter.tables.reading import Person, date_orders, quote, some
from splitter.tables.table import Row, Table
from splitter.text.language import gettext, pgettext
from splitter.text.lists import alternatives, listing
from splitter.text.numbers import ascii_digits

_NO = ("0", "0.0", "false", "no", "falsch", "nein", "faux", "non", "falso")


def same_people(people: Sequence[Person], by_address: bool = False) -> list[list[int]]:
    """The positions of each person's rows. An ID decides first, then an address, then a name.

    Relatives share an address, so under different names it is different people's, unless `by_address`.
    """
    id_of: dict[str | None, list[Person]] = defaultdict(list)
    for person in (person for person in people if person.id and person.email):
        id_of[person.email].append(person)
    groups: dict[object, list[list[int]]] = defaultdict(list)
    for position, person in enumerate(people):
        known = (
            person
            if person.id
            else next((p for p in id_of[person.email][:20] if could_be_one(p, person)), None)
        )
        key = (
            ("id", fold(known.id or "")) if known else person.email or ("name", fold(person.name) or position)
        )
        if known or by_address:
            fitting = groups[key]
        else:
            fitting = [group for group in groups[key][-20:] if could_be_one(people[group[-1]], person)]
        if fitting:
            fitting[0].append(position)
        else:
            groups[key].append([position])
    return sorted(group for found in groups.values() for group in found)


def one_row_each(table: Table, people: list[Person], survey: bool) -> list[Row]:
    if table.options.repeats == "keep":
        return table.rows
    clock, kept = _Clock(table), []
    for group in same_people(people, by_address=table.options.repeats == "merge"):
        rows = [table.rows[position] for position in group]
        winner = clock.latest(rows) if len(rows) > 1 else rows[0]
        kept.append(winner)
        if len(rows) > 1 and not table.options.repeats:
            _question_repeats(table, [people[position] for position in group], survey)
        for row in (row for row in rows if row is not winner):
            table.leave_out(
                row,
                pgettext("left out", "%(name)s answered again, and row %(row)s replaces it")
                % {"name": people[group[0]].name, "row": winner[0]},
            )
    _doubt_shared_addresses(table, people, kept)
    return kept


def is_unfinished(table: Table, row: Row) -> bool:
    column = table.one("finished")
    return column is not None and fold(ours.cell_word(row[1][column.index])) in _NO


def _one_or_two() -> list[tuple[str, str]]:
    return [
        ("merge", pgettext("answer", "they are one person, and the later row counts")),
        ("keep", pgettext("answer", "they are two people")),
    ]


def _question_repeats(table: Table, repeats: list[Person], survey: bool) -> None:
    first, second, *_ = repeats
    if other := next((person for person in repeats if not could_be_one(first, person)), None):
        names = listing([quote(first.name), quote(other.name)])
        table.reading.ask(
            "repeats",
            gettext("Rows %(first)s and %(second)s have one ID, but name %(names)s.")
            % {"first": first.row, "second": other.row, "names": names},
            _one_or_two(),
        )
    elif not (first.id or first.email or (survey and _is_one_member(table, first))):
        text = gettext("Rows %(first)s and %(second)s are both named %(name)s.") % {
            "first": first.row,
            "second": second.row,
            "name": quote(first.name),
        }
        if survey and len(repeats) < max(3, len(table.rows) / 2):  # a name that most have is no name
            table.reading.doubt(
                " ".join([text, gettext("They were taken for one person.")]), "repeats", _one_or_two()[1:]
            )
        else:
            table.reading.ask("repeats", text, _one_or_two())


def _is_one_member(table: Table, person: Person) -> bool:
    known = table.options.known
    return known is not None and list(map(fold, known.people)).count(fold(person.name)) == 1


def _doubt_shared_addresses(table: Table, people: list[Person], kept: list[Row]) -> None:
    numbers = {number for number, _ in kept}
    users = defaultdict(list)
    for person in people:
        if person.email and not person.id and person.row in numbers:
            users[person.email].append(quote(person.name))
    if shared := [listing(names[:3]) for names in users.values() if len(names) > 1]:
        text = gettext("These have one address, and were taken for different people: %(names)s.") % {
            "names": some(shared)
        }
        table.reading.doubt(text, "repeats", _one_or_two()[:1])


class _Clock:
    """When responses were given. One file writes all its dates one way round."""

    def __init__(self, table: Table) -> None:
        self.table, self.column = table, table.one("time")

    def latest(self, rows: Sequence[Row]) -> Row:
        """The last that was finished: by its time, or else by its place."""
        rows = [row for row in rows if not is_unfinished(self.table, row)] or rows
        if (column := self.column) is None:
            return rows[-1]
        try:
            winners = {
                max(range(len(rows)), key=lambda at: (_moment(rows[at][1][column.index], order), at))
                for order in self._orders
            }
        except (ValueError, OverflowError):
            self.table.reading.doubt(
                gettext("A time in column %(column)s cannot be read, so the lower row counts.")
                % {"column": column.title}
            )
            return rows[-1]
        if len(winners) > 1:
            numbers = alternatives(rows[at][0] for at in sorted(winners))
            text = gettext(
                "Whether row %(rows)s is the later answer depends on how column %(column)s writes dates."
            ) % {"rows": numbers, "column": column.title}
            self.table.reading.ask("dates", text, date_orders())
        return rows[max(winners)]

    @cached_property
    def _orders(self) -> list[str]:
        if self.table.options.dates or self.column is None:
            return [self.table.options.dates]
        found = (
            re.match(r"(\d\d?)[-/.](\d\d?)[-/.]", ascii_digits(cell))
            for cell in self.table.cells(self.column)
        )
        pairs = [(int(match[1]), int(match[2])) for match in found if match]
        possible = [
            order for order, month in (("dmy", 1), ("mdy", 0)) if all(pair[month] <= 12 for pair in pairs)
        ]
        return possible or ["dmy", "mdy"]


def _moment(cell: str, order: str) -> float:
    text = ascii_digits(cell)
    if re.fullmatch(r"\d+(?:[.,]\d+)?", text):
        return float(text.replace(",", "."))
    text = re.sub(r" (?!AM|PM)[A-Z]{2,5}(?:[-+][\d:]+)?$", "", text)  # one export has one time zone
    moment = dates.parse(text, dayfirst=order == "dmy" and not re.match(r"\d{4}", text), ignoretz=True)
    return (moment - datetime.min).total_seconds()
