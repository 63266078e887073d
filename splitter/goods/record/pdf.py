"""The record of a division and each person's pick-up list, as PDF.

Nothing here can hold a private value: the dataclasses have no place for one.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from decimal import Decimal
from fractions import Fraction

from splitter.goods.money.ledger import Ledger
from splitter.text import language
from splitter.text.language import gettext as _
from splitter.text.language import gettext_noop, ngettext, pgettext
from splitter.text.lists import listing
from splitter.text.money import format_money, symbol
from splitter.text.readers import number

from .paper import (
    ACCENT,
    BODY,
    INK,
    LEFT,
    SMALL,
    SOFT,
    STRONG,
    SUBHEADING,
    TITLE,
    WIDTH,
    Cell,
    Column,
    Paper,
    Style,
)
from .scripts import isolate

PICTURE_WIDTH, PICTURE_HEIGHT = 17.0, 12.75
LONGEST_DESCRIPTION = 600
LEDGERS = {
    True: (
        gettext_noop("Prices and payments"),
        gettext_noop(
            "What each person receives, at its price and with all else that counts towards their share, "
            "against their share of the total. Payments are rounded to the currency’s smallest unit."
        ),
    ),
    False: (
        gettext_noop("The cash ledger"),
        gettext_noop(
            "The appraised value that each person receives, against their share of the total. The ledger "
            "rests on the appraisals alone, and is outside the fairness guarantee."
        ),
    ),
}


@dataclass(frozen=True)
class Portion:
    """What one person receives of a thing. `amount` is "× 2" or "35%", and empty for the only one."""

    person: int
    amount: str = ""
    worth: Fraction | None = None
    price: Fraction = Fraction()


@dataclass(frozen=True)
class Thing:
    number: int
    name: str
    room: str = ""
    description: str = ""
    quantity: int = 1
    appraisal: Decimal | None = None  # of one copy
    thumbnail: bytes | None = None
    portions: tuple[Portion, ...] = ()
    note: str = ""  # "Bequest", "By swap", "Sell or donate"
    is_bequest: bool = False
    is_set: bool = False
    in_set: bool = False  # counted with its set, but collected from its own room


@dataclass(frozen=True)
class Person:
    name: str
    share: str
    note: str = ""  # "Accepted on 3 May 2026"


@dataclass(frozen=True)
class Division:
    """Everything that the record says. Dates come as text, already in the organiser's time zone."""

    title: str
    made: str
    currency: str
    people: tuple[Person, ...]
    things: tuple[Thing, ...]
    rules: tuple[str, ...] = ()
    claims: tuple[str, ...] = ()
    ledger: Ledger | None = None
    history: tuple[tuple[str, str], ...] = ()
    fingerprint: str = ""
    organiser: str = ""
    has_prices: bool = False  # so its ledger is inside the guarantee
    bequest: str = ""  # the word for a thing that is someone's without being divided


@dataclass(frozen=True)
class Document:
    pdf: bytes
    warning: str  # names the letters that no font had, if any; the PDF says the same


def record(division: Division) -> Document:
    return _print(
        division, _("Record of the division"), division.title, lambda paper: _record(paper, division)
    )


def _record(paper: Paper, division: Division) -> None:
    _summary(paper, division)
    for title, sentences in ((_("What was checked"), division.claims), (_("The rules"), division.rules)):
        if sentences:
            paper.heading(title, keep=15)
            for sentence in sentences:
                paper.bullet(sentence)
    if division.ledger:
        _ledger(paper, division.ledger, division.has_prices)
    _bundles(paper, division)
    _inventory(paper, division)
    _history(paper, division)
    _signatures(paper, division)


def pick_up_list(division: Division, person: int) -> Document:
    """One person's things, room by room, with a box to tick for each."""
    kind = _("Pick-up list · %(title)s") % {"title": isolate(division.title)}
    return _print(
        division, kind, division.people[person].name, lambda paper: _pick_up(paper, division, person)
    )


