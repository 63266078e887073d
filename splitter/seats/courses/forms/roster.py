"""A student's load, tier and groups, one at a time or for a whole group."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from splitter.models import Member, Split
from splitter.seats.roster import MOST_LOAD
from splitter.text.names import name_key, tidy
from splitter.web.forms.asking import EditForm
from splitter.web.forms.fields import NameField, parse_name

MOST_TIER = 1_000
TIER_HELP = "Smaller numbers are served first. Students without a tier come last."


def _load(label: str, **options: Any) -> forms.Field:
    return forms.IntegerField(label=label, min_value=0, max_value=MOST_LOAD, **options)


def _tier(label: str, help_text: str) -> forms.Field:
    return forms.IntegerField(
        label=label, help_text=help_text, min_value=0, max_value=MOST_TIER, required=False
    )


class StudentForm(EditForm):
    name = NameField(label="Name")
    email = forms.EmailField(label="Email address (optional)", required=False, max_length=254)
    external_id = NameField(label="Student ID (optional)", required=False, max_length=100)
    limit = _load("Load", required=False)
    tier = _tier("Priority tier (optional)", TIER_HELP)
    groups = forms.CharField(label="Groups (optional)", required=False, max_length=2_000)

    def __init__(self, split: Split, student: Member | None, known: Sequence[str], data: Any = None) -> None:
        initial = {}
        if student:
            initial = {name: getattr(student, name) for name in ("external_id", "limit", "tier")}
            initial["groups"] = ", ".join(student.groups)
        super().__init__(split.version, data, initial)
        self.known = {name_key(group): group for group in known}
        if student:
            del self.fields["name"], self.fields["email"]
        self.fields[
            "limit"
        ].help_text = (
            f"The most sections they may get. Leave it empty for the default, {split.default_limit}."
        )
        self.fields["groups"].help_text = "Separated by commas. A section can be closed to a group."

    def clean_groups(self) -> list[str]:
        """Spelt as the round already spells them, or a section closed to “MSc” would be open to “msc”."""
        typed = (parse_name(part) for part in re.split("[,;]", self.cleaned_data["groups"]) if tidy(part))
        return list(dict.fromkeys(self.known.setdefault(name_key(group), group) for group in typed))


class DefaultLoadForm(forms.Form):
    default_load = _load("Default load", help_text="For students who have no load of their own.")


class GroupForm(forms.Form):
    group = forms.ChoiceField()
    limit = _load("Their load", required=False, help_text="Leave it empty to keep their loads.")
    tier = _tier("Their tier", f"Leave it empty to keep their tiers. {TIER_HELP}")

    def __init__(self, groups: Sequence[str], data: Any = None) -> None:
        super().__init__(data, auto_id="group_%s")
        self.fields["group"] = forms.ChoiceField(label="Group", choices=[(g, g) for g in groups])

    def changes(self) -> dict[str, int]:
        given = {name: self.cleaned_data.get(name) for name in ("limit", "tier")}
        return {name: number for name, number in given.items() if number is not None}

    def clean(self) -> None:
        if not self.errors and not self.changes():
            raise ValidationError("Give a load, a tier or both.")


class OwnLoadForm(forms.Form):
    load = forms.IntegerField(min_value=1, max_value=MOST_LOAD)
