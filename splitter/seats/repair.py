"""Freezing a revision: the round as amended, starting from the seats that were published."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from splitter.core import history
from splitter.models import Entry, Item, Rating, Run, Source, Split
from splitter.models.frozen import FrozenItem, Repair
from splitter.text.numbers import plain

from . import freezing
from .amendments import Amended
from .labs import Labs
from .offers import Offers, Seat, stocks_of

Whole = tuple[Seat, ...]  # a lecture's seat with those of its labs


@dataclass
class _Published:
    """One student in the published run."""

    entry: Entry
    seats: list[Seat]
    offers: list[Whole]


def freeze(amended: Amended, run: Run, items: Sequence[Item], entries: Sequence[Entry]) -> None:
    split, base = amended.split, amended.split.published
    assert base is not None
    assert base.summary is not None
    earlier, is_late = _read(base), split.late_round == Split.LateRound.ENDED
    run.repair = repair = _blank(amended, base, is_late)
    freezing.freeze_terms(run, items, entries)
    moved = {one.item_id for one in amended.waiting if {"meetings", "location"} & one.fields.keys()}
    repair["changed"] = [index for index, item in enumerate(run.items) if item["id"] in moved]
    seated = Counter(seat for one in earlier.values() for seat in one.seats)
    for index, item in enumerate(run.items):
        _spare_the_seated(item, {group: seated[index, group] for group in stocks_of(base.items[index])})
    offers, labs = Offers(run), Labs(items)
    said_no = Rating.objects.filter(member__split=split, value=0).values_list("member", "item")
    refused = set(said_no) if is_late else set()
    held: dict[int, list[Seat]] = {}
    for entry in entries:
        was = earlier.get(entry.member_id)
        if was is None or (
            was.entry.terms.get("unheard") and not entry.terms.get("unheard") and _counts(entry)
        ):
            repair["newcomers"].append(entry.position)
        if was:
            _settle_ratings(entry, was.entry, amended.changes_load_of(entry.member_id))
        kept = _kept(entry, was, offers, refused) if was else []
        lost = _drop_cancelled_placements(entry, items, labs)
        found = [_find(offers, whole, entry) for whole in kept]
        repair["before"].append(sorted(index for index, _ in was.seats) if was else [])
        repair["held"].append([at for at in found if at is not None])
        repair["lost"].append(
            lost + [whole[0][0] for whole, at in zip(kept, found, strict=True) if at is None]
        )
        stay = {seat[0] for seat in (*entry.terms.get("placed", ()), *chain.from_iterable(kept))}
        held[entry.position] = [seat for seat in was.seats if seat[0] in stay] if was else []
        if is_late and was:
            _cover_what_is_kept(entry, was, offers, kept)
    freezing.seat_the_placed(run, entries, held)
    _finish(repair, amended, offers, entries)


def _read(base: Run) -> dict[int | None, _Published]:
    assert base.result is not None
    offers = Offers(base)
    return {
        entry.member_id: _Published(entry, offers.seats_of(entry, bundle), [offers.all[at] for at in bundle])
        for entry, bundle in zip(base.entries.defer("details"), base.result["bundles"], strict=True)
    }


def _blank(amended: Amended, base: Run, is_late: bool) -> Repair:
    return {
        "number": base.revision + 1,
        "after": base.number,
        "version": amended.split.version,
        "causes": amended.causes() + [history.phrase("cause.late_round")] * is_late,
        "is_late_round": is_late,
        "before": [],
        "changed": [],
        "held": [],
        "lost": [],
        "newcomers": [],
        "opened": [],
        "stands": False,
    }


def _counts(entry: Entry) -> bool:
    """Whether the ratings that a student has now are the ones to go by."""
    assert entry.member is not None
    late_round = entry.run.split.late_round
    return late_round == Split.LateRound.ENDED or (entry.member.is_late and not late_round)


def _spare_the_seated(item: FrozenItem, seated: dict[str, int]) -> None:
    """Nobody leaves a section for its minimum, nor while a reserved seat in it stays empty."""
    rules = item.get("rules", {})
    if "least" in rules and any(seated.values()):
        rules["runs"] = True
    reserved = dict(rules.get("reserved", {}))
    others = sum(count for group, count in seated.items() if group not in reserved)
    others += sum(max(seated.get(group, 0) - seats, 0) for group, seats in reserved.items())
    over = sum(reserved.values()) + others - item["copies"]
    for group, seats in reserved.items():
        given_up = max(min(over, seats - seated.get(group, 0)), 0)
        rules["reserved"] = rules["reserved"] | {group: seats - given_up}
        over -= given_up


def _settle_ratings(entry: Entry, old: Entry, has_new_load: bool) -> None:
    """Ratings given in a late round count only once it has ended, so that answering early gains nothing."""
    assert entry.values is not None
    assert entry.member is not None
    if not _counts(entry) or entry.terms.get("unheard"):
        entry.values = list(old.values or [0] * len(entry.values))
        entry.sealed, entry.source = old.sealed or old.values is None, old.source
        entry.terms.pop("unheard", None)
        entry.terms |= {"unheard": True} if old.terms.get("unheard") else {}
        if not has_new_load:
            entry.limit = old.limit
            entry.terms |= {"credits": old.terms["credits"]} if "credits" in old.terms else {}
    if entry.member.withdrawn:
        entry.sealed, entry.source = True, Source.OWN
    entry.terms |= {"news": old.terms["news"]} if "news" in old.terms else {}


def _kept(entry: Entry, was: _Published, offers: Offers, refused: set[tuple[int, int]]) -> list[Whole]:
    """The offers that the student means to keep. One whose ratings were erased keeps them all."""
    assert entry.values is not None
    kept = []
    for whole in was.offers:
        if (entry.member_id, offers.sections[lecture := whole[0][0]]["id"]) in refused:
            entry.values[lecture] = 0
        elif lecture not in entry.terms.get("barred", ()):
            kept.append(whole)
    for index, _ in chain.from_iterable(kept):
        entry.values[index] = entry.values[index] or 1  # nor does unticking a lab give up its lecture
    return kept


def _drop_cancelled_placements(entry: Entry, items: Sequence[Item], labs: Labs) -> list[int]:
    """Returns the lectures of those that go."""
    placed = [items[seat[0]] for seat in entry.terms.get("placed", ())]
    gone = [whole for whole in labs.wholes(placed) if not whole[0].quantity]
    if gone:
        entry.terms["placed"] = [
            s for s in entry.terms["placed"] if all(items[s[0]] not in whole for whole in gone)
        ]
    return [items.index(whole[0]) for whole in gone]


def _find(offers: Offers, whole: Whole, entry: Entry) -> int | None:
    """The same seats among the new offers. One that is no longer kept for a group is an open one."""
    groups = entry.terms.get("groups", ())
    now = tuple(
        (i, group if group in groups and group in stocks_of(offers.sections[i]) else "") for i, group in whole
    )
    return next((at for at in offers.with_section[now[0][0]] if offers.all[at] == now), None)


def _cover_what_is_kept(entry: Entry, was: _Published, offers: Offers, kept: list[Whole]) -> None:
    """Lowering one's own load in a late round stops new seats, and takes away none that was kept."""
    sections = {index for whole in kept for index, _ in whole} | {s[0] for s in entry.terms.get("placed", ())}
    load = max(entry.load, min(was.entry.load, offers.weight(sections)))
    if "credits" in entry.terms:
        entry.terms["credits"] = plain(load)
    else:
        entry.limit = int(load)


def _finish(repair: Repair, amended: Amended, offers: Offers, entries: Sequence[Entry]) -> None:
    if newcomers := len(repair["newcomers"]) * (not repair["is_late_round"]):
        repair["causes"].append(history.phrase("cause.latecomers", count=newcomers))
    roomier = {
        one.item_id
        for one in amended.waiting
        if {"quantity", "reserved", "pool_seats", "meetings"} & one.fields.keys()
    }
    opened = {index for index, item in enumerate(offers.sections) if item["id"] in roomier}
    for entry, before in zip(entries, repair["before"], strict=True):
        opened |= set(before) & set(entry.terms.get("barred", ()))
        opened |= {
            seat[0] for seat in entry.terms.get("placed", ()) if "least" in offers.rules[seat[0]]
        } - set(before)
    everything = range(len(offers.all))
    near = {at for index in opened for at in offers.with_section[index]}
    repair["opened"] = sorted(everything if repair["is_late_round"] else near)
    only_rooms = all(one.fields.keys() == {"location"} for one in amended.waiting)
    repair["stands"] = only_rooms and not (repair["newcomers"] or repair["is_late_round"])
