"""Exact numbers, to and from JSON. Sizes are checked before anything is expanded."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from math import gcd, lcm, log
from typing import Any

import numpy as np

from .errors import InputError

MOST_DIGITS = 30  # on each side of the decimal point
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|[+-]?(nan|inf|infinity)", re.ASCII | re.I)


def shown(thing: object) -> str:
    """A short form of a bad input, safe to put in a message."""
    if isinstance(thing, list | tuple | dict):
        return "an object" if isinstance(thing, dict) else "a list"
    if thing is None or isinstance(thing, bool):
        return json.dumps(thing)
    if isinstance(thing, int | Fraction):
        text = fraction_text(Fraction(thing))
    else:
        text = str(thing) if isinstance(thing, Decimal | np.generic) else repr(thing)
    return text if len(text) <= 40 else text[:37] + "..."


def exact(number: object, place: str, digits: int = MOST_DIGITS) -> Fraction:
    """Read a number. A float stands for the decimal that it prints as, so 0.1 is one tenth."""
    if isinstance(number, str) and number.count("/") == 1 and all(map(_looks_numeric, number.split("/"))):
        top, bottom = (exact(part, place, digits) for part in number.split("/"))
        if not bottom:
            raise InputError(f"{place}: {shown(number)} divides by zero")
        return top / bottom
    if isinstance(number, float | np.floating | str) and _looks_numeric(str(number)):
        number = _decimal(str(number).strip(), place)
    if isinstance(number, Decimal):
        return _from_decimal(number, place, digits)
    if isinstance(number, bool) or not isinstance(number, int | np.integer | Fraction):
        raise InputError(f"{place}: {shown(number)} is not a number")
    value = Fraction(int(number)) if isinstance(number, np.integer) else Fraction(number)
    if abs(value.numerator).bit_length() > 3 * digits and abs(value) >= 10**digits:
        raise InputError(f"{place}: {shown(number)} is too large; the limit is {digits} digits")
    if value.denominator.bit_length() > 3 * digits and value.denominator > 10**digits:
        raise InputError(f"{place}: {shown(number)} is too fine; the limit is {digits} decimal places")
    return value


def _looks_numeric(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text.strip()))


def _decimal(text: str, place: str = "JSON") -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise InputError(f"{place}: the exponent of {shown(text)} is too large") from None


def _from_decimal(number: Decimal, place: str, digits: int) -> Fraction:
    if not number.is_finite():
        raise InputError(f"{place}: {number} is not a finite number")
    if not number:
        return Fraction(0)
    if number.adjusted() >= digits:
        raise InputError(f"{place}: {shown(number)} is too large; the limit is {digits} digits")
    sign, figures, exponent = number.as_tuple()
    excess = -int(exponent) - digits
    if excess > 0:
        if any(figures[-excess:]):
            raise InputError(f"{place}: {shown(number)} is too fine; the limit is {digits} decimal places")
        number = Decimal((sign, figures[:-excess], -digits))
    return Fraction(number)


def whole_number(number: object, place: str, least: int, most: int) -> int:
    value = number if type(number) is int else exact(number, place)
    if value.denominator != 1:
        raise InputError(f"{place}: {shown(number)} is not a whole number")
    if not least <= value <= most:
        raise InputError(f"{place}: {shown(number)} is not between {least:,} and {most:,}")
    return int(value)


def coprime(numbers: Iterable[Fraction | int]) -> tuple[list[int], Fraction]:
    """The smallest whole numbers in the same proportions, and what one of them is worth."""
    numbers = list(numbers)
    scale = lcm(*{number.denominator for number in numbers})
    whole = [number.numerator * (scale // number.denominator) for number in numbers]
    common = gcd(*whole) or 1
    return [number // common for number in whole], Fraction(common, scale)


def check_denominators(numbers: list[Any], place: str) -> None:
    scale = 1
    for denominator in {number.denominator for number in numbers}:
        scale = lcm(scale, denominator)
        if scale > 10 ** (2 * MOST_DIGITS):
            raise InputError(f"{place}: the common denominator has more than {2 * MOST_DIGITS} digits")


def ln(number: Fraction | int) -> float:
    """The logarithm of a positive number, however far outside a float's range."""
    return log(number.numerator) - log(number.denominator)


def fraction_text(number: Fraction) -> str:
    # Through Decimal, because str() refuses an integer of more than 4,300 digits.
    top, bottom = Decimal(number.numerator), Decimal(number.denominator)
    return str(top) if bottom == 1 else f"{top}/{bottom}"


def number_text(number: Fraction | int) -> str:
    """As a decimal where one is exact, otherwise as a fraction."""
    for places in range(2 * MOST_DIGITS + 1):
        if 10**places % number.denominator == 0:
            sign, figures, _ = Decimal(int(number * 10**places)).as_tuple()
            return format(Decimal((sign, figures, -places)), "f")
    return fraction_text(Fraction(number))


def json_number(number: Fraction | int) -> int | str:
    return int(number) if number.denominator == 1 else number_text(number)


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"the key {shown(key)} is given twice")
        data[key] = value
    return data


def json_object(source: str | bytes | dict[str, Any], what: str) -> dict[str, Any]:
    """Parse a JSON object, keeping decimals exact. A dict passes through."""
    data: object = source
    if isinstance(source, str | bytes):
        try:
            text = source.removeprefix("\ufeff") if isinstance(source, str) else source
            data = json.loads(
                text, parse_float=_decimal, parse_constant=Decimal, object_pairs_hook=_no_repeats
            )
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            ahead = error.doc[error.pos : error.pos + 20].strip()
            found = repr(ahead) if ahead else "the end of the file"
            raise InputError(f"{place}: the {what} is not valid JSON ({error.msg}; found {found})") from None
        except UnicodeDecodeError:
            raise InputError(f"the {what} is not UTF-8 text") from None
        except RecursionError:
            raise InputError(f"the {what} is nested too deeply") from None
        except InputError:
            raise
        except ValueError:
            raise InputError(f"the {what} holds a number with too many digits") from None
    if not isinstance(data, dict):
        raise InputError(f"the {what} must be a JSON object, not {shown(data)}")
    return data


def as_list(thing: object, place: str, length: int | None = None, of: str = "") -> list[Any]:
    if isinstance(thing, np.ndarray) and thing.ndim:
        thing = thing.tolist()
    if not isinstance(thing, list | tuple | range):
        raise InputError(f"{place}: expected a list, found {shown(thing)}")
    if length is not None and len(thing) != length:
        raise InputError(f"{place}: has {len(thing):,} entries for {length:,} {of}")
    return list(thing)
