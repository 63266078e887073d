"""What the organiser does: list the choices, place people by hand, and publish the groups."""

from __future__ import annotations

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import history, items, letters, lifecycle, people, rules
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.seen import Seen
from splitter.models import Item, Member, Run, Split
from splitter.text.lists import listing
from splitter.text.names import name_key

from .groups import Groups
from .orders import orders_of


@lifecycle.changes
def list_choices(split: Split, pasted: Sequence[Item]) -> tuple[list[Item], list[Item]]:
    """A name that is listed already gets the new sizes. Returns those added, and those changed."""
    known = {name_key(name): pk for pk, name in split.items.values_list("pk", "name")}
    new = [item for item in pasted if name_key(item.name) not in known]
    sizes = {
        known[name_key(item.name)]: {"least": item.least, "quantity": item.quantity}
        for item in pasted
        if name_key(item.name) in known
    }
    items.add_items(split, new)
    return new, items.update_items(split, sizes)


@transaction.atomic
def fix(member: Member, number: int | None) -> None:
    """Put someone in the choice of that number, now and in every later run. None takes that back."""
    split = lock(member.split_id)
    required = [] if number is None else [number]
    if number and member.withdrawn and not split.published_id:
        text = _("%(name)s has withdrawn. You can still give them a place once the groups are published.")
        raise Refused(text % {"name": member.name})
    if number:
        item = split.items.filter(number=number).first()
        if item is None:
            raise Refused(_("That choice has been removed."))
        if item.pk in orders_of([member], [item])[member.pk].ruled_out:
            text = _("%(name)s has ruled out “%(choice)s”, and was promised not to be placed there.")
            raise Refused(text % {"name": member.name, "choice": item.name})
    if member.required == required:
        return
    before = _published_place(split, member)
    Member.objects.filter(pk=member.pk).update(required=required)
    history.record(split, "place.fixed" if required else "place.freed")
    if _published_place(split, member) != before:
        letters.tell(split, [member], "news.moved")


def _published_place(split: Split, member: Member) -> int | None:
    place = Groups(split.published).of(member) if split.published else None
    return place.group.index if place and place.group else None


@transaction.atomic
def add_latecomers(split: Split, members: Sequence[Member]) -> None:
    """After publishing they are placed by hand, so that nobody else's place changes."""
    locked = lock(split.pk)
    rules.require(rules.revised(locked))
    people.enrol(locked, members)


def draft(split: Split) -> Run | None:
    """The run that the organiser looks at: the published one, or the latest since closing."""
    return split.published or (split.runs.defer("interim").last() if split.is_closed else None)


@transaction.atomic
def publish(split: Split, seen: Seen) -> None:
    locked = lock(split.pk)
    if locked.published_id:
        return  # a second click
    run = draft(locked)
    if run is None or run.state != Run.State.DONE:
        raise Refused(_("There are no groups to publish yet."))
    groups = Groups(run)
    seen.require(locked.version, groups.digest)
    if names := listing(groups.withdrawn):
        text = _("%(names)s withdrew after this draft was made, so it cannot be published.")
        raise Refused(text % {"names": names})
    locked.members.filter(withdrawn=True).update(required=[])  # no room was kept for them
    lifecycle.publish(locked, run)
