"""Which labs go with which lectures."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import combinations, product

from splitter.tables.cells import fold
from splitter.tables.reading import Column
from splitter.text.language import gettext

from .evidence import component_named
from .gathering import Gathering, Pair, entries, grouped, key
from .seats import query
from .when.cells import TICKS

ANY_CLASS = "9999"  # PeopleSoft's associated class for a section that goes with every other


def read_links(found: Gathering) -> None:
    """A link holds both ways, whichever of the two sections states it."""
    sections, coded, named = found.sections, found.table.one("link"), found.table.one("linked")
    if named and all(
        fold(cell) in TICKS and cell != "1" for n in range(len(sections)) if (cell := found.cell(n, named))
    ):
        coded, named = coded or named, None  # it says only whether, like one code for the whole course
    partners = defaultdict(set)
    for course in found.courses.values():
        codes = {n: fold(cell) for n in course if (cell := found.cell(n, coded))}
        pairs = list(_stated(found, course, named, codes)) if named else []
        for one, other in pairs or (_by_code(found, coded, codes) if coded else []):
            partners[one].add(other)
            partners[other].add(one)
    kinds = [
        (section.course, section.component or found.cell(n, coded)) for n, section in enumerate(sections)
    ]
    for n, others in partners.items():
        groups = grouped(sorted(others - {n}), kinds.__getitem__).values()
        sections[n].linked = [[sections[other].name for other in group] for group in groups]


def _stated(found: Gathering, course: list[int], column: Column, codes: dict[int, str]) -> Iterator[Pair]:
    """A cell names sections, a course, a component or, as Banner's connector does, a link identifier."""
    by_code = grouped(codes, codes.get)
    by_component = grouped(course, lambda n: found.sections[n].component)
    for n in course:
        for entry in entries(cell := found.cell(n, column)):
            others = (
                by_code.get(fold(entry))
                or found.named(entry, course)
                or found.courses.get(key(entry))
                or by_component.get(component_named(entry), [])
            )
            if others in ([], [n]):
                query(
                    found.table,
                    found.rows[n][0][0],
                    column,
                    cell,
                    gettext("This names no other section here."),
                    ["link"],
                )
            yield from ((n, other) for other in others)


def _by_code(found: Gathering, column: Column, codes: dict[int, str]) -> list[Pair]:
    """Different components under one code go together. So do Banner's L1 and B1, or its A1 and A2."""
    component = {n: found.sections[n].component for n in codes}
    by_code = grouped(codes, codes.get)
    wild = by_code.get(ANY_CLASS, [])
    if pairs := [pair for group in by_code.values() for pair in _across(group + wild, component.get)]:
        return pairs
    if all(code.isdecimal() for code in codes.values()):
        if len(by_code) == len(codes) or found.table.one("component"):
            return []  # sections that stand alone are numbered too
    elif all(len(code) == 2 for code in codes.values()):
        readings = []
        for place in (0, 1):  # campuses differ in which character a lecture and its labs have in common
            groups = grouped(codes, {n: code[place] for n, code in codes.items()}.get).values()
            linked = [_across(group, lambda n: component[n] or codes[n]) for group in groups]
            readings += [linked] if all(linked) else []
        if len(readings) == 1:
            found.table.reading.doubt(
                gettext("In column %(column)s, codes with a character in common were linked.")
                % {"column": column.title}
            )
            return [pair for group in readings[0] for pair in group]
    first = min(codes)
    cause = gettext("This does not say which section it goes with.")
    query(found.table, found.rows[first][0][0], column, found.cell(first, column), cause)
    return []


def _across(group: list[int], kind: Callable[[int], Hashable]) -> list[Pair]:
    return [pair for a, b in combinations(grouped(group, kind).values(), 2) for pair in product(a, b)]
