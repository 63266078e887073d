"""Storing a confirmed import: all of it, or none. A large one goes in steps, which a fault takes back."""

from __future__ import annotations

from django.utils.translation import gettext as _

from splitter.core import imported, items, lifecycle, people
from splitter.core.errors import Refused
from splitter.core.holds import Hold
from splitter.core.pacing import paced
from splitter.goods.inventory import actions as inventory
from splitter.hosting import disk
from splitter.models import Split
from splitter.models.member import shares_of
from splitter.seats import roster

from . import undoing
from .plan import Plan

BYTES_A_VALUE = 150  # with its indexes
TOGETHER = 20


def store(plan: Plan) -> None:
    """Refused if the split has changed since the plan was made."""
    if not plan.settled:
        raise Refused(_("This table has open questions, so nothing was imported."))
    disk.require_room(BYTES_A_VALUE * sum(len(row) for _member, row in plan.values))
    digest, before = plan.digest(), undoing.note_before(plan)

    def first(split: Split) -> None:
        undoing.begin(split, plan, before)
        imported.hold(split, before["given"])

    def rest(hold: Hold) -> None:
        _store_items(hold, plan)
        _store_people(hold, plan)
        _store_values(hold, plan)
        undoing.note_additions(hold, before)
        with hold.step() as locked, lifecycle.changing(locked, agreed=True) as split:
            imported.announce(split)
            undoing.keep(split, digest)
            hold.release(split)

    undoing.in_steps(plan.split, first, rest)


def _store_items(hold: Hold, plan: Plan) -> None:
    with hold.step() as split:
        if plan.currency:
            with lifecycle.changing(split) as split:
                undoing.set_currency(split, plan.currency)
        if plan.default_credits is not None:
            roster.set_default_credits(split, plan.default_credits)
    for changes in paced(list(plan.item_changes.items()), 25, "job.storing"):
        with hold.step() as split:
            inventory.change(split, dict(changes))
    for new in paced(plan.new_items, 50, "job.storing"):
        with hold.step() as split:
            items.add_items(split, new)


def _store_people(hold: Hold, plan: Plan) -> None:
    before = shares_of(plan.members)
    for changes in paced(list(plan.member_changes.items()), 50, "job.storing"):
        with hold.step() as split:
            people.update_members(split, dict(changes))
    valued = {id(member) for member, _row in plan.values}
    for new in paced(plan.new_members, 25, "job.storing"):
        with hold.step() as split:
            people.add_members(split, new)
            imported.hold(split, [member.pk for member in new if id(member) in valued])
    given = any("share" in changes for changes in plan.member_changes.values())
    if given or any(member.share for member in plan.new_members):
        with hold.step() as split:
            if shares_of(split.members.all()) != before:
                people.announce_shares(split)


def _store_values(hold: Hold, plan: Plan) -> None:
    versions = dict(plan.split.items.values_list("pk", "version"))
    # Item by item for a few people at a time, as a step then touches few pages of each index.
    rows = [
        (member.pk, item.pk, versions[item.pk], row[at])
        for first in range(0, len(plan.values), TOGETHER)
        for at, item in enumerate(plan.rated)
        for member, row in plan.values[first : first + TOGETHER]
        if at in row
    ]
    for some in paced(rows, 1_000, "job.storing"):
        with hold.step():
            imported.write(some)
    for ids in paced([member.pk for member, _row in plan.values], 1, "job.checking"):
        with hold.step() as split:
            imported.count_as_finished(split, ids)
