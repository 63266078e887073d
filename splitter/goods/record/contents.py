"""What the record says about a split, gathered from its rows. No rating is ever read here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from zoneinfo import ZoneInfo

from django.utils import dateformat, timezone

from splitter.core import history
from splitter.core.outcome import Outcome
from splitter.core.purse import Purse
from splitter.goods.inventory import browsing
from splitter.goods.inventory.awards import Award
from splitter.goods.money.reckoning import Reckoning
from splitter.goods.money.settlement import Settlement
from splitter.goods.money.setup import phrase_of
from splitter.models import Source, Split
from splitter.models.goods import Photo
from splitter.text.dates import moment
from splitter.text.lists import count, listing
from splitter.text.money import format_money
from splitter.text.readers import share_text

from .pdf import Division, Person, Portion, Thing
from .scripts import isolate

FAIRNESS = {
    "envy-free": "Nobody would rather have another person’s bundle than their own (envy-free).",
    "EFX": "If anyone would rather have another person’s bundle, that ends once any one thing that they "
    "value is taken out of it (EFX, which implies EF1).",
    "EF1": "If anyone would rather have another person’s bundle, that ends once the one thing that they "
    "value most is taken out of it (EF1).",
    "approximate": "Someone prefers another’s bundle by more than one thing, so EF1 does not hold.",
    "unchecked": "Fairness could not be checked again, because a member had erased their values.",
}
EFFICIENCY = {
    "certified": "No other division is better for someone and worse for no one (Pareto optimal). This was "
    "proved by exact arithmetic.",
    "searched": "A complete search found no other division that is better for someone and worse for no one.",
    "unproven": "It has not been shown that no other division is better for someone and worse for no one.",
}
SILENT = {
    Split.SilentRule.WAIT: "the division waits for them",
    Split.SilentRule.LEAVE_OUT: "they are left out of the division",
    Split.SilentRule.APPRAISALS: "the appraisals stand in as their values",
}


def division_of(settlement: Settlement) -> Division:
    split, outcome = settlement.split, settlement.outcome
    zone = ZoneInfo(split.time_zone)
    return Division(
        title=split.title,
        made=moment(timezone.now(), split.time_zone),
        currency=split.currency,
        people=tuple(_people(settlement)),
        things=tuple(_things(settlement)),
        rules=tuple(_rules(settlement)),
        claims=(
            *_aside(outcome),
            *(_money_claims(settlement.reckoning) if settlement.reckoning else _claims(outcome)),
        ),
        has_prices=split.uses_money,
        bequest="bequest" if "will" in split.features else "already theirs",
        ledger=settlement.ledger,
        history=tuple(
            (
                dateformat.format(event.at.astimezone(zone), "j M Y, H:i"),
                history.in_words(event, isolate(event.who)),
            )
            for event in split.events.all()
        ),
        fingerprint=f"{outcome.run.fingerprint} (run {outcome.run.number}"
        + (f", followed by {count(outcome.revision, 'agreed swap')})" if outcome.revision else ")"),
        organiser=next((member.name for member in settlement.shares if member.is_organiser), ""),
    )


def _people(settlement: Settlement) -> Iterator[Person]:
    outcome = settlement.outcome
    entries = {entry.member_id: entry for entry in outcome.run.entries.defer("values", "details")}
    objectors = set(outcome.run.objections.values_list("member", flat=True))
    for member, share in settlement.shares.items():
        entry = entries.get(member.pk)
        if entry is None:
            notes = ["Took no part in the division"]
        else:
            notes = ["Has accepted" if entry.accepted == outcome.revision else ""]
            if entry.source == Source.APPRAISALS:
                notes.append("The appraisals stood in as their values")
            elif entry.source == Source.MIXED:
                notes.append("The appraisals stood in for what they had not rated")
            elif entry.source == Source.SILENT:
                notes.append("Did not finish, and keeps their share")
            elif entry.source == Source.IMPORTED:
                notes.append("Values imported by the organiser")
            elif member.was_imported:
                notes.append("Values imported by the organiser, then confirmed or changed")
            elif member.entered_by:
                notes.append(f"Ratings entered by {isolate(member.entered_by)}")
        if member.pk in objectors:
            notes.append("Objects: see the history")
        yield Person(member.name, share_text(share), " · ".join(filter(None, notes)))


def _things(settlement: Settlement) -> Iterator[Thing]:
    place = {member.pk: index for index, member in enumerate(settlement.shares)}
    awards: dict[int, list[Award]] = defaultdict(list)
    for award in settlement.awards:
        awards[award.item.pk].append(award)
    money = partial(format_money, currency=settlement.split.currency)
    by_id = {item.pk: item for item in settlement.items}
    covers, swapped = browsing.covers(settlement.split.pk), _swapped(settlement.outcome)
    for item in settlement.items:
        if item.part_of_id:
            note = f"Part of set {by_id[item.part_of_id].number}"
            amount = f"× {item.quantity}" if item.quantity > 1 else ""
            portions = [Portion(place[a.member.pk], amount, Fraction(0)) for a in awards[item.part_of_id]]
        else:
            note = "By agreed swap" if item.pk in swapped else settlement.fate(item)
            if item.loan:
                note = " · ".join(filter(None, [note, f"With a loan of {money(item.loan * item.quantity)}"]))
            portions = [Portion(place[a.member.pk], a.amount, a.worth, a.price) for a in awards[item.pk]]
        yield Thing(
            number=item.number,
            name=item.name,
            room=item.location,
            description=item.description,
            quantity=item.quantity,
            appraisal=item.appraisal,
            thumbnail=_thumbnail(covers.get(item.pk)),
            portions=tuple(portions),
            note=note,
            is_bequest=item.bequest_to_id is not None,
            is_set=item.is_set,
            in_set=item.part_of_id is not None,
        )


def _swapped(outcome: Outcome) -> set[int]:
    agreed = outcome.run.swaps.filter(state="agreed")
    return {outcome.run.items[index]["id"] for swap in agreed for index in (*swap.gives, *swap.takes)}


def _thumbnail(photo: Photo | None) -> bytes | None:
    with suppress(FileNotFoundError):  # a lost picture must not cost the family its record
        return photo.thumbnail.read_bytes() if photo else None
    return None


def _aside(outcome: Outcome) -> Iterator[str]:
    if outcome.groups:
        names = listing((f"“{isolate(group)}”" for group in outcome.groups), most=200)
        yield f"The {names} were shared out first. What follows is about the other things only."


def _claims(outcome: Outcome) -> Iterator[str]:
    if outcome.revision:
        original = Outcome(outcome.run, original=True)
        yield f"As first worked out: {FAIRNESS[original.fairness]} {EFFICIENCY[original.efficiency]}"
        now = f"{FAIRNESS[outcome.fairness]} {EFFICIENCY[outcome.efficiency]}"
        yield f"As set out here, after {count(outcome.revision, 'agreed swap')}: {now}"
    else:
        is_bare = outcome.is_one_thing_each and outcome.fairness != "envy-free"
        yield (
            "Each has one thing at most, and someone would rather have another’s."
            if is_bare
            else FAIRNESS[outcome.fairness]
        )
        yield EFFICIENCY[outcome.efficiency]
    if outcome.has_unequal_shares:
        yield (
            "Bundles are compared in proportion to the shares: someone with twice the share is measured "
            "against twice the other’s bundle."
        )
    yield (
        "These statements are by each person’s own ratings, taken as honest and as adding up. They cover the "
        "divided things only: not bequests, things taken out for sale, or payments."
    )
    if outcome.stand_ins:
        names = listing(map(isolate, outcome.stand_ins), most=200)
        yield f"For {names}, the appraisals stood in for whatever they had not rated."


def _money_claims(reckoning: Reckoning) -> Iterator[str]:
    outcome = reckoning.outcome
    if outcome.revision:
        first = Reckoning(Outcome(outcome.run, original=True))
        yield " ".join(["As first worked out:", first.promise, *first.exceptions])
    yield reckoning.promise
    yield from reckoning.exceptions
    if not outcome.revision:
        yield (
            f"{EFFICIENCY[outcome.efficiency]} That is of the things that went by ratings, at these prices "
            "and within any limits, and not of further payments on the side."
        )
    yield (
        "These statements are by each person’s own ratings and bids, taken as honest and as adding up. They "
        "do not cover what a named person has without it being divided, or things that are yet to be sold."
    )


def _money_rules(split: Split) -> Iterator[str]:
    yield f"The rule for money was fixed before rating began. {history.say(f'money.{split.money}')}"
    yield (
        "A thing that was bid for went to the highest bid that its maker had agreed to pay for, at the next "
        "such bid or else at its own price."
    )
    for entered in Purse(split).sums:
        yield f"The money counted includes {history.say(**phrase_of(entered, split))}."


def _rules(settlement: Settlement) -> Iterator[str]:
    split = settlement.split
    shares = (f"{isolate(member.name)} {share_text(share)}" for member, share in settlement.shares.items())
    yield f"The shares are {listing(shares, most=200)}."
    if split.open_values:
        yield "The ratings were open to all, and none is in this record."
    elif any(member.was_imported for member in settlement.shares):
        yield "The organiser has seen the values that she imported. No rating is in this record."
    else:
        yield "The ratings were kept private, and none is in this record."
    yield "Ties were broken by a lottery that was drawn when the split was created."
    if split.deadline:
        yield f"The deadline for rating was {moment(split.deadline, split.time_zone)}."
    if split.kind.binding_deadline:
        rule = SILENT[Split.SilentRule(split.silent_rule)]
        if split.uses_money and split.silent_rule != Split.SilentRule.WAIT:
            rule = "they get their share in money"
        yield f"The rule for anyone who does not finish was fixed beforehand: {rule}."
    if settlement.outcome.left_out:
        names = listing((isolate(member.name) for member in settlement.outcome.left_out), most=200)
        yield (
            f"{names} gave no finished ratings, so the things were divided among the others in proportion to "
            f"their shares.{' The ledger counts everyone’s share.' if split.ledger else ''}"
        )
    if groups := settlement.outcome.groups:
        names = listing((f"“{isolate(group)}”" for group in groups), most=200)
        yield f"Of {names}, each was first given one by their ratings, as far as there were enough."
    if settlement.bequests and "will" in split.features:
        yield "A bequest goes to its heir outside the division."
    if split.uses_money:
        yield from _money_rules(split)
    if settlement.second:
        yield "What was left over went to a second round, whose own record has any payments for it."
    if split.ledger:
        yield f"A cash ledger in {split.currency} was announced before rating began."
    yield "A swap or a gift holds once both sides have agreed to it."
