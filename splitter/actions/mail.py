"""The outbox. A mail is stored with the act that caused it, and a worker sends it when it can."""

from __future__ import annotations

import logging
import smtplib
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.core.validators import validate_email
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from .. import broker
from ..models import Letter, Split
from . import heartbeats
from .throttle import Throttled, spend

logger = logging.getLogger(__name__)

GIVE_UP_AFTER = timedelta(days=3)
LONGEST_PAUSE_SECONDS = 600
ROUND_SECONDS = 60
SENDER, SENDER_LEASE_SECONDS = "mail sender", 60


def send_later(split: Split, to: str, subject: str, body: str, *, strict: bool = False) -> bool:
    """Put a mail in the outbox, and say whether it went in."""
    return bool(send_all_later(split, [(to, subject, body)], strict=strict))


def send_all_later(split: Split, mails: Iterable[tuple[str, str, str]], *, strict: bool = False) -> int:
    """Put each (to, subject, body) in the outbox, and say how many went in.

    Mails that would pass a limit are dropped, so that they never undo the act that they report.
    Where sending is itself the act, `strict` raises Throttled instead.
    """
    if not settings.MAIL_ENABLED or split.is_example:
        return 0
    letters = [
        Letter(split=split, to=to, subject=_one_line(subject), body=body.replace("\0", ""))
        for to, subject, body in mails
        if _is_address(to)
    ]
    try:
        with transaction.atomic():
            spend("site", "site_mail", len(letters))
            spend(split.pk, "mail", len(letters))
            Letter.objects.bulk_create(letters, batch_size=500)
    except Throttled as limit:
        if strict:
            raise
        logger.warning("%d mails were dropped. %s", len(letters), limit)
        return 0
    return len(letters)


def sweep() -> None:
    if settings.MAIL_ENABLED and _due().exists() and not heartbeats.seen_within(SENDER, SENDER_LEASE_SECONDS):
        broker.send("send_mail", expires=10)


def send_due() -> None:
    """Send what is due, over one connection. One worker at a time, so slow SMTP cannot occupy them all."""
    if not heartbeats.take_turn(SENDER, SENDER_LEASE_SECONDS):
        return
    server = get_connection()
    deadline = time.monotonic() + ROUND_SECONDS
    try:
        while time.monotonic() < deadline and (letter := _next()):
            heartbeats.beat(SENDER)
            if not _send(letter, server):
                break
    finally:
        with suppress(OSError):
            server.close()
        heartbeats.end_turn(SENDER)


def give_up_on_old_letters() -> None:
    old = Letter.objects.filter(state=Letter.State.WAITING, created_at__lt=timezone.now() - GIVE_UP_AFTER)
    if count := _settle(old, Letter.State.FAILED):
        logger.error("Gave up on %d mails after %d days.", count, GIVE_UP_AFTER.days)


def _send(letter: Letter, server: BaseEmailBackend) -> bool:
    """Settle or postpone one letter. False means that the server is of no use for now."""
    row = Letter.objects.filter(pk=letter.pk)
    # A worker that dies between sending and settling sends twice; mail programs merge by this id.
    unique = salted_hmac("letter", f"{letter.pk} {letter.created_at}", algorithm="sha256").hexdigest()[:32]
    headers = {
        "Message-ID": f"<{unique}@{urlsplit(settings.SITE_URL).hostname}>",
        "Auto-Submitted": "auto-generated",
    }
    try:
        server.open()
        server.send_messages([EmailMessage(letter.subject, letter.body, to=[letter.to], headers=headers)])
    except (OSError, ValueError) as error:
        if _is_final(error):
            logger.warning("Letter %d was refused for good (%s).", letter.pk, type(error).__name__)
            _settle(row, Letter.State.FAILED)
            return True
        deferred = isinstance(error, smtplib.SMTPRecipientsRefused)  # its text holds the address
        logger.warning("Letter %d will be tried again: %s", letter.pk, "deferred" if deferred else error)
        pause = timedelta(seconds=min(2 ** (letter.attempts + 1), LONGEST_PAUSE_SECONDS))
        (row if deferred else _due()).update(attempts=F("attempts") + 1, due_at=timezone.now() + pause)
        return deferred
    _settle(row, Letter.State.SENT)
    return True


def _is_final(error: Exception) -> bool:
    """Whether the fault lies with this letter, not with the server or the host's settings."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in error.recipients.values())
    if isinstance(error, smtplib.SMTPDataError):
        return error.smtp_code >= 500
    return not isinstance(error, OSError)


def _settle(letters: QuerySet[Letter], state: str) -> int:
    return letters.update(state=state, to="", subject="", body="")


def _next() -> Letter | None:
    """Newest first, so that a family's invitation does not wait behind a course round's thousands."""
    return _due().order_by("-due_at", "-pk").first()


def _due() -> QuerySet[Letter]:
    return Letter.objects.filter(state=Letter.State.WAITING, due_at__lte=timezone.now())


def _is_address(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return len(text) <= 254 and text.isprintable()


def _one_line(text: str) -> str:
    # "=?" would start an encoded word, which a mail program may decode into anything.
    return " ".join(text.replace("\0", "").split()).replace("=?", "= ?")[:200]
