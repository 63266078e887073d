"""Fields for pasted lists and typed numbers. Each error names the line and the cause."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from splitter.models import Item
from splitter.models.item import LARGEST_VALUE, MOST_COPIES, MOST_ITEMS, VALUE_PLACES
from splitter.text import readers
from splitter.text.lists import listing
from splitter.text.names import name_key, tidy
from splitter.text.numbers import ascii_digits, fraction, likely_mark, plain, shape

LONGEST_NAME = 200
MOST_LINES = 4 * MOST_ITEMS  # checked before any is read
TOO_LARGE = gettext_lazy("That is too large: stay below 100 billion. Only the proportions count.")
TOO_MUCH = gettext_lazy("That is too large: stay below 100 billion. Please check the zeros.")
MARKUP = re.compile(r"</?[a-zA-Z!][^<>]*>")
# Translators: follows “Line 3:”.
COLUMNS = gettext_lazy(
    "this has several columns. Paste the names alone, or import the table, which shows a preview."
)
BULLET = re.compile(r"^[-*•·]\s+")
NUMBER = r"(?P<count>[-−]?\d[\d.,]*)"
FEW = r"(?P<count>[12]?\d)"
QUANTITY_FORMS = [
    re.compile(rf"^(?P<name>.*\S)\s+\([xX×]\s?{NUMBER}\)$"),
    re.compile(rf"^(?P<name>.*[^\d\s,])[\s,]+[x×]\s?{NUMBER}$"),  # but "Rug 2 x 3" is a size
    re.compile(rf"^(?P<name>.*[^\W\d]\d+)[\s,]+[x×]\s?{FEW}$"),  # "PS5 x 2", but not "Desk W120 x 60"
    re.compile(
        rf"^(?P<name>.*(?:[^\d\s,]|[^\W\d]\d+))[\s,]+X\s{FEW}$"
    ),  # but "BMW X5" and "iPhone X 64" are names
    re.compile(rf"^{NUMBER}\s?[xX×]\s+(?P<name>\D.*)$"),
]


def parse_name(text: str) -> str:
    name = tidy(text)
    if not name:
        raise ValidationError(_("A name cannot be empty."))
    if len(name) > LONGEST_NAME:
        raise ValidationError(
            _("“%(start)s…” is longer than %(most)d characters.") % {"start": name[:30], "most": LONGEST_NAME}
        )
    if re.search(r"<[^<>\s]+@[^<>\s]+>", name):
        raise ValidationError(
            _("“%(name)s” holds an email address. Give the name alone here.") % {"name": name}
        )
    if MARKUP.search(name):
        text = _("“%(name)s” holds HTML. Write it as plain text, without %(signs)s.")
        raise ValidationError(text % {"name": name, "signs": listing("<>")})
    return name


def parse_value(text: str, is_money: bool = False) -> Decimal:
    """A typed worth, read as in a cell. Its currency or the person's locale settles `1,200` and `1.200`."""
    typed = tidy(text)
    found = shape(typed)
    if found is None and typed.isdecimal():
        raise ValidationError(TOO_MUCH if is_money else TOO_LARGE)
    if found is None or found.percent or (is_money and re.search(r"\de[-+]?\d", typed.lower())):
        raise ValidationError(
            _("“%(typed)s” is not a number. Write it like 25 or 12.50.") % {"typed": typed[:40]}
        )
    value = found.readings[0]
    if value < 0:
        raise ValidationError(
            _("%(typed)s is negative. For something you do not want, give 0.") % {"typed": typed}
        )
    if len(found.readings) > 1:
        by_currency = likely_mark(typed, is_money, comma_groups=False, point_is_decimal=False)
        meant = getattr(found, by_currency or ("comma" if readers.decimal_mark() == "," else "point"))
        if meant == value and (is_money or found.currency):  # money has no third decimal place
            raise ValidationError(
                _("%(typed)s could mean %(whole)s or %(decimal)s. Write %(whole)s if you mean the first.")
                % {"typed": typed, "whole": plain(value * 1000), "decimal": readers.as_typed(value)}
            )
        value = meant
    if value > LARGEST_VALUE:
        raise ValidationError(TOO_MUCH if is_money else TOO_LARGE)
    if value != round(value, VALUE_PLACES):
        raise ValidationError(_("Use at most %(places)d decimal places.") % {"places": VALUE_PLACES})
    return abs(round(value, VALUE_PLACES))


def parse_share(text: str) -> Fraction:
    """1/4, ¼, 25%, 33 1/3% or 0.25. No share runs to thousands, so either mark is the decimal one."""
    typed = tidy(text)
    share, found = fraction(typed.replace(",", ".")), shape(typed)
    if found and not found.currency and 0 <= found.readings[0] < 10**6:
        share = Fraction(round(found.readings[0], 12))
    if share is None:
        raise ValidationError(
            _("“%(typed)s” is not a share. Write it like 1/4 or 25%%.") % {"typed": typed[:40]}
        )
    if not share:
        raise ValidationError(_("A share must be more than 0. Remove someone who is to receive nothing."))
    return share / 100 if ascii_digits(typed).endswith("%") else share


class NameField(forms.CharField):
    def __init__(self, max_length: int = LONGEST_NAME, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)

    def to_python(self, value: Any) -> str:
        text = tidy(super().to_python(value) or "")
        return parse_name(text) if text else ""


