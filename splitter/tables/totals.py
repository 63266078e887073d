"""The file's own arithmetic: rows and columns that sum it up, and whether they agree with our reading."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from splitter.text.language import gettext, pgettext
from splitter.text.numbers import is_number, shape

from .cells import fold, words
from .numbers import Numbers
from .reading import Column, figure, place, quote
from .table import Row, Table, filled, summary

CENTS = Decimal("0.02")  # how far a sum of rounded amounts may be out
MOST_CHECKS = 200  # each costs a pass over the table
_SUM = "sum|summe|somme|suma|summa"  # also people's names
_TOTAL = (
    "(?:grand |sub ?|overall |running )?totals?|gesamt|gesamtsumme|zwischensumme|insgesamt|sous total"
    f"|total general|totale|totaal|totalt|razem|итого|всего|合計|合计|总计|{_SUM}"
)
_OF_WHAT = (
    r"values?|points|appraisal|appraised|estimated?|fair|market|fmv|items|things|seats|score|amount|worth"
    r"|estate|contents|of|for|all|the|used|spent|\d+"
)
_IS_SUM = re.compile(rf"(?:{_TOTAL})(?: (?:{_OF_WHAT}))*|sub ?total .*|.* sub ?total|points (?:used|spent)")
_IS_DERIVED = re.compile(
    r"points (?:left|remaining)|remaining|average|avg|mean|median|durchschnitt|mittelwert|moyenne|promedio"
)
_MENTIONS_TOTAL = re.compile(
    rf"(?:{_TOTAL}) .*|.* (?:{_TOTAL})|all|everyone|everything|(?:al)?together|check"
)
_HINTS_DERIVED = re.compile(
    r"\b(?:highest|lowest|max\w*|min|minimum|best|top|diff\w*|gap|spread|combined|both)\b"
)
_MARKS = ("point", "comma")


def _said(label: str) -> str:
    return words(re.sub(r"\(.*\)", "", label[:200]))


def says_sum(label: str) -> bool:
    return bool(_IS_SUM.fullmatch(_said(label)))


def _says_total(table: Table, label: str, is_large: Callable[[], bool]) -> bool:
    """By its words alone, unless they could be a name: Suma is a total only if no part outweighs her."""
    known = table.options.known
    if not (says_sum(label) or _IS_DERIVED.fullmatch(_said(label))):
        return False
    if known and fold(label) in map(fold, (*known.people, *known.items)):
        return False
    return not re.fullmatch(_SUM, _said(label)) or is_large()


def is_total_column(table: Table, column: Column) -> bool:
    """Whether a column sums up the values before it."""
    before = [other for other in table.all("value") if other.index < column.index]
    rows = table.rows[:20]

    def adds_up() -> bool:
        return len(before) > 1 and all(_agree([row], [column], before) for row in rows)

    return _says_total(table, column.label, adds_up) or (_mentions_total(column.label) and adds_up())


def is_derived(table: Table, column: Column) -> bool:
    """Whether a column is the sum, mean, highest, lowest or spread of the values before it, in every row."""
    before = [other for other in table.all("value") if other.index < column.index]
    rows = [row for row in table.rows[:20] if is_number(row[1][column.index])]
    if not 1 < len(before) <= 20 or len(rows) < (2 if _HINTS_DERIVED.search(words(column.label)) else 8):
        return False
    ways: tuple[Callable[[list[Decimal]], Decimal], ...] = (
        max,
        min,
        lambda parts: sum(parts, Decimal(0)),
        lambda parts: sum(parts, Decimal(0)) / len(parts),
        lambda parts: max(parts) - min(parts),
    )
    given = [(abs(_sum([row], column, "point")), [_sum([row], c, "point") for c in before]) for row in rows]
    varied = len({own for own, _ in given}) > 1
    return varied and any(all(_near(own, way(parts)) for own, parts in given) for way in ways)


def drop_totals(table: Table, names: Sequence[Column], summed: Sequence[Column]) -> list[Row]:
    """Leave out totals and return them.

    “Total” is one. “Kitchen total”, or a row with no name, is one only if it adds up, since a
    “Total station” is a surveyor's instrument.
    """
    dropped: list[Row] = []
    everything: list[Row] = []
    since: list[Row] = []
    weights = (None, table.one("quantity"))
    checks = MOST_CHECKS

    def adds_up(row: Row, rows: list[Row]) -> bool:
        stated = [column for column in summed if is_number(row[1][column.index])][:3]
        return bool(stated and rows) and all(
            any(
                _near(_sum(rows, c, mark, weight), _sum([row], c, mark))
                for mark in _MARKS
                for weight in weights
            )
            for c in stated
        )

    def why(row: Row) -> str | None:
        nonlocal checks
        cells = row[1]
        name = " ".join(filter(None, (cells[column.index] for column in names)))
        texts = [cell for cell in cells[:12] if cell and not is_number(cell)]
        labels = [name] if name and not is_number(name) else texts[:2]
        labels += texts if len(texts) == 1 and not name.isdigit() else []
        total = any(_says_total(table, label, lambda: _outweighs(row, since, summed)) for label in labels)
        if not total and checks and ((names and not name) or _mentions_total(name)):
            checks -= 1
            total = (bool(name) or len(everything) > 1) and (adds_up(row, since) or adds_up(row, everything))
            if name and not total:
                text = gettext("Row %(row)s, %(name)s, was kept: it is not the sum of the rows above.") % {
                    "row": row[0],
                    "name": quote(name),
                }
                table.reading.doubt(text, "row", [(f"skip={row[0]}", pgettext("answer", "leave it out"))])
        if total:
            dropped.append(row)
            since.clear()
            return pgettext("left out", "it is a total")
        everything.append(row)
        since.append(row)
        return None

    table.drop(why)
    table.totals |= {number for number, _ in dropped}
    last = table.rows[-1:]
    may_be = names and not dropped and len(table.rows) > 3 and table.reading.kind in ("items", "values")
    if may_be and adds_up(last[0], table.rows[:-1]):
        _doubt_row(
            table,
            last[0],
            gettext("Row %(row)s, %(text)s, is the sum of the rows above, so it may be a total.")
            % {"row": last[0][0], "text": summary(last[0][1])},
        )
    for row in _beside_the_last_total(table, dropped):
        _doubt_row(
            table,
            row,
            gettext("Row %(row)s, %(text)s, stands among the totals, so it may be worked out from them.")
            % {"row": row[0], "text": summary(row[1])},
        )
    return dropped


def _beside_the_last_total(table: Table, totals: Sequence[Row]) -> list[Row]:
    """A few rows below it, as “Per person”, or a single one between it and the subtotal, as “VAT”."""
    if not totals:
        return []
    below = [row for row in table.rows if row[0] > totals[-1][0] and filled(row[1]) > 1]
    between = [row for row in table.rows if len(totals) == 2 and totals[0][0] < row[0] < totals[1][0]]
    return (below if len(below) <= min(3, len(table.rows) / 2) else []) + (
        between if len(between) == 1 else []
    )


def _doubt_row(table: Table, row: Row, text: str) -> None:
    if row[0] not in table.options.keep:
        ways = [
            (f"skip={row[0]}", pgettext("answer", "leave it out")),
            (f"keep={row[0]}", pgettext("answer", "it counts like the others")),
        ]
        table.ask_if_watched("row", text, ways)


def check_totals(table: Table, totals: Sequence[Row], summed: Sequence[Column], numbers: Numbers) -> str:
    """Hold the rows against their totals. If one disagrees, the reading or the file is wrong.

    Where there are copies, returns what the totals show an amount to be of: `each` copy, or the whole `line`.
    """
    count, shown = table.one("quantity"), set()
    for total, stretches in _stretches(table, totals):
        for column in summed[:20]:
            if (stated := numbers.parse(total[1][column.index])) is None:
                continue
            sums = [_sums(rows, column, count, numbers) for rows in stretches]
            slack = _slack(total[1][column.index], stated)
            fits = {way for found in sums for way, reached in found.items() if abs(reached - stated) <= slack}
            if not fits:
                _question(table, total, figure(sums[0]["each"]), column)
                break
            shown |= fits if len(fits) == 1 else set()
    return "line" if "line" in shown else "each" if shown else ""


def check_total_columns(table: Table) -> None:
    """The same for a column that states each row's sum."""
    rated = table.all("value")
    for column in (column for column in table.unused() if column.spare and says_sum(column.label)):
        before = [other for other in rated if other.index < column.index]
        rows = (row for row in table.rows[:MOST_CHECKS] if is_number(row[1][column.index]))
        odd = next((r for r in rows if not any(_agree([r], [column], c) for c in (rated, before))), None)
        if odd and not any(says_sum(other.label) for other in table.unused() if other is not column):
            text = gettext(
                "Cell %(place)s gives a total of %(total)s, which is not the sum of the values in its row. "
                "A column may be missing, or have been misread."
            ) % {"place": place(odd[0], column), "total": odd[1][column.index]}
            ways = [
                ("ignore", pgettext("answer", "the values are right: ignore the totals")),
                ("value", pgettext("answer", "it is no total")),
            ]
            table.ask_if_watched("column", text, [(f"{role}=@{column.letter}", way) for role, way in ways])


