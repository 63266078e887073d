"""What a table of values comes to where only each person's order counts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from django.utils.translation import gettext, pgettext

from splitter.core.standing import is_open
from splitter.seats.choices.orders import places_of, usual_length
from splitter.tables.reading import some

from .blanks import places
from .plan import Line, Plan

SHOWN_PEOPLE, SHOWN_PLACES = 40, 6


def drop_note_on_values(plan: Plan) -> None:
    """The reader says what each rank is worth, which is not what it is worth here."""
    plan.reading.notes[:] = [note for note in plan.reading.notes if note != plan.reading.ranks_note]


def show_orders(plan: Plan, earlier: Mapping[int, Mapping[int, Decimal]]) -> None:
    """`earlier` is what was imported before, by member's id and item's id."""
    reading, orders = plan.reading, []
    for member, new in plan.values:
        old = {
            at: earlier[member.pk][item.pk]
            for at, item in enumerate(plan.rated)
            if item.pk in earlier[member.pk]
        }
        orders.append((member.name, places_of(old | new)))
    _question_closed(plan)
    if not reading.ranks:
        reading.note(gettext("Only each person's order counts: a higher number is an earlier choice."))
    reading.note(gettext("What someone did not rank comes last for them. It is not ruled out."))
    _compare_lengths(plan, [(name, len(order)) for name, order in orders])
    shown = range(1, min(SHOWN_PLACES, max((len(order) for _name, order in orders), default=0)) + 1)
    plan.header = [pgettext("column", "Person"), *places(len(shown))]
    for name, order in orders[:SHOWN_PEOPLE]:
        at_place = defaultdict(list)
        for at, place in order.items():
            at_place[place].append(plan.rated[at].name)
        plan.lines.append(
            Line([name, *(some(at_place[place]) if place in at_place else "" for place in shown)])
        )
        if order:
            plan.favourites.append((name, at_place[1]))


def _question_closed(plan: Plan) -> None:
    closed = [
        f"{member.name} ({plan.rated[at].name})"
        for member, row in plan.values
        for at, value in row.items()
        if value and not is_open(plan.rated[at].closed_to, member.groups)
    ]
    if closed:
        plan.reading.doubt(
            gettext("These picked a choice that is not open to them, and will not get it: %(names)s.")
            % {"names": some(closed)}
        )


def _compare_lengths(plan: Plan, lengths: list[tuple[str, int]]) -> None:
    usual = usual_length(length for _name, length in lengths)
    if short := [name for name, length in lengths if length < usual]:
        plan.reading.note(
            gettext(
                "Most ranked %(usual)s, and these ranked fewer: %(names)s. Any other counts as their next "
                "choice."
            )
            % {"usual": usual, "names": some(short)}
        )
    asked = min(plan.split.ranks, len(plan.items) + len(plan.new_items))
    if usual and usual != asked and len(lengths) < len(plan.members) + len(plan.new_members):
        plan.reading.doubt(
            gettext("Most in this table ranked %(usual)s, but anyone who chooses here ranks %(asked)s.")
            % {"usual": usual, "asked": asked}
        )
