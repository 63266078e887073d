"""All that each person ends up with, bequests included, and what that comes to in money."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from splitter import ledger
from splitter.models import Item, Member, Split
from splitter.models.estate import SecondRound
from splitter.models.member import shares_of
from splitter.outcome import Outcome


@dataclass(frozen=True)
class Award:
    member: Member
    item: Item
    copies: Fraction

    @property
    def worth(self) -> Fraction | None:
        return None if self.item.appraisal is None else Fraction(self.item.appraisal) * self.copies

    @property
    def on_top(self) -> bool:
        return self.item.bequest_to_id is not None and not self.item.bequest_in_ledger

    @property
    def amount(self) -> str:
        if self.item.divisible and self.copies != self.item.quantity:
            return f"{self.copies * 100}%"
        return f"× {self.copies}" if self.item.quantity > 1 else ""


class Settlement:
    def __init__(self, split: Split, outcome: Outcome) -> None:
        self.split, self.outcome = split, outcome

    @cached_property
    def items(self) -> list[Item]:
        return list(self.split.items.all())

    @cached_property
    def _members(self) -> dict[int, Member]:
        return {member.pk: member for member in self.split.members.all()}

    @cached_property
    def awards(self) -> list[Award]:
        found = [
            Award(self._members[bundle.member_id], lot.item, lot.copies)
            for bundle in self.outcome.bundles
            for lot in bundle.lots
            if bundle.member_id and lot.item
        ]
        found += [
            Award(self._members[item.bequest_to_id], item, Fraction(item.quantity))
            for item in self.items
            if item.bequest_to_id
        ]
        return sorted(found, key=lambda award: award.item.number)

    @cached_property
    def bequests(self) -> list[Award]:
        return [award for award in self.awards if award.item.bequest_to_id]

    @cached_property
    def for_sale(self) -> list[Item]:
        return [item for item in self.items if item.for_sale]

    @cached_property
    def has_second_round(self) -> bool:
        return SecondRound.objects.filter(run=self.outcome.run).exists()

    @cached_property
    def shares(self) -> dict[Member, Fraction]:
        """Taking no part in the division, by silence or by withdrawing, gives up no share under the will."""
        return dict(zip(self._members.values(), shares_of(self._members.values()), strict=True))

    @cached_property
    def left_out(self) -> list[Member]:
        took_part = {bundle.member_id for bundle in self.outcome.bundles}
        return [member for member in self.shares if member.pk not in took_part]

    @cached_property
    def unappraised(self) -> list[Item]:
        """What keeps the ledger from being worked out."""
        return list(dict.fromkeys(a.item for a in self.awards if a.worth is None and not a.on_top))

    @cached_property
    def ledger(self) -> ledger.Ledger | None:
        if not self.split.ledger:
            return None
        place = {member: index for index, member in enumerate(self.shares)}
        holdings = [
            ledger.Holding(
                place[award.member], f"{award.item.name} (no. {award.item.number})", award.worth, award.on_top
            )
            for award in self.awards
        ]
        names = [member.name for member in self.shares]
        return ledger.draw_up(names, list(self.shares.values()), holdings, self.split.currency)
