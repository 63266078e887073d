"""Undoing the last import, while nobody has rated since, and taking back one that stopped halfway."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from django.db import connection, models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.core import history, holds, imported, lifecycle, people, rules
from splitter.core.errors import Refused
from splitter.core.holds import Hold
from splitter.core.locks import lock
from splitter.core.pacing import paced, paced_rows
from splitter.goods.inventory import actions as inventory
from splitter.hosting import jobs
from splitter.models import Item, LastImport, Member, Rating, Source, Split
from splitter.models.member import shares_of
from splitter.models.money import Bid
from splitter.seats import roster

from .plan import Plan

Changes = dict[str, dict[str, list[Any]]]  # a row's id -> a field -> [as it was, as imported]
_STANDING = ("source", "was_imported", "exact", "finished_at", "asked_again", "asked_at")
UNFINISHED = ""  # in place of a record's digest, while its import is stored or undone


def in_steps(
    split: Split, first: Callable[[Split], None], rest: Callable[[Hold], None], agreed: bool = False
) -> None:
    """Hold the split as it was read. In a job each step stands alone, and in a request all are one change."""
    stands_alone = jobs.is_at_work() and not connection.in_atomic_block
    with transaction.atomic():
        locked = lock(split.pk)
        rules.require(rules.change(locked))
        if locked.version != split.version:
            raise Refused(_("Something has changed since the last preview. Please look it over once more."))
        hold = Hold(locked)
        first(locked)
        if not stands_alone:
            with hold.step(), lifecycle.changing(locked, agreed):
                rest(hold)
            return
    try:
        rest(hold)
    except Exception:
        _restore(hold, is_exact=True, was_finished=False)
        raise


def note_before(plan: Plan) -> dict[str, Any]:
    """Needs no lock: only a new version of the split, or a member's own word, could outdate it."""
    given = sorted(member.pk for member, _values in plan.values if member.pk)
    earlier = Rating.objects.filter(member__in=given).values_list("member", "item", "item_version", "value")
    ratings = json.dumps(list(earlier.order_by("pk")), default=str)
    return {
        "currency": plan.split.currency if plan.currency else "",
        "credits": plan.default_credits is not None,
        "items": _old_and_new(plan.items, plan.item_changes),
        "members": _old_and_new(plan.members, plan.member_changes),
        "versions": [(item.pk, item.version) for item in plan.items],
        "given": given,
        "ratings": base64.b64encode(zlib.compress(ratings.encode(), 1)).decode(),
    }


def begin(split: Split, plan: Plan, before: dict[str, Any]) -> None:
    """Call with the split locked, before anything is stored."""
    before["standing"] = {  # as text of our own, since the encoder would cut the times short
        str(pk): [None if fact is None else str(fact) for fact in facts]
        for pk, *facts in split.members.values_list("pk", *_STANDING)
    }
    facts = {"digest": UNFINISHED, "version": split.version, "counts": plan.counts(), "before": before}
    LastImport.objects.update_or_create(split=split, defaults=facts)


def note_additions(hold: Hold, before: dict[str, Any]) -> None:
    """One statement and no step, so that a large record is encoded before the database is locked."""
    whole = _with_additions(Split.objects.get(pk=hold.split_id), before)
    LastImport.objects.filter(split=hold.split_id, split__importing=hold.token).update(before=whole)


def keep(split: Split, digest: str) -> None:
    LastImport.objects.filter(split=split).update(digest=digest, version=split.version, at=timezone.now())


def _with_additions(split: Split, before: dict[str, Any]) -> dict[str, Any]:
    """While the split is held, whatever is new in it is the import's."""
    items, members = {pk for pk, _version in before["versions"]}, before["standing"]
    return {
        "new_items": [pk for pk in split.items.values_list("pk", flat=True) if pk not in items],
        "new_members": [pk for pk in split.members.values_list("pk", flat=True) if str(pk) not in members],
    } | before


def last(split: Split) -> LastImport | None:
    return LastImport.objects.filter(split=split).exclude(digest=UNFINISHED).defer("before").first()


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


def undo(split: Split, digest: str) -> None:
    """Later edits stay, except those to a thing or a person that the import added."""
    record = last(split)
    rules.require(obstacle(split, record))
    if record is None or record.digest != digest:
        raise Refused(_("Another table has been imported since this page was opened."))
    # With nothing else changed, the split is again what people had confirmed, so nobody is asked anew.
    is_exact, given = (
        split.version == record.version,
        {*record.before["given"], *record.before["new_members"]},
    )

    def first(locked: Split) -> None:
        unchanged = LastImport.objects.filter(pk=record.pk, digest=digest).update(digest=UNFINISHED)
        if not unchanged or locked.members.with_own_word().present().filter(pk__in=given).exists():
            raise Refused(_("Someone has rated since the last import, so it can no longer be undone."))
        locked.members.present().filter(pk__in=given).update(is_held=True)

    in_steps(split, first, partial(_restore, is_exact=is_exact, was_finished=True), agreed=is_exact)


