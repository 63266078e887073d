"""All that each person ends up with, bequests included, and what that comes to in money."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

from splitter.goods.inventory.awards import Awards
from splitter.models import Item, Member
from splitter.models.goods import SecondRound
from splitter.models.member import shares_of

from . import ledger


class Settlement(Awards):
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
