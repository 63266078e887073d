"""Forms that notice what changed behind them, and forms that ask rather than guess."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from splitter.core.seen import Seen, digest_of
from splitter.text.lists import listing
from splitter.text.names import name_key, quoted

from .fields import ListField


class EditForm(forms.Form):
    """Refused if the values that it was drawn with have changed. After that warning, it goes through."""

    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, version: int, data: Any, initial: dict[str, Any]) -> None:
        self.stamp = {"version": version, "seen": digest_of(initial)}
        self.is_new = not initial
        super().__init__(None if data is None else data.copy(), initial=initial | self.stamp)

    def clean(self) -> None:
        seen = Seen(self.cleaned_data.pop("version", None) or 0, self.cleaned_data.pop("seen", ""))
        if not self.is_new and seen.is_stale(self.initial["version"], self.initial["seen"]):
            for name, value in self.stamp.items():
                self.data[name] = value  # type: ignore[index]
            raise ValidationError(
                _("This changed after the page was opened, so nothing was saved. Save again to overwrite it.")
            )


class AskingForm(forms.Form):
    """Grows a question below a field whose text could mean two things."""

    def full_clean(self) -> None:
        lists = {name: field for name, field in self.fields.items() if isinstance(field, ListField)}
        for name, field in lists.items():
            field.reading = self.data.get(f"{name}_are", "")
        super().full_clean()
        for name, field in lists.items():
            if field.doubtful:
                parts = listing(quoted(part) for line in field.doubtful for part in field.parts(line))
                choices = [
                    ("several", _("Several: %(parts)s") % {"parts": parts}),
                    ("one", _("Each line is one")),
                ]
                question = _("Is “%(line)s” one, or several?") % {"line": next(iter(field.doubtful))[:200]}
                self._ask(name, f"{name}_are", question, choices)

    def who_among(self, field: str, own: str, names: Sequence[str]) -> str:
        """The listed name that is the organiser's `own`, or nothing if she is not listed."""
        words = set(name_key(own).split())
        alike = [
            name for name in names if words <= (theirs := set(name_key(name).split())) or theirs <= words
        ]
        if same := [name for name in alike if name_key(name) == name_key(own)]:
            return same[0]
        if not alike:
            return ""
        choices = [(name, _("Yes, I am %(name)s") % {"name": name}) for name in alike]
        choices.append(("-", _("No, add me as %(name)s") % {"name": own}))
        answer = self._ask(field, "listed_as", _("Are you on the list already?"), choices)
        return answer if answer in alike else ""

    def _ask(self, after: str, name: str, question: str, choices: list[tuple[str, str]]) -> str:
        order = list(self.fields)
        self.fields[name] = forms.ChoiceField(label=question, choices=choices, widget=forms.RadioSelect)
        self.order_fields([*order[: order.index(after) + 1], name])
        answer = self.data.get(name, "")
        if answer not in dict(choices):
            self.add_error(name, _("Nothing is saved yet. Please answer this, and send the form again."))
        return answer
