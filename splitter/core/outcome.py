"""A published allocation as anyone in the split may see it: names and bundles, never values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from splitter.models import Entry, Item, Member, Run, Split
from splitter.models.frozen import FrozenItem
from splitter.models.item import PARTS
from splitter.models.member import STOOD_IN

from . import history

COLOURS = 8  # as many as the stylesheet has


@dataclass(frozen=True)
class Lot:
    """Some units of one item."""

    index: int
    frozen: FrozenItem
    units: int
    item: Item | None  # None once removed, after a reopening
    price: Fraction = Fraction()  # of all these units, as it counts against a share

    @property
    def name(self) -> str:
        return self.frozen["name"]

    @property
    def copies(self) -> Fraction:
        return Fraction(self.units, PARTS if self.frozen["divisible"] else 1)

    @property
    def loan(self) -> Fraction:
        return Fraction((self.item and self.item.loan) or 0) * self.copies

    @property
    def for_history(self) -> str | history.Phrase:
        """Unlike its words, this may be stored for others to read."""
        if self.frozen["divisible"] and self.units < self.frozen["copies"]:
            part = history.part(Fraction(self.units, self.frozen["copies"]))
            return history.phrase("item.part", part=part, name=self.name)
        return self.name if self.copies == 1 else f"{self.name} × {self.copies}"

    def __str__(self) -> str:
        return history.shown(self.for_history)


@dataclass(frozen=True)
class Bundle:
    position: int
    member_id: int | None
    name: str
    share: Fraction
    source: str
    lots: list[Lot]

    @property
    def stood_in(self) -> bool:
        return self.source in STOOD_IN

    @property
    def price(self) -> Fraction:
        return sum((lot.price for lot in self.lots), Fraction())

    @property
    def appraised(self) -> Fraction | None:
        """What its things come to, if any of them has an appraisal."""
        known = [
            Fraction(lot.item.appraisal) * lot.copies
            for lot in self.lots
            if lot.item and lot.item.appraisal is not None
        ]
        return sum(known, Fraction()) if known else None

    @property
    def unappraised(self) -> int:
        return sum(not lot.item or lot.item.appraisal is None for lot in self.lots)

    @property
    def colour(self) -> str:
        return f"p{self.position % COLOURS}"


def entry_in(run_id: int, member: Member) -> Entry | None:
    """Written out, since everyone asks at once, and building the query costs more than running it."""
    query = "SELECT * FROM splitter_entry WHERE run_id = %s AND member_id = %s"
    return next(iter(Entry.objects.raw(query, [run_id, member.pk])), None)


class Outcome:
    """A finished run, with its latest revision unless `original` is asked for."""

    def __init__(self, run: Run, original: bool = False) -> None:
        assert run.result is not None
        revision = None if original else run.revisions.last()
        self.run = run
        self.revision = revision.number if revision else 0
        self._result = revision.result if revision else run.result
        self.divided: list[list[int]] = self._result["bundles"]  # all that the words are about
        self.fairness: str = self._result["fairness"]
        self.efficiency: str = self._result["efficiency"]
        # Whether a finished search ruled out every fairer division without waste.
        self.exhaustive: bool = not revision and self._result.get("exhaustive", False)
        self.auctioned = set(run.money["auctioned"] if run.money else ())

    @cached_property
    def firsts(self) -> list[list[int]]:
        return self._result.get("firsts") or self.run.firsts(len(self.divided))

    @cached_property
    def allocation(self) -> list[list[int]]:
        return [[*divided, *first] for divided, first in zip(self.divided, self.firsts, strict=True)]

    @cached_property
    def groups(self) -> list[str]:
        """Those of which each was handed one first."""
        return list(dict.fromkeys(row["group"] for row in self.run.items if "group" in row))

    @cached_property
    def group_of(self) -> dict[int, str]:
        """By thing's id, so that a spare one counts as well."""
        return {row["id"]: row["group"] for row in self.run.items if "group" in row}

    def groups_among(self, indices: Iterable[int]) -> set[str]:
        ids = (self.run.items[index]["id"] for index in indices)
        return {self.group_of[pk] for pk in ids if pk in self.group_of}

    @property
    def is_one_thing_each(self) -> bool:
        """Then “by no more than one thing” is true of any division, and no comfort."""
        return all(len(bundle) <= 1 for bundle in self.divided)

    @classmethod
    def published(cls, split: Split) -> Outcome | None:
        if split.published is None:
            return None
        split.published.split = split  # spares fetching it again
        return cls(split.published)

    def entry_of(self, member: Member) -> Entry | None:
        return entry_in(self.run.pk, member)

    @cached_property
    def bundles(self) -> list[Bundle]:
        rows = self.run.entries.values_list("position", "member_id", "name", "share", "source")
        return [
            Bundle(position, member_id, name, Fraction(share), source, self.lots(self.allocation[position]))
            for position, member_id, name, share, source in rows
        ]

    @cached_property
    def unwanted(self) -> list[Lot]:
        return self.lots(self._result["unassigned"])

    @cached_property
    def left_out(self) -> list[Member]:
        """Of a published run, since people may come and go after a reopening."""
        return list(self.run.left_out()) if self.run.pk == self.run.split.published_id else []

    @property
    def stand_ins(self) -> list[str]:
        return [bundle.name for bundle in self.bundles if bundle.stood_in]

    @property
    def has_unequal_shares(self) -> bool:
        return len({bundle.share for bundle in self.bundles}) > 1

    @cached_property
    def prices(self) -> list[Fraction]:
        """Of one unit of each item. A swap changes none."""
        return [Fraction(price) for price in self._result.get("prices") or [0] * len(self.run.items)]

    def withheld_from(self, position: int) -> list[int]:
        """As private as that member's limit."""
        return withheld[position] if (withheld := self._result.get("withheld")) else []

    def lots(self, indices: Iterable[int]) -> list[Lot]:
        frozen = self.run.items
        return [
            Lot(index, frozen[index], units, self._items.get(frozen[index]["id"]), self.prices[index] * units)
            for index, units in sorted(Counter(indices).items())
        ]

    def whole_lots(self, indices: Iterable[int]) -> list[Lot]:
        return self.lots(index for index in indices for _ in range(self.run.items[index]["copies"]))

    @cached_property
    def _items(self) -> dict[int, Item]:
        return {item.pk: item for item in Item.objects.filter(split_id=self.run.split_id)}
