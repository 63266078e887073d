"""What a browser remembers: a random name for itself, and the links that were opened in it."""

from __future__ import annotations

import re
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from splitter.models import Link
from splitter.models.member import digest
from splitter.models.split import new_secret

NAME_COOKIE, LINKS_COOKIE = "browser", "links"
KEY = "[A-Za-z0-9_-]{22}"
MOST_LINKS = 100  # about half of what a cookie holds
LIFETIME = 400 * 86400  # the longest that browsers allow


def name(request: HttpRequest) -> str:
    known = request.COOKIES.get(NAME_COOKIE, "")
    return known if re.fullmatch(KEY, known) else request.META.setdefault("evenhand.browser", new_secret())


def is_real(request: HttpRequest) -> bool:
    """A chat program that fetches a link for its preview sends back no cookie, and does not navigate."""
    navigates = request.headers.get("Sec-Fetch-Mode") == "navigate"
    return navigates or NAME_COOKIE in request.COOKIES or request.method == "POST"


def keys(request: HttpRequest) -> list[str]:
    return re.findall(KEY, request.COOKIES.get(LINKS_COOKIE, ""))[:MOST_LINKS]


def links(request: HttpRequest) -> list[tuple[str, Link]]:
    """The remembered links that still work, with their keys, newest split first."""
    return sorted(_working(keys(request)), key=lambda pair: (-pair[1].split_id, pair[1].member_id or 0))


def holder(request: HttpRequest, split_id: int) -> tuple[str, Link] | None:
    """A link of whoever this browser is open as in that split."""
    return next((pair for pair in links(request) if pair[1].split_id == split_id), None)


def _working(recent: list[str]) -> list[tuple[str, Link]]:
    """In each split only the last person's links: whoever has the device now must not find the others'."""
    if not recent:
        return []
    rows = Link.objects.filter(digest__in=map(digest, recent), ended="").select_related("split", "member")
    by_digest = {link.digest: link for link in rows}
    last: dict[int, int | None] = {}
    kept: dict[tuple[int, int | None], tuple[str, Link]] = {}
    for key in recent:
        if (link := by_digest.get(digest(key))) and last.setdefault(
            link.split_id, link.person
        ) == link.person:
            kept.setdefault((link.split_id, link.member_id), (key, link))
    return list(kept.values())


def remember(request: HttpRequest, response: HttpResponseBase, key: str | None = None) -> None:
    if request.COOKIES.get(NAME_COOKIE) != name(request):
        set_cookie(response, NAME_COOKIE, name(request))
    if key and key not in (known := keys(request)):
        kept = [one for one, _ in _working([key, *known])] if known else [key]
        set_cookie(response, LINKS_COOKIE, ".".join(kept[:MOST_LINKS]))


def forget(request: HttpRequest, response: HttpResponseBase, unwanted: Callable[[Link], bool]) -> None:
    set_cookie(response, LINKS_COOKIE, ".".join(key for key, link in links(request) if not unwanted(link)))


def set_cookie(response: HttpResponseBase, cookie: str, value: str) -> None:
    response.set_cookie(cookie, value, max_age=LIFETIME, httponly=True, samesite="Lax", secure=settings.HTTPS)