def _stretches(table: Table, totals: Sequence[Row]) -> Iterator[tuple[Row, list[list[Row]]]]:
    """Each row that states a sum, with the rows that it may be the sum of, the likeliest first."""
    bounds = [0, *(number for number, _ in totals), len(table.grid.rows) + 1]
    for total, last, following in zip(totals[:20], bounds, bounds[2:], strict=False):
        if not any(_IS_DERIVED.fullmatch(_said(cell)) for cell in total[1][:12]):
            spans = ((last, total[0]), (0, total[0]), (0, bounds[-1]), (total[0], following))
            found = ([row for row in table.rows if low < row[0] < high] for low, high in spans)
            yield total, [rows for rows in found if rows] or [[]]


def _sums(rows: Sequence[Row], column: Column, count: Column | None, numbers: Numbers) -> dict[str, Decimal]:
    sums = {"each": Decimal(0), "line": Decimal(0)}
    for _, cells in rows:
        amount = numbers.parse(cells[column.index]) or 0
        copies = re.search(r"\d{1,9}", cells[count.index]) if count else None
        sums["line"] += amount
        sums["each"] += amount * (int(copies[0]) if copies else 1)
    return sums


def _slack(cell: str, stated: Decimal) -> Decimal:
    """A total that is shown without decimals may have been rounded."""
    return max(CENTS, Decimal("0.5") * (stated == int(stated) and not re.search(r"[.,]\d\d?\D*$", cell)))


