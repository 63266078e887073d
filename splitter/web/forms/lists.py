"""Editing the people, their shares and the items."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from splitter.core import languages
from splitter.models import Item, Member, Split
from splitter.models.item import MOST_COPIES
from splitter.models.member import shares_of
from splitter.text.names import name_key
from splitter.text.readers import percent, share_text

from .asking import AskingForm, EditForm
from .fields import NameField, NamesField, ThingsField, parse_share


class AddPeopleForm(AskingForm):
    people = NamesField(
        label=gettext_lazy("Add people"),
        help_text=gettext_lazy("One name a line."),
        is_whole_group=False,
        widget=forms.Textarea({"rows": 3}),
    )
    is_me = forms.BooleanField(label=gettext_lazy("This is me: I take part too"), required=False)

    def __init__(self, members: Sequence[Member], data: Any = None) -> None:
        super().__init__(data)
        self.listed = {member.name: member for member in members}
        self.herself: Member | None = None  # if she turns out to be listed
        if any(member.is_organiser for member in members):
            del self.fields["is_me"]

    def clean(self) -> None:
        names = self.cleaned_data.get("people", []) if self.cleaned_data.get("is_me") else []
        if len(names) > 1:
            self.add_error("people", _("Add yourself alone, and the others afterwards."))
        elif names:
            self.herself = self.listed.get(self.who_among("is_me", names[0], list(self.listed)))

    def members(self) -> list[Member]:
        is_me = self.cleaned_data.get("is_me", False)
        return [Member(name=name, is_organiser=is_me) for name in self.cleaned_data["people"]]


class _LanguageSelect(forms.Select):
    """Each language is named in itself."""

    def create_option(self, *args: Any, **options: Any) -> dict[str, Any]:
        option = super().create_option(*args, **options)
        option["attrs"] |= {"lang": option["value"]} if option["value"] else {}
        return option


class PersonForm(forms.Form):
    name = NameField(label=gettext_lazy("Name"))
    email = forms.EmailField(
        label=gettext_lazy("Email address (optional)"),
        help_text=gettext_lazy("For their invitation and reminders."),
        max_length=254,
        required=False,
    )
    language = forms.ChoiceField(
        label=gettext_lazy("Language in which to write to them"),
        help_text=gettext_lazy(
            "For their invitation. Once they open it, we go by the language that they use."
        ),
        required=False,
        widget=_LanguageSelect,
    )

    def __init__(self, person: Member, data: Any = None) -> None:
        shown = {"name": person.name, "email": person.email, "language": languages.offered(person.language)}
        super().__init__(data, initial=shown)
        choices = {"": _("The organiser’s language"), **languages.names()}
        self.fields["language"].choices = choices  # type: ignore[attr-defined]
        if person.claimed_at:
            del self.fields["language"]

    def clean_language(self) -> str | None:
        """None leaves it as it is, with any region that it has."""
        is_new = "language" in self.data and "language" in self.changed_data
        return self.cleaned_data["language"] if is_new else None


class HelperForm(forms.Form):
    helper = NameField(
        label=gettext_lazy("Your own name"),
        help_text=gettext_lazy("Everyone will see in the history that you helped."),
    )


class WordForm(forms.Form):
    word = forms.CharField(
        label=gettext_lazy("Your secret word"),
        min_length=4,
        max_length=100,
        # Not a password box, which the shared browser would offer to remember.
        widget=forms.TextInput({"autocomplete": "off", "autocapitalize": "none", "spellcheck": "false"}),
    )


class SharesForm(EditForm):
    def __init__(self, split: Split, members: Sequence[Member], data: Any = None) -> None:
        super().__init__(split.version, data, {"shown": [(m.pk, m.name, m.share) for m in members]})
        self.members = members
        complete = all(member.share for member in members)
        for member, share in zip(members, shares_of(members), strict=True):
            written = share_text(share) if complete else member.share
            self.fields[f"share_{member.pk}"] = forms.CharField(
                label=member.name,
                required=False,
                initial=written,
                widget=forms.TextInput({"placeholder": pgettext("a share that is left empty", "equal")}),
            )

    def share_fields(self) -> list[forms.BoundField]:
        return [self[f"share_{member.pk}"] for member in self.members]

    def clean(self) -> None:
        super().clean()
        typed = {member.pk: self.cleaned_data.get(f"share_{member.pk}", "") for member in self.members}
        self.shares: dict[int, str] = {}
        if not any(typed.values()):
            return
        for pk, text in typed.items():
            try:
                if not text:
                    raise ValidationError(
                        _("Give everyone a share, or leave them all empty for equal shares.")
                    )
                self.shares[pk] = str(parse_share(text))
            except ValidationError as error:
                self.add_error(f"share_{pk}", error)
        total = sum(map(Fraction, self.shares.values()), Fraction())
        if total == 100 and not any("%" in text or "/" in text for text in typed.values()):
            return  # percentages without their sign
        if total != 1 and not self.errors:
            text = _("These add up to %(total)s, not 100%%. For thirds, write 1/3 rather than 33%%.")
            raise ValidationError(text % {"total": percent(Decimal(f"{float(total * 100):.6g}"))})


class AddThingsForm(AskingForm):
    things = ThingsField(
        label=gettext_lazy("Add things"),
        help_text=gettext_lazy("One a line. For several alike, write “Chair x 4”."),
        widget=forms.Textarea({"rows": 4}),
    )


class ItemForm(EditForm):
    name = NameField(label=gettext_lazy("Name"))
    description = forms.CharField(
        label=gettext_lazy("Description (optional)"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 2}),
    )
    quantity = forms.IntegerField(label=gettext_lazy("How many"), min_value=1, max_value=MOST_COPIES)
    divisible = forms.BooleanField(
        label=gettext_lazy("It can be divided"),
        help_text=gettext_lazy("Such as money or firewood: it is handed out in hundredths."),
        required=False,
    )

    def __init__(self, item: Item, data: Any = None) -> None:
        shown = {name: getattr(item, name) for name in ("name", "description", "quantity", "divisible")}
        super().__init__(item.version, data, shown)
        self.item = item

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        others = Item.objects.filter(split_id=self.item.split_id).exclude(pk=self.item.pk)
        if name != self.item.name and name_key(name) in map(name_key, others.values_list("name", flat=True)):
            raise ValidationError(_("Another thing is already called “%(name)s”.") % {"name": name})
        return name
