"""Completing the ledger after the result."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from splitter.core import history
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.models import Item, Split


@transaction.atomic
def appraise_late(split: Split, appraisals: Mapping[int, Decimal]) -> None:
    """Supply what the ledger lacks after closing. An appraisal that people rated under cannot change."""
    locked = lock(split.pk)
    if not (locked.ledger and locked.published):
        raise Refused(_("There is no ledger to complete just now."))
    missing = list(locked.items.filter(pk__in=appraisals, appraisal=None))
    if not missing:
        return
    for item in missing:
        item.appraisal = appraisals[item.pk]
    Item.objects.bulk_update(missing, ["appraisal"], batch_size=200)
    Split.objects.filter(pk=locked.pk).update(version=F("version") + 1)
    locked.published.entries.update(accepted=None)  # the payments are new to them
    parts = [
        history.phrase(
            "appraised", name=item.name, amount=history.amount(appraisals[item.pk], locked.currency)
        )
        for item in missing
    ]
    history.record_list(locked, "appraised.late", parts)
