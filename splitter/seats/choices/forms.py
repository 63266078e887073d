"""Pasting and editing choices, and placing someone by hand."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from splitter.core.standing import is_open
from splitter.models import Item, Member, Split
from splitter.models.item import MOST_COPIES
from splitter.seats.demand import Spellings, groups_of
from splitter.text.names import name_key, tidy
from splitter.web.forms.asking import AskingForm, EditForm
from splitter.web.forms.fields import ListField, NameField, NamesField, parse_name

from .family import NOWHERE

# Three digits at most, and set apart from the name: "Room 101" and "Germany, 1918-1933" are names.
UP_TO, TO = r"m[aá]x\.?|up to|bis zu|bis|jusqu['’]à|hasta", "[-–—]|to|bis|à|a"
SIZES = rf"(?:(?i:{UP_TO}) ?)?(?:(?:(?:from|von|de) )?(?P<least>\d{{1,3}}) ?(?:{TO}) ?)?(?P<most>\d{{1,3}})"
SIZED = [
    re.compile(rf"(?P<name>.*\S) ?[(\[] ?{SIZES} ?[)\]]"),
    re.compile(rf"(?P<name>.*[^\s\d]|.*\d(?=[,;:] )) ?[,;:] ?{SIZES}"),
    re.compile(r"(?P<name>.*[^\s\d]) [x×] ?(?P<least>)(?P<most>\d{1,3})"),
]
CELLS = re.compile(r"([^\t]+?)(?:\t(\d{1,3}))?\t+(\d{1,3}(?: ?[-–] ?\d{1,3})?)\s*")


def _smallest(**options: Any) -> forms.IntegerField:
    return forms.IntegerField(label=gettext_lazy("Smallest group"), min_value=0, required=False, **options)


def _largest(**options: Any) -> forms.IntegerField:
    label = gettext_lazy("Largest group")
    return forms.IntegerField(label=label, min_value=1, max_value=MOST_COPIES, **options)


def require_sizes(name: str, least: int, most: int) -> None:
    if most < max(least, 1):
        text = _("“%(name)s” cannot have at least %(least)d people and at most %(most)d.")
        raise ValidationError(text % {"name": name, "least": max(least, 1), "most": most})


class ChoicesField(ListField):
    """One choice a line, as unsaved items. A size that the line does not give is None."""

    separator = re.compile(r"[,;](?! ?\d)")

    def to_python(self, value: Any) -> list[Item]:
        return super().to_python("\n".join(map(self._from_cells, (value or "").splitlines())))

    def _from_cells(self, line: str) -> str:
        cells = CELLS.fullmatch(line[:500])
        return f"{cells[1]} ({'-'.join(filter(None, cells.groups()[1:]))})" if cells else line

    def _parse(self, line: str) -> Item:
        match = next(filter(None, (form.fullmatch(tidy(line)) for form in SIZED if len(line) < 500)), None)
        item = Item(name=parse_name(match["name"] if match else line))
        for field, size in (("least", "least"), ("quantity", "most")):
            setattr(item, field, int(match[size]) if match and match[size] else None)
        return item

    def _repeat(self, name: str) -> str:
        return _("“%(name)s” is listed twice. Name them apart.") % {"name": name}


class PasteForm(AskingForm):
    choices = ChoicesField(
        label=gettext_lazy("The choices"),
        help_text=gettext_lazy("One a line. A choice can have its own sizes: “Volcanoes, 3-5”."),
        widget=forms.Textarea(
            {"rows": 6, "placeholder": gettext_lazy("Volcanoes\nRainforests\nRivers, 2-4")}
        ),
    )
    least = _smallest(help_text=gettext_lazy("Optional. With fewer people, a choice does not run."))
    most = _largest(help_text=gettext_lazy("For each line that gives none."), required=False)

    def clean(self) -> None:
        if self.errors:
            return
        items, most = self.cleaned_data["choices"], self.cleaned_data["most"]
        if not most and (bare := next((item for item in items if item.quantity is None), None)):
            text = _("Please give the largest group, as the line for “%(name)s” has none.")
            self.add_error("most", text % {"name": bare.name})
            return
        for item in items:
            item.least = (self.cleaned_data["least"] or 0) if item.least is None else item.least
            item.quantity = most if item.quantity is None else item.quantity
            require_sizes(item.name, item.least, item.quantity)


class SameSizesForm(forms.Form):
    prefix = "all"
    least = _smallest()
    most = _largest()

    def clean(self) -> None:
        if not self.errors and (self.cleaned_data["least"] or 0) > self.cleaned_data["most"]:
            self.add_error("least", _("The smallest group cannot be larger than the largest."))

    def sizes(self) -> dict[str, int]:
        return {"least": self.cleaned_data["least"] or 0, "quantity": self.cleaned_data["most"]}


class ChoiceForm(EditForm):
    name = NameField(label=gettext_lazy("Name"))
    description = forms.CharField(
        label=gettext_lazy("Description (optional)"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )
    least = _smallest()
    quantity = _largest()
    closed_to = forms.MultipleChoiceField(
        label=gettext_lazy("Not open to"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, item: Item, data: Any = None) -> None:
        shown = {name: getattr(item, name) for name in ("name", "description", "quantity", "closed_to")}
        super().__init__(item.version, data, shown | {"least": item.least or None})
        self.item = item
        if groups := groups_of(item.split):
            self.fields["closed_to"].choices = [(group, group) for group in groups]  # type: ignore[attr-defined]
        else:
            del self.fields["closed_to"]

    def clean_name(self) -> str:
        name, others = self.cleaned_data["name"], self.item.split.items.exclude(pk=self.item.pk)
        if name_key(name) in map(name_key, others.values_list("name", flat=True)):
            raise ValidationError(_("Another choice is already called “%(name)s”.") % {"name": name})
        return name

    def clean_least(self) -> int:
        return self.cleaned_data["least"] or 0

    def clean(self) -> None:
        super().clean()
        if not self.errors:
            require_sizes(*(self.cleaned_data[name] for name in ("name", "least", "quantity")))


class NamesForm(AskingForm):
    people = NamesField(
        label=gettext_lazy("Add people"),
        help_text=gettext_lazy("One name a line."),
        is_whole_group=False,
        widget=forms.Textarea({"rows": 4}),
    )

    def members(self) -> list[Member]:
        return [Member(name=name) for name in self.cleaned_data["people"]]


class PlaceForm(forms.Form):
    place = forms.TypedChoiceField(
        label=pgettext_lazy("the choice that someone is given", "Place"),
        coerce=int,
        empty_value=None,
        required=False,
    )

    def __init__(self, member: Member, items: Sequence[tuple[Item, str]], data: Any = None) -> None:
        """Each choice comes with a few words about it."""
        super().__init__(data, initial={"place": next(iter(member.required), "")})
        closed = _("not open to them")
        labelled = [
            (item, "; ".join(filter(None, [about, "" if is_open(item.closed_to, member.groups) else closed])))
            for item, about in items
        ]
        self.fields["place"].choices = [  # type: ignore[attr-defined]
            ("", _("Wherever the draft puts them")),
            *((item.number, f"{item.name} ({about})" if about else item.name) for item, about in labelled),
            (NOWHERE, _("No place")),
        ]


class GroupsForm(forms.Form):
    groups = forms.CharField(
        label=gettext_lazy("Their groups, such as a class or a year"),
        help_text=gettext_lazy("With commas between them. A choice can be closed to a group."),
        required=False,
        max_length=500,
    )

    def __init__(self, split: Split, member: Member, data: Any = None) -> None:
        super().__init__(data, initial={"groups": ", ".join(member.groups)})
        self.split = split

    def clean_groups(self) -> list[str]:
        named, spellings = (
            filter(None, map(tidy, self.cleaned_data["groups"].split(","))),
            Spellings(self.split),
        )
        return list(dict.fromkeys(spellings.of(parse_name(name)) for name in named))
