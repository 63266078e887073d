"""The history that every member sees."""

from __future__ import annotations

from collections.abc import Sequence

from django.utils import timezone

from splitter.models import Event, Split
from splitter.text.lists import listing

LONGEST_LIST = 1_500  # characters; the printed record shows that much of an event whole


def record(split: Split, text: str, who: str = "") -> None:
    """Add a sentence. A member's name goes in `who`, never in `text`: course rounds hide it."""
    Event.objects.create(split=split, who=who, text=text)
    touch(split)


def record_each(split: Split, text: str, names: Sequence[str]) -> None:
    Event.objects.bulk_create(Event(split=split, who=name, text=text) for name in names)
    touch(split)


def record_list(split: Split, lead: str, parts: Sequence[str]) -> None:
    """'`lead` A, B and C.', over as many events as it takes: a list cut short could hide the ring."""
    batches: list[list[str]] = []
    for part in parts:
        if not batches or sum(len(text) + 2 for text in (*batches[-1], part)) > LONGEST_LIST:
            batches.append([])
        batches[-1].append(part)
    Event.objects.bulk_create(
        Event(split=split, text=f"{lead} {listing(batch, most=len(batch))}.") for batch in batches
    )
    touch(split)


def touch(split: Split) -> None:
    Split.objects.filter(pk=split.pk).update(active_at=timezone.now())
