"""A second round, for what nobody wanted: a new split of those things, with the same people and shares."""

from __future__ import annotations

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import history, items, keys, rules, splits
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.outcome import Outcome
from splitter.goods.inventory import photos
from splitter.goods.inventory.pictures import Picture
from splitter.models import Item, Member, Split
from splitter.models.goods import Photo, SecondRound
from splitter.text import money

from .settlement import Settlement

USUAL_PERCENT = 50
OF_A_THING = ("number", "name", "description", "location", "quantity", "divisible", "is_set", "mark", "loan")
OF_A_MEMBER = ("name", "share", "email", "is_organiser", "withdrawn", "language", "chose_language")
OF_A_SPLIT = (
    "preset",
    "money",
    "has_groups",
    "currency",
    "time_zone",
    "open_values",
    "silent_rule",
    "is_example",
    "chose_language",
)


@transaction.atomic
def start(split: Split, percent: int = USUAL_PERCENT) -> str:
    """Where things have prices, they are offered at `percent` of them. Returns an organiser's key."""
    locked = lock(split.pk)
    outcome = Outcome.published(locked)
    settlement = Settlement(locked, outcome) if outcome else None
    if settlement and settlement.second:
        return keys.issue(settlement.second.split)
    if settlement is None or not settlement.unwanted:
        raise Refused(_("Nothing is left over for a second round."))
    rules.require(rules.start_second_round(locked))

    leftovers = [*settlement.unwanted, *locked.items.filter(part_of__in=settlement.unwanted)]
    things = {
        old.pk: Item(appraisal=_lowered(old, locked, percent), **_of(old, OF_A_THING)) for old in leftovers
    }
    people = {
        old.pk: Member(claimed_at=old.claimed_at if old.is_organiser else None, **_of(old, OF_A_MEMBER))
        for old in locked.members.all()
    }
    title = _("%(title)s: second round") % {"title": locked.title[:100]}
    second = Split(title=title, last_number=items.last_number(locked), **_of(locked, OF_A_SPLIT))
    key = splits.create_split(second, list(people.values()), list(things.values()))
    for old in leftovers:
        things[old.pk].part_of = things[old.part_of_id] if old.part_of_id else None
    Item.objects.bulk_update(things.values(), ["part_of"], batch_size=200)
    for photo in Photo.objects.filter(item__in=list(things)):
        picture = Picture(photo.large.read_bytes(), photo.thumbnail.read_bytes(), photo.width, photo.height)
        photos.keep([(things[photo.item_id], picture)])
    SecondRound.objects.create(
        run=settlement.outcome.run,
        split=second,
        members={str(pk): member.pk for pk, member in people.items()},
        items={str(pk): item.pk for pk, item in things.items()},
    )
    history.record(locked, "second_round")
    return key


def _of(row: object, names: tuple[str, ...]) -> dict[str, object]:
    return {name: getattr(row, name) for name in names}


def _lowered(item: Item, split: Split, percent: int) -> Decimal | None:
    """A loan does not shrink."""
    if item.equity is None or not split.has_prices:
        return item.appraisal
    return (item.loan or 0) + round(money.rounded(item.equity * percent / 100, split.currency), 2)
