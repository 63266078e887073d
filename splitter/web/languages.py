"""The language of an answer.

In order: the one that its address asks for, that chosen on its link, that chosen in this browser, and the
browser's own.
"""

from __future__ import annotations

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation

from splitter.core import languages
from splitter.models import Link, Member, Split
from splitter.text import language, readers


def _asked(request: HttpRequest) -> str:
    return languages.offered(request.GET["language"]) if "language" in request.GET else ""


def middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def respond(request: HttpRequest) -> HttpResponse:
        code = _asked(request) or translation.get_language_from_request(request)
        with translation.override(code), readers.accepting(request.META.get("HTTP_ACCEPT_LANGUAGE", "")):
            response = get_response(request)
            response.headers.setdefault("Content-Language", language.current())
        return response

    return respond


def reader_of(link: Link) -> Member | Split | None:
    """A colleague's link has nobody behind it to whom we write."""
    return None if link.name else link.member or link.split


def _is_personal(request: HttpRequest) -> bool:
    """A program names no language. It goes on getting English, and says nothing about anyone's."""
    named = request.headers.get("Accept-Language", "").strip("* ")
    return bool(named or request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)) and not _asked(request)


def follow(request: HttpRequest, link: Link) -> None:
    """Take up the language that was chosen on this link."""
    if _is_personal(request) and (reader := reader_of(link)) and reader.chose_language:
        translation.activate(languages.offered(reader.language) or language.current())


def note(request: HttpRequest, link: Link) -> None:
    """The link's holder is here, and no mail scanner."""
    if _is_personal(request) and (reader := reader_of(link)):
        languages.note(reader)
