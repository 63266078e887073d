"""Creating a split, fixing its rules, opening it and deleting it."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from splitter.models import Item, Member, Split

from . import history, keys, lifecycle
from .errors import Refused
from .locks import lock

RULES = ("auto_close", "open_values", "ledger", "currency", "silent_rule", "ranks", "vetoes")


@transaction.atomic
def create_split(
    split: Split, members: Sequence[Member], items: Sequence[Item], key: str | None = None
) -> str:
    """Save an unsaved split with its unsaved members and items. Returns the organiser's key."""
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


@transaction.atomic
def delete_split(split: Split) -> None:
    """Remove the split for good, with its values, runs and files."""
    folder = Path(settings.MEDIA_ROOT) / str(split.pk)
    for row in Split.objects.select_for_update().filter(pk=split.pk):
        row.delete()
    transaction.on_commit(partial(shutil.rmtree, folder, ignore_errors=True))
