"""The two forms of an import. The preview carries the table itself, so nothing is stored before the end."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.functional import Promise
from django.utils.translation import gettext, gettext_lazy, pgettext_lazy

from splitter.importing import LIMITS, Wishes
from splitter.tables import Options, TableError, parse_scale
from splitter.tables.formats.encodings import LEGACY
from splitter.tables.scales import label_key
from splitter.text import readers
from splitter.text.readers import as_typed
from splitter.web.forms.fields import parse_value

Words = str | Promise
ALL = ("items", "people", "values", "timetable", "choices")
# Each answer that can be changed later: its label, the kinds of table that it is for, and its choices.
SETTINGS: dict[str, tuple[Words, tuple[str, ...], Mapping[str, Words]]] = {
    "rows": (
        # Translators: an “import setting” is the label of a menu, or one of its entries, which completes it.
        pgettext_lazy("import setting", "Each row is"),
        ("values",),
        {
            "people": pgettext_lazy("import setting", "A person"),
            "items": pgettext_lazy("import setting", "An item"),
        },
    ),
    "new_items": (
        pgettext_lazy("import setting", "Things that this split lacks"),
        ("values",),
        {
            "add": pgettext_lazy("import setting", "Add them"),
            "leave": pgettext_lazy("import setting", "Leave them out"),
        },
    ),
    "new_people": (
        pgettext_lazy("import setting", "People that this split lacks"),
        ("values",),
        {
            "add": pgettext_lazy("import setting", "Add them"),
            "leave": pgettext_lazy("import setting", "Leave them out"),
        },
    ),
    "answers": (
        pgettext_lazy("import setting", "The answers are"),
        ("values",),
        {
            "ranks": pgettext_lazy("import setting", "Ranks: 1 is the best"),
            "values": pgettext_lazy("import setting", "Values: more is better"),
        },
    ),
    "best": (
        pgettext_lazy("import setting", "In a list in one cell, the best comes"),
        ("values",),
        {"first": pgettext_lazy("import setting", "First"), "last": pgettext_lazy("import setting", "Last")},
    ),
    "blanks": (
        pgettext_lazy("import setting", "A blank where a value was imported before"),
        ("values",),
        {
            "keep": pgettext_lazy("import setting", "Keeps it"),
            "zero": pgettext_lazy("import setting", "Makes it 0"),
        },
    ),
    "repeats": (
        pgettext_lazy("import setting", "Rows with one name"),
        ("values", "timetable"),
        {
            "merge": pgettext_lazy("import setting", "Are one"),
            "keep": pgettext_lazy("import setting", "Stay apart"),
        },
    ),
    "appraisal": (
        pgettext_lazy("import setting", "An amount is"),
        ("items", "values"),
        {
            "each": pgettext_lazy("import setting", "Of one copy"),
            "line": pgettext_lazy("import setting", "Of all the copies"),
        },
    ),
    "unit": (
        pgettext_lazy("import setting", "Appraisals are"),
        ("items",),
        {
            "1": pgettext_lazy("import setting", "As they stand"),
            "1000": pgettext_lazy("import setting", "In thousands"),
        },
    ),
    "currency": (
        pgettext_lazy("import setting", "Amounts in another currency"),
        ("items",),
        {
            "as_is": pgettext_lazy("import setting", "Are taken as they stand"),
            "switch": pgettext_lazy("import setting", "Change the split's currency"),
        },
    ),
    "zeros": (
        pgettext_lazy("import setting", "A quantity of 0"),
        ("items",),
        {
            "leave": pgettext_lazy("import setting", "Leaves the row out"),
            "one": pgettext_lazy("import setting", "Counts as 1"),
        },
    ),
    "moved": (
        pgettext_lazy("import setting", "A known name in another room"),
        ("items",),
        {
            "same": pgettext_lazy("import setting", "Is the same thing"),
            "new": pgettext_lazy("import setting", "Is a new thing"),
        },
    ),
    "dates": (
        pgettext_lazy("import setting", "01/09/2026 is"),
        ("timetable", "values"),
        {
            "dmy": pgettext_lazy("import setting", "1 September"),
            "mdy": pgettext_lazy("import setting", "January 9"),
        },
    ),
    "year": (
        pgettext_lazy("import setting", "Dates with no year start in"),
        ("timetable",),
        {str(n): str(n) for n in range(2020, 2060)},
    ),
    "dash": (
        pgettext_lazy("import setting", "Tue-Thu is"),
        ("timetable",),
        {
            "and": pgettext_lazy("import setting", "Two days"),
            "to": pgettext_lazy("import setting", "Three days"),
        },
    ),
    "su": (
        pgettext_lazy("import setting", "SU is"),
        ("timetable",),
        {
            "sunday": pgettext_lazy("import setting", "Sunday"),
            "weekend": pgettext_lazy("import setting", "Saturday and Sunday"),
        },
    ),
    "decimal": (
        pgettext_lazy("import setting", "Decimal mark"),
        ALL,
        {
            "point": pgettext_lazy("import setting", "Point: 1,234.5"),
            "comma": pgettext_lazy("import setting", "Comma: 1.234,5"),
            "either": pgettext_lazy("import setting", "Either"),
        },
    ),
    "separator": (
        pgettext_lazy("import setting", "Cells are parted by"),
        ALL,
        {
            "comma": pgettext_lazy("import setting", "Commas"),
            "semicolon": pgettext_lazy("import setting", "Semicolons"),
            "tab": pgettext_lazy("import setting", "Tabs"),
            "pipe": pgettext_lazy("import setting", "Bars"),
            "none": pgettext_lazy("import setting", "Nothing"),
        },
    ),
    "encoding": (
        pgettext_lazy("import setting", "Alphabet"),
        ALL,
        {
            "utf-8": pgettext_lazy("import setting", "Unicode"),
            **{code: gettext_lazy(name) for code, name in LEGACY.items()},
        },
    ),
}
# Those that are typed: a label, and the kinds of table.
TYPED: dict[str, tuple[Words, tuple[str, ...]]] = {
    "seats": (pgettext_lazy("import setting", "Seats, where the table gives none"), ("timetable",)),
    "week_one": (pgettext_lazy("import setting", "A day in week 1, such as 2026-09-21"), ("timetable",)),
    "grid": (pgettext_lazy("import setting", "The question that holds the ratings"), ("values",)),
    "last_row": (pgettext_lazy("import setting", "The table's last row"), ALL),
}
_WISHES = ("new_items", "new_people", "moved", "blanks", "zeros", "currency")
_UPLOAD = forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods"})


def content_of(upload: UploadedFile) -> bytes:
    if (upload.size or 0) > LIMITS.bytes:
        raise ValidationError(
            gettext("This file is larger than %(most)s MB, which is the limit.")
            % {"most": LIMITS.bytes // 10**6}
        )
    return upload.read()


class SourceForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Choose a file"),
        required=False,
        widget=_UPLOAD,
    )
    text = forms.CharField(
        label=gettext_lazy("Or paste it here"),
        help_text=gettext_lazy("Copy the cells from your spreadsheet, with their headers."),
        required=False,
        strip=False,  # a leading tab is an empty corner
        max_length=LIMITS.bytes // 4,
        widget=forms.Textarea(attrs={"rows": 6, "wrap": "off", "spellcheck": "false"}),
    )
    key_file = forms.FileField(
        label=gettext_lazy("Column key, if the headers are codes"),
        help_text=gettext_lazy("A second file, with a header such as Q7_1 and its meaning on each line."),
        required=False,
        widget=_UPLOAD,
    )

    def __init__(self, kind: str, *data: Any) -> None:
        super().__init__(*data)
        self.fields["file"].help_text = gettext(
            "A workbook, CSV or text, up to %(size)s MB and %(rows)s rows."
        ) % {"size": LIMITS.bytes // 10**6, "rows": readers.number(LIMITS.rows)}
        if kind != "values":
            del self.fields["key_file"]

    def clean_file(self) -> bytes | None:
        return self.cleaned_data["file"] and content_of(self.cleaned_data["file"])

    def clean_key_file(self) -> bytes | None:
        return self.cleaned_data["key_file"] and content_of(self.cleaned_data["key_file"])

    def clean(self) -> None:
        given = [self.cleaned_data.get("file"), self.cleaned_data.get("text", "").strip()]
        if not self.errors and not any(given):
            raise ValidationError(gettext("Choose a file, or paste a table."))
        if all(given):
            raise ValidationError(gettext("Give either a file or pasted text, not both."))

    def answers(self) -> PreviewAnswers:
        answers = PreviewAnswers(QueryDict())
        answers.table = self.cleaned_data["file"] or self.cleaned_data["text"].encode("utf-8-sig")
        answers.key = self.cleaned_data.get("key_file") or b""
        answers.file_name = str(self.files.get("file", ""))
        return answers


class PreviewAnswers:
    """What the preview posts back. Its fields depend on the table, so this is not a Django form."""

    def __init__(self, data: QueryDict, key_file: UploadedFile | None = None) -> None:
        self.errors: list[str] = []
        self.table, self.key = _decoded(data.get("table", "")), _decoded(data.get("key", ""))
        self.file_name = data.get("file_name", "")[:200]
        self.settings = {
            name: data.get(name, "") for name in (*SETTINGS, *TYPED, "sheet", "term", "header", "cap")
        }
        self.roles = {name: role for name, role in _prefixed(data, "role-") if role}  # by column's letter
        self.without = data.getlist("without")  # roles that no column has
        self.rows = {mark: _row_numbers(data.getlist(mark)) for mark in ("skip", "keep", "heading")}
        self.only = dict(text.partition("=")[::2] for text in data.getlist("only"))  # by column, as @C
        self.same = {name: chosen for name, chosen in _prefixed(data, "same-") if chosen}
        self.worth = dict(zip(data.getlist("label"), data.getlist("worth"), strict=False))
        for answer in (
            answer for name in data if name.startswith("answer-") for answer in data.getlist(name)
        ):
            self._take(*answer.partition(":")[::2])
        for option, typed in _prefixed(data, "typed-"):
            self._take(option, typed.strip())
        if data.get("basis", self.basis) != self.basis:  # other cells, so the same letters mean other things
            self.roles, self.without, self.only = {}, [], {}
            self.rows = {mark: set() for mark in self.rows}
        try:
            self.key = content_of(key_file) if key_file else b"" if "drop_key" in data else self.key
        except ValidationError as error:
            self.errors += error.messages
        self._clean()

    @property
    def basis(self) -> str:
        return "|".join(self.settings[name] for name in ("sheet", "rows", "separator"))

    def carried(self) -> dict[str, str]:
        encoded = {name: base64.b64encode(getattr(self, name)).decode() for name in ("table", "key")}
        return encoded | {"file_name": self.file_name, "basis": self.basis}

    def options(self) -> Options:
        answers: dict[str, Any] = {n: v for n, v in self.settings.items() if n not in (*_WISHES, "cap")}
        chosen = [(role, f"@{letter}") for letter, role in self.roles.items()]
        return Options(
            **answers,
            scale=self.scale,
            columns=chosen + [(role, "") for role in self.without],
            skip=frozenset(self.rows["skip"]),
            keep=frozenset(self.rows["keep"]),
            headings=frozenset(self.rows["heading"]),
            only=list(self.only.items()),
            key=self.key or None,
        )

    def wishes(self) -> Wishes:
        cap = self.settings["cap"]
        said: dict[str, Any] = {name: self.settings[name] for name in _WISHES}
        return Wishes(**said, cap=int(cap) if cap else None, same=self.same)

    def _take(self, option: str, value: str) -> None:
        if option == "column":
            role, _, letter = value.partition("=")
            if letter:
                self.roles[letter.removeprefix("@")] = role
            else:
                self.without.append(role)
        elif option == "row":
            mark, _, number = value.partition("=")
            self.rows.get(mark, set()).update(_row_numbers([number]))
        elif option == "only":
            self.only |= dict([value.partition("=")[::2]])
        elif option == "scale":
            try:
                suggested = {label: as_typed(worth) for label, worth in parse_scale(value).items()}
            except TableError as error:
                self.errors.append(str(error))
            else:
                self.worth = suggested | {label: text for label, text in self.worth.items() if text.strip()}
        elif option in self.settings:
            self.settings[option] = value

    def _clean(self) -> None:
        for name, (_, _, choices) in SETTINGS.items():
            if self.settings[name] not in choices:
                self.settings[name] = ""
        for name, refusal in (
            ("header", gettext("The header's row must be a whole number, not “%(typed)s”.")),
            ("last_row", gettext("The last row must be a whole number, not “%(typed)s”.")),
            ("cap", gettext("The greatest load must be a whole number, not “%(typed)s”.")),
        ):
            self.settings[name] = text = self.settings[name].strip()
            if not re.fullmatch("[0-9]{0,6}", text):
                self.errors.append(refusal % {"typed": text[:20]})
                self.settings[name] = ""
        self.scale: dict[str, Decimal] = {}
        for label, text in self.worth.items():
            try:
                self.scale |= {label_key(label): parse_value(text)} if text.strip() else {}
            except ValidationError as error:
                self.errors.append(
                    gettext("The value of “%(answer)s”: %(error)s")
                    % {"answer": label[:60], "error": error.messages[0]}
                )


def _row_numbers(texts: list[str]) -> set[int]:
    return {int(text) for text in texts if re.fullmatch("[0-9]{1,6}", text)}


def _prefixed(data: QueryDict, prefix: str) -> Iterator[tuple[str, str]]:
    return ((name.removeprefix(prefix), data.get(name, "")) for name in data if name.startswith(prefix))


def _decoded(text: str) -> bytes:
    try:
        return base64.b64decode(text, validate=True)
    except ValueError:
        return b""
