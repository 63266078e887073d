"""One writer at a time for each split."""

from __future__ import annotations

from django.utils.translation import gettext as _

from splitter.models import Split

from .errors import Refused


def lock(split_id: int) -> Split:
    """The split as it is now, held until the transaction ends. SQLite holds its one write lock instead."""
    try:
        return Split.objects.select_for_update(no_key=True).get(pk=split_id)
    except Split.DoesNotExist:
        raise Refused(_("This split has been deleted.")) from None
