"""What every response has in common: privacy headers, and a clear page when a limit is reached."""

from __future__ import annotations

import logging
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from splitter.hosting import disk
from splitter.hosting.throttle import Throttled
from splitter.text.readers import number

from .refusal import refused

logger = logging.getLogger(__name__)

Handler = Callable[[HttpRequest], HttpResponse]

CONTENT_SECURITY_POLICY = "; ".join(
    [
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "img-src 'self' data: blob:",
        "font-src 'self'",
        "connect-src 'self'",
        "form-action 'self'",
        "base-uri 'none'",
        "frame-ancestors 'none'",
    ]
)
SECRET_PREFIXES = ("/o/", "/m/", "/i/", "/g/")
MOST_LINES = 60_000  # far more than any list or table may have


def private_headers(get_response: Handler) -> Handler:
    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if not (settings.DEBUG and response.status_code >= 400):  # Django's debug pages are styled inline
            response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        response.headers.setdefault("Cache-Control", "no-store")  # even the home page lists private links
        response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
        if request.path.startswith(SECRET_PREFIXES):
            response.headers["X-Robots-Tag"] = "noindex, nofollow, noarchive"
        return response

    return respond


class _TooManyLines(Exception):
    pass


def _has_many_lines(body: bytes) -> bool:
    """Counted before the form is decoded, which is the slow part."""
    return len(body) > MOST_LINES and body.count(b"%0A") + body.count(b"%0a") + body.count(b"\n") > MOST_LINES


class Refusals(MiddlewareMixin):
    """Turns a reached limit, a database that is away or a wrong kind of request into a page that says so."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if request.method != "POST":
            return None
        try:
            if request.content_type == "application/x-www-form-urlencoded" and _has_many_lines(request.body):
                raise _TooManyLines
            request.POST  # noqa: B018 (parsed here, before the CSRF check answers with a bare 400)
        except _TooManyLines:
            limit, most = _("One form can carry at most %(most)s lines."), MOST_LINES
        except RequestDataTooBig:
            limit = _("One form can carry at most %(most)s MB of text.")
            most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        except TooManyFieldsSent:
            limit, most = (
                _("One form can carry at most %(most)s fields."),
                settings.DATA_UPLOAD_MAX_NUMBER_FIELDS,
            )
        except TooManyFilesSent:
            limit, most = (
                _("One form can carry at most %(most)s files."),
                settings.DATA_UPLOAD_MAX_NUMBER_FILES,
            )
        else:
            return None
        reason = " ".join(
            [limit % {"most": number(most)}, _("Nothing was saved. Go back and send it in parts.")]
        )
        return refused(request, 413, _("That is too much at once"), reason)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if "HX-Request" in request.headers and 300 <= response.status_code < 500:
            # A waiting page asked for news, and its link or its split has ended: reloading says which.
            return HttpResponseClientRefresh()
        if response.status_code == 405:
            reason = _("This address belongs to a button. Please go back to the page, and press it there.")
            page = refused(request, 405, _("There is no page here"), reason)
            page["Allow"] = response["Allow"]
            return page
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Throttled):
            return refused(request, 429, _("Please try again later"), str(error), error.wait)
        if disk.is_full(error):
            logger.error("The disk is full, or the data have reached their cap.")
            return refused(request, 507, _("There is no room left"), str(disk.DiskFull()))
        if isinstance(error, OperationalError | InterfaceError):
            logger.error("The database did not answer: %s", error)
            reason = _(
                "Evenhand cannot reach its database. What was saved before is safe. Try again shortly."
            )
            return refused(request, 503, _("Back in a moment"), reason, 5)
        return None
