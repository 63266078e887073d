"""Storing a confirmed import: all of it, or none."""

from __future__ import annotations

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import history, items, lifecycle, people, ratings
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.goods.inventory import actions as inventory
from splitter.importing import Plan
from splitter.models import Member, Rating, Split
from splitter.models.member import shares_of


@transaction.atomic
def store(plan: Plan) -> None:
    """Refused if the split has changed since the plan was made."""
    if not plan.settled:
        raise Refused(_("This table has open questions, so nothing was imported."))
    if lock(plan.split.pk).version != plan.split.version:
        raise Refused(_("Something has changed since the last preview. Please look it over once more."))
    with lifecycle.changing(plan.split) as split:
        if plan.item_changes:
            inventory.change(split, plan.item_changes)
        if plan.new_items:
            items.add_items(split, plan.new_items)
        if plan.member_changes or plan.new_members:
            _store_people(split, plan)
        if plan.values:
            _store_values(split, plan)


def _store_people(split: Split, plan: Plan) -> None:
    before = shares_of(split.members.all())
    changed = split.members.in_bulk(plan.member_changes)
    fields = {name for changes in plan.member_changes.values() for name in changes}
    for pk, changes in plan.member_changes.items():
        member = changed[pk]
        if "name" in changes and not split.is_preparing and not split.kind.anonymous:
            history.record(split, "member.renamed", member.name, name=changes["name"])
        if "email" in changes:
            member.mailed_at = None  # the new address has had no invitation
        vars(member).update(changes)
    Member.objects.bulk_update(changed.values(), [*fields, "mailed_at"], batch_size=200)
    if split.kind.anonymous and not split.is_preparing:
        for name in ("name", "limit", "tier", "groups"):
            if number := sum(name in changes for changes in plan.member_changes.values()):
                history.record(
                    split, "roster.imported", fields=[history.phrase(f"roster.{name}")], count=number
                )
    if plan.new_members:
        people.add_members(split, plan.new_members)
    given = "share" in fields or any(member.share for member in plan.new_members)
    if given and shares_of(split.members.all()) != before:
        people.announce_shares(split)


def _store_values(split: Split, plan: Plan) -> None:
    # In a course round most cells are blank and an unrated section counts as 0, so a blank is stored
    # only where it must replace an earlier value.
    earlier = Rating.objects.filter(member__split=split, member__source="imported", value__gt=0)
    replaced = set(earlier.values_list("member_id", "item_id")) if split.kind.unrated_is_zero else set()
    values = {
        member.pk: {
            item.pk: value or Decimal(0)
            for item, value in zip(plan.rated, row, strict=True)
            if value is not None or not split.kind.unrated_is_zero or (member.pk, item.pk) in replaced
        }
        for member, row in plan.values
    }
    if ratings.import_ratings(split, values):
        raise Refused(_("Someone began to rate just now, so nothing was imported. Please look again."))
