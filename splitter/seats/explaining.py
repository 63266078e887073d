"""The solver explains offers. A student asks about sections, so each view is put in those terms."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, cast

from splitter.models import Entry
from splitter.models.frozen import MissedSeat, SeatDetails

from .offers import Offers, Seat, stocks_of

# Of several ways to take one lecture, the one that came nearest gives the reason.
NEAREST = ("free", "held_back", "needed", "too_few", "full", "load", "clash", "same_course")


class Explainer:
    def __init__(self, offers: Offers, held: Sequence[Sequence[Seat]]) -> None:
        self.offers = offers
        self.taken = Counter(seat for seats in held for seat in seats)
        self.enrolled = Counter(index for seats in held for index, _ in seats)
        self.shared: Counter[str] = Counter()
        for index, rules in enumerate(offers.rules):
            self.shared[rules.get("pool", "")] += self.enrolled[index]

    def in_sections(self, view: dict[str, Any], entry: Entry, seats: Sequence[Seat]) -> SeatDetails:
        assert entry.values is not None
        offers, held = self.offers, {index for index, _ in seats}
        ways = defaultdict(list)
        for why in view["missed"]:
            ways[offers.all[why["item"]][0][0]].append(why)
        wanted = {
            i: value for i, value in enumerate(entry.values) if value and "lectures" not in offers.rules[i]
        }
        missed = [
            self._why(index, value, ways[index], entry)
            for index, value in wanted.items()
            if index not in held
        ]
        best = max(map(float, wanted.values()), default=0)
        changed = {
            "held": [seat | {"item": offers.all[seat["item"]][0][0]} for seat in view["held"]],
            "missed": missed,
            "first_choice": any(float(wanted[index]) == best for index in held & wanted.keys()),
        }
        return cast(SeatDetails, view | changed)

    def _why(self, index: int, value: int | str, ways: list[dict[str, Any]], entry: Entry) -> MissedSeat:
        offers = self.offers
        found: MissedSeat = {
            "item": index,
            "value": value,
            "reason": "",
            "full": False,
            "same_course": [],
            "clashes": [],
        }
        if not offers.sections[index]["copies"]:
            found["reason"] = "no_seats"
        elif not ways:
            found["reason"] = self._ruled_out(index, entry)
        else:
            way = min(ways, key=lambda why: NEAREST.index(why["reason"]))
            rivals = {rival for part, _ in offers.all[way["item"]] for rival in offers.rivals[part]}
            found["full"] = self.enrolled[index] >= offers.sections[index]["copies"]
            found["with_labs"] = len(offers.all[way["item"]]) > 1
            found["reason"] = self._how_full(index, entry) if way["reason"] == "full" else way["reason"]
            found["same_course"] = [offers.all[at][0][0] for at in way["same_course"]]
            found["clashes"] = [i for at in way["clashes"] for i, _ in offers.all[at] if i in rivals]
        return found

    def _ruled_out(self, index: int, entry: Entry) -> str:
        assert entry.values is not None
        if index in entry.terms.get("barred", ()):
            return "barred"
        ways = (self.offers.all[at] for at in self.offers.with_section[index])
        return "placed" if any(all(entry.values[part] for part, _ in way) for way in ways) else "no_lab"

    def _how_full(self, index: int, entry: Entry) -> str:
        section, rules = self.offers.sections[index], self.offers.rules[index]
        stocks, groups = stocks_of(section), ("", *entry.terms.get("groups", ()))
        if self.enrolled[index] >= section["copies"]:
            return "full"
        if "pool" in rules and self.shared[rules["pool"]] >= rules["pool_seats"]:
            return "shared_full"
        if all(self.taken[index, group] >= stocks.get(group, 0) for group in groups):
            return "reserved"
        labs = {part for at in self.offers.with_section[index] for part, _ in self.offers.all[at][1:]}
        has_labs = any(self.enrolled[lab] or "least" not in self.offers.rules[lab] for lab in labs)
        return "too_few" if not has_labs or (not self.enrolled[index] and "least" in rules) else "labs_full"