class ListField(forms.Field):
    """One entry a line. A line that looks like a list of its own is put to the user by `AskingForm`."""

    widget = forms.Textarea(attrs={"rows": 6})
    separator: re.Pattern[str]
    reading = ""  # the answer: such a line is "one", or "several"
    doubtful: Collection[str] = ()  # those lines

    def parts(self, line: str) -> list[str]:
        return [part.strip() for part in self.separator.split(line) if tidy(part)]

    def _lines(self, text: str) -> Iterator[tuple[int, str]]:
        lines = [
            (n, BULLET.sub("", line.strip())) for n, line in enumerate(text.splitlines(), 1) if tidy(line)
        ]
        alone = len(lines) == 1
        lists = [line for _, line in lines if "\t" not in line and self._is_list(line, alone)]
        if lists:  # where one line is a list, another with a comma may be too
            self.doubtful = dict.fromkeys(
                line for _, line in lines if "\t" not in line and self._is_list(line, alone=True)
            )
        for number, line in lines:
            is_several = self.reading == "several" and line in self.doubtful
            yield from ((number, part) for part in (self.parts(line) if is_several else [line]))

    def _is_list(self, line: str, alone: bool) -> bool:
        """Among other lines, one comma is as in "Clock, French" or "Li, Wei"."""
        return len(self.parts(line)) > (1 if alone else 2)

    def _parse(self, line: str) -> Any:
        raise NotImplementedError

    def _repeat(self, name: str) -> str:
        raise NotImplementedError

    def to_python(self, value: Any) -> list[Any]:
        if (value or "").count("\n") > MOST_LINES:
            raise ValidationError(
                _("That is more than %(most)s lines.") % {"most": readers.number(MOST_LINES)}
            )
        found, errors, seen = [], [], set()
        for number, line in self._lines(value or ""):
            try:
                # A second column may be a quantity or a price, and only the import asks which.
                if "\t" in line:
                    raise ValidationError(COLUMNS, "columns")
                entry = self._parse(line)
                if name_key(str(entry)) in seen:
                    raise ValidationError(self._repeat(str(entry)))
            except ValidationError as error:
                text = _("Line %(number)d: %(fault)s") % {"number": number, "fault": error.messages[0]}
                errors.append(ValidationError(text, getattr(error, "code", None)))
            else:
                seen.add(name_key(str(entry)))
                found.append(entry)
        if errors:
            raise ValidationError(errors[: 1 if errors[0].code == "columns" else 10])
        return found


class NamesField(ListField):
    separator = re.compile(r"[,;\t]\s*(?:and\s|&)?|\s(?:and|&)\s")

    def __init__(self, is_whole_group: bool = True, **options: Any) -> None:
        super().__init__(**options)
        self.is_whole_group = is_whole_group

    def parts(self, line: str) -> list[str]:
        """Only the reader's own “and” counts besides ours: to anyone else, “Ortega y Gasset” is one name."""
        # Translators: what is typed between names, in small letters. Give every form, with spaces: “y e”.
        words = "|".join(map(re.escape, pgettext("typed between names", "and").split()))
        return super().parts(re.sub(rf"(?<=[\s,;])(?:{words})(?=\s)", "&", line))

    def _lines(self, text: str) -> Iterator[tuple[int, str]]:
        if self.is_whole_group and len(lines := text.strip().splitlines()) == 1:  # one person is no group
            return ((1, name) for name in self.parts(BULLET.sub("", lines[0])))
        return super()._lines(text)

    def _is_list(self, line: str, alone: bool) -> bool:
        return super()._is_list(line, alone) or (len(self.parts(line)) > 1 and "," not in line)

    def _parse(self, line: str) -> str:
        return parse_name(line)

    def _repeat(self, name: str) -> str:
        return _("“%(name)s” is listed twice. Add an initial to tell the two apart.") % {"name": name}


class ThingsField(ListField):
    """One thing a line, as unsaved items."""

    separator = re.compile(r";|(?<!\d),(?!\s*[xX×]\s?\d)|(?<=\d),(?=\s)(?!\s*[xX×]\s?\d)")

    def _is_list(self, line: str, alone: bool) -> bool:
        parts = self.parts(line)
        return super()._is_list(line, alone) and not (len(parts) == 2 and parts[1][0].islower())

    def _parse(self, line: str) -> Item:
        match = next(filter(None, (form.match(line) for form in QUANTITY_FORMS if len(line) < 500)), None)
        if match is None:
            return Item(name=parse_name(line))
        name, count = parse_name(match["name"]), match["count"]
        if not (count.isdecimal() and 1 <= int(count) <= MOST_COPIES):
            # Translators: follows “Line 3:”.
            text = _("the quantity of “%(name)s” is %(typed)s, not a whole number from 1 to %(most)d.")
            raise ValidationError(text % {"name": name, "typed": count[:20], "most": MOST_COPIES})
        return Item(name=name, quantity=int(count))

    def _repeat(self, name: str) -> str:
        # Translators: keep the “x 2”, which is how a quantity is typed.
        text = _("“%(name)s” is listed twice. Write “%(name)s x 2” if they are alike, or name them apart.")
        return text % {"name": name}

    def validate(self, value: list[Item]) -> None:
        super().validate(value)
        if len(value) > MOST_ITEMS:
            text = _("That is %(count)s things; a split holds at most %(most)s.")
            raise ValidationError(
                text % {"count": readers.number(len(value)), "most": readers.number(MOST_ITEMS)}
            )
