"""The rating page's fields: `v<item>` is the answer, and `s<item>` is "<version seen>:<answer shown>".

`unit` is the scale that its buttons were drawn to, and `drawn` the time of the last rating that it showed.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from datetime import UTC, datetime

from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _

from splitter.core.ratings import Answer, saved_since
from splitter.core.scale import nearest_button
from splitter.models import Member
from splitter.text.numbers import plain
from splitter.text.readers import as_typed

from .fields import parse_value


@dataclass
class Answers:
    valid: list[Answer] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    typed: dict[int, str] = field(default_factory=dict)
    on_page: list[int] = field(default_factory=list)


def read_answers(data: QueryDict, member: Member) -> Answers:
    """Only what the member changed, so that an old tab cannot undo what they did in a newer one."""
    answers = Answers(on_page=[int(name[1:]) for name in data if re.fullmatch(r"s[0-9]{1,15}", name)])
    unit = data.get("unit", "")
    outgrown = unit.isdecimal() and len(unit) < 16 and int(unit) < member.unit
    for name in data:
        if not re.fullmatch(r"v[0-9]{1,15}", name):
            continue
        item, text = int(name[1:]), data.get(name, "").strip()
        seen, _colon, shown = data.get(f"s{item}", "").partition(":")
        if text == shown:
            continue
        answers.typed[item] = text
        try:
            if outgrown or not re.fullmatch("[0-9]{1,9}", seen):
                raise ValidationError(_("This page is out of date. Reload it and rate this again."))
            if not text:
                raise ValidationError(
                    _("This stays at %(value)s until you give another number, or 0.") % {"value": shown}
                )
            answers.valid.append(Answer(item, int(seen), parse_value(text)))
        except ValidationError as error:
            answers.errors[item] = error.messages[0]
    _hold_back_older(answers, data.get("drawn", ""), member)
    return answers


def _hold_back_older(answers: Answers, drawn: str, member: Member) -> None:
    """A page that Back brings up still holds the answers that were sent from it the first time."""
    try:
        newer = saved_since(member, answers.valid, datetime.fromisoformat(drawn).astimezone(UTC))
    except (ValueError, OverflowError):
        return
    answers.valid = [answer for answer in answers.valid if answer.item_id not in newer]
    for item, value in newer.items():
        answers.typed[item] = as_typed(value) if member.exact else plain(nearest_button(value, member.unit))
        answers.errors[item] = _("You changed this on a later page, and we kept that newer answer.")
