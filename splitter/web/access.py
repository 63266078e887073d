"""Who is asking. Every private view is wrapped by `for_organiser`, `for_member` or `for_anyone_in`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, wraps
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.db import transaction
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import select_template
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext as _

from splitter.core import devices, history, keys, links
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.outcome import Outcome
from splitter.core.seen import Seen, digest_of
from splitter.models import Handover, Link, Member, Split
from splitter.models.member import digest
from splitter.web.forms.lists import WordForm

from . import browser, finding, languages
from .refusal import refused

View = Callable[..., HttpResponseBase]
LONGEST_ADDRESS = 4_000  # proxies commonly refuse twice that, and it is sent again as the referrer


@dataclass(frozen=True)
class Viewer:
    key: str
    link: Link
    other_browsers: int = 0
    unexplained_browsers: int = 0
    fetches: int = 0  # by programs that keep no cookies
    is_unproven: bool = False  # this may be such a program
    is_first_visit: bool = False  # of this member, in this browser

    @property
    def split(self) -> Split:
        return self.link.split

    @property
    def own(self) -> Member | None:
        """None for the organiser's link."""
        return self.link.member

    @property
    def member(self) -> Member:
        assert self.own is not None
        return self.own

    @property
    def is_organiser(self) -> bool:
        return self.own is None

    @cached_property
    def home(self) -> str:
        return self.url("organiser" if self.own is None else "member")

    def url(self, route: str, *args: object) -> str:
        return reverse(route, args=[self.key, *args])


@dataclass(frozen=True)
class LinkGuard:
    """Wraps a view as `@for_member`, or with options as `@for_member(needs="swaps")`.

    A POST holds the split's lock throughout, so its link is live and its form checked against what is there.
    """

    prefix: str | None
    needs: str = ""  # a feature, without which a kind has no such page
    locks: bool = True  # False for slow work, whose action takes the lock for less time
    find: Callable[[str], Link | None] = field(default=finding.link)
    only_owner: bool = False  # not for a named link, as it leads to more than that may do
    shows_invitations: bool = False  # and so is no page for a link that may only look

    def __call__(self, view: View | None = None, **options: Any) -> Any:
        return replace(self, **options) if view is None else _guard(view, self)


for_organiser = LinkGuard("/o/")
for_owner = for_organiser(only_owner=True)
for_member = LinkGuard("/m/")
for_anyone_in = LinkGuard(None)  # for a view routed under both: each takes only its own kind of link
for_member_lightly = for_member(needs="ratings", locks=False, find=finding.link_lightly)  # for the autosave


def page(
    request: HttpRequest,
    viewer: Viewer,
    template: str,
    context: dict[str, Any] | None = None,
    status: int = 200,
) -> HttpResponse:
    base: dict[str, Any] = {"viewer": viewer, "key": viewer.key, "split": viewer.split, "member": viewer.own}
    templates = viewer.split.kind.templates
    base["frame"] = select_template(templates("web/frame.html"))
    return render(request, templates(template), {**base, **(context or {})}, status=status)


@contextmanager
def refusals_on(form: BaseForm, name: str | None = None) -> Iterator[None]:
    """Show an action's refusal in the form, which still holds what was typed."""
    try:
        yield
    except Refused as refusal:
        form.add_error(name, str(refusal))


def posted_number(request: HttpRequest, name: str = "version") -> int:
    """A whole number from a hidden field; anything else is 0, which matches no version or row."""
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 16 else 0


def posted_ids(request: HttpRequest, name: str) -> list[int]:
    return listed_ids(request.POST, name)


def listed_ids(data: QueryDict, name: str) -> list[int]:
    """From ticked boxes, or from one hidden field that lists them."""
    words = " ".join(data.getlist(name)).split()
    return [int(word) for word in words if word.isdecimal() and len(word) < 16]


def as_address(request: HttpRequest, query: Mapping[str, object]) -> HttpResponse | None:
    """Back cannot return to the answer to a POST, so a page's own form is sent on to an address.

    A program, which does not ask for this, gets its answer at once, and so does a choice too long for one.
    """
    address = f"{request.path}?{urlencode(query)}"
    return redirect(address) if "as_address" in request.POST and len(address) <= LONGEST_ADDRESS else None


def posted_seen(request: HttpRequest) -> Seen:
    return Seen(posted_number(request), request.POST.get("seen", ""))


def _guard(view: View, guard: LinkGuard) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, key: str, **kwargs: Any) -> HttpResponseBase:
        link = guard.find(key)
        if not (link and guard.locks and request.method == "POST"):
            return _admit(request, key, link, guard, partial(view, **kwargs))
        with transaction.atomic():
            with suppress(Refused):  # it was deleted, and its link with it
                lock(link.split_id)
            return _admit(request, key, guard.find(key), guard, partial(_once, view, **kwargs))

    return guarded


