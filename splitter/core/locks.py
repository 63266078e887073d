"""One writer at a time for each split."""

from __future__ import annotations

from django.utils import timezone

from splitter.models import Split

from .errors import Refused


def lock(split_id: int) -> Split:
    """The split as it is now, held until the transaction ends. SQLite holds its one write lock instead."""
    try:
        return Split.objects.select_for_update(no_key=True).get(pk=split_id)
    except Split.DoesNotExist:
        raise Refused("This split has been deleted.") from None


def lock_for_change(split: Split, version: int | None = None) -> Split:
    """Lock a split whose people, items or terms are about to change, as seen at `version`."""
    locked = lock(split.pk)
    if locked.is_closed:
        raise Refused("This split has closed, so it can no longer be changed.")
    require_version(locked, version)
    locked.version = split.version = locked.version + 1
    locked.changed_at = timezone.now()
    locked.save(update_fields=["version", "changed_at"])
    return locked


def require_version(split: Split, version: int | None) -> None:
    if version is not None and version != split.version:
        raise Refused("The split changed after this page was opened. Please look it over and try again.")
