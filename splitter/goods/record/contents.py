"""What the record says about a split, gathered from its rows. No rating is ever read here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from splitter.core import history
from splitter.core.outcome import Outcome
from splitter.core.purse import Purse
from splitter.goods.inventory import browsing
from splitter.goods.inventory.awards import Award
from splitter.goods.money.reckoning import Reckoning
from splitter.goods.money.settlement import Settlement
from splitter.models import Source, Split
from splitter.models.goods import Photo
from splitter.text.dates import local_moment, moment
from splitter.text.lists import listing
from splitter.text.money import format_money
from splitter.text.names import quoted
from splitter.text.readers import number, share_text

from .pdf import Division, Person, Portion, Thing
from .scripts import isolate

FAIRNESS = {
    "envy-free": gettext_lazy("Nobody would rather have another person’s bundle than their own (envy-free)."),
    "EFX": gettext_lazy(
        "If anyone would rather have another person’s bundle, that ends once any one thing that they "
        "value is taken out of it (EFX, which implies EF1)."
    ),
    "EF1": gettext_lazy(
        "If anyone would rather have another person’s bundle, that ends once the one thing that they "
        "value most is taken out of it (EF1)."
    ),
    "approximate": gettext_lazy(
        "Someone prefers another’s bundle by more than one thing, so EF1 does not hold."
    ),
    "unchecked": gettext_lazy(
        "Fairness could not be checked again, because a member had erased their values."
    ),
}
EFFICIENCY = {
    "certified": gettext_lazy(
        "No other division is better for someone and worse for no one (Pareto optimal). This was "
        "proved by exact arithmetic."
    ),
    "searched": gettext_lazy(
        "A complete search found no other division that is better for someone and worse for no one."
    ),
    "unproven": gettext_lazy(
        "It has not been shown that no other division is better for someone and worse for no one."
    ),
}
SUMS = {
    "cash": gettext_lazy("The money counted includes “%(name)s”, %(amount)s to share."),
    "debt": gettext_lazy("The money counted includes “%(name)s”, a shared debt of %(amount)s."),
    "advance": gettext_lazy("The money counted includes “%(name)s”, %(amount)s that %(person)s already has."),
    "taken_on": gettext_lazy(
        "The money counted includes “%(name)s”, a shared debt of %(amount)s that %(person)s will pay off."
    ),
}


def division_of(settlement: Settlement) -> Division:
    split, outcome = settlement.split, settlement.outcome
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
        bequest=_("bequest") if "will" in split.features else _("already theirs"),
        ledger=settlement.ledger,
        history=tuple(
            (
                local_moment(event.at, split.time_zone, "medium"),
                history.in_words(event, isolate(event.who)),
            )
            for event in split.events.all()
        ),
        fingerprint=_fingerprint(outcome),
        organiser=next((member.name for member in settlement.shares if member.is_organiser), ""),
    )


def _fingerprint(outcome: Outcome) -> str:
    text = _("%(print)s (run %(run)s)")
    if outcome.revision:
        text = ngettext(
            "%(print)s (run %(run)s, followed by %(count)s agreed swap)",
            "%(print)s (run %(run)s, followed by %(count)s agreed swaps)",
            outcome.revision,
        )
    return text % {
        "print": outcome.run.fingerprint,
        "run": outcome.run.number,
        "count": number(outcome.revision),
    }


def _people(settlement: Settlement) -> Iterator[Person]:
    outcome = settlement.outcome
    entries = {entry.member_id: entry for entry in outcome.run.entries.defer("values", "details")}
    objectors = set(outcome.run.objections.values_list("member", flat=True))
    for member, share in settlement.shares.items():
        entry = entries.get(member.pk)
        if entry is None:
            notes = [_("Took no part in the division")]
        else:
            notes = [_("Has accepted") if entry.accepted == outcome.revision else ""]
            if entry.source == Source.APPRAISALS:
                notes.append(_("The appraisals stood in as their values"))
            elif entry.source == Source.MIXED:
                notes.append(_("The appraisals stood in for what they had not rated"))
            elif entry.source == Source.SILENT:
                notes.append(_("Did not finish, and keeps their share"))
            elif entry.source == Source.IMPORTED:
                notes.append(_("Values imported by the organiser"))
            elif member.was_imported:
                notes.append(_("Values imported by the organiser, then confirmed or changed"))
            elif member.entered_by:
                notes.append(_("Ratings entered by %(name)s") % {"name": isolate(member.entered_by)})
        if member.pk in objectors:
            notes.append(_("Objects: see the history"))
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
            note = _("Part of set %(number)s") % {"number": by_id[item.part_of_id].number}
            amount = f"× {item.quantity}" if item.quantity > 1 else ""
            portions = [Portion(place[a.member.pk], amount, Fraction(0)) for a in awards[item.part_of_id]]
        else:
            note = _("By agreed swap") if item.pk in swapped else settlement.fate(item)
            if item.loan:
                loan = _("With a loan of %(amount)s") % {"amount": money(item.loan * item.quantity)}
                note = " · ".join(filter(None, [note, loan]))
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


def _groups(outcome: Outcome) -> str:
    return listing((quoted(isolate(group)) for group in outcome.groups), most=200)


def _aside(outcome: Outcome) -> Iterator[str]:
    if outcome.groups:
        text = _("The %(groups)s were shared out first. What follows is about the other things only.")
        yield text % {"groups": _groups(outcome)}


def _at_first(*sentences: object) -> str:
    return _("As first worked out: %(sentences)s") % {"sentences": " ".join(map(str, sentences))}


def _claims(outcome: Outcome) -> Iterator[str]:
    if outcome.revision:
        original = Outcome(outcome.run, original=True)
        yield _at_first(FAIRNESS[original.fairness], EFFICIENCY[original.efficiency])
        now = f"{FAIRNESS[outcome.fairness]} {EFFICIENCY[outcome.efficiency]}"
        yield ngettext(
            "As set out here, after %(count)s agreed swap: %(sentences)s",
            "As set out here, after %(count)s agreed swaps: %(sentences)s",
            outcome.revision,
        ) % {"count": number(outcome.revision), "sentences": now}
    else:
        is_bare = outcome.is_one_thing_each and outcome.fairness != "envy-free"
        yield (
            _("Each has one thing at most, and someone would rather have another’s.")
            if is_bare
            else str(FAIRNESS[outcome.fairness])
        )
        yield str(EFFICIENCY[outcome.efficiency])
    if outcome.has_unequal_shares:
        yield _(
            "Bundles are compared in proportion to the shares: someone with twice the share is measured "
            "against twice the other’s bundle."
        )
    yield _(
        "These statements are by each person’s own ratings, taken as honest and as adding up. They cover the "
        "divided things only: not bequests, things taken out for sale, or payments."
    )
    if outcome.stand_ins:
        yield ngettext(
            "For %(names)s, the appraisals stood in for whatever they had not rated.",
            "For %(names)s, the appraisals stood in for whatever they had not rated.",
            len(outcome.stand_ins),
        ) % {"names": listing(map(isolate, outcome.stand_ins), most=200)}


def _money_claims(reckoning: Reckoning) -> Iterator[str]:
    outcome = reckoning.outcome
    if outcome.revision:
        first = Reckoning(Outcome(outcome.run, original=True))
        yield _at_first(first.promise, *first.exceptions)
    yield reckoning.promise
    yield from reckoning.exceptions
    if not outcome.revision:
        scope = _(
            "That is of the things that went by ratings, at these prices and within any limits, and not of "
            "further payments on the side."
        )
        yield f"{EFFICIENCY[outcome.efficiency]} {scope}"
    yield _(
        "These statements are by each person’s own ratings and bids, taken as honest and as adding up. They "
        "do not cover what a named person has without it being divided, or things that are yet to be sold."
    )


def _money_rules(split: Split) -> Iterator[str]:
    yield " ".join(
        [_("The rule for money was fixed before rating began."), history.say(f"money.{split.money}")]
    )
    yield _(
        "A thing that was bid for went to the highest bid that its maker had agreed to pay for, at the next "
        "such bid or else at its own price."
    )
    for entered in Purse(split).sums:
        amount = format_money(abs(entered.amount), split.currency)
        yield SUMS[entered.kind] % {"name": entered.name, "amount": amount, "person": entered.member}


def _silent_rule(split: Split) -> str:
    if split.silent_rule == Split.SilentRule.WAIT:
        return _("The rule for anyone who does not finish was fixed beforehand: the division waits for them.")
    if split.uses_money:
        return _(
            "The rule for anyone who does not finish was fixed beforehand: they get their share in money."
        )
    if split.silent_rule == Split.SilentRule.LEAVE_OUT:
        return _(
            "The rule for anyone who does not finish was fixed beforehand: they are left out of the division."
        )
    return _(
        "The rule for anyone who does not finish was fixed beforehand: the appraisals stand in as their "
        "values."
    )


def _left_out(settlement: Settlement) -> str:
    people = settlement.outcome.left_out
    said = ngettext(
        "%(names)s gave no finished ratings, so the things were divided among the others in proportion to "
        "their shares.",
        "%(names)s gave no finished ratings, so the things were divided among the others in proportion to "
        "their shares.",
        len(people),
    ) % {"names": listing((isolate(member.name) for member in people), most=200)}
    return " ".join([said, _("The ledger counts everyone’s share.")]) if settlement.split.ledger else said


def _rules(settlement: Settlement) -> Iterator[str]:
    split = settlement.split
    shares = (f"{isolate(member.name)} {share_text(share)}" for member, share in settlement.shares.items())
    yield _("The shares are %(shares)s.") % {"shares": listing(shares, most=200)}
    if split.open_values:
        yield _("The ratings were open to all, and none is in this record.")
    elif any(member.was_imported for member in settlement.shares):
        yield _("The organiser has seen the values that she imported. No rating is in this record.")
    else:
        yield _("The ratings were kept private, and none is in this record.")
    yield _("Ties were broken by a lottery that was drawn when the split was created.")
    if split.deadline:
        yield _("The deadline for rating was %(when)s.") % {"when": moment(split.deadline, split.time_zone)}
    if split.kind.binding_deadline:
        yield _silent_rule(split)
    if settlement.outcome.left_out:
        yield _left_out(settlement)
    if settlement.outcome.groups:
        text = _("Of %(groups)s, each was first given one by their ratings, as far as there were enough.")
        yield text % {"groups": _groups(settlement.outcome)}
    if settlement.bequests and "will" in split.features:
        yield _("A bequest goes to its heir outside the division.")
    if split.uses_money:
        yield from _money_rules(split)
    if settlement.second:
        yield _("What was left over went to a second round, whose own record has any payments for it.")
    if split.ledger:
        yield _("A cash ledger in %(currency)s was announced before rating began.") % {
            "currency": split.currency
        }
    yield _("A swap or a gift holds once both sides have agreed to it.")
