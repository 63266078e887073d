"""A person puts choices in order, a tap at a time. A full list is a finished one."""

from __future__ import annotations

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import ratings, rules
from splitter.core.errors import Refused
from splitter.core.seen import Seen
from splitter.models import Member, Split

from .orders import orders_of


class Ranking:
    """Each step names where it should end, so a double tap does no more than one."""

    def __init__(self, split: Split, member: Member) -> None:
        self.split, self.fixed = split, member.required
        self.open = {item.pk: item for item in ratings.items_for(member)}
        order = orders_of([member], self.open.values())[member.pk]
        self.places, self.ruled_out = order.places, order.ruled_out
        self.ids = list(order.places)

    @property
    def needed(self) -> int:
        return min(self.split.ranks, len(self.open) - len(self.ruled_out))

    @property
    def lacking(self) -> int:
        return max(self.needed - len(self.ids), 0)

    def why_not_rule_out(self, pk: int) -> str:
        if self.open[pk].number in self.fixed:
            return _("The organiser has placed you there, so you cannot rule it out. Please tell them.")
        if len(set(self.ruled_out) - {pk}) >= min(self.split.vetoes, len(self.open) - 1):
            return _("You cannot rule out any more.")
        return ""

    def add(self, pk: int) -> None:
        if pk in self.ids:
            return
        self.drop(pk)
        if not self.lacking:
            raise Refused(_("Your list is full. Take one off it first."))
        self.ids.append(pk)

    def drop(self, pk: int) -> None:
        self.ids = [other for other in self.ids if other != pk]
        self.ruled_out = [other for other in self.ruled_out if other != pk]

    def move(self, pk: int, place: int) -> None:
        if pk in self.ids:
            self.ids.remove(pk)
            self.ids.insert(max(place - 1, 0), pk)

    def rule_out(self, pk: int) -> None:
        rules.require(self.why_not_rule_out(pk))
        self.drop(pk)
        self.ruled_out.append(pk)


@transaction.atomic
def take_step(member: Member, seen: Seen, step: str, pk: int = 0, place: int = 0) -> Ranking:
    """`step` is add, drop, move or out. Any other confirms the list as it is."""
    split = ratings.lock_for_rating(member)
    seen.require(split.version, ratings.shown_in_list(member))
    ranking = Ranking(split, member)
    if pk and pk not in ranking.open:
        raise Refused(_("That choice is no longer open to you."))
    if step == "move":
        ranking.move(pk, place)
    elif pk and (act := {"add": ranking.add, "drop": ranking.drop, "out": ranking.rule_out}.get(step)):
        act(pk)
    values = {pk: len(ranking.ids) - at for at, pk in enumerate(ranking.ids)}
    values |= dict.fromkeys(ranking.ruled_out, 0)
    answers = [ratings.Answer(pk, ranking.open[pk].version, Decimal(value)) for pk, value in values.items()]
    ratings.replace_all(split, member, answers, is_finished=not ranking.lacking)
    return ranking
