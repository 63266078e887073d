"""Storing a confirmed import: all of it, or none."""

from __future__ import annotations

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import items, lifecycle, people, ratings
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.goods.inventory import actions as inventory
from splitter.importing import Plan
from splitter.models import Split
from splitter.models.member import shares_of
from splitter.seats import roster

from . import undoing


@transaction.atomic
def store(plan: Plan) -> None:
    """Refused if the split has changed since the plan was made."""
    if not plan.settled:
        raise Refused(_("This table has open questions, so nothing was imported."))
    if lock(plan.split.pk).version != plan.split.version:
        raise Refused(_("Something has changed since the last preview. Please look it over once more."))
    digest, before = plan.digest(), undoing.note_before(plan)
    with lifecycle.changing(plan.split) as split:
        if plan.currency:
            undoing.set_currency(split, plan.currency)
        if plan.default_credits is not None:
            roster.set_default_credits(split, plan.default_credits)
        if plan.item_changes:
            inventory.change(split, plan.item_changes)
        if plan.new_items:
            items.add_items(split, plan.new_items)
        if plan.member_changes or plan.new_members:
            _store_people(split, plan)
        if plan.values:
            _store_values(split, plan)
    undoing.keep(plan, digest, before)


def _store_people(split: Split, plan: Plan) -> None:
    before = shares_of(split.members.all())
    people.update_members(split, plan.member_changes)
    if plan.new_members:
        people.add_members(split, plan.new_members)
    given = any("share" in changes for changes in plan.member_changes.values()) or any(
        member.share for member in plan.new_members
    )
    if given and shares_of(split.members.all()) != before:
        people.announce_shares(split)


def _store_values(split: Split, plan: Plan) -> None:
    values = {
        member.pk: {plan.rated[at].pk: value for at, value in row.items()} for member, row in plan.values
    }
    if ratings.import_ratings(split, values):
        raise Refused(_("Someone began to rate just now, so nothing was imported. Please look again."))
