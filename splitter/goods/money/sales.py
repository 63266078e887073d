"""Taking a thing out for sale by agreement."""

from __future__ import annotations

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import history, lifecycle, rules
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.models import Item, Member
from splitter.models.goods import SaleWish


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
