"""Limits on what a stranger can make the site do. Counted in the database, so every process agrees."""

from __future__ import annotations

import ipaddress
import math
from datetime import UTC, datetime

from django.conf import settings
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from splitter.models import Tally

LIMITED = {
    "create": "new splits from one network",
    "example": "examples from one network",
    "lost_link": "requests for a lost link from one network",
    "lost_address": "requests for a lost link to one address",
    "word": "tries at one secret word",
    "upload": "uploaded files",
    "mail": "mails for one split",
    "site_mail": "mails in all",
}


class Throttled(Exception):
    """A limit was reached. The message is for the reader; `wait` is in seconds."""

    def __init__(self, what: str, wait: int) -> None:
        most, period = settings.LIMITS[what]
        minutes = math.ceil(wait / 60)
        when = (
            f"{math.ceil(minutes / 60)} hours" if minutes > 90 else f"{minutes} minute{'s' * (minutes > 1)}"
        )
        super().__init__(
            f"This site allows {most:,} {LIMITED[what]} {'an hour' if period == 3600 else 'a day'}, "
            f"and this would pass that. The count starts afresh in {when}. "
            "Whoever runs the site can raise the limit."
        )
        self.wait = wait


def spend(request_or_key: HttpRequest | object, what: str, amount: int = 1, reserve: int = 0) -> None:
    """Count `amount` against a request's network or any other key, or raise Throttled and count nothing."""
    most, period = settings.LIMITS[what]
    who = network_of(request_or_key) if isinstance(request_or_key, HttpRequest) else request_or_key
    now = timezone.now().timestamp()
    end = (int(now) // period + 1) * period
    key = salted_hmac("throttle", f"{what} {end} {who}", algorithm="sha256").hexdigest()
    Tally.objects.bulk_create([Tally(key, ends_at=datetime.fromtimestamp(end, UTC))], ignore_conflicts=True)
    if not Tally.objects.filter(key=key, used__lte=most - amount - reserve).update(used=F("used") + amount):
        raise Throttled(what, math.ceil(end - now))


def network_of(request: HttpRequest) -> str:
    """The visitor's address, as the outermost trusted proxy saw it. One IPv6 household is a /64."""
    hops = [hop.strip() for hop in request.headers.get("X-Forwarded-For", "").split(",") if hop.strip()]
    hops.append(request.META.get("REMOTE_ADDR", ""))
    seen = hops[max(0, len(hops) - 1 - settings.PROXIES)]
    if seen.startswith("[") or seen.count(":") == 1:  # some proxies add the port
        seen = seen.rpartition("]" if seen.startswith("[") else ":")[0].lstrip("[")
    try:
        address = ipaddress.ip_address(seen)
    except ValueError:
        return "unknown"
    if isinstance(address, ipaddress.IPv6Address):
        return str(address.ipv4_mapped or ipaddress.ip_network((address, 64), strict=False))
    return str(address)


def forget_old_tallies() -> None:
    Tally.objects.filter(ends_at__lt=timezone.now()).delete()