def _pick_up(paper: Paper, division: Division, person: int) -> None:
    portions = {thing: part for thing, part in _received(division, person) if not thing.is_set}
    text = ngettext("%(count)s thing to collect.", "%(count)s things to collect.", len(portions))
    paper.paragraph(
        text % {"count": number(len(portions))} if portions else _("There is nothing to collect.")
    )
    columns = [
        Column("", 9),
        Column(pgettext("printed column", "No."), 11),
        Column("", 21),
        Column(pgettext("printed column", "Thing"), 99),
        Column(pgettext("printed column", "Take"), 30, True),
    ]
    for room, things in _by_room(portions):
        paper.heading(room, SUBHEADING, keep=22)
        paper.titles(columns)
        for thing in things:
            take = portions[thing].amount
            cells = [[], [(str(thing.number), BODY)], [], _describe(thing), [(take, STRONG)]]
            middle = _illustrated_row(paper, columns, cells, thing, LEFT + 20)
            paper.set_draw_color(SOFT)
            paper.rect(LEFT + 0.5, middle - 2.2, 4.4, 4.4, round_corners=True, corner_radius=0.7)
    paper.set_y(paper.y + 6)
    _line_to_sign(paper, division.people[person].name, _("Collected in full"))


def _print(division: Division, kind: str, title: str, write: Callable[[Paper], None]) -> Document:
    """Fonts are cut to the text beforehand. A language with letters of its own takes a second go."""
    text = " ".join([*_texts(division), kind, symbol(division.currency)])
    while True:
        paper = Paper(text, division.title)
        _begin(paper, division, kind, title)
        write(paper)
        if not paper.unforeseen:
            return Document(paper.finish(), _warning(paper))
        paper.discard()
        text = " ".join([text, *paper.unforeseen])


def _begin(paper: Paper, division: Division, kind: str, title: str) -> None:
    paper.set_title(f"{kind}: {title}")
    paper.set_creator("Evenhand")
    paper.set_lang(language.current())
    paper.add_page()
    paper.rule(ACCENT, 1.2)
    paper.set_y(paper.y + 7)
    paper.paragraph(kind, Style("bold", 10.5, ACCENT), after=1)
    paper.paragraph(title, TITLE)
    paper.paragraph(
        _("Made with Evenhand on %(when)s") % {"when": division.made}, Style(colour=SOFT), after=0
    )
    if language.current() != language.ENGLISH:
        text = _("A language model translated Evenhand’s wording here, and the English is the original.")
        paper.paragraph(text, SMALL, after=0)
    paper.set_y(paper.y + 5)
    if paper.unprintable:
        paper.panel([(_("Some letters could not be printed"), STRONG), (_warning(paper), BODY)])


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from _texts(part)
    elif is_dataclass(value):
        yield from _texts(tuple(getattr(value, field.name) for field in fields(value)))


def _warning(paper: Paper) -> str:
    if not paper.unprintable:
        return ""
    codes = [f"[U+{ord(letter):04X}]" for letter in sorted(paper.unprintable)]
    return _(
        "No font on this server has %(codes)s, so each is printed as its Unicode number. "
        "For letters, the host can install their Noto font, or Evenhand’s “fonts” extra."
    ) % {"codes": listing(codes, 7)}


def _received(division: Division, person: int) -> list[tuple[Thing, Portion]]:
    return [(thing, part) for thing in division.things for part in thing.portions if part.person == person]


def _by_room(things: Iterable[Thing]) -> list[tuple[str, list[Thing]]]:
    rooms: dict[str, list[Thing]] = {}
    for thing in things:
        rooms.setdefault(thing.room, []).append(thing)
    if list(rooms) == [""]:
        return [(_("All things"), rooms[""])]
    return [(room or _("No room given"), rooms[room]) for room in sorted(rooms, key=lambda room: not room)]


def _is_appraised(division: Division) -> bool:
    return any(thing.appraisal is not None for thing in division.things)


def _unappraised(count: int) -> str:
    return ngettext("and %(count)s not appraised", "and %(count)s not appraised", count) % {
        "count": number(count)
    }


def _summary(paper: Paper, division: Division) -> None:
    appraised = _is_appraised(division)
    columns = [
        Column(pgettext("printed column", "Person"), 78),
        Column(pgettext("printed column", "Share"), 24),
        Column(pgettext("printed column", "Receives"), 28, True),
    ]
    columns.append(Column(pgettext("printed column", "Appraised at") if appraised else "", 40, True))
    paper.titles(columns)
    for index, person in enumerate(division.people):
        worths = [portion.worth for thing, portion in _received(division, index) if not thing.in_set]
        total = [(format_money(sum(filter(None, worths)), division.currency), BODY)]
        if None in worths:
            total.append((_unappraised(worths.count(None)), SMALL))
        who = [(person.name, STRONG), (person.note, SMALL)]
        cells = [
            who,
            [(person.share, BODY)],
            [
                (
                    ngettext("%(count)s thing", "%(count)s things", len(worths))
                    % {"count": number(len(worths))},
                    BODY,
                )
            ],
            total if appraised else [],
        ]
        paper.row(columns, cells, least=7)


