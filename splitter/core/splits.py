"""Creating a split, and fixing its rules."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.hosting import disk
from splitter.models import Item, Member, Split
from splitter.text import readers

from . import history, keys, lifecycle
from .errors import Refused
from .locks import lock

RULES = ("auto_close", "open_values", "ledger", "currency", "silent_rule", "ranks", "vetoes")


@transaction.atomic
def create_split(
    split: Split, members: Sequence[Member], items: Sequence[Item], key: str | None = None
) -> str:
    """Save an unsaved split with its unsaved members and items. Returns the organiser's key."""
    disk.require_room()
    split.language = readers.tag()
    lifecycle.begin(split)
    for member in members:
        member.split = split
    for number, item in enumerate(items, start=1):
        item.split, item.number = split, item.number or number
    Member.objects.bulk_create(members)
    Item.objects.bulk_create(items)
    return keys.issue(split, key=key)


@transaction.atomic
def set_rules(split: Split, title: str, **rules: Any) -> None:
    """Change the title and any of RULES. Members rate under the rules, so those are fixed once they can."""
    locked = lock(split.pk)
    changed = [name for name in RULES if name in rules and rules[name] != getattr(locked, name)]
    if changed and not locked.is_preparing:
        raise Refused(_("Rating has begun, so the rules are fixed."))
    if title != locked.title and not locked.is_preparing:
        history.record(locked, "split.renamed", old=locked.title, new=title)
    Split.objects.filter(pk=split.pk).update(title=title, **{name: rules[name] for name in changed})
    split.refresh_from_db()
