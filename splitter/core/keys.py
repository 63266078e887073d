"""Making the keys that links hold. Only their hashes are stored."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone
from django.utils.crypto import salted_hmac

from splitter.models import Link, Member, Split
from splitter.models.member import digest
from splitter.models.split import new_secret

DOUBLE_CLICK = timedelta(minutes=2)


def derive_key(*parts: str) -> str:
    """A key that a repeated request derives again: a double click must not lose the first answer's link."""
    mac = salted_hmac("evenhand.link", "\0".join(parts), algorithm="sha256").digest()
    return base64.urlsafe_b64encode(mac[:16]).decode().rstrip("=")


def just_issued(key: str) -> bool:
    since = timezone.now() - DOUBLE_CLICK
    return Link.objects.filter(digest=digest(key), ended="", created_at__gte=since).exists()


def issue(split: Split, member: Member | None = None, key: str | None = None) -> str:
    """A further personal link for `member`, or an organiser's link. The key is never stored."""
    key = key or new_secret()
    Link.objects.create(split=split, member=member, is_organisers=member is None, digest=digest(key))
    return key


def issue_each(split: Split, members: Sequence[Member]) -> dict[int, str]:
    """A further link for each member, by their id."""
    keys = {member.pk: new_secret() for member in members}
    Link.objects.bulk_create(Link(split=split, member_id=pk, digest=digest(key)) for pk, key in keys.items())
    return keys


def successor(old_key: str, browser: str) -> str:
    return derive_key("replace", old_key, browser)
