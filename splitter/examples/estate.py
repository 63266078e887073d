"""Three children divide their mother's house, with a will, a set, a painting to sell, cash and bids."""

from __future__ import annotations

from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.core import history, lifecycle, purse, splits
from splitter.goods.inventory import actions as inventory
from splitter.goods.inventory import photos
from splitter.models import Item, Member, Rating, Split
from splitter.models.money import Bid, Sum

from . import estate_house as house


def build() -> Member:
    now = timezone.now()
    split = Split(
        title=_(house.TITLE),
        preset="estate",
        currency=house.CURRENCY,
        time_zone="Europe/London",
        money=Split.Money.EVEN,
        seed=1,
        is_example=True,
        link_saved=True,
    )
    heirs = {name: Member(name=name, share=share, claimed_at=now) for name, share in house.HEIRS}
    executor = next(iter(heirs.values()))
    executor.is_organiser = True
    things = [(room, thing) for room, listed in house.ROOMS.items() for thing in listed]
    items = {thing.name: _item(room, thing) for room, thing in things}
    splits.create_split(split, list(heirs.values()), list(items.values()))
    photos.keep([(items[thing.name], house.picture(room, thing)) for room, thing in things])

    will = {
        items[thing.name].pk: {
            "bequest_to": heirs[thing.bequeathed_to],
            "bequest_in_ledger": not thing.on_top,
        }
        for _room, thing in things
        if thing.bequeathed_to
    }
    inventory.change(split, will)
    values = {items[thing.name].pk: thing.values for _room, thing in things}
    for name, parts in house.SETS.items():
        whole = inventory.join(split, [items[part].pk for part in parts], _(name))
        values[whole.pk] = values[items[parts[0]].pk]

    Sum.objects.bulk_create(
        Sum(split=split, name=_(name), amount=worth) for name, worth in house.SUMS.items()
    )
    lifecycle.open_split(split)
    for _room, thing in things:
        if thing.for_sale:
            history.record(split, "sale.agreed", name=items[thing.name].name)
    Rating.objects.bulk_create(
        Rating(member=heir, item=item, item_version=item.version, value=value)
        for item in split.items.rated()
        for heir, value in zip(heirs.values(), values[item.pk], strict=True)
    )
    Bid.objects.bulk_create(
        Bid(member=heir, item=items[thing.name], amount=amount)
        for _room, thing in things
        if thing.bids
        for heir, amount in zip(heirs.values(), thing.bids, strict=True)
    )
    for heir in heirs.values():
        purse.agree(split, heir, None)
    split.members.update(finished_at=now)
    lifecycle.close(split)
    return executor


def _item(room: str, thing: house.Thing) -> Item:
    return Item(
        name=_(thing.name),
        description=_(thing.description),
        location=_(room),
        quantity=thing.quantity,
        appraisal=Decimal(thing.appraisal),
        divisible=thing.divisible,
        for_sale=thing.for_sale,
        mark=Item.Mark.VALUABLE if thing.bids else Item.Mark.KEEPSAKE if thing.is_keepsake else "",
    )
