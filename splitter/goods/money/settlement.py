"""All that each person ends up with, bequests included, and what that comes to in money."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import cached_property

from django.utils.translation import gettext as _

from splitter.core.outcome import Outcome
from splitter.goods.inventory.awards import Awards
from splitter.models import Item, Member
from splitter.models.goods import SecondRound
from splitter.models.member import shares_of
from splitter.text.lists import listing
from splitter.text.money import format_money

from . import ledger
from .reckoning import Reckoning


class Settlement(Awards):
    @cached_property
    def for_sale(self) -> list[Item]:
        return [item for item in self.items if item.for_sale]

    @cached_property
    def unwanted(self) -> list[Item]:
        return [lot.item for lot in self.outcome.unwanted if lot.item and not lot.item.for_sale]

    @cached_property
    def second(self) -> SecondRound | None:
        return SecondRound.objects.filter(run=self.outcome.run).select_related("split").first()

    @cached_property
    def later(self) -> Settlement | None:
        """The second round's, once that has a result."""
        outcome = self.second and Outcome.published(self.second.split)
        return Settlement(outcome.run.split, outcome) if outcome else None

    @cached_property
    def taken_later(self) -> dict[int, list[str]]:
        """Who received each thing in a later round, by its id here."""
        if not (self.second and self.later):
            return {}
        takers: dict[int, list[str]] = defaultdict(list, self.later.taken_later)
        for award in self.later.awards:
            takers[award.item.pk].append(f"{award.member.name} {award.amount}".strip())
        for part in self.later.items:
            takers[part.pk] = takers[part.part_of_id or part.pk]
        found = {int(old): takers[new] for old, new in self.second.items.items() if takers[new]}
        for whole in (
            item for item in self.unwanted if item.is_set and item.pk not in found
        ):  # it was taken apart
            names = (
                name for part in self.items if part.part_of_id == whole.pk for name in found.get(part.pk, ())
            )
            found[whole.pk] = list(dict.fromkeys(names))
        return {pk: names for pk, names in found.items() if names}

    @property
    def is_offered_again(self) -> bool:
        """Whether a later round is still under way."""
        return bool(self.second) and (self.later is None or self.later.is_offered_again)

    @property
    def left_over(self) -> list[Item]:
        return [item for item in self.unwanted if item.pk not in self.taken_later]

    def fate(self, item: Item) -> str:
        """What a list says of a thing, beside whoever receives it."""
        if item.bequest_to_id and "will" not in self.split.features:
            return _("Already theirs, and counted") if item.bequest_in_ledger else _("Already theirs")
        if item.bequest_to_id:
            return _("Bequest") if item.bequest_in_ledger else _("Bequest, on top of the share")
        if item.left_to:
            return _("Left to %(name)s") % {"name": item.left_to}
        if item.fetched is not None:
            return _("Sold for %(amount)s") % {"amount": format_money(item.fetched, self.split.currency)}
        if item.for_sale:
            return _("Taken out for sale")
        if item.pk in self.taken_later:
            return _("To %(names)s in the second round") % {
                "names": listing(self.taken_later[item.pk], most=200)
            }
        if item.pk in self._unwanted_ids:
            return _("In the second round") if self.is_offered_again else _("Sell or donate")
        return _("By bids") if item.pk in self._auctioned_ids else ""

    @cached_property
    def _unwanted_ids(self) -> set[int]:
        return {item.pk for item in self.unwanted}

    @cached_property
    def _auctioned_ids(self) -> set[int]:
        return {self.outcome.run.items[index]["id"] for index in self.outcome.auctioned}

    def place_in_second(self, member: Member) -> Member | None:
        assert self.second is not None
        return self.second.split.members.filter(pk=self.second.members.get(str(member.pk))).first()

    @cached_property
    def reckoning(self) -> Reckoning | None:
        return Reckoning(self.outcome) if self.outcome.run.money else None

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
        if self.reckoning:
            return self.reckoning.ledger
        if not self.split.ledger:
            return None
        place = {member: index for index, member in enumerate(self.shares)}
        named = _("%(name)s (no. %(number)s)")
        holdings = [
            ledger.Holding(
                place[award.member],
                named % {"name": award.item.name, "number": award.item.number},
                award.worth,
                award.on_top,
            )
            for award in self.awards
        ]
        names = [member.name for member in self.shares]
        return ledger.draw_up(names, list(self.shares.values()), holdings, self.split.currency)
