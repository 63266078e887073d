"""Days of the week. What `M` or `SU` means depends on how the rest of the file writes its days."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from splitter.tables.cells import words
from splitter.tables.meetings import DAYS, days_in_words
from splitter.tables.reading import quote
from splitter.text.language import gettext, pgettext
from splitter.text.lists import listing

from .cells import Context, Unreadable


def _names(*by_day: str) -> dict[str, int]:
    return {word: index for index, listed in enumerate(by_day) for word in listed.split()}


_GERMANIC = _names(
    "m mo mon monday mondays montag montags maandag",
    "t tu tue tues tuesday tuesdays di dienstag dienstags dinsdag",
    "w we wed weds wednesday wednesdays mi mittwoch mittwochs woensdag",
    "r h th thu thur thurs thursday thursdays do donnerstag donnerstags donderdag",
    "f fr fri friday fridays freitag freitags vrijdag",
    "s sa sat saturday saturdays samstag samstags sonnabend zaterdag",
    "u su sun sunday sundays so sonntag sonntags zondag",
)
_ROMANCE_WORDS = _names(
    "lun lundi lundis lunes lunedi",
    "mar mardi mardis martes martedi",
    "mer mercredi mercredis mie miercoles mercoledi",
    "jeu jeudi jeudis jue jueves gio giovedi",
    "ven vendredi vendredis vie viernes venerdi",
    "sam samedi samedis sab sabado sabados sabato",
    "dim dimanche dimanches dom domingo domingos domenica",
)
_USUAL = _GERMANIC | _ROMANCE_WORDS
_ROMANCE = _ROMANCE_WORDS | _names("l lu", "m ma", "x me mi", "j je ju", "v ve vi", "s sa", "d di do")
_FILLER = re.compile(r"(?i)\b(?:and|every|und|von|jeden|et|de|du|les?|y|los)\b")
_RUN = re.compile(r"(?i)(?<![\w-])([^\W\d]+)\.?(-| (?:to|through|thru|bis|à|au|al?) )([^\W\d]+)(?!\.?[\w-])")


def day_named(text: str) -> int | None:
    return _USUAL.get(words(text.lower()).rstrip("0123456789 "))


def days_in(text: str) -> list[int]:
    """The days in the order written, in whichever style fits. Empty if these are not days."""
    return _spelt(text, _USUAL) or _spelt(text, _ROMANCE)


class Days:
    def __init__(self, cells: Iterable[str], context: Context) -> None:
        self.context = context
        leads = {re.split(r"[\d|(]", line)[0] for cell in cells for line in re.split("[\n;]", cell)}
        written = set(filter(days_in, leads))
        # One stray L or V in an English file must not turn its Mondays into Tuesdays.
        romance = all(_spelt(text, _ROMANCE) for text in written)
        self.names = _ROMANCE if romance and not all(_spelt(text, _USUAL) for text in written) else _USUAL
        self.style = " ".join(written).upper()

    def read(self, text: str) -> list[str]:
        spelt_out = _RUN.sub(self._run, re.sub(" ?- ?", "-", text))
        found = _spelt(spelt_out, self.names) or _spelt(spelt_out, _USUAL)
        if not found:
            cause = gettext("This has %(text)s where days such as MWF or %(example)s are expected.") % {
                "text": quote(text.strip()),
                "example": days_in_words(["Tue", "Thu"]),
            }
            raise Unreadable(cause if words(text) else gettext("This names no day."))
        if self.names is _ROMANCE and "m" in words(text).split() and not re.search("X|MI|ME", self.style):
            self.context.reading.doubt(
                gettext("The days are in French or Spanish, so M was taken for Tuesday.")
            )
        if re.search(r"(?<!S)SU\b", text) and 5 not in found and self._su_is_weekend(text):
            found.append(5)
        return [DAYS[index] for index in sorted(set(found))]

    def _run(self, match: re.Match[str]) -> str:
        first, last = (self.names.get(words(match[part].lower())) for part in (1, 3))
        # A working week may start on Saturday or Sunday, but Thu-Tue is two days in the wrong order.
        if first is None or last is None or (last < first < 5 and match[2] == "-"):
            return match[0]
        length = (last - first) % 7 + 1
        if match[2] == "-" and length == 3:  # M-F is a week, but T-Th is mostly two days
            if not self.context.options.dash:
                one, other = (days_in_words([DAYS[day]]) for day in (first, last))
                choices = [
                    ("and", listing([one, other])),
                    ("to", pgettext("days", "%(first)s to %(last)s") % {"first": one, "last": other}),
                ]
                text = gettext("Cell %(place)s holds %(cell)s. Is that two days or three?") % {
                    "place": self.context.place,
                    "cell": quote(match[0]),
                }
                self.context.reading.ask("dash", text, choices)
            if self.context.options.dash != "to":
                return match[0]
        name = {index: word for word, index in self.names.items()}
        return " ".join(name[(first + step) % 7] for step in range(length))

    def _su_is_weekend(self, text: str) -> bool:
        context = self.context
        if context.options.su:
            return context.options.su == "weekend"
        if re.search("MO|TU|WE|TH|FR|SA|SSU|SUN", self.style):
            return False
        if re.search("R|(?<!S)U", self.style):
            context.reading.doubt(
                gettext("Days have one letter each here, so SU was read as Saturday and Sunday.")
            )
            return True
        choices = [
            ("sunday", pgettext("answer", "it is Sunday")),
            ("weekend", pgettext("answer", "it is Saturday and Sunday")),
        ]
        context.reading.ask(
            "su",
            gettext("Cell %(place)s holds %(cell)s. Is SU one day or two?")
            % {"place": context.place, "cell": quote(text)},
            choices,
        )
        return False


def _spelt(text: str, names: Mapping[str, int]) -> list[int]:
    """The days in the order written, or none if any word is not days.

    Each step takes the longest name, so that `MTH` is Monday and Thursday. A letter that two days
    share means the later one once the earlier is past, as in `M T W T F S S`.
    """
    twins = {"s": 6} | ({"m": 2} if names is _ROMANCE else {"t": 3})
    found: list[int] = []
    for word in words(_FILLER.sub(" ", _RUN.sub(r"\1 \3", text)).lower()).split():
        if word in ("daily", "weekdays", "taglich", "weekend", "weekends"):
            found += (5, 6) if word.startswith("weekend") else range(5)
            continue
        begun = len(found)
        while word:
            name = next((word[:n] for n in range(min(len(word), 11), 0, -1) if word[:n] in names), None)
            if name is None:
                return []
            day = names[name]
            if name in twins and found and day <= found[-1] < twins[name]:
                day = twins[name]
            if name == "m" and day == 0 and found == [5] and re.match(r"(?i)\W*s\W*m", text):
                found = [6]  # S M T W T F S
            if found[begun:] not in ([], [6]) and day <= found[-1]:
                return []
            found.append(day)
            word = word[len(name) :]
    return found