def _admit(
    request: HttpRequest, key: str, link: Link | None, guard: LinkGuard, view: View
) -> HttpResponseBase:
    if link:
        languages.follow(request, link)
    if link and link.ended:
        return _ended(request, key, link)
    if link is None or (link.member is None) != ((guard.prefix or request.path[:3]) == "/o/"):
        raise Http404
    if guard.needs and guard.needs not in link.split.features:
        raise Http404
    if link.name and (reason := _beyond(request, link, guard)):
        return refused(request, 403, _("Your link cannot do that"), reason)
    if handover := devices.shutting(link, browser.name(request)):
        return ask_for_word(request, handover, WordForm(), status=403)
    if link.member and link.member.is_held:
        reason = _("The organiser is importing values for you. Please come back in a minute.")
        return refused(request, 503, _("Just a moment"), reason)
    viewer = _viewer(request, key, link)
    if request.method == "POST" or (viewer.is_first_visit and not viewer.is_unproven):
        languages.note(request, link)
    is_new_here = request.method == "GET" and key not in browser.keys(request)
    if is_new_here:
        held = [held for _, held in browser.links(request) if held.split_id == link.split_id]
        links.note_shared(link, held)
        # An earlier person's page, come upon by Back, must not make the device forget the present one.
        is_new_here = (
            viewer.is_first_visit or link.split.is_example or all(one.person == link.person for one in held)
        )
    response = answer(request, viewer, view)
    browser.remember(request, response, key if is_new_here else None)
    return response


def _beyond(request: HttpRequest, link: Link, guard: LinkGuard) -> str:
    if guard.only_owner:
        return _("Only the organiser’s own link can. Please go back, and ask the organiser.")
    if link.is_read_only and (guard.shows_invitations or request.method not in ("GET", "HEAD")):
        return _("It is for looking only, so nothing was changed. Please go back, and ask the organiser.")
    return ""


def answer(request: HttpRequest, viewer: Viewer, view: View) -> HttpResponseBase:
    with timezone.override(viewer.split.time_zone), history.done_by(viewer.link.name):
        try:
            return view(request, viewer)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect(viewer.home)


def ask_for_word(request: HttpRequest, handover: Handover, form: WordForm, status: int = 200) -> HttpResponse:
    context = {"handover": handover, "form": form, "holder": browser.holder(request, handover.split_id)}
    return render(request, "web/join/come_back.html", context, status=status)


def _once(view: View, request: HttpRequest, viewer: Viewer, /, **kwargs: Any) -> HttpResponseBase:
    """The form that made the organiser's last change, if it comes again, succeeds and changes nothing."""
    if not viewer.is_organiser:
        return view(request, viewer, **kwargs)
    split, version, changed_at = viewer.split, viewer.split.version, viewer.split.changed_at
    fields = sorted(pair for pair in request.POST.lists() if pair[0] != "csrfmiddlewaretoken")
    form = digest_of(request.path, fields)
    if (split.last_form.get("form"), split.last_form.get("version")) == (form, version):
        messages.success(request, gettext("That is saved."))
        return redirect(viewer.home + split.last_form["then"])
    response = view(request, viewer, **kwargs)
    then = response.get("Location") or ""
    if then.startswith(viewer.home):
        last = {"form": form, "version": version + 1, "then": then.removeprefix(viewer.home)}
        Split.objects.filter(pk=split.pk, version=version + 1, changed_at__gt=changed_at).update(
            last_form=last
        )
    return response


def _viewer(request: HttpRequest, key: str, link: Link) -> Viewer:
    if link.member is None:
        return Viewer(key, link)
    link.member.split = link.split
    visits = finding.visits(link.member)
    was_browser, accepted = visits.pop(digest(browser.name(request)), (None, 0))
    is_browser = browser.is_real(request)
    if not was_browser:
        links.note_visit(link.member, browser.name(request), is_browser)
    others = sum(is_other for is_other, _ in visits.values())
    return Viewer(
        key,
        link,
        other_browsers=others,
        unexplained_browsers=others - accepted,
        fetches=len(visits) - others,
        is_unproven=not is_browser,
        is_first_visit=was_browser is None,
    )


def _ended(request: HttpRequest, key: str, link: Link) -> HttpResponse:
    successor = keys.successor(key, browser.name(request))
    if keys.just_issued(successor):
        return redirect("member-link", successor)
    return render(request, "web/errors/ended.html", {"why": link.ended}, status=410)


def outcome_of(viewer: Viewer) -> Outcome:
    outcome = Outcome.published(viewer.split)
    if outcome is None:
        raise Refused(_("That page is there once the split has a result."))
    return outcome