def _ledger(paper: Paper, ledger: Ledger, has_prices: bool) -> None:
    def money(amount: Decimal) -> str:
        return format_money(amount, ledger.currency)

    title, explanation = map(_, LEDGERS[has_prices])
    paper.heading(title, keep=30 + 8 * min(len(ledger.accounts), 8))
    paper.paragraph(explanation)
    columns = [
        Column(pgettext("printed column", "Person"), 62),
        Column(pgettext("printed column", "Received"), 36, True),
        Column(pgettext("printed column", "Share"), 36, True),
        Column(pgettext("printed column", "Balance"), 36, True),
    ]
    paper.titles(columns)
    for account in ledger.accounts:
        text = _("pays %(amount)s") if account.balance > 0 else _("is paid %(amount)s")
        even = pgettext("neither pays nor is paid", "even")
        balance = text % {"amount": money(abs(account.balance))} if account.balance else even
        on_top = (
            _("and bequests of %(amount)s on top") % {"amount": money(account.on_top)}
            if account.on_top
            else ""
        )
        received = [(money(account.received), BODY)]
        if account.unappraised:
            received.append((_unappraised(account.unappraised), SMALL))
        due, balance = (_("not known"), _("not known")) if ledger.missing else (money(account.due), balance)
        paper.row(
            columns, [[(account.name, BODY), (on_top, SMALL)], received, [(due, BODY)], [(balance, BODY)]]
        )
    if ledger.missing:
        names = listing(map(isolate, ledger.missing), 13)
        lines = [
            (_("No payments can be worked out yet"), STRONG),
            (_("These have no appraisal: %(names)s.") % {"names": names}, BODY),
        ]
    else:
        if ledger.cash:
            name = _("Shared money, less debts") if ledger.cash > 0 else _("Shared debts, less money")
            paper.row(columns, [[(name, BODY)], [(money(ledger.cash), BODY)], [], []])
        total = [(money(ledger.total), STRONG)]
        paper.row(columns, [[(_("Total"), STRONG)], total, total, []])
        lines = [(_("Payments that even it") if ledger.payments else _("No payment is needed"), STRONG)]
        lines += [(payment.in_words(ledger.currency, isolate), BODY) for payment in ledger.payments]
    paper.set_y(paper.y + 4)
    for start in range(0, len(lines), 20):
        paper.panel(lines[start : start + 20])


def _bundles(paper: Paper, division: Division) -> None:
    paper.heading(_("Who receives what"))
    for index, person in enumerate(division.people):
        paper.heading(person.name, SUBHEADING, keep=14)
        amounts = {
            thing: ", ".join(
                filter(None, [portion.amount, _price(portion, division), division.bequest * thing.is_bequest])
            )
            for thing, portion in _received(division, index)
        }
        _index(paper, amounts)
        if not amounts:
            paper.paragraph(_("Receives nothing."))
    if left := {thing: thing.note for thing in division.things if not thing.portions}:
        paper.heading(_("Not divided here"), SUBHEADING, keep=14)
        _index(paper, left)


def _price(portion: Portion, division: Division) -> str:
    amount = format_money(portion.price, division.currency)
    return pgettext("the price of a thing", "at %(amount)s") % {"amount": amount} if portion.price else ""


def _index(paper: Paper, details: Mapping[Thing, str]) -> None:
    """Things by number, three to a line. A set stands for its parts."""
    things, width, style = [thing for thing in details if not thing.in_set], WIDTH / 3, Style(size=8.5)
    for start in range(0, len(things), 3):
        row = things[start : start + 3]
        names = [isolate(thing.name) + (f" ({details[thing]})" if details[thing] else "") for thing in row]
        cells = [paper.wrap(name, style, width - 11) for name in names]
        height = max(map(len, cells)) * style.height + 0.5
        paper.need(height)
        top = paper.y
        for column, (thing, lines) in enumerate(zip(row, cells, strict=True)):
            x = LEFT + column * width
            paper.put(x, top, 7, str(thing.number), Style(size=8.5, colour=SOFT), right=True)
            paper.stack(x + 9, top, width - 11, [(line, style) for line in lines])
        paper.set_y(top + height)


