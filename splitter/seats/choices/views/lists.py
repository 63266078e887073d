"""The organiser's lists: the choices, the people, and one person's place."""

from __future__ import annotations

from collections.abc import Iterator

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from django.views.decorators.http import require_safe

from splitter.core import items as item_actions
from splitter.core import people
from splitter.core.searching import search
from splitter.models import Item, Member, Run
from splitter.seats import enrolment
from splitter.seats.choices import placing, sizes
from splitter.seats.choices.forms import (
    ChoiceForm,
    GroupsForm,
    NamesForm,
    PasteForm,
    PlaceForm,
    SameSizesForm,
)
from splitter.seats.choices.groups import Groups
from splitter.seats.choices.headings import headings_among
from splitter.seats.choices.orders import Order, orders_of
from splitter.text.lists import listing
from splitter.text.names import name_key, quoted
from splitter.web.access import Viewer, page, refusals_on
from splitter.web.views.downloads import sheet_download

from .groups import for_her

PAGE = 100


@for_her
def choices(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    form = PasteForm(request.POST if "choices" in request.POST else None)
    same = SameSizesForm(request.POST if "all-most" in request.POST else None)
    if form.is_valid():
        with refusals_on(form):
            was_empty = not split.items.exists()
            _say_listed(request, *placing.list_choices(split, form.cleaned_data["choices"]))
            return redirect(viewer.home if was_empty else viewer.url("choices"))
    if same.is_valid():
        with refusals_on(same):
            ids = split.items.values_list("pk", flat=True)
            item_actions.update_items(split, dict.fromkeys(ids, same.sizes()))
            messages.success(request, _("Every choice now has those sizes."))
            return redirect(viewer.url("choices"))
    items, words = split.items.in_bulk(), request.GET.get("q", "")
    found = [items[pk] for pk in search(split.items.all(), words)]
    context = {
        "form": form,
        "same": same,
        "count": len(items),
        "words": words,
        "page": Paginator(found, PAGE).get_page(request.GET.get("page")),
        "troubles": sizes.troubles(list(items.values()), list(split.members.present())),
    }
    return page(request, viewer, "seats/choices/choices.html", context)


def _say_listed(request: HttpRequest, added: list[Item], changed: list[Item]) -> None:
    for text, items in ((_("Added %(names)s."), added), (_("Changed the sizes of %(names)s."), changed)):
        if items:
            messages.success(request, text % {"names": listing(map(quoted, items))})
    if not (added or changed):
        messages.success(request, _("Those are already listed, with those sizes."))


@for_her
def choice(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    split, found = viewer.split, get_object_or_404(viewer.split.items, pk=item)
    form = ChoiceForm(found, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form):
            item_actions.update_items(split, {found.pk: form.cleaned_data})
            messages.success(request, _("Saved."))
            return redirect(viewer.url("choices"))
    context = {
        "item": found,
        "form": form,
        "ranked_by": found.ratings.filter(value__gt=0).count(),
        "fixed": [member for member in split.members.present() if found.number in member.required],
    }
    return page(request, viewer, "seats/choices/choice.html", context)


@for_her
def everyone(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, form = viewer.split, NamesForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form, "people"):
            (placing.add_latecomers if split.published_id else people.add_members)(split, form.members())
            names = listing(map(quoted, form.cleaned_data["people"]))
            messages.success(request, _("Added %(names)s.") % {"names": names})
            return redirect(viewer.home if split.published_id else viewer.url("class"))
    members, words = list(split.members.all()), request.GET.get("q", "")
    found = [member for member in members if name_key(words) in name_key(member.name)]
    shown, items = Paginator(found, PAGE).get_page(request.GET.get("page")), split.items.in_bulk()
    orders, numbered = orders_of(list(shown), items.values()), {item.number: item for item in items.values()}
    rows = [
        (member, [items[pk] for pk in orders[member.pk].as_given], [*map(numbered.get, member.required)])
        for member in shown
    ]
    context = {
        "form": form,
        "count": len(members),
        "words": words,
        "page": shown,
        "rows": rows,
        "headings": [] if split.is_closed else headings_among(members),
    }
    return page(request, viewer, "seats/choices/class.html", context)


@for_her
def place(request: HttpRequest, viewer: Viewer, member: int) -> HttpResponse:
    split, person = viewer.split, get_object_or_404(viewer.split.members, pk=member)
    items, run = split.items.in_bulk(), placing.draft(split)
    order = orders_of([person], items.values())[person.pk]
    groups = Groups(run) if run and run.state == Run.State.DONE else None
    offered = list(_offered(items, order, groups))
    form = PlaceForm(person, offered, request.POST if "place" in request.POST else None)
    in_groups = GroupsForm(split, person, request.POST if "groups" in request.POST else None)
    if form.is_valid():
        with refusals_on(form, "place"):
            placing.fix(person, form.cleaned_data["place"])
            messages.success(request, _("The place of %(name)s is saved.") % {"name": person.name})
            return redirect(viewer.home if groups else viewer.url("class"))
    if in_groups.is_valid():
        with refusals_on(in_groups):
            people.update_members(split, {person.pk: in_groups.cleaned_data})
            messages.success(request, _("Saved."))
            return redirect(viewer.url("class"))
    context = {
        "person": person,
        "form": form,
        "in_groups": in_groups,
        "order": [(items[pk], at) for pk, at in order.as_given.items()],
        "ruled_out": [items[pk] for pk in order.ruled_out],
        "place": groups and groups.of(person),
    }
    return page(request, viewer, "seats/choices/place.html", context)


def _offered(items: dict[int, Item], order: Order, groups: Groups | None) -> Iterator[tuple[Item, str]]:
    """Their own choices first."""
    taken = {group.item.pk: len(group.people) for group in groups.all} if groups else {}
    for pk in dict.fromkeys([*order.places, *items]):
        about = [
            pk in order.as_given and _("their no. %(place)d") % {"place": order.as_given[pk]},
            pk in order.ruled_out and _("ruled out"),
            groups and _("%(taken)d of %(most)d taken") % {"taken": taken[pk], "most": items[pk].quantity},
        ]
        yield items[pk], "; ".join(words for words in about if isinstance(words, str))


@require_safe
@for_her(shows_invitations=True)
def invitations(request: HttpRequest, viewer: Viewer, format: str) -> HttpResponse:
    def link(member: Member) -> str:
        return request.build_absolute_uri(reverse("invitation", args=[member.invitation]))

    sheets = enrolment.invitations(viewer.split, link)
    return sheet_download(pgettext("file name", "invitations"), format, sheets)
