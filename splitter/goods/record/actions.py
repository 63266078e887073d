"""Making the record and the pick-up lists: at once if they are short, and otherwise by a worker."""

from __future__ import annotations

import logging
from datetime import timedelta
from functools import partial

from django.db import transaction
from django.db.models import F, Max
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.core import languages
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.outcome import Outcome
from splitter.goods.money.settlement import Settlement
from splitter.hosting import broker
from splitter.models import Member, Split
from splitter.models.goods import Record, SecondRound
from splitter.text import language

logger = logging.getLogger(__name__)

AT_ONCE = 60  # things; about half a second
MOST_ATTEMPTS = 3
PATIENCE = {Record.State.WAITING: timedelta(seconds=15), Record.State.BUILDING: timedelta(minutes=3)}


def is_short(split: Split) -> bool:
    return split.items.count() <= AT_ONCE


def _asked_language() -> str:
    return "" if language.current() == language.ENGLISH else language.current()


def render(split: Split, member: Member | None = None) -> bytes:
    """The whole record, or one member's pick-up list.

    It follows the reader's language but not their region, so there is one copy a language to keep and sign.
    """
    with languages.reading(_asked_language()):
        return _render(split, member)


def _render(split: Split, member: Member | None) -> bytes:
    from . import (
        contents,  # fonts and fpdf2 are slow to import
        pdf,  # fonts and fpdf2 are slow to import
    )

    outcome = Outcome.published(split)
    if outcome is None:
        raise Refused(_("There is no result to put on record just now."))
    settlement = Settlement(split, outcome)
    division = contents.division_of(settlement)
    if member is None:
        return pdf.record(division).pdf
    if member not in settlement.shares:
        raise Refused(
            _("%(name)s withdrew before the division, so there is nothing to collect.")
            % {"name": member.name}
        )
    return pdf.pick_up_list(division, list(settlement.shares).index(member)).pdf


@transaction.atomic
def request(split: Split, member: Member | None = None, again: bool = False) -> Record:
    """The up-to-date record, ready or on its way. Asking again while waiting revives a lost task."""
    locked = lock(split.pk)
    last_event = _last_events(locked)
    locked.records.exclude(last_event=last_event).delete()
    alike = locked.records.filter(member=member, language=_asked_language())
    record = alike.first()
    if record and record.state == Record.State.READY and record.path.exists():
        return record
    if record and record.state == Record.State.FAILED and not again:
        return record
    if record and record.state in PATIENCE:
        if timezone.now() - record.touched_at < PATIENCE[Record.State(record.state)]:
            return record
        record.state = Record.State.WAITING if record.attempts < MOST_ATTEMPTS else Record.State.FAILED
        record.touched_at = timezone.now()
        record.save()
    else:
        alike.delete()
        record = Record.objects.create(
            split=locked, member=member, language=_asked_language(), last_event=last_event
        )
    transaction.on_commit(partial(broker.send, "build_record", record.pk))
    return record


def _last_events(split: Split) -> int:
    """Summed over its later rounds too, whose results a record names."""
    second = SecondRound.objects.filter(run=split.published_id or 0).first()
    return (split.events.aggregate(last=Max("pk"))["last"] or 0) + (
        _last_events(second.split) if second else 0
    )


def build(record_id: int) -> None:
    this = Record.objects.filter(pk=record_id)
    waiting = this.filter(state=Record.State.WAITING)
    claimed = waiting.update(
        state=Record.State.BUILDING, attempts=F("attempts") + 1, touched_at=timezone.now()
    )
    record = this.select_related("split", "member").first() if claimed else None
    if record is None:
        return
    try:
        with languages.reading(record.language):
            pdf = _render(record.split, record.member)
        with transaction.atomic():
            lock(record.split_id)  # or the file could outlive a split that was deleted meanwhile
            if this.filter(state=Record.State.BUILDING).update(state=Record.State.READY):
                record.path.parent.mkdir(parents=True, exist_ok=True)
                record.path.write_bytes(pdf)
    except Exception as error:
        if not isinstance(error, Refused):
            logger.exception("Record %s could not be built.", record_id)
        this.update(state=Record.State.FAILED)