def _describe(thing: Thing) -> Cell:
    text = " ".join(thing.description.split())
    return [(thing.name, BODY), (text[:LONGEST_DESCRIPTION] + "…" * (len(text) > LONGEST_DESCRIPTION), SMALL)]


def _illustrated_row(
    paper: Paper, columns: Sequence[Column], cells: Sequence[Cell], thing: Thing, x: float
) -> float:
    """Returns the height of the row's middle."""
    top, height = paper.row(columns, cells, least=PICTURE_HEIGHT if thing.thumbnail else 0)
    if thing.thumbnail:
        paper.picture(thing.thumbnail, x, top + (height - PICTURE_HEIGHT) / 2, PICTURE_WIDTH, PICTURE_HEIGHT)
    return top + height / 2


def _inventory(paper: Paper, division: Division) -> None:
    appraised = _is_appraised(division)
    margin = 21 if any(thing.thumbnail for thing in division.things) else 0
    columns = [
        Column(pgettext("printed column", "No."), 11),
        Column("", margin),
        Column(pgettext("printed column", "Thing"), 90 - margin),
    ]
    columns += [
        Column(pgettext("printed column", "Goes to"), 41),
        Column(pgettext("printed column", "Appraisal") if appraised else "", 28, True),
    ]
    paper.heading(_("The inventory"), keep=50)
    for room, things in _by_room(division.things):
        paper.heading(room, SUBHEADING, keep=26)
        paper.titles(columns)
        for thing in things:
            takers = [
                (f"{isolate(division.people[part.person].name)} {part.amount} {_price(part, division)}", BODY)
                for part in thing.portions
            ]
            worth = [(_("not appraised"), SMALL)] if appraised else []
            if thing.appraisal is not None:
                worth = [(format_money(thing.appraisal * thing.quantity, division.currency), BODY)]
            if thing.quantity > 1:
                each = thing.appraisal is not None and format_money(thing.appraisal, division.currency)
                copies = number(thing.quantity)
                worth.append(
                    (f"{copies} × {each}" if each else _("quantity %(count)s") % {"count": copies}, SMALL)
                )
            if thing.in_set:
                worth = [(text, SMALL) for text, _style in worth if thing.appraisal is not None]
                worth += [(_("counted in the set"), SMALL)] if appraised else []
            cells = [[(str(thing.number), BODY)], [], _describe(thing), [*takers, (thing.note, SMALL)], worth]
            _illustrated_row(paper, columns, cells, thing, LEFT + 11)


def _history(paper: Paper, division: Division) -> None:
    if division.history:
        paper.heading(_("History"))
        columns = [
            Column(pgettext("printed column", "When"), 42),
            Column(pgettext("printed column", "What happened"), 128),
        ]
        paper.titles(columns)
        for when, what in division.history:
            paper.row(columns, [[(when, SMALL)], [(what[: 4 * LONGEST_DESCRIPTION], Style(size=9))]])


def _signatures(paper: Paper, division: Division) -> None:
    paper.heading(_("Signatures"), keep=min(200, 45 + 24 * (len(division.people) + 1)))
    if division.fingerprint:
        explanation = _("It identifies the run. Each person can compare it with the one on their own page.")
        paper.panel([(_("Fingerprint"), STRONG), (division.fingerprint, BODY), (explanation, SMALL)])
    paper.paragraph(_("This record is a proposal, and not legal advice."))
    paper.paragraph(_("By signing, each of us agrees to the division set out in it."))
    for person in division.people:
        _line_to_sign(paper, person.name, _("Share: %(share)s") % {"share": person.share})
    _line_to_sign(
        paper, division.organiser or _("Organiser"), _("As organiser") if division.organiser else ""
    )


def _line_to_sign(paper: Paper, name: str, note: str) -> None:
    paper.need(28)
    y = paper.y + 13
    paper.set_draw_color(INK)
    paper.set_line_width(0.2)
    paper.line(LEFT, y, LEFT + 112, y)
    paper.line(LEFT + 122, y, LEFT + 170, y)
    date = paper.wrap(pgettext("beside a signature", "Date"), SMALL, 48)
    paper.stack(LEFT + 122, y + 1, 48, [(line, SMALL) for line in date])
    paper.set_y(y + 1)
    for line in paper.wrap(name, BODY, 112):
        paper.paragraph(line, after=0)
    paper.paragraph(note, SMALL, after=1)
