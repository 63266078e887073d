"""A finished run in numbers, and two runs side by side. For the registrar alone."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_UP, Decimal
from fractions import Fraction
from functools import cached_property
from typing import Final, cast

from splitter.models import Item, Member, Run
from splitter.models.frozen import StudentTerms
from splitter.tables.meetings import describe

COUNTS: Final = (
    "students",
    "seats",
    "first_choice",
    "full_load",
    "nothing",
    "asked_nothing",
    "envious",
    "unfair",
)


@dataclass(frozen=True)
class Fill:
    id: int
    name: str
    seats: int
    taken: int
    least: int = 0

    @property
    def free(self) -> int:
        return self.seats - self.taken


@dataclass(frozen=True)
class Placed:
    """A student of a run, with the indices of their sections."""

    id: int | None
    name: str
    external_id: str
    email: str
    load: int | Decimal
    tier: int | None
    sections: list[int]


class Figures:
    def __init__(self, run: Run) -> None:
        assert run.summary is not None
        assert run.result is not None
        self.run, self.revised = run, run.revision
        self.held = run.summary.get("held", run.result["bundles"])
        self.basis: dict[str, str] = run.summary["basis"]
        self.tiers = run.summary["tiers"]
        self.all = {name: sum(cast(int, tier.get(name, 0)) for tier in self.tiers) for name in COUNTS}
        self.fills = [
            Fill(item["id"], item["name"], item["copies"], taken, item.get("rules", {}).get("least", 0))
            for item, taken in zip(run.items, run.summary["taken"], strict=True)
        ]
        self.capacity = sum(fill.seats for fill in self.fills)
        self.fairness: str = run.result["fairness"]
        self.efficiency: str = run.result["efficiency"]
        self.exhaustive: bool = run.result.get("exhaustive", False)
        # These three are gone once a student has erased their ratings.
        self.nash_welfare: float | None = run.result.get("nash_welfare")
        self.total, self.room = (
            Decimal(str(run.result[name])) if name in run.result else None for name in ("total", "room")
        )

    @property
    def has_tiers(self) -> bool:
        return len(self.tiers) > 1

    @property
    def full_sections(self) -> int:
        return sum(1 for fill in self.fills if fill.seats and not fill.free)

    @property
    def not_running(self) -> list[str]:
        """The sections that nobody has, and that would need their minimum."""
        return [fill.name for fill in self.fills if fill.seats and fill.least and not fill.taken]

    @property
    def below_least(self) -> list[str]:
        """Only placements and revisions leave a section so."""
        return [fill.name for fill in self.fills if 0 < fill.taken < fill.least]

    @property
    def by_hand(self) -> int:
        """How many students have a section from the organiser."""
        return len(self._placements)

    @property
    def reserved_given(self) -> list[str]:
        """The sections in which a placement took a seat that was kept for another group."""
        seats = (
            seat
            for one in self._placements
            for seat in one["placed"]
            if seat[1] not in ("", *one.get("groups", ()))
        )
        return sorted({self.fills[index].name for index, _ in seats})

    @cached_property
    def _placements(self) -> list[StudentTerms]:
        terms = self.run.entries.filter(terms__has_key="placed").values_list("terms", flat=True)
        return [one for one in terms if one["placed"]] if self.run.seats else []

    @property
    def fullest_first(self) -> list[Fill]:
        return sorted(self.fills, key=lambda fill: -fill.taken / (fill.seats or 1))

    @property
    def room_percent(self) -> Decimal | None:
        """Rounded up, so that it is still a bound."""
        if self.room is None or not self.total:
            return None
        return (100 * self.room / self.total).quantize(Decimal("0.01"), ROUND_UP)

    @cached_property
    def placed(self) -> list[Placed]:
        entries = self.run.entries.select_related("member").defer("values", "details")
        found = []
        for entry, sections in zip(entries, self.held, strict=True):
            who = entry.member or Member(name=entry.name)
            found.append(
                Placed(who.pk, who.name, who.external_id, who.email, entry.load, entry.tier, sorted(sections))
            )
        return found

    @cached_property
    def left_out(self) -> int:
        """Students on the roster whom this run does not cover."""
        return self.run.left_out().present().count()

    @property
    def without_a_seat(self) -> list[Placed]:
        return [student for student in self.placed if not student.sections]

    def class_lists(self) -> list[list[Placed]]:
        """Each section's students, by name."""
        lists: list[list[Placed]] = [[] for _ in self.fills]
        for student in sorted(self.placed, key=lambda student: student.name.casefold()):
            for index in student.sections:
                lists[index].append(student)
        return lists


class RunDifference:
    """How the second run differs from the first."""

    def __init__(self, first: Figures, second: Figures) -> None:
        self.first, self.second = first, second
        self.both = (first, second)
        before, after = _sections(first), _sections(second)
        shared = before.keys() & after.keys()
        self.shared = len(shared)
        self.moved = sum(before[pk] != after[pk] for pk in shared)
        # Better and worse mean something only by one set of ratings.
        self.same_ratings = all(first.basis[part] == second.basis[part] for part in ("students", "ratings"))
        old, new = (_totals(first), _totals(second)) if self.same_ratings else ({}, {})
        self.better = sum(new[pk] > old[pk] for pk in old.keys() & new.keys())
        self.worse = sum(new[pk] < old[pk] for pk in old.keys() & new.keys())

    def sections(self) -> list[tuple[str, tuple[Fill | None, Fill | None]]]:
        """Sections whose capacity or enrolment differs."""
        before, after = ({fill.id: fill for fill in figures.fills} for figures in self.both)
        return [
            (fill.name, (before.get(pk), after.get(pk)))
            for pk, fill in (before | after).items()
            if before.get(pk) != after.get(pk)
        ]


def times_and_rooms(section: Item) -> list[str]:
    rooms = (meeting.get("location", section.location) for meeting in section.meetings)
    return [describe(section.meetings), "; ".join(dict.fromkeys(filter(None, rooms))) or section.location]


def _sections(figures: Figures) -> dict[int, set[int]]:
    return {s.id: {figures.fills[index].id for index in s.sections} for s in figures.placed if s.id}


def _totals(figures: Figures) -> dict[int, Fraction]:
    rows = figures.run.entries.values_list("member", "details__own_total")
    return {pk: Fraction(str(total)) for pk, total in rows if pk and total is not None}