def _question(table: Table, total: Row, reached: str, column: Column) -> None:
    number, cells = total
    text = gettext(
        "Row %(row)s gives a total of %(total)s, but the items add up to %(sum)s, in column %(column)s. A "
        "row may be missing, or have been misread."
    ) % {"row": number, "total": cells[column.index], "sum": reached, "column": column.title}
    ways = [
        ("skip", pgettext("answer", "the rows are right: ignore the total")),
        ("keep", pgettext("answer", "it is no total")),
    ]
    table.ask_if_watched("row", text, [(f"{mark}={number}", way) for mark, way in ways])


def _mentions_total(label: str) -> bool:
    return bool(_MENTIONS_TOTAL.fullmatch(words(label)))


def _outweighs(row: Row, rows: Sequence[Row], summed: Sequence[Column]) -> bool:
    """Whether a row adds up those above it or exceeds each of them, as a total does and few people do."""
    stated = [column for column in summed if is_number(row[1][column.index])]
    return bool(stated and rows) and all(
        any(
            _near(_sum([row], column, mark), _sum(rows, column, mark))
            or (len(rows) > 1 and _sum([row], column, mark) > max(_sum([r], column, mark) for r in rows))
            for mark in _MARKS
        )
        for column in stated[:20]
    )


def _agree(rows: Sequence[Row], these: Sequence[Column], those: Sequence[Column]) -> bool:
    def across(columns: Sequence[Column], mark: str) -> Decimal:
        return sum((_sum(rows, column, mark) for column in columns), Decimal(0))

    return any(_near(across(these, mark), across(those, mark)) for mark in _MARKS)


def _near(one: Decimal, other: Decimal) -> bool:
    return abs(one - other) <= CENTS


def _sum(rows: Sequence[Row], column: Column, mark: str, weight: Column | None = None) -> Decimal:
    """The decimal mark is not known yet, as the totals must not have a say in it."""
    total = Decimal(0)
    for _, cells in rows:
        if found := shape(cells[column.index]):
            copies = cells[weight.index] if weight else ""
            amount = getattr(found, mark) or found.point or found.comma or 0
            total += amount * (int(copies) if copies.isdecimal() and len(copies) < 10 else 1)
    return total
