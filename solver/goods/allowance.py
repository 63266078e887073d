"""Limits on what bundles may cost, for a search that must keep to limits on paying."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from .instance import Allocation, Instance


class Allowance(NamedTuple):
    prices: Sequence[Fraction]  # of one copy
    room: Mapping[int, Fraction]  # for each person with a limit, the most that their bundle may cost

    def within(self, instance: Instance) -> Allowance:
        """From the problem's numbering of people and items to the instance's."""
        room = {i: self.room[person] for i, person in enumerate(instance.people) if person in self.room}
        return Allowance([self.prices[item] for item in instance.goods] if room else (), room)

    def covers(self, allocation: Allocation) -> bool:
        return all(
            sum(self.prices[good] * count for good, count in allocation[person].items()) <= room
            for person, room in self.room.items()
        )


UNLIMITED = Allowance((), {})
