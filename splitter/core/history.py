"""The history that every member sees. It is stored as codes with parameters, and put into words when shown.

A parameter is text, a number, a list, another code (`phrase`), a `time`, an `amount`, a `share`, a `part`
or a `figure`, which is a number that may have decimals.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.utils import timezone

from splitter.models import Event, Split
from splitter.text.dates import moment
from splitter.text.lists import listing
from splitter.text.money import format_money
from splitter.text.readers import number, part_text, share_text

from .sentences import SENTENCES

LONGEST_LIST = 1_500  # characters; the printed record shows that much of an event whole
NEWS = ("reopening.declined", "reopening.dropped", "debts.unseen")

Phrase = dict[str, Any]
_by: ContextVar[str] = ContextVar("by", default="")


@contextmanager
def done_by(name: str) -> Iterator[None]:
    """Whatever is recorded meanwhile came through the organiser's link with that name."""
    token = _by.set(name)
    try:
        yield
    finally:
        _by.reset(token)


def phrase(code: str, /, **params: Any) -> Phrase:
    return {"code": code, "params": params}


def time(when: datetime, zone: str) -> Phrase:
    return {"time": when.isoformat(), "zone": zone}


def amount(worth: Decimal, currency: str) -> Phrase:
    return {"amount": str(worth), "currency": currency}


def figure(value: Decimal | int) -> Phrase:
    return {"figure": str(value)}


def share(some: Fraction) -> Phrase:
    return {"share": str(some)}


def part(some: Fraction) -> Phrase:
    return {"part": str(some)}


def record(split: Split, code: str, who: str = "", /, **params: Any) -> None:
    """A member's name goes in `who` and in no parameter, so that an anonymous split can hide it."""
    _store(split, code, [(who, params)])


def record_each(split: Split, code: str, names: Sequence[str]) -> None:
    """Where members see no names, hundreds of lines would say no more than one with their number."""
    if split.kind.anonymous and len(names) > 1 and f"{code}.many" in SENTENCES:
        record(split, f"{code}.many", count=len(names))
    else:
        _store(split, code, [(name, {}) for name in names])


def record_list(split: Split, code: str, parts: Sequence[Phrase], /, **params: Any) -> None:
    """Over as many events as it takes: a list cut short could hide the ring."""
    batches: list[list[Phrase]] = []
    length = LONGEST_LIST
    for one in parts:
        length += (size := len(shown(one)) + 2)
        if length > LONGEST_LIST:
            batches.append([])
            length = size
        batches[-1].append(one)
    _store(split, code, [("", {"parts": batch, **params}) for batch in batches])


def worded(split: Split, code: str) -> str:
    """The code of this kind's own sentence, where the general one would not be true of it."""
    own = f"{code}.{split.kind.wording}"
    return own if split.kind.wording and own in SENTENCES else code


def touch(split: Split) -> None:
    Split.objects.filter(pk=split.pk).update(active_at=timezone.now())


def in_words(event: Event, who: str | None = None) -> str:
    """`who` stands in for the member's name."""
    who = event.who if who is None or not event.who else who
    said = say(event.code, {**event.params, "who": who}) if event.code else f"{who} {event.text}".strip()
    return say("done_by", {"said": said, "name": event.by}) if event.by else said


def say(code: str, params: Mapping[str, Any] | None = None) -> str:
    """Release 1.0.0 stored sentences where codes now stand, and those are shown as they are."""
    if code not in SENTENCES:
        return code
    values = {name: shown(value) for name, value in (params or {}).items()}
    return SENTENCES[code] % {**values, "number": (params or {}).get("count")}


def shown(value: Any) -> str:
    """A parameter, for the present reader."""
    match value:
        case {"code": code, "params": params}:
            return say(code, params)
        case {"time": when, "zone": zone}:
            return moment(datetime.fromisoformat(when), zone)
        case {"amount": worth, "currency": currency}:
            return format_money(Decimal(worth), currency)
        case {"figure": digits}:
            return number(Decimal(digits))
        case {"share": some}:
            return share_text(Fraction(some))
        case {"part": some}:
            return part_text(Fraction(some))
        case list():
            return listing(map(shown, value), most=len(value))
        case int():
            return number(value)
    return value


def _store(split: Split, code: str, rows: Sequence[tuple[str, dict[str, Any]]]) -> None:
    assert code in SENTENCES, code
    own = worded(split, code)
    Event.objects.bulk_create(
        Event(split=split, code=own, by=_by.get(), who=who, params=params) for who, params in rows
    )
    if rows:
        Split.objects.filter(pk=split.pk).update(active_at=timezone.now(), has_news=code in NEWS)
