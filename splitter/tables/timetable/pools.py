"""Cross-listed sections, and the seats that they share."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator

from splitter.tables.cells import fold
from splitter.tables.meetings import same, when
from splitter.tables.reading import Column, quote, some
from splitter.tables.sections import Pool
from splitter.tables.table import Table
from splitter.text.language import gettext, ngettext, pgettext

from .gathering import Gathering, Pair, entries, grouped, key
from .seats import query
from .when.cells import TICKS


def read_pools(found: Gathering) -> None:
    table, reading, everyone = found.table, found.table.reading, range(len(found.sections))
    listing, shared = table.one("pool"), table.one("pool_seats")
    pairs = _cross_listed(found, listing) if listing else _taught_together(found, everyone)
    numbers = table.numbers("pool_seats")
    for group in _joined(len(everyone), pairs):
        members = [found.sections[n] for n in group]
        first, names = members[0], some([section.name for section in members])
        stated = (numbers.whole(found.rows[n][0][0], shared, found.cell(n, shared)) for n in group if shared)
        seats = set(filter(None, stated))
        if len(seats) > 1 and listing and table.one("capacity"):
            reading.fault(
                gettext("%(names)s share their seats, but differ on how many.") % {"names": names},
                first.row,
                shared,
            )
        elif seats and (group[1:] or max(seats) < (first.capacity or 0)):
            for section in members:
                section.pool = Pool(first.name, max(seats))
            if group[1:] and (not listing or len(seats) > 1):
                reading.doubt(
                    ngettext(
                        "%(names)s were taken to share %(count)s seat.",
                        "%(names)s were taken to share %(count)s seats.",
                        max(seats),
                    )
                    % {"names": names, "count": max(seats)}
                )
        elif group[1:] and listing:
            _ask_whether_shared(table, listing, names)
        elif group[1:]:
            reading.doubt(
                gettext("%(names)s meet in one room at one time, but each keeps its own seats.")
                % {"names": names}
            )


def _cross_listed(found: Gathering, column: Column) -> Iterator[Pair]:
    """A cell holds a group's code, names the other listings, or only says yes."""
    cells = {n: cell for n in range(len(found.sections)) if (cell := found.cell(n, column))}
    if cells and all(fold(cell) in TICKS for cell in cells.values()):
        pairs, first = list(_taught_together(found, cells)), min(cells)
        if (
            not pairs
            and len(cells) == 2
            and same(found.sections[first].meetings, found.sections[max(cells)].meetings)
        ):
            pairs = [(first, max(cells))]
        if not pairs:
            query(
                found.table,
                found.rows[first][0][0],
                column,
                cells[first],
                gettext("This names no other listing."),
            )
        yield from pairs
        return
    alone = []
    for group in grouped(cells, lambda n: fold(cells[n])).values():
        named = [[k for entry in entries(cells[n]) for k in _listings(found, n, entry)] for n in group]
        # Two sections that name one course are each listed with its section at their own time.
        for n, others in zip(group, named, strict=True):
            yield from ((n, k) for k in (others if any(named) else group[:1]))
        if not any(named) and not group[1:]:
            alone.append(f"{found.sections[group[0]].name} ({quote(cells[group[0]], 30)})")
    if alone:
        found.table.reading.doubt(
            gettext("These are cross-listed, but with no section in this table: %(names)s.")
            % {"names": some(alone)}
        )


def _listings(found: Gathering, n: int, entry: str) -> list[int]:
    if entry.isdecimal() and len(entry) < 4:
        return []  # a group's number, which may happen to be a section's too
    course, meetings = found.courses.get(key(entry), []), found.sections[n].meetings
    return found.named(entry) or [k for k in course if same(found.sections[k].meetings, meetings)]


def _taught_together(found: Gathering, among: Iterable[int]) -> Iterator[Pair]:
    """At the same times in one numbered room. “Online” and “Main campus” hold any number of classes."""

    def place(n: int) -> Hashable:
        section = found.sections[n]
        times = frozenset((day, when(meeting)) for meeting in section.meetings for day in meeting["days"])
        return (times, section.location) if times and re.search(r"\d", section.location or "") else None

    return ((group[0], n) for group in grouped(among, place).values() for n in group[1:])


def _ask_whether_shared(table: Table, listing: Column, names: str) -> None:
    reading, own = table.reading, table.one("capacity")
    if not own or not table.is_free("pool_seats"):
        reading.note(
            gettext("%(names)s are cross-listed with no shared limit, so each keeps its own seats.")
            % {"names": names}
        )
    elif not any(value == "pool_seats=" for question in reading.questions for value, _ in question.choices):
        choices = [
            (
                f"pool_seats=@{own.letter}",
                pgettext("answer", "they share the seats in column %(column)s") % {"column": own.title},
            ),
            ("pool_seats=", pgettext("answer", "each has its own seats")),
        ]
        reading.ask(
            "column",
            gettext("Column %(column)s cross-lists %(names)s. Do they share seats?")
            % {"column": listing.title, "names": names},
            choices,
        )


def _joined(count: int, pairs: Iterable[Pair]) -> list[list[int]]:
    """The groups that chains of pairs make. Whatever is in no pair is a group of one."""
    group = [[n] for n in range(count)]
    for one, other in pairs:
        if group[one] is not group[other]:
            merged = sorted(group[one] + group[other])
            for n in merged:
                group[n] = merged
    return [members for n, members in enumerate(group) if members[0] == n]
