"""An import in many short steps is still all or nothing, because it holds the split from first to last.

Meanwhile nothing else can change or close the split, and those whose values it sets cannot reach them.
Everyone else goes on rating. If the steps stop, the tick has a worker take them back.
"""

from __future__ import annotations

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.hosting import broker
from splitter.models import Split

from .errors import Refused
from .locks import lock
from .pacing import undisturbed

_mine: ContextVar[str] = ContextVar("hold", default="")


def busy(split: Split) -> str:
    return _("An import is being stored. Please try again in a minute.") if split.importing else ""


def is_mine(split: Split) -> bool:
    return split.importing == _mine.get()


class Hold:
    def __init__(self, split: Split) -> None:
        """Call with the split locked. Whoever held it before can take no further step."""
        self.split_id, self.token = split.pk, secrets.token_hex(16)
        split.importing, split.importing_at = self.token, timezone.now()
        split.save(update_fields=["importing", "importing_at"])

    @contextmanager
    def step(self) -> Iterator[Split]:
        with undisturbed(), transaction.atomic():
            locked = lock(self.split_id)
            if locked.importing != self.token:
                raise Refused(_("The import was held up for too long, so it has been taken back."))
            Split.objects.filter(pk=locked.pk).update(importing_at=timezone.now())
            token = _mine.set(self.token)
            try:
                yield locked
            finally:
                _mine.reset(token)

    def release(self, split: Split) -> None:
        """Within the last step."""
        split.members.filter(is_held=True).update(is_held=False)
        split.importing, split.importing_at = "", None
        split.save(update_fields=["importing", "importing_at"])


def stalled() -> QuerySet[Split]:
    return Split.objects.filter(
        importing_at__lt=timezone.now() - timedelta(seconds=3 * settings.LEASE_SECONDS)
    )


def sweep() -> None:
    for pk in stalled().values_list("pk", flat=True):
        broker.send("take_back_import", pk, expires=settings.LEASE_SECONDS)
