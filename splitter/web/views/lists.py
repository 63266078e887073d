"""The organiser edits the people and the items."""

from __future__ import annotations

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from splitter.core import items as item_actions
from splitter.core import links
from splitter.core import people as people_actions
from splitter.core.errors import Refused
from splitter.models import Item, Member, Split
from splitter.text.lists import listing
from splitter.text.names import quoted
from splitter.web.access import Viewer, for_organiser, page, refusals_on
from splitter.web.forms.lists import AddPeopleForm, AddThingsForm, ItemForm, PersonForm, SharesForm


@for_organiser
def people(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    if split.kind.people_route != "people":
        return redirect(viewer.url(split.kind.people_route))
    members = list(split.members.all())
    add = AddPeopleForm(members, request.POST if "people" in request.POST else None)
    shares = SharesForm(split, members, request.POST if "version" in request.POST else None)
    if add.is_valid():
        with refusals_on(add, "people"):
            if add.herself:
                people_actions.take_part_as(split, add.herself)
                messages.success(request, _("You take part as %(name)s.") % {"name": add.herself.name})
            else:
                people_actions.add_members(split, add.members())
                names = listing(quoted(name) for name in add.cleaned_data["people"])
                messages.success(request, _("Added %(names)s.") % {"names": names})
            return redirect(viewer.url("people"))
    if shares.is_valid():
        with refusals_on(shares):
            people_actions.set_shares(split, shares.shares)
            messages.success(request, _("The shares are saved."))
            return redirect(viewer.url("people"))
    return page(
        request, viewer, "web/organiser/people.html", {"members": members, "add": add, "shares": shares}
    )


def _require_not_hers(viewer: Viewer, person: Member) -> None:
    if person.is_organiser and viewer.link.name:
        raise Refused(
            _("%(name)s is the organiser, and only their own link can change that entry.")
            % {"name": person.name}
        )


@for_organiser
def person(request: HttpRequest, viewer: Viewer, member: int) -> HttpResponse:
    person = get_object_or_404(viewer.split.members, pk=member)
    _require_not_hers(viewer, person)
    form = PersonForm(person, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form, "name"):
            people_actions.edit_member(person, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect(viewer.url("people"))
    return page(request, viewer, "web/organiser/person.html", {"person": person, "form": form})


@require_POST
@for_organiser
def remove_person(request: HttpRequest, viewer: Viewer, member: int) -> HttpResponse:
    if person := viewer.split.members.filter(pk=member).first():
        _require_not_hers(viewer, person)
        people_actions.remove_member(person)
        messages.success(request, _("Removed %(name)s.") % {"name": person.name})
    return redirect(viewer.url("people"))


@require_POST
@for_organiser
def reinvite(request: HttpRequest, viewer: Viewer, member: int) -> HttpResponse:
    person = get_object_or_404(viewer.split.members, pk=member)
    _require_not_hers(viewer, person)
    links.reinvite(person, request.POST.get("invitation", ""))
    text = _("%(name)s has a new invitation. The old link has ended.")
    messages.success(request, text % {"name": person.name})
    return redirect(viewer.url("person", member))


@for_organiser
def items(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    if split.items_route != "items":
        return redirect(viewer.url(split.items_route))
    form = AddThingsForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form, "things"):
            add_things(request, split, form.cleaned_data["things"])
            return redirect(viewer.url("items"))
    things = Paginator(split.items.all(), 100).get_page(request.GET.get("page"))
    return page(request, viewer, "web/organiser/items.html", {"things": things, "form": form})


def add_things(request: HttpRequest, split: Split, things: list[Item]) -> None:
    added = item_actions.add_once(split, things)
    names = listing(
        quoted(item) if item.quantity == 1 else f"{quoted(item)} × {item.quantity}" for item in added
    )
    if added:
        messages.success(request, _("Added %(names)s.") % {"names": names})
    else:
        messages.success(request, _("Those are already listed. To have more of one, change its quantity."))


@for_organiser
def item(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    thing = get_object_or_404(viewer.split.items, pk=item)
    if viewer.split.items_route != "items":
        return redirect(viewer.url("items"))
    form = ItemForm(thing, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form):
            item_actions.update_items(viewer.split, {thing.pk: form.cleaned_data})
            messages.success(request, _("Saved."))
            return redirect(viewer.url("items"))
    return page(request, viewer, "web/organiser/item.html", {"item": thing, "form": form})


@require_POST
@for_organiser
def remove_item(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    if thing := viewer.split.items.filter(pk=item).first():
        item_actions.remove_items(viewer.split, [thing.pk])
        messages.success(request, _("Removed “%(name)s”.") % {"name": thing.name})
    return redirect(viewer.url("items"))
