"""Times of day, on either clock."""

from __future__ import annotations

import re
from collections.abc import Iterable

from splitter.text.language import gettext

from .cells import Context, Unreadable

_HALF = r" ?(?:[ap]\.? ?m\b\.?|[ap]\b|uhr|h\b)"
_CLOCK = rf"(?:noon|midday|midnight|\d\d?(?:[:.h]\d\d(?::00)?|\d\d|h)?(?:{_HALF})?)"
_TO = r"(?: ?(?:-+|~|to|until|bis|à) ?| a )"
TIMES = re.compile(rf"(?<![\d:.])({_CLOCK}){_TO}({_CLOCK})(?![\d:])", re.I)
SURE_TIME = re.compile(r"(?<![\d:])\d\d?(?:[:h]\d\d(?::00)?(?: ?[ap]\.?m\b)?| ?[ap]\.?m\b)", re.I)


class Times:
    def __init__(self, cells: Iterable[str], context: Context, literal: bool = False) -> None:
        """With `literal`, 06:30 is in the morning whatever else the cells hold."""
        self.context, self.literal = context, literal
        self.has_24_hours = bool(re.search(r"(?<![\d:./])(?:1[3-9]|2[0-3])[:h][0-5]\d", "\n".join(cells)))

    def read(self, first: str, second: str) -> tuple[str, str]:
        (start, start_half), (end, end_half) = _clock(first), _clock(second)
        if end_half and not start_half and start < 780:  # 11–12:15pm starts in the morning, 1–2:15pm does not
            start = start % 720 + (720 if start % 720 + 720 < (end or 1440) else 0)
        elif not start_half and not end_half and end < 780:
            start += 720 * self._is_afternoon(first, start)
        if not end_half and 0 < end < min(start, 780) and end + 720 - start <= 360:
            end += 720
        end = end or 1440
        if end <= start or end > 1440:
            raise Unreadable(gettext("This does not end after it starts."))
        if end - start > 720:
            raise Unreadable(gettext("This lasts more than 12 hours: check its AM and PM."))
        return hours(start), hours(end)

    def lasting(self, start: str, length: str) -> tuple[str, str]:
        match = re.fullmatch(r"(?:(\d\d?)[:h])?(\d{2,3})(?::00)? ?(?:min\w*)?|(\d) ?h(?:rs?|ours?)?", length)
        if not match:
            raise Unreadable(gettext("This is not a number of minutes."))
        begins, half = _clock(start)
        if not half:
            begins += 720 * self._is_afternoon(start, begins)
        ends = begins + int(match[1] or match[3] or 0) * 60 + int(match[2] or 0)
        if not begins < ends <= begins + 720:
            raise Unreadable(gettext("This is not a length of up to 12 hours."))
        return hours(begins), hours(min(1440, ends))

    def _is_afternoon(self, text: str, start: int) -> bool:
        """For a start that has no AM or PM."""
        reading, padded = self.context.reading, text.startswith("0")
        if not 60 <= start < 480 or (padded and self.literal):
            return False
        if start >= 420:
            if not self.has_24_hours:
                reading.note(
                    gettext("Cell %(place)s: %(time)s has no AM or PM, and was taken for the morning.")
                    % {"place": self.context.place, "time": text}
                )
            return False
        if padded and (self.has_24_hours or (len(text) == 4 and text.isdecimal() and start >= 360)):
            if start < 360:
                raise Unreadable(gettext("This is in the night by the 24-hour clock: add AM or PM."))
            return False
        say = reading.doubt if padded else reading.note  # 06:30 looks like the 24-hour clock
        say(gettext("Times from 1:00 to 6:59 with no AM or PM were taken for the afternoon."))
        return True


def are_placeholders(first: str, second: str) -> bool:
    """Systems that insist on a time are given midnight to midnight, or a minute off it."""
    return minutes_of(first) in (0, 1) and minutes_of(second) in (0, 1, 1439, 1440)


def hours(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def minutes_of(text: str) -> int:
    return _clock(text)[0]


def _clock(text: str) -> tuple[int, str]:
    """Minutes since midnight, and `a` or `p` if the text says which half of the day."""
    text = text.lower()
    if text in ("noon", "midday", "midnight"):
        return (0, "a") if text == "midnight" else (720, "p")
    if re.fullmatch(r"0[.,](?:\d|\d{3,}|[27]5)", text):  # a spreadsheet's fraction of a day
        return round(float(text.replace(",", ".")) * 1440), ""
    match = re.fullmatch(r"(\d\d??)(?:[:.h]?(\d\d)(?:[:.]00(?:\.0+)?)?)? ?(?:([ap])\.? ?m?\.?|uhr|h)?", text)
    if not match or int(match[1]) > 24 or int(match[2] or 0) > 59 or (match[3] == "a" and int(match[1]) > 12):
        raise Unreadable(gettext("This is not a time of day."))
    minutes, half = int(match[1]) * 60 + int(match[2] or 0), match[3] or ""
    return (minutes % 720 + 720 * (half == "p") if half else minutes), half
