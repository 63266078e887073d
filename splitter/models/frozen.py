"""The shapes of what a run stores as JSON. Later releases read it, so keys are only ever added."""

from __future__ import annotations

from typing import Any, NotRequired, TypedDict

Seat = list[Any]  # a section's index, and the group for which the seat is kept or ""


class SectionRules(TypedDict, total=False):
    credits: str
    least: int
    reserved: dict[str, int]
    pool: str
    pool_seats: int
    lectures: list[int]  # indices; only a lab has them
    component: str
    runs: bool  # in a revision: it has students already, so its minimum no longer shuts it


class FrozenItem(TypedDict):
    id: int
    number: int
    name: str
    copies: int
    divisible: bool
    course: str
    # A row of its own, with no copies, stands for those handed out first from a group of which each gets one.
    group: NotRequired[str]
    first_to: NotRequired[list[int]]  # positions
    rules: NotRequired[SectionRules]


class Pending(TypedDict):
    size: int  # people times items
    silent: list[int]  # members' ids
    copies: list[list[int]]  # an item's id, and its supposed quantity


class FrozenSeats(TypedDict):
    """Only a round with more than loads and clashes has this. The solver's items are then its offers."""

    by_credits: bool
    offers: list[list[Seat]]  # each a lecture's seat, then those of its labs


class StudentTerms(TypedDict, total=False):
    credits: str  # their load, where it counts credits
    groups: list[str]  # those of theirs for which seats are kept
    placed: list[Seat]  # by the organiser, outside the comparison
    barred: list[int]
    unheard: bool  # in the run only for what was placed
    news: list[News]


class News(TypedDict):
    """What one revision did to one student, by sections' indices."""

    revision: int
    gained: list[int]
    lost: list[int]
    changed: list[int]


class Repair(TypedDict):
    """What a revision starts from. People are positions."""

    number: int  # the original is 0
    after: int  # the number of the run that it revises
    version: int  # the split's, so that any later change shows
    causes: list[dict[str, Any]]  # as phrases of the history
    is_late_round: bool
    before: list[list[int]]  # each person's sections
    changed: list[int]  # the sections with another time or room
    held: list[list[int]]  # each person's offers, as far as they still exist
    lost: list[list[int]]  # the lectures of those that do not
    newcomers: list[int]
    opened: list[int]  # the offers that anyone may take
    stands: bool  # only rooms have changed, so what was established of waste still holds


class StoredResult(TypedDict):
    """`solver.Result` as JSON. A withdrawal erases all that was computed from the values."""

    bundles: list[list[int]]
    unassigned: list[int]
    fairness: str
    efficiency: str
    exhaustive: NotRequired[bool]
    cut_short: NotRequired[bool]
    nash_welfare: NotRequired[float]
    room: NotRequired[int | float | str]
    total: NotRequired[str]
    prices: NotRequired[list[int | str]]
    payments: NotRequired[list[int | str]]
    withheld: NotRequired[list[list[int]]]
    held_for_bids: NotRequired[list[int]]
    firsts: NotRequired[list[list[int]]]  # after a swap: who holds what was handed out first
    was_limited: NotRequired[bool]  # something was withheld from a member who has since withdrawn


class FrozenMoney(TypedDict):
    """What everyone may know of a run's money. Amounts are exact fractions, and things are indices."""

    prices: list[str]  # of one unit of each item
    cash: str
    received: list[str]  # for each entry
    keepsakes: list[int]
    auctioned: list[int]  # the valuables, and whatever was bid for in a round
    held: NotRequired[list[int]]  # once there has been a round: the things that it was about
    unheard: list[int]  # positions of those who left a question unanswered


class Offers(TypedDict):
    """What one member said about money."""

    bids: dict[str, str]  # for all copies, by the item's index
    limit: str | None  # their own
    most: str  # what they may be asked for: their limit, or less if they were shown less
    could_owe: str  # what their ratings and bids could come to without it
    known_debt: str  # what they were told that they could owe whatever their limit
    uncounted: dict[str, str]  # bids that they could not have paid


class TierFigures(TypedDict):
    tier: int | None
    students: int
    seats: int
    first_choice: int
    full_load: int
    nothing: int
    asked_nothing: int
    envious: int
    unfair: NotRequired[int]  # only a revision can have any


class Summary(TypedDict):
    basis: dict[str, str]  # a digest of each part of the problem
    taken: list[int]  # for each item
    tiers: list[TierFigures]
    where: NotRequired[list[list[str]]]  # once it has been revised: the times and rooms that it had
    held: NotRequired[list[list[int]]]  # each person's sections; where absent, the result's bundles


class HeldSeat(TypedDict):
    item: int
    value: int | str


class MissedSeat(HeldSeat):
    reason: str
    full: bool
    same_course: list[int]
    clashes: list[int]
    with_labs: NotRequired[bool]


class SeatDetails(TypedDict):
    """One student's explanation, from `solver.seats.explain`."""

    own_total: int | str
    first_choice: bool
    held: list[HeldSeat]
    missed: list[MissedSeat]
    classmates: dict[str, int]
    closest: list[dict[str, Any]]
    comparisons: list[dict[str, Any]]


class MissedChoice(TypedDict):
    item: int
    place: int  # in their order
    reason: str
    rivals: int  # others who ranked it at least as high
    ranked_by: int  # everyone who ranked it at all


class ChoiceDetails(TypedDict):
    """One person's explanation, where each gets one choice. It stands where `SeatDetails` would."""

    order: list[list[int]]  # an item's index and its place, the best first
    missed: list[MissedChoice]
