"""Freezing a revision: the round as amended, starting from the seats that were published."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from splitter.core import history
from splitter.models import Entry, Item, Rating, Run, Split
from splitter.models.frozen import Repair
from splitter.text.numbers import plain

from . import freezing
from .amendments import Amended
from .labs import Labs
from .offers import Offers, Seat, seats_in, stocks_of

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
    for item, taken in zip(run.items, base.summary["taken"], strict=True):
        if "least" in item.get("rules", {}) and not taken:
            item["rules"]["not_run"] = True
    offers, labs = Offers(run), Labs(items)
    refused = (
        set(Rating.objects.filter(member__split=split, value=0).values_list("member", "item"))
        if is_late
        else set()
    )
    held: dict[int, list[Seat]] = {}
    for entry in entries:
        was = earlier.get(entry.member_id)
        if was is None or (
            was.entry.terms.get("unheard") and not entry.terms.get("unheard") and _counts(entry)
        ):
            repair["newcomers"].append(entry.position)
        kept = _carry_over(entry, was, offers, refused) if was else []
        lost = _drop_cancelled_placements(entry, items, labs)
        found = [_find(offers, whole, entry) for whole in kept]
        repair["before"].append(sorted(index for index, _ in was.seats) if was else [])
        repair["held"].append([at for at in found if at is not None])
        repair["lost"].append(lost + found.count(None))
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


def _carry_over(entry: Entry, was: _Published, offers: Offers, refused: set[tuple[int, int]]) -> list[Whole]:
    """Settle which ratings count, and return the offers that the student means to keep.

    Ratings given in a late round count only once it has ended, so that answering early gains nothing. A seat
    whose rating has been erased cannot be weighed, and stays theirs like a placement.
    """
    assert entry.values is not None
    old = was.entry
    if not _counts(entry) or entry.terms.get("unheard"):
        entry.values, entry.sealed = (
            list(old.values or [0] * len(offers.sections)),
            old.sealed or old.values is None,
        )
        entry.source, entry.limit = old.source, old.limit
        entry.terms.pop("unheard", None)
        entry.terms |= {"unheard": True} if old.terms.get("unheard") else {}
        entry.terms |= {"credits": old.terms["credits"]} if "credits" in old.terms else {}
    entry.sealed |= entry.member is not None and entry.member.withdrawn
    entry.terms |= {"news": old.terms["news"]} if "news" in old.terms else {}
    barred, kept = entry.terms.get("barred", ()), []
    for whole in (*was.offers, *map(seats_in, old.terms.get("unrated", ()))):
        lecture = whole[0][0]
        if lecture in barred or (entry.member_id, offers.sections[lecture]["id"]) in refused:
            continue
        if entry.values[lecture]:
            kept.append(whole)
            for lab, _ in whole[1:]:
                entry.values[lab] = 1  # unticking a lab does not give up its lecture
        elif not offers.in_the_way(entry) & {index for index, _ in whole}:
            entry.terms.setdefault("unrated", []).append(list(map(list, whole)))
            entry.terms.setdefault("placed", []).extend(map(list, whole))
    return kept


def _drop_cancelled_placements(entry: Entry, items: Sequence[Item], labs: Labs) -> int:
    placed = [items[seat[0]] for seat in entry.terms.get("placed", ())]
    gone = [whole for whole in labs.wholes(placed) if not all(section.quantity for section in whole)]
    if gone:
        entry.terms["placed"] = [
            s for s in entry.terms["placed"] if all(items[s[0]] not in whole for whole in gone)
        ]
    return len(gone)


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
        one.item_id for one in amended.waiting if {"quantity", "reserved", "pool_seats"} & one.fields.keys()
    }
    opened = {index for index, item in enumerate(offers.sections) if item["id"] in roomier}
    for entry, before in zip(entries, repair["before"], strict=True):
        opened |= set(before) & set(entry.terms.get("barred", ()))
    everything = range(len(offers.all))
    near = {at for index in opened for at in offers.with_section[index]}
    repair["opened"] = sorted(everything if repair["is_late_round"] else near)
    only_rooms = all(one.fields.keys() == {"location"} for one in amended.waiting)
    is_whole = not any(entry.terms.get("unrated") for entry in entries)
    repair["stands"] = only_rooms and is_whole and not (repair["newcomers"] or repair["is_late_round"])
