"""Who ends up with each thing, bequests included."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from splitter.core.outcome import Outcome
from splitter.models import Item, Member, Split
from splitter.text.readers import part_text


@dataclass(frozen=True)
class Award:
    member: Member
    item: Item
    copies: Fraction
    price: Fraction = Fraction()  # of a divided thing, where there is money

    @property
    def worth(self) -> Fraction | None:
        return None if self.item.appraisal is None else Fraction(self.item.appraisal) * self.copies

    @property
    def on_top(self) -> bool:
        return self.item.bequest_to_id is not None and not self.item.bequest_in_ledger

    @property
    def amount(self) -> str:
        if self.item.divisible and self.copies != self.item.quantity:
            return part_text(self.copies / self.item.quantity)
        return f"× {self.copies}" if self.item.quantity > 1 else ""


class Awards:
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
            Award(self._members[bundle.member_id], lot.item, lot.copies, lot.price)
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
    def left_to_others(self) -> list[Item]:
        return [item for item in self.items if item.left_to]
