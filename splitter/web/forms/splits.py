"""Creating a split and setting its rules."""

from __future__ import annotations

import zoneinfo
from datetime import datetime
from functools import cache
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from splitter.core.splits import RULES
from splitter.kinds import Kind
from splitter.models import Member, Split
from splitter.models.split import new_secret
from splitter.text.money import usual_currency
from splitter.text.names import name_key
from splitter.text.readers import number

from .asking import AskingForm
from .fields import NameField, NamesField, ThingsField
from .money import ANSWERS, QUESTION, CurrencyField

MOST_RANKS = 50


@cache
def _zones() -> list[tuple[str, str]]:
    names = sorted(zoneinfo.available_timezones() - {"UTC", "localtime", "Factory"})
    return [(name, name.replace("_", " ")) for name in ["UTC", *names]]


def _title() -> forms.Field:
    return NameField(
        label=gettext_lazy("What is being divided?"),
        max_length=120,
        error_messages={"required": gettext_lazy("Give the split a title.")},
    )


def _auto_close() -> forms.Field:
    return forms.BooleanField(
        label=gettext_lazy("Close by itself when the last person finishes"),
        help_text=gettext_lazy("Everyone is told. Otherwise you close it."),
        required=False,
    )


def _open_values() -> forms.Field:
    return forms.BooleanField(
        label=gettext_lazy("Show everyone’s ratings afterwards"),
        help_text=gettext_lazy("Everyone, you included, can see all the ratings once there is a result."),
        required=False,
    )


class CreateForm(AskingForm):
    title = _title()
    people = NamesField(
        label=gettext_lazy("Who takes part?"),
        help_text=gettext_lazy("One name a line."),
        error_messages={"required": gettext_lazy("List who takes part.")},
    )
    own_name = NameField(
        label=gettext_lazy("Your own name, if you take part"),
        help_text=gettext_lazy(
            "You will rate like everyone else, and see no more of their ratings than they do of yours."
        ),
        required=False,
    )
    things = ThingsField(
        label=gettext_lazy("The things"),
        help_text=gettext_lazy("One a line. For several alike, write “Chair x 4”."),
        error_messages={"required": gettext_lazy("List at least one thing to divide.")},
    )
    money = forms.ChoiceField(
        label=QUESTION, choices=ANSWERS, initial=Split.Money.NONE, widget=forms.RadioSelect, required=False
    )
    currency = CurrencyField(required=False)
    auto_close = _auto_close()
    open_values = _open_values()
    host_key = forms.CharField(
        label=gettext_lazy("This site’s key"),
        help_text=gettext_lazy("Whoever runs this site gives it to those who may start a split."),
        widget=forms.PasswordInput(render_value=True),
    )
    token = forms.CharField(widget=forms.HiddenInput, initial=new_secret, required=False)

    def __init__(self, kind: Kind, *args: Any) -> None:
        super().__init__(*args)
        self.kind, prompts = kind, dict(kind.pages.FIRST_FORM[kind.name])
        self.next = prompts.pop("next")
        for name, prompt in prompts.items():
            vars(self.fields[name]).update({key: to for key, to in prompt.items() if key != "placeholder"})
            self.fields[name].widget.attrs["placeholder"] = prompt["placeholder"]
        if self.will_import:
            self.fields["people"].required = self.fields["things"].required = False
        asked = {*prompts, "host_key", "token", *["own_name"] * kind.organiser_may_join}
        asked |= {"auto_close", "open_values"}.intersection(kind.rules)
        if (
            "bundles" in kind.features and kind.first_state == Split.State.COLLECTING
        ):  # there is no later chance
            asked |= {"money", "currency"}
        self.fields = {name: field for name, field in self.fields.items() if name in asked}
        if not settings.CREATE_KEY:
            del self.fields["host_key"]

    @property
    def will_import(self) -> bool:
        return "will_import" in self.data

    def clean_host_key(self) -> str:
        if not constant_time_compare(self.cleaned_data["host_key"], settings.CREATE_KEY):
            raise ValidationError(_("That is not this site’s key."))
        return ""

    def clean_money(self) -> str:
        """The answer that was there already is no answer, and brings none of money's pages."""
        return "" if self.cleaned_data["money"] == Split.Money.NONE else self.cleaned_data["money"]

    def clean(self) -> None:
        if self.cleaned_data.get("money") and self.cleaned_data.get("currency") == "":
            self.add_error("currency", _("Please say which currency you count in."))
        if "people" in self.cleaned_data and "own_name" not in self.errors:
            own = self.cleaned_data.get("own_name", "")
            self.cleaned_data["own_name"] = (
                own and self.who_among("own_name", own, self.cleaned_data["people"])
            ) or own
            people, most = len(self.members()), self.kind.most_members
            if people < 2 and self.fields["people"].required:
                self.add_error(
                    "people", _("A split needs at least two people. Put each on a line of their own.")
                )
            elif people > most:
                text = _("That is %(count)s people; this kind of split holds at most %(most)s.")
                self.add_error("people", text % {"count": number(people), "most": number(most)})

    def members(self) -> list[Member]:
        names, own = list(self.cleaned_data.get("people", [])), self.cleaned_data.get("own_name", "")
        if own and name_key(own) not in map(name_key, names):
            names.insert(0, own)
        hers = {"is_organiser": True, "claimed_at": timezone.now()}
        return [Member(name=name, **(hers if name_key(name) == name_key(own) else {})) for name in names]

    def split(self) -> Split:
        return Split(
            title=self.cleaned_data["title"],
            preset=self.kind.name,
            auto_close=self.cleaned_data.get("auto_close", False),
            open_values=self.cleaned_data.get("open_values", False),
            money=self.cleaned_data.get("money") or "",
            currency=self.cleaned_data.get("currency") or usual_currency(),
        )


