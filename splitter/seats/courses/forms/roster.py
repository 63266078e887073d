"""A student's load, tier and groups, one at a time or for a whole group."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from splitter.models import Member, Split
from splitter.seats.courses.section_rules import required_among
from splitter.seats.demand import Spellings
from splitter.seats.labs import Labs
from splitter.seats.roster import MOST_CREDITS, MOST_LOAD
from splitter.tables.people import names_in
from splitter.text.names import name_key, tidy
from splitter.text.numbers import plain
from splitter.text.readers import decimal_mark, number
from splitter.web.forms.asking import EditForm
from splitter.web.forms.fields import NameField, parse_name

MOST_TIER = 1_000
TIER_HELP = _("Smaller numbers are served first. Students without a tier come last.")


def _load(label: Any, **options: Any) -> forms.Field:
    return forms.IntegerField(label=label, min_value=0, max_value=MOST_LOAD, **options)


class CreditsField(forms.DecimalField):
    """No load runs to thousands, so either mark is the decimal one."""

    widget = forms.TextInput({"inputmode": "decimal"})

    def __init__(self, min_value: Decimal = Decimal(0), **options: Any) -> None:
        super().__init__(min_value=min_value, max_value=MOST_CREDITS, decimal_places=2, **options)

    def to_python(self, value: Any) -> Any:
        return super().to_python(value and value.replace(",", "."))

    def prepare_value(self, value: Any) -> Any:
        return value and value.replace(".", decimal_mark())


def _tier(label: Any, help_text: Any) -> forms.Field:
    return forms.IntegerField(
        label=label, help_text=help_text, min_value=0, max_value=MOST_TIER, required=False
    )


class StudentForm(EditForm):
    name = NameField(label=_("Name"))
    email = forms.EmailField(label=_("Email address (optional)"), required=False, max_length=254)
    external_id = NameField(label=_("Student ID (optional)"), required=False, max_length=100)
    limit = _load(pgettext_lazy("of a student", "Load"), required=False)
    credit_limit = CreditsField(label=_("Credit limit"), required=False)
    tier = _tier(_("Priority tier (optional)"), TIER_HELP)
    groups = forms.CharField(
        label=_("Groups (optional)"),
        help_text=_("Separated by commas. A section can be closed to a group."),
        required=False,
        max_length=2_000,
    )
    required = forms.CharField(
        label=_("Sections that they must have (optional)"),
        help_text=_(
            "Like CS 101-01; CS 101-L2. They get these before anyone else, and outside the comparison."
        ),
        required=False,
        max_length=2_000,
    )

    def __init__(self, split: Split, student: Member | None, data: Any = None) -> None:
        self.split, self.student, self.labs = split, student, Labs(list(split.items.all()))
        initial = {}
        if student:
            initial = {name: getattr(student, name) for name in ("external_id", "limit", "tier")}
            initial["groups"] = ", ".join(student.groups)
            initial["credit_limit"] = "" if student.credit_limit is None else plain(student.credit_limit)
            initial["required"] = "; ".join(
                s.name for s in self.labs.sections if s.number in student.required
            )
        super().__init__(split.version, data, initial)
        load, usual = (
            ("credit_limit", split.default_credits)
            if split.counts_credits
            else ("limit", split.default_limit)
        )
        self.fields[load].help_text = _("Leave it empty for the default, %(load)s.") % {
            "load": number(usual or 0)
        }
        unasked = {"limit", "credit_limit"} - {load} | ({"name", "email"} if student else set())
        if split.published_id or (data is not None and "required" not in data):
            unasked.add("required")
        if split.published_id and student:  # their groups have decided which seats they hold
            unasked |= {"groups", "external_id"}
        if data is not None and "credit_limit" not in data:
            unasked.add("credit_limit")
        self.fields = {name: field for name, field in self.fields.items() if name not in unasked}

    def clean_groups(self) -> list[str]:
        typed = [parse_name(part) for part in re.split("[,;]", self.cleaned_data["groups"]) if tidy(part)]
        if self.student and typed == self.student.groups:
            return typed
        return list(dict.fromkeys(map(Spellings(self.split).of, typed)))

    def clean_required(self) -> list[int]:
        return required_among(self.labs, names_in(self.cleaned_data["required"]))

    def clean(self) -> None:
        super().clean()
        if self.student is None and not self.errors and (twin := self._twin()):
            text = _("%(name)s is on the roster already. This is another student.") % {"name": twin.name}
            self.fields["another"] = forms.BooleanField(label=text, required=False)
            if "another" not in self.data:
                self.add_error("another", _("Nothing is saved yet. Tick this if you mean to add a second."))

    def _twin(self) -> Member | None:
        """Two IDs tell namesakes apart. Without them, one name at one address is most likely one student."""
        name, email, own_id = (self.cleaned_data[field] for field in ("name", "email", "external_id"))
        for other in self.split.members.only("split", "name", "email", "external_id"):
            alike = (name_key(other.name), other.email.lower()) == (name_key(name), email.lower())
            if email and alike and not (own_id and other.external_id):
                return other
        return None


class CreditsForm(forms.Form):
    default_credits = CreditsField(
        label=_("Default credit limit"),
        help_text=_("Leave it empty to count sections instead."),
        required=False,
    )


class DefaultLoadForm(forms.Form):
    default_load = _load(_("Default load"), help_text=_("For students who have no load of their own."))


class GroupForm(forms.Form):
    group = forms.ChoiceField()
    limit = _load(_("Their load"), required=False, help_text=_("Leave it empty to keep their loads."))
    credit_limit = CreditsField(
        label=_("Their credit limit"), required=False, help_text=_("Leave it empty to keep their limits.")
    )
    tier = _tier(_("Their tier"), format_lazy("{} {}", _("Leave it empty to keep their tiers."), TIER_HELP))

    def __init__(self, split: Split, groups: Sequence[str], data: Any = None) -> None:
        super().__init__(data, auto_id="group_%s")
        self.fields["group"] = forms.ChoiceField(label=_("Group"), choices=[(g, g) for g in groups])
        del self.fields["limit" if split.counts_credits else "credit_limit"]

    def changes(self) -> dict[str, Any]:
        given = {name: self.cleaned_data.get(name) for name in ("limit", "credit_limit", "tier")}
        return {name: to for name, to in given.items() if to is not None}

    def clean(self) -> None:
        if not self.errors and not self.changes():
            raise ValidationError(_("Give a load, a tier or both."))


class OwnLoadForm(forms.Form):
    load = CreditsField(min_value=Decimal("0.5"))
