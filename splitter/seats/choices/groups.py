"""Who is where: a run's result, under whatever the organiser has placed by hand."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

from django.utils.translation import pgettext

from splitter.core.seen import digest_of
from splitter.models import Entry, Item, Member, Run, Source
from splitter.models.frozen import ChoiceDetails
from splitter.tables.sheets import Rows
from splitter.text.names import name_key

from .family import NOWHERE

PLACES = {1: "first", 2: "second", 3: "third"}


@dataclass(eq=False)
class Group:
    index: int
    item: Item
    people: list[Place] = field(default_factory=list)

    @property
    def is_too_small(self) -> bool:
        return 0 < len(self.people) < self.item.least

    @property
    def is_too_large(self) -> bool:
        return len(self.people) > self.item.quantity

    @property
    def has_room(self) -> bool:
        return self.item.least <= len(self.people) + 1 <= self.item.quantity


@dataclass(eq=False)
class Place:
    member: Member
    entry: Entry | None  # a latecomer has none
    group: Group | None
    is_by_hand: bool
    is_moved: bool  # since the run

    @property
    def details(self) -> ChoiceDetails | None:
        return cast(ChoiceDetails | None, self.entry and self.entry.details)

    @cached_property
    def order(self) -> dict[int, int]:
        """Each ranked choice's place, by its index."""
        return {pair[0]: pair[1] for pair in self.details["order"]} if self.details else {}

    @property
    def rank(self) -> int | None:
        return self.order.get(self.group.index) if self.group else None

    @property
    def is_silent(self) -> bool:
        return self.entry is None or self.entry.source == Source.SILENT

    @property
    def fate(self) -> str:
        if self.group is None:
            return "nowhere"
        if self.is_silent or self.details is None:
            return "silent" if self.is_silent else "erased"
        return "ranked" if self.rank else "unranked"


class Groups:
    def __init__(self, run: Run) -> None:
        """Of a run that has its result, in a split that has stayed closed since."""
        assert run.result is not None
        self.run, split = run, run.split
        items = split.items.in_bulk()
        self.all = [Group(index, items[row["id"]]) for index, row in enumerate(run.items)]
        numbered = {NOWHERE: None, **{group.item.number: group for group in self.all}}
        entries = {entry.member_id: entry for entry in run.entries.defer("values")}
        self.places: list[Place] = []
        self.absent: list[Member] = []  # they withdrew before the run
        for member in sorted(split.members.all(), key=lambda member: name_key(member.name)):
            entry = entries.get(member.pk)
            if entry is None and member.withdrawn and not (split.published_id and member.required):
                self.absent.append(member)
                continue
            bundle = run.result["bundles"][entry.position] if entry else []
            given = self.all[bundle[0]] if bundle else None
            is_fixed = bool(member.required) and member.required[0] in numbered
            group = numbered[member.required[0]] if is_fixed else given
            was_fixed = entry is not None and "placed" in entry.terms
            place = Place(member, entry, group, was_fixed or group is not given, group is not given)
            self.places.append(place)
            if group:
                group.people.append(place)

    def of(self, member: Member) -> Place | None:
        return next((place for place in self.places if place.member.pk == member.pk), None)

    @property
    def running(self) -> list[Group]:
        return [group for group in self.all if group.people]

    @property
    def empty(self) -> list[Item]:
        return [group.item for group in self.all if not group.people]

    @property
    def unplaced(self) -> list[Place]:
        return [place for place in self.places if place.group is None]

    @property
    def misfits(self) -> list[Group]:
        return [group for group in self.all if group.is_too_small or group.is_too_large]

    @property
    def by_hand(self) -> int:
        return sum(place.is_by_hand for place in self.places)

    @property
    def moved(self) -> int:
        return sum(place.is_moved for place in self.places)

    @property
    def withdrawn(self) -> list[Member]:
        return [place.member for place in self.places if place.member.withdrawn]

    @property
    def is_outdated(self) -> bool:
        """Whether a new run could differ, as the lottery is the same."""
        freed = any(place.is_by_hand and not place.member.required for place in self.places)
        return bool(self.moved or freed or self.withdrawn)

    @property
    def is_best(self) -> bool:
        """Whether the run was shown to be the best placement, around those fixed before it."""
        assert self.run.result is not None
        return self.run.result["efficiency"] == "searched" and not self.run.result.get("cut_short")

    @cached_property
    def tally(self) -> Counter[str]:
        """How many got their first, second, third or a later choice, and each other fate."""
        return Counter(PLACES.get(place.rank, "later") if place.rank else place.fate for place in self.places)

    @property
    def digest(self) -> str:
        return digest_of(self.run.pk, [(p.member.pk, p.group and p.group.index) for p in self.places])

    def rows(self) -> Rows:
        notes = {
            "nowhere": pgettext("cell", "No place"),
            "silent": pgettext("cell", "Gave no choices"),
            "erased": pgettext("cell", "Withdrew"),
            "unranked": pgettext("cell", "Did not rank it"),
        }
        yield [
            pgettext("column", "Choice"),
            pgettext("column", "Name"),
            pgettext("column", "ID"),
            pgettext("column", "Email"),
            pgettext("column", "Their rank"),
            pgettext("column", "Note"),
        ]
        for place in [*(place for group in self.all for place in group.people), *self.unplaced]:
            member, said = (
                place.member,
                [notes.get(place.fate), place.is_by_hand and pgettext("cell", "Placed by hand")],
            )
            choice, note = place.group.item.name if place.group else "", "; ".join(s for s in said if s)
            yield [choice, member.name, member.external_id, member.email, place.rank, note]
