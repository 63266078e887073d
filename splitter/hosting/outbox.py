"""The outbox. A mail is stored with the act that caused it, and a worker sends it when it can."""

from __future__ import annotations

import logging
import re
import smtplib
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from typing import NamedTuple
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

from splitter.models import Letter, Member, Split

from . import broker, heartbeats
from .throttle import Throttled, spend

logger = logging.getLogger(__name__)

GIVE_UP_AFTER = timedelta(days=3)
LONGEST_PAUSE_SECONDS = 600
# RFC 3463's codes for a recipient that does not exist. A bare 550 may as well mean "no relaying".
NO_SUCH_MAILBOX = re.compile(r"5\d\d 5\.1\.(?:1|2|3|6|10)\b")
CLOSING = 421  # the reply with which a server hangs up, at any step
MOST_TIMEOUTS = 4
ROUND_SECONDS = 60
SENDER, SENDER_LEASE_SECONDS = "mail sender", 60


class Mail(NamedTuple):
    to: str
    subject: str
    body: str
    member_id: int | None = None
    purpose: str = ""


def has_mail(split: Split) -> bool:
    return settings.MAIL_ENABLED and not split.is_example


def send_later(split: Split, to: str, subject: str, body: str, *, strict: bool = False) -> bool:
    """Put a mail in the outbox, and say whether it went in."""
    return bool(send_all_later(split, [Mail(to, subject, body)], strict=strict))


def send_all_later(split: Split, mails: Iterable[Mail], *, strict: bool = False, reserve: int = 0) -> int:
    """Put each in the outbox, and say how many went in.

    Mails that would pass a limit are dropped, so that they never undo the act that they report.
    Where sending is itself the act, `strict` raises Throttled instead. `reserve` is how many more
    must still be allowed afterwards.
    """
    if not has_mail(split):
        return 0
    letters = [
        Letter(
            split=split,
            to=to,
            subject=_one_line(subject),
            body=body.replace("\0", ""),
            member_id=member_id,
            purpose=purpose,
        )
        for to, subject, body, member_id, purpose in mails
    ]
    _note_failure(letter for letter in letters if not _is_address(letter.to))
    letters = [letter for letter in letters if _is_address(letter.to)]
    try:
        with transaction.atomic():
            spend("site", "site_mail", len(letters), reserve)
            spend(split.pk, "mail", len(letters), reserve)
            Letter.objects.bulk_create(letters, batch_size=500)
    except Throttled as limit:
        if strict:
            raise
        logger.warning(
            "%d mails were dropped, as they would pass EVENHAND_LIMIT_%s.", len(letters), limit.what.upper()
        )
        _note_failure(letters)
        return 0
    return len(letters)


def _note_failure(letters: Iterable[Letter]) -> None:
    """So that the organiser is told, and can send them again."""
    failed = (
        Letter(split=one.split, member_id=one.member_id, purpose=one.purpose, state=Letter.State.FAILED)
        for one in letters
        if one.member_id
    )
    Letter.objects.bulk_create(failed, batch_size=500)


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
            if not _send(letter, server):
                break
    finally:
        _hang_up(server)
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
    # A server that is slow to say yes may have taken the letter, so each try waits longer than the last.
    patience = settings.EMAIL_TIMEOUT * min(2**letter.attempts, MOST_TIMEOUTS)
    heartbeats.beat(SENDER, timezone.now() + timedelta(seconds=patience))
    reached = was_working = False
    try:
        was_working = server.open() is False
        reached = True
        if (line := getattr(server, "connection", None)) and line.sock:
            line.sock.settimeout(patience)
        server.send_messages([EmailMessage(letter.subject, letter.body, to=[letter.to], headers=headers)])
    except (OSError, ValueError) as error:
        trouble, cause = _diagnose(error, reached)
        logger.error("Letter %d was not sent: %s", letter.pk, re.sub(r"\S+@\S+", "[address]", cause))
        if trouble == Letter.Trouble.SERVER:
            _hang_up(server)
        # Many servers take only so many letters over one connection, and the next is as good as new.
        is_down = trouble == Letter.Trouble.SERVER and not was_working
        affected = _due() if is_down else row
        pause = timedelta(seconds=min(2 ** (letter.attempts + 1), LONGEST_PAUSE_SECONDS))
        affected.update(trouble=trouble, attempts=F("attempts") + 1, due_at=timezone.now() + pause)
        # Just behind the others, in case it is this letter that makes the server hang up.
        row.update(due_at=F("due_at") - timedelta(milliseconds=1))
        if trouble == Letter.Trouble.ADDRESS:
            _settle(row, Letter.State.FAILED)
        return not is_down
    _settle(row, Letter.State.SENT)
    return True


def _hang_up(server: BaseEmailBackend) -> None:
    with suppress(OSError):
        server.close()


def _diagnose(error: Exception, reached: bool) -> tuple[Letter.Trouble, str]:
    """Only a reply that blames the address ends a letter. Any other fault may be the host's to mend."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        [(code, text)] = error.recipients.values()
        reply = f"{code} {text.decode(errors='replace')}"
        if code == CLOSING:
            return Letter.Trouble.SERVER, reply
        return Letter.Trouble.ADDRESS if NO_SUCH_MAILBOX.match(reply) else Letter.Trouble.LETTER, reply
    is_refused = isinstance(error, smtplib.SMTPDataError) and error.smtp_code != CLOSING
    is_its_own = reached and (is_refused or not isinstance(error, OSError))
    # An encoding error quotes what it could not encode, which may be the password.
    cause = str(error) if isinstance(error, OSError) else f"{type(error).__name__} in an address or the login"
    return Letter.Trouble.LETTER if is_its_own else Letter.Trouble.SERVER, cause


def _settle(letters: QuerySet[Letter], state: str) -> int:
    if state == Letter.State.FAILED:  # so that the organiser can send them again
        Member.objects.filter(letters__in=letters.filter(purpose="invitation")).update(mailed_at=None)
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
