"""Taking a thing out for sale by agreement, and a second round for what nobody wanted."""

from __future__ import annotations

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import history, keys, lifecycle, rules, splits
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.outcome import Outcome
from splitter.goods.inventory import photos
from splitter.goods.inventory.pictures import Picture
from splitter.models import Item, Member, Split
from splitter.models.goods import Photo, SaleWish, SecondRound


@transaction.atomic
def wish_to_sell(member: Member, item_id: int, wishes: bool) -> bool:
    """Returns whether the thing has now been taken out, which happens once every member asks."""
    split = lock(member.split_id)
    rules.require(rules.wish_to_sell(split, member))
    if wishes and split.items.filter(pk=item_id, for_sale=True).exists():
        return True  # a second click
    item = split.items.divided().filter(pk=item_id).first()
    if item is None:
        raise Refused(_("That thing is not being divided with you any more."))
    if not wishes:
        if item.sale_wishes.filter(member=member).delete()[0]:
            history.record(split, "sale.unwished", member.name, name=item.name)
        return False
    if SaleWish.objects.get_or_create(item=item, member=member)[1]:
        history.record(split, "sale.wished", member.name, name=item.name)
    if split.members.present().exclude(sale_wishes__item=item).exists():
        return False
    with lifecycle.changing(split, agreed=True):
        Item.objects.filter(pk=item.pk).update(for_sale=True)
        item.sale_wishes.all().delete()
        history.record(split, "sale.agreed", name=item.name)
    return True


@transaction.atomic
def start_second_round(split: Split) -> str:
    """A new split of the things nobody wanted, for the same people. Returns an organiser's key to it."""
    locked = lock(split.pk)
    outcome = Outcome.published(locked)
    if outcome is None or not outcome.unwanted:
        raise Refused(_("Nothing is left over for a second round."))
    if begun := SecondRound.objects.filter(run=outcome.run).first():
        return keys.issue(begun.split)
    rules.require(rules.start_second_round(locked))

    # A set that nobody wanted whole is offered piece by piece.
    unwanted = [lot.item for lot in outcome.unwanted if lot.item]
    leftovers = [item for item in unwanted if not item.is_set] + list(
        locked.items.filter(part_of__in=unwanted)
    )
    copied = ("name", "description", "location", "quantity", "appraisal", "divisible")
    things = {old.pk: Item(**{name: getattr(old, name) for name in copied}) for old in leftovers}
    people = {
        old.pk: Member(
            name=old.name,
            share=old.share,
            email=old.email,
            is_organiser=old.is_organiser,
            claimed_at=old.claimed_at if old.is_organiser else None,
        )
        for old in locked.members.present()
    }
    second = Split(
        title=f"{locked.title[:105]}: second round",
        preset=locked.preset,
        currency=locked.currency,
        time_zone=locked.time_zone,
        open_values=locked.open_values,
        is_example=locked.is_example,
    )
    key = splits.create_split(second, list(people.values()), list(things.values()))
    for old in Photo.objects.filter(item__in=list(things)):
        picture = Picture(old.large.read_bytes(), old.thumbnail.read_bytes(), old.width, old.height)
        photos.keep([(things[old.item_id], picture)])
    members = {str(pk): member.pk for pk, member in people.items()}
    SecondRound.objects.create(run=outcome.run, split=second, members=members)
    history.record(locked, "second_round")
    return key
