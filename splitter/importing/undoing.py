"""Undoing the last import, for as long as nobody has rated since."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.core import history, lifecycle, people, rules
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.goods.inventory import actions as inventory
from splitter.models import Item, LastImport, Member, Rating, Source, Split
from splitter.models.member import shares_of
from splitter.models.money import Bid
from splitter.seats import roster

from .plan import Plan

Changes = dict[str, dict[str, list[Any]]]  # a row's id -> a field -> [as it was, as imported]
_STANDING = ("source", "was_imported", "exact", "finished_at", "asked_again", "asked_at")


def note_before(plan: Plan) -> dict[str, Any]:
    """Call with the split locked."""
    split, given = plan.split, {member.pk for member, _values in plan.values}
    ratings = Rating.objects.filter(member__split=split, member__source=Source.IMPORTED)
    return {
        "currency": split.currency if plan.currency else "",
        "credits": plan.default_credits is not None,
        "items": _old_and_new(plan.items, plan.item_changes),
        "members": _old_and_new(plan.members, plan.member_changes),
        "versions": list(split.items.values_list("pk", "version")),
        # As text of our own, since the encoder would cut the times short.
        "standing": {
            pk: [None if fact is None else str(fact) for fact in facts]
            for pk, *facts in split.members.values_list("pk", *_STANDING)
        },
        "given": sorted(filter(None, given)),
        "ratings": [
            row for row in ratings.values_list("member", "item", "value", "item_version") if row[0] in given
        ],
    }


def keep(plan: Plan, digest: str, before: dict[str, Any]) -> None:
    before |= {
        "new_items": [item.pk for item in plan.new_items],
        "new_members": [m.pk for m in plan.new_members],
    }
    facts = {"digest": digest, "version": plan.split.version, "at": timezone.now(), "counts": plan.counts()}
    LastImport.objects.update_or_create(split=plan.split, defaults=facts | {"before": before})


def last(split: Split) -> LastImport | None:
    return LastImport.objects.filter(split=split).defer("before").first()


def obstacle(split: Split, record: LastImport | None) -> str:
    """Why the last import cannot be undone, or nothing."""
    if record is None:
        return _("There is no import to undo.")
    confirmed = split.members.filter(source=Source.OWN, finished_at__gt=record.at, asked_again=False)
    rated = Rating.objects.filter(member__split=split, at__gt=record.at)
    bid_for = set(Bid.objects.filter(member__split=split).values_list("item", flat=True))
    if confirmed.exists() or rated.exists() or (bid_for and bid_for & set(record.before["new_items"])):
        return _("Someone has rated since the last import, so it can no longer be undone.")
    return rules.change(split)


def joined_since(split: Split, record: LastImport) -> list[Member]:
    """Those whom the import added, and whose links would end with them."""
    added = set(record.before["new_members"])
    return [member for member in split.members.exclude(claimed_at=None) if member.pk in added]


@transaction.atomic
def undo(split: Split, digest: str) -> None:
    """Later edits stay, except those to a thing or a person that the import added."""
    locked, record = lock(split.pk), last(split)
    rules.require(obstacle(locked, record))
    if record is None or record.digest != digest:
        raise Refused(_("Another table has been imported since this page was opened."))
    before, is_exact = record.before, locked.version == record.version
    # With nothing else changed, the split is again what people had confirmed, so nobody is asked anew.
    with lifecycle.changing(locked, agreed=is_exact) as locked:
        if not locked.is_preparing:
            history.record(locked, "import.undone")
        if before["currency"] and is_exact:
            set_currency(locked, before["currency"])
        if before["credits"] and is_exact:
            roster.set_default_credits(locked, None)
        inventory.remove(locked, before["new_items"])
        inventory.change(locked, _reverted(locked.items.all(), before["items"]))
        _restore_people(locked, before)
        _restore_values(locked, before, is_exact)
        LastImport.objects.filter(split=locked).delete()


def set_currency(split: Split, currency: str) -> None:
    split.currency = currency
    split.save(update_fields=["currency"])
    if not split.is_preparing:
        history.record(split, "currency.changed", currency=currency)


def _old_and_new(rows: Iterable[Item | Member], changes: Mapping[int, Mapping[str, Any]]) -> Changes:
    changed = (row for row in rows if row.pk in changes)
    return {
        str(row.pk): {name: [getattr(row, name), to] for name, to in changes[row.pk].items()}
        for row in changed
    }


def _reverted(rows: Iterable[Item | Member], changes: Changes) -> dict[int, dict[str, Any]]:
    """The earlier value of each field that still holds what was imported."""
    reverted: dict[int, dict[str, Any]] = {}
    for row in rows:
        for name, (was, imported) in changes.get(str(row.pk), {}).items():
            now = getattr(row, name)
            if now == _typed(row, name, imported) or (name == "location" and now.lower() == imported.lower()):
                reverted.setdefault(row.pk, {})[name] = _typed(row, name, was)
    return reverted


def _typed(row: models.Model, name: str, stored: Any) -> Any:
    field = row._meta.get_field(name)
    assert isinstance(field, models.Field)
    return field.to_python(stored)


def _restore_people(split: Split, before: dict[str, Any]) -> None:
    shares, added = shares_of(split.members.all()), set(before["new_members"])
    people.remove_members(split, [member for member in split.members.all() if member.pk in added])
    people.update_members(split, _reverted(split.members.all(), before["members"]))
    if before["members"] and shares_of(split.members.all()) != shares:
        people.announce_shares(split)


def _restore_values(split: Split, before: dict[str, Any], is_exact: bool) -> None:
    given, versions = set(before["given"]), dict(split.items.values_list("pk", "version"))
    members = [
        m for m in split.members.present() if str(m.pk) in before["standing"] and (is_exact or m.pk in given)
    ]
    for member in members:
        for name, stored in zip(_STANDING, before["standing"][str(member.pk)], strict=True):
            setattr(member, name, _typed(member, name, stored))
    Member.objects.bulk_update(members, _STANDING, batch_size=200)
    given &= {member.pk for member in members}
    Rating.objects.filter(member__in=given).delete()
    Rating.objects.bulk_create(
        (
            Rating(member_id=member, item_id=item, value=value, item_version=seen)
            for member, item, value, seen in before["ratings"]
            if member in given and item in versions
        ),
        batch_size=2_000,
    )
    for item, seen in before["versions"] if is_exact else ():
        if versions.get(item, seen) != seen:  # a version never falls, so the ratings rise to it
            Rating.objects.filter(item=item, item_version=seen).update(item_version=versions[item])
