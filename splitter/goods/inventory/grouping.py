"""Things that do not add up: sets, which stay together, and groups of which each person needs one."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from splitter.core import lifecycle, losses, rules
from splitter.core.errors import Refused
from splitter.models import Item, Split
from splitter.models.item import ItemQuerySet
from splitter.text.names import name_key
from splitter.web.access import Viewer, for_organiser, page, posted_number, refusals_on
from splitter.web.forms.fields import NameField

from . import actions

SHORT_LIST = 8  # up to this many things, nobody is asked whether any belong together


def is_worth_asking(split: Split) -> bool:
    if split.has_groups is not None or split.is_closed or split.items.filter(is_set=True).exists():
        return False
    return split.items.divided().count() > SHORT_LIST


def _ungrouped(split: Split) -> ItemQuerySet:
    return split.items.divided().filter(one_each="", divisible=False)


@lifecycle.changes
def make_one_each(split: Split, ids: Collection[int], name: str) -> None:
    """A name that is there already adds to that group."""
    known = {name_key(group): group for group in split.items.values_list("one_each", flat=True)}
    copies = sum(split.items.filter(pk__in=ids).values_list("quantity", flat=True))
    if copies < 2 and name_key(name) not in known:
        raise Refused(_("Choose at least two things, or one of which there are several."))
    actions.change(split, {pk: {"one_each": known.get(name_key(name), name)} for pk in ids})


class GroupForm(forms.Form):
    kind = forms.ChoiceField(
        label=gettext_lazy("What should happen to them?"),
        widget=forms.RadioSelect,
        choices={
            "set": gettext_lazy("They stay together, like a table and its chairs"),
            "one_each": gettext_lazy("Each person needs one, like the beds"),
        },
    )
    name = NameField(label=gettext_lazy("What shall we call them?"))

    def __init__(self, split: Split, data: Any = None) -> None:
        super().__init__(data)
        self.fields["things"] = forms.ModelMultipleChoiceField(
            _ungrouped(split),
            error_messages={
                "required": _("Please tick the things."),
                "invalid_choice": _("One of these has changed since the page was opened. Please look again."),
            },
        )


@for_organiser(needs="bundles")
def together(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, data = viewer.split, request.POST if request.method == "POST" else None
    rules.require(rules.change(split))
    if data and "nothing" in data:
        Split.objects.filter(pk=split.pk, has_groups=None).update(has_groups=False)
        return redirect(viewer.home)
    if data and "undo" in data:
        group = split.items.filter(pk=posted_number(request, "undo")).exclude(one_each="").values("one_each")
        actions.change(split, {item.pk: {"one_each": ""} for item in split.items.filter(one_each__in=group)})
        return redirect(request.path)
    form = GroupForm(split, data)
    if form.is_valid():
        with refusals_on(form):
            _group(request, split, **form.cleaned_data)
            return redirect(request.path)
    context = {
        "form": form,
        "things": _ungrouped(split),
        "ticked": data.getlist("things") if data else [],
        "sets": split.items.filter(is_set=True).prefetch_related("parts"),
        "grouped": split.items.exclude(one_each="").order_by("one_each", "number"),
        "has_begun": split.members.filter(ratings__isnull=False).exists(),
    }
    return page(request, viewer, "goods/inventory/together.html", context)


def _group(request: HttpRequest, split: Split, kind: str, name: str, things: Collection[Item]) -> None:
    ids, make = [item.pk for item in things], actions.join if kind == "set" else make_one_each
    for warning in losses.caused_by(split, ids, lambda: make(split, ids, name), ()):
        messages.warning(request, warning)
    Split.objects.filter(pk=split.pk).update(has_groups=True)
    group = split.items.filter(
        one_each__in=split.items.filter(pk__in=ids).exclude(one_each="").values("one_each")
    )
    copies, people = sum(group.values_list("quantity", flat=True)), split.members.present().count()
    if 0 < copies < people:
        text = _(
            "There are only %(copies)s of these for %(people)s people, so someone will go without,"
            " and get nothing"
            " to make up for it. If you divide them like the rest instead, they count in the comparison."
        )
        messages.warning(request, text % {"copies": copies, "people": people})
