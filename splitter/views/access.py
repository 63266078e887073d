"""Who is asking. Every private view is wrapped by `for_organiser`, `for_member` or `for_anyone_in`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from splitter.actions import devices, links
from splitter.actions.errors import Refused
from splitter.forms.lists import WordForm
from splitter.models import Link, Member, Split, Visit
from splitter.models.member import digest

from . import browser

View = Callable[..., HttpResponseBase]


@dataclass(frozen=True)
class Viewer:
    key: str
    split: Split
    own: Member | None  # None for the organiser's link
    other_browsers: int = 0
    unexplained_browsers: int = 0

    @property
    def member(self) -> Member:
        assert self.own is not None
        return self.own

    @property
    def is_organiser(self) -> bool:
        return self.own is None

    @property
    def home(self) -> str:
        return self.url("organiser" if self.own is None else "member")

    def url(self, route: str, *args: object) -> str:
        return reverse(route, args=[self.key, *args])


def for_organiser(view: View) -> View:
    return _guard(view, "/o/")


def for_member(view: View) -> View:
    return _guard(view, "/m/")


def for_member_lightly(view: View) -> View:
    """`for_member` for the autosave. Other columns load when asked for, which halves the look-up's cost."""
    return _guard(
        view,
        "/m/",
        ("ended", "was_handed_on", "split__time_zone", "member__split", "member__invitation", "member__unit"),
    )


def for_anyone_in(view: View) -> View:
    """For a view routed under both /o/ and /m/: each takes only its own kind of link."""
    return _guard(view, None)


def page(
    request: HttpRequest,
    viewer: Viewer,
    template: str,
    context: dict[str, Any] | None = None,
    status: int = 200,
) -> HttpResponse:
    base = {"viewer": viewer, "key": viewer.key, "split": viewer.split, "member": viewer.own}
    return render(request, template, {**base, **(context or {})}, status=status)


@contextmanager
def refusals_on(form: BaseForm, field: str | None = None) -> Iterator[None]:
    """Show an action's refusal in the form, which still holds what was typed."""
    try:
        yield
    except Refused as refusal:
        form.add_error(field, str(refusal))


def posted_number(request: HttpRequest, name: str = "version") -> int:
    """A whole number from a hidden field; anything else is 0, which matches no version or row."""
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 16 else 0


def _guard(view: View, prefix: str | None, columns: tuple[str, ...] = ()) -> View:
    known = Link.objects.select_related("split", "member")
    if columns:
        known = known.only(*columns)

    @wraps(view)
    def guarded(request: HttpRequest, key: str, **kwargs: Any) -> HttpResponseBase:
        link = next(iter(known.filter(digest=digest(key))), None)
        if link and link.ended:
            return _ended(request, key, link)
        if link is None or (link.member is None) != ((prefix or request.path[:3]) == "/o/"):
            raise Http404
        if handover := devices.shutting(link, browser.name(request)):
            return render(
                request, "join/come_back.html", {"handover": handover, "form": WordForm()}, status=403
            )
        is_new_here = request.method == "GET" and key not in browser.keys(request)
        if is_new_here and link.member:
            links.note_shared(link.member, [held for _, held in browser.links(request)])
        viewer = _viewer(request, key, link)
        with timezone.override(link.split.time_zone):
            try:
                response = view(request, viewer, **kwargs)
            except Refused as refusal:
                messages.error(request, str(refusal))
                response = redirect(viewer.home)
        browser.remember(request, response, key if is_new_here else None)
        return response

    return guarded


def _viewer(request: HttpRequest, key: str, link: Link) -> Viewer:
    if link.member is None:
        return Viewer(key, link.split, None)
    link.member.split = link.split
    visits = dict(Visit.objects.filter(member_id=link.member.pk).values_list("browser", "others_accepted"))
    accepted = visits.pop(digest(browser.name(request)), None)
    if accepted is None:
        links.note_visit(link.member, browser.name(request))
    return Viewer(key, link.split, link.member, len(visits), len(visits) - (accepted or 0))


def _ended(request: HttpRequest, key: str, link: Link) -> HttpResponse:
    successor = links.successor(key, browser.name(request))
    if links.just_issued(successor):
        return redirect("member-link", successor)
    return render(request, "errors/ended.html", {"why": link.ended}, status=410)