def take_back(split_id: int) -> None:
    """Of an import, or an undoing, whose steps have stopped. Each step is safe to take twice."""
    with transaction.atomic():
        split = holds.stalled().select_for_update().filter(pk=split_id).first()
        hold = split and Hold(split)
    if hold:
        _restore(hold, is_exact=True, was_finished=False)


def _restore(hold: Hold, is_exact: bool, was_finished: bool) -> None:
    split = Split.objects.get(pk=hold.split_id)
    record = LastImport.objects.get(split=split)
    before = _with_additions(split, record.before)

    @contextmanager
    def change() -> Iterator[Split]:
        with hold.step() as locked, lifecycle.changing(locked, agreed=is_exact) as changing:
            yield changing

    _restore_ratings(hold, split, before)
    with change() as locked:
        if not locked.is_preparing or (was_finished and "values" in record.counts):  # which was recorded
            history.record(locked, "import.undone" if was_finished else "import.taken_back")
        if before["currency"] not in ("", locked.currency) and is_exact:
            set_currency(locked, before["currency"])
        if before["credits"] and is_exact:
            roster.set_default_credits(locked, None)
    for ids in paced(before["new_items"], 50, "job.undoing"):
        with change() as locked:
            inventory.remove(locked, ids)
    for changes in paced(list(_reverted(split.items.all(), before["items"]).items()), 25, "job.undoing"):
        with change() as locked:
            inventory.change(locked, dict(changes))
            if is_exact:
                _raise_ratings(locked, before, [pk for pk, _fields in changes])
    shares = shares_of(split.members.all())
    for ids in paced(before["new_members"], 20, "job.undoing"):
        with change() as locked:
            people.remove_members(locked, list(locked.members.filter(pk__in=ids)))
    for changes in paced(list(_reverted(split.members.all(), before["members"]).items()), 50, "job.undoing"):
        with change() as locked:
            people.update_members(locked, dict(changes))
    _restore_standing(hold, split, before, of_everyone=is_exact and was_finished)
    with change() as locked:
        if before["members"] and shares_of(locked.members.all()) != shares:
            people.announce_shares(locked)
        LastImport.objects.filter(split=locked).delete()
        hold.release(locked)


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
        for name, (was, became) in changes.get(str(row.pk), {}).items():
            now = getattr(row, name)
            if now == _typed(row, name, became) or (name == "location" and now.lower() == became.lower()):
                reverted.setdefault(row.pk, {})[name] = _typed(row, name, was)
    return reverted


def _typed(row: models.Model, name: str, stored: Any) -> Any:
    field = row._meta.get_field(name)
    assert isinstance(field, models.Field)
    return field.to_python(stored)


def _restore_ratings(hold: Hold, split: Split, before: dict[str, Any]) -> None:
    held = set(split.members.filter(is_held=True).values_list("pk", flat=True))
    items = set(split.items.values_list("pk", flat=True))
    for some in paced_rows(Rating.objects.filter(member__in=held), 1_000, "job.undoing"):
        with hold.step():
            some.delete()
    earlier = json.loads(zlib.decompress(base64.b64decode(before["ratings"])))
    for rows in paced([row for row in earlier if row[0] in held and row[1] in items], 1_000, "job.undoing"):
        with hold.step():
            imported.write(rows)


def _raise_ratings(split: Split, before: dict[str, Any], ids: list[int]) -> None:
    """A version never falls, so the ratings rise to it. A set changes with its parts."""
    earlier = dict(before["versions"])
    changed = split.items.filter(models.Q(pk__in=ids) | models.Q(parts__in=ids)).distinct()
    for item, version in changed.values_list("pk", "version"):
        if earlier.get(item, version) != version:
            Rating.objects.filter(item=item, item_version=earlier[item]).update(item_version=version)


def _restore_standing(hold: Hold, split: Split, before: dict[str, Any], of_everyone: bool) -> None:
    members = [
        m for m in split.members.present() if str(m.pk) in before["standing"] and (of_everyone or m.is_held)
    ]
    for member in members:
        for name, stored in zip(_STANDING, before["standing"][str(member.pk)], strict=True):
            setattr(member, name, _typed(member, name, stored))
    for some in paced(members, 1, "job.checking"):
        with hold.step() as locked:
            ids = [member.pk for member in some]
            # Whoever is not held may have rated or withdrawn while the steps went on.
            begun = Rating.objects.filter(member=models.OuterRef("pk"), at__gt=split.importing_at)
            moved = locked.members.filter(pk__in=ids, is_held=False).filter(
                models.Q(withdrawn=True)
                | models.Q(models.Exists(begun))
                | models.Q(finished_at__gt=split.importing_at)
            )
            skipped = set(moved.values_list("pk", flat=True))
            Member.objects.bulk_update(
                [member for member in some if member.pk not in skipped], _STANDING, 200
            )
            lifecycle.ask_those_behind(locked, ids)