class RulesForm(forms.Form):
    title = _title()
    deadline = forms.DateTimeField(
        label=gettext_lazy("Deadline (optional)"),
        required=False,
        widget=forms.DateTimeInput(attrs={"type": "datetime-local"}, format="%Y-%m-%dT%H:%M"),
    )
    time_zone = forms.ChoiceField(
        label=gettext_lazy("Your time zone"), choices=_zones, widget=forms.Select({"translate": "no"})
    )
    silent_rule = forms.ChoiceField(
        label=gettext_lazy("If someone has not finished by the deadline"),
        choices=Split.SilentRule.choices,
        widget=forms.RadioSelect,
    )
    # No page offers release 1.0.0's ledger any more, but a program may still ask for it.
    ledger = forms.BooleanField(required=False, widget=forms.HiddenInput)
    currency = CurrencyField()
    auto_close = _auto_close()
    open_values = _open_values()
    ranks = forms.IntegerField(
        label=gettext_lazy("How many choices does everyone put in order?"), min_value=1, max_value=MOST_RANKS
    )
    vetoes = forms.IntegerField(
        label=gettext_lazy("How many may each person rule out?"),
        help_text=gettext_lazy(
            "Nobody is placed in one that they ruled out. The more you allow, the likelier it is that "
            "someone gets no place."
        ),
        min_value=0,
        max_value=MOST_RANKS,
    )

    def __init__(self, split: Split, data: Any = None) -> None:
        initial = {name: getattr(split, name) for name in ("title", "deadline", "time_zone", *RULES)}
        super().__init__(data, initial=initial)
        self.split = split
        self.fields["title"].label = _("Title")
        if split.time_zone == "UTC" and not split.deadline and data is None:
            self.fields["time_zone"].widget.attrs["data-guess-zone"] = ""
        offered = [choice for choice in Split.SilentRule.choices if choice[0] in split.kind.silent_rules]
        if split.uses_money:
            offered = [
                offered[0],
                (Split.SilentRule.LEAVE_OUT, gettext_lazy("Go ahead, and pay them their share")),
            ]
        self.fields["silent_rule"].choices = offered  # type: ignore[attr-defined]
        for name in set(RULES).difference(split.kind.rules if split.is_preparing else ()):
            del self.fields[name]
        if split.money:
            self.fields.pop("ledger", None)

    def full_clean(self) -> None:
        # The deadline is typed in the zone chosen beside it, not in the one saved before.
        zone = self.data.get("time_zone")
        with timezone.override(zone if zone in dict(_zones()) else self.split.time_zone):
            super().full_clean()

    def clean_deadline(self) -> datetime | None:
        deadline = self.cleaned_data["deadline"]
        if deadline and not 2000 < deadline.year < timezone.now().year + 10:
            raise ValidationError(_("The year %(year)d looks like a slip.") % {"year": deadline.year})
        return deadline

    def clean(self) -> None:
        rule = self.cleaned_data.get("silent_rule", Split.SilentRule.WAIT)
        if rule != Split.SilentRule.WAIT and not self.cleaned_data.get("deadline", True):
            self.add_error("deadline", _("Set a deadline, so that everyone knows when this rule applies."))


class AddressForm(forms.Form):
    email = forms.EmailField(label=gettext_lazy("Your email address"), max_length=254)


class OptionalAddressForm(forms.Form):
    email = forms.EmailField(
        label=gettext_lazy("Your email address (optional)"),
        help_text=gettext_lazy(
            "If you lose your link, a new one can be mailed here. The others do not see it."
        ),
        max_length=254,
        required=False,
    )
