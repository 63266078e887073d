"""A frozen round as the solver's problem.

An offer is what a student can be given as one: a seat in a section, with one in each of its labs. Seats that
are kept for a group make offers of their own. Without labs or kept seats, the offers are the sections.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import Any

from splitter.models import Entry, Run
from splitter.models.frozen import FrozenItem, SectionRules
from splitter.text.numbers import plain

Seat = tuple[int, str]  # a section's index, and the group for which the seat is kept or ""
# The solver needs positive credits. Real ones have two places, so up to fifty of these fit into the slack.
NO_CREDITS, SLACK = Decimal("0.0001"), Decimal("0.005")


def seats_in(stored: Iterable[Sequence[Any]]) -> tuple[Seat, ...]:
    return tuple((index, group) for index, group in stored)


def stocks_of(item: FrozenItem) -> dict[str, int]:
    """A section's seats by the group for which they are kept. The open ones come last."""
    left, stocks = item["copies"], {}
    for group, seats in sorted(item.get("rules", {}).get("reserved", {}).items()):
        stocks[group] = min(seats, left)
        left -= stocks[group]
    return stocks | {"": left}


class Offers:
    def __init__(self, run: Run) -> None:
        self.run, self.sections = run, run.items
        self.rules: list[SectionRules] = [item.get("rules", {}) for item in run.items]
        self.by_credits = bool(run.seats and run.seats["by_credits"])
        plain_offers: list[tuple[Seat, ...]] = [((index, ""),) for index in range(len(run.items))]
        self.all: list[tuple[Seat, ...]] = (
            list(map(seats_in, run.seats["offers"])) if run.seats else plain_offers
        )
        self.with_section: dict[int, list[int]] = defaultdict(list)
        for at, offer in enumerate(self.all):
            for index, _ in offer:
                self.with_section[index].append(at)

    @cached_property
    def rivals(self) -> dict[int, set[int]]:
        """By section: itself, and those that cannot be held beside it."""
        rivals = {index: {index} for index in range(len(self.sections))}
        for one, other in self.run.conflicts or ():
            rivals[one].add(other)
            rivals[other].add(one)
        return rivals

    def seats_of(self, entry: Entry, bundle: Iterable[int]) -> list[Seat]:
        """All that a student holds: what was placed, and the offers of their bundle."""
        return [*seats_in(entry.terms.get("placed", ())), *(seat for at in bundle for seat in self.all[at])]

    def weight(self, sections: Iterable[int]) -> Decimal:
        """What these count against a load. Where that counts sections, a lab is part of its lecture."""
        rules = (self.rules[index] for index in sections)
        if self.by_credits:
            return sum((Decimal(rule.get("credits", 0)) for rule in rules), Decimal(0))
        return Decimal(sum("lectures" not in rule for rule in rules))

    def in_the_way(self, entry: Entry) -> set[int]:
        """The sections that the organiser's own word rules out for a student."""
        placed = seats_in(entry.terms.get("placed", ()))
        return {
            *entry.terms.get("barred", ()),
            *(rival for index, _ in placed for rival in self.rivals[index]),
        }

    def problem(self, entries: Sequence[Entry]) -> dict[str, Any]:
        weights = [self.weight(index for index, _ in offer) for offer in self.all]
        slack = 0 if all(weights) else SLACK
        limits = (
            max(entry.load - self.weight(index for index, _ in entry.terms.get("placed", ())), Decimal(0))
            + slack
            for entry in entries
        )
        return {
            "values": [self._values(entry) for entry in entries],
            "items": [self._name(offer) for offer in self.all],
            "conflicts": self._conflicts(),
            "credits": [plain(weight or NO_CREDITS) for weight in weights],
            "limits": list(map(plain, limits)),
            **self._seats(Counter(seat for entry in entries for seat in self.seats_of(entry, ()))),
        }

    def _values(self, entry: Entry) -> list[int | str]:
        assert entry.values is not None
        row: list[int | str] = [0] * len(self.all)
        groups, ruled_out = {"", *entry.terms.get("groups", ())}, self.in_the_way(entry)
        for lecture, value in enumerate(entry.values):
            for at in self.with_section[lecture] if value and "lectures" not in self.rules[lecture] else ():
                if all(
                    entry.values[i] and group in groups and i not in ruled_out for i, group in self.all[at]
                ):
                    row[at] = value
        return row

    def _name(self, offer: Sequence[Seat]) -> str:
        return " + ".join(self.sections[i]["name"] + (f" ({group})" if group else "") for i, group in offer)

    def _conflicts(self) -> list[list[int]]:
        pairs = []
        for at, offer in enumerate(self.all):
            rivals = {rival for index, _ in offer for rival in self.rivals[index]}
            pairs += [
                [at, o] for o in sorted({o for rival in rivals for o in self.with_section[rival] if o > at})
            ]
        return pairs

    def _seats(self, placed: Counter[Seat]) -> dict[str, Any]:
        """Each offer's copies and least, and a pool wherever several offers draw on the same seats."""
        left = {
            (index, group): max(seats - placed[index, group], 0)
            for index, section in enumerate(self.sections)
            for group, seats in stocks_of(section).items()
        }
        taken, users = Counter(index for index, _ in placed.elements()), defaultdict(list)
        for at, offer in enumerate(self.all):
            for seat in offer:
                users[seat].append(at)
        copies, least = [min(left[seat] for seat in offer) for offer in self.all], [0] * len(self.all)
        pools = [{"items": items, "copies": left[seat]} for seat, items in users.items() if len(items) > 1]
        shared = defaultdict(list)
        for index, rule in enumerate(self.rules):
            items, seats = self.with_section[index], self.sections[index]["copies"]
            if "pool" in rule:
                shared[rule["pool"], rule["pool_seats"]].append(index)
            # A section that someone was placed in runs, and a revision cancels nothing by itself.
            if items and "least" in rule and not (taken[index] or rule.get("runs")):
                if rule["least"] > min(seats, sum(copies[at] for at in items)):
                    pools.append({"items": items, "copies": 0})
                elif len(items) == 1:
                    least[items[0]] = max(least[items[0]], rule["least"])
                else:
                    pools.append({"items": items, "copies": seats, "least": rule["least"]})
        for (_, seats), indices in shared.items():
            if items := sorted({at for index in indices for at in self.with_section[index]}):
                pools.append({"items": items, "copies": max(seats - sum(taken[i] for i in indices), 0)})
        return {"copies": copies, "least": least, "pools": pools}


def with_kept_seats(sections: Sequence[FrozenItem], way: Sequence[int]) -> Iterable[tuple[Seat, ...]]:
    """The offers of one lecture with one choice of labs."""
    return product(*([(index, group) for group in stocks_of(sections[index])] for index in way))
