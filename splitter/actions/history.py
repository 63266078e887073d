"""The history that every member sees."""

from __future__ import annotations

from collections.abc import Sequence

from django.utils import timezone

from splitter.models import Event, Split


def record(split: Split, text: str, who: str = "") -> None:
    """Add a sentence. A member's name goes in `who`, never in `text`: course rounds hide it."""
    Event.objects.create(split=split, who=who, text=text)
    touch(split)


def record_each(split: Split, text: str, names: Sequence[str]) -> None:
    Event.objects.bulk_create(Event(split=split, who=name, text=text) for name in names)
    touch(split)


def touch(split: Split) -> None:
    Split.objects.filter(pk=split.pk).update(active_at=timezone.now())
