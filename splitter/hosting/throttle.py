"""Limits on what a stranger can make the site do. Counted in the database, so every process agrees."""

from __future__ import annotations

import ipaddress
import math
from datetime import UTC, datetime
from typing import Any

from django.conf import settings
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, ngettext_lazy

from splitter.models import Tally
from splitter.text.readers import number

# Each names the period that `settings.LIMITS` gives it.
LIMITED: dict[str, Any] = {
    "create": ngettext_lazy(
        "This site allows %(count)s new split from one network an hour.",
        "This site allows %(count)s new splits from one network an hour.",
        "number",
    ),
    "example": ngettext_lazy(
        "This site allows %(count)s example from one network an hour.",
        "This site allows %(count)s examples from one network an hour.",
        "number",
    ),
    "lost_link": ngettext_lazy(
        "This site allows %(count)s request for a lost link from one network an hour.",
        "This site allows %(count)s requests for a lost link from one network an hour.",
        "number",
    ),
    "lost_address": ngettext_lazy(
        "This site allows %(count)s request for a lost link to one address an hour.",
        "This site allows %(count)s requests for a lost link to one address an hour.",
        "number",
    ),
    "word": ngettext_lazy(
        "This site allows %(count)s try at one secret word an hour.",
        "This site allows %(count)s tries at one secret word an hour.",
        "number",
    ),
    "upload": ngettext_lazy(
        "This site allows %(count)s uploaded file a day.",
        "This site allows %(count)s uploaded files a day.",
        "number",
    ),
    "mail": ngettext_lazy(
        "This site allows %(count)s mail for one split a day.",
        "This site allows %(count)s mails for one split a day.",
        "number",
    ),
    "site_mail": ngettext_lazy(
        "This site allows %(count)s mail in all a day.",
        "This site allows %(count)s mails in all a day.",
        "number",
    ),
}


class Throttled(Exception):
    """A limit was reached. The message is for the reader; `wait` is in seconds."""

    def __init__(self, what: str, wait: int) -> None:
        most = settings.LIMITS[what][0]
        sentences = (
            LIMITED[what] % {"count": number(most), "number": most},
            _("This would pass that limit."),
            _afresh(math.ceil(wait / 60)),
            _("Whoever runs the site can raise the limit."),
        )
        super().__init__(" ".join(sentences))
        self.what, self.wait = what, wait


def _afresh(minutes: int) -> str:
    if minutes > 90:
        hours = math.ceil(minutes / 60)
        return ngettext(
            "The count starts afresh in %(count)d hour.", "The count starts afresh in %(count)d hours.", hours
        ) % {"count": hours}
    return ngettext(
        "The count starts afresh in %(count)d minute.",
        "The count starts afresh in %(count)d minutes.",
        minutes,
    ) % {"count": minutes}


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
