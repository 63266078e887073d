"""The rating page's fields: `v<item>` is the answer, and `s<item>` is "<version seen>:<answer shown>"."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.http import QueryDict

from splitter.actions.ratings import Answer

from .fields import parse_value


@dataclass
class Answers:
    valid: list[Answer] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    typed: dict[int, str] = field(default_factory=dict)


def read_answers(data: QueryDict) -> Answers:
    """Only what the member changed, so that an old tab cannot undo what they did in a newer one."""
    answers = Answers()
    for name in data:
        if not re.fullmatch(r"v[0-9]{1,15}", name):
            continue
        item, text = int(name[1:]), data.get(name, "").strip()
        seen, _, shown = data.get(f"s{item}", "").partition(":")
        if text == shown:
            continue
        answers.typed[item] = text
        try:
            if not re.fullmatch("[0-9]{1,9}", seen):
                raise ValidationError("This page is out of date. Reload it and rate this again.")
            if not text:
                raise ValidationError(f"This stays at {shown} until you give another number, or 0.")
            answers.valid.append(Answer(item, int(seen), parse_value(text)))
        except ValidationError as error:
            answers.errors[item] = error.messages[0]
    return answers
