"""What a browser remembers: a random name for itself, and the links that were opened in it."""

from __future__ import annotations

import re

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


def keys(request: HttpRequest) -> list[str]:
    return re.findall(KEY, request.COOKIES.get(LINKS_COOKIE, ""))[:MOST_LINKS]


def links(request: HttpRequest) -> list[tuple[str, Link]]:
    """The remembered links that still work, newest first, one for each member or organiser."""
    by_digest = {digest(key): key for key in keys(request)}
    rows = Link.objects.filter(digest__in=by_digest, ended="").select_related("split", "member")
    distinct = {(link.split_id, link.member_id): link for link in rows.order_by("-split_id", "member_id")}
    return [(by_digest[link.digest], link) for link in distinct.values()]


def remember(request: HttpRequest, response: HttpResponseBase, key: str | None = None) -> None:
    if request.COOKIES.get(NAME_COOKIE) != name(request):
        _set(response, NAME_COOKIE, name(request))
    if key and key not in keys(request):
        _set(response, LINKS_COOKIE, ".".join([key, *keys(request)][:MOST_LINKS]))


def forget(request: HttpRequest, response: HttpResponseBase, link: Link) -> None:
    same = link.split.links.filter(member=link.member)
    gone = set(same.values_list("digest", flat=True))
    _set(response, LINKS_COOKIE, ".".join(key for key in keys(request) if digest(key) not in gone))


def _set(response: HttpResponseBase, cookie: str, value: str) -> None:
    response.set_cookie(cookie, value, max_age=LIFETIME, httponly=True, samesite="Lax", secure=settings.HTTPS)
