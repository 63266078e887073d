"""Previewing a revision and publishing it, and the late round that can lead to one."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from splitter.core import history, languages, letters, lifecycle, ratings, rules, runs
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.models import Entry, Item, Member, Rating, Run, Split
from splitter.models.frozen import News

from . import repair
from .amendments import Amended, require_room_for_moves
from .figures import Figures, Placed, times_and_rooms
from .obstacles import of_amended, overfull


def history_of(split: Split) -> list[Run]:
    """The published run and those that it revised, the original first."""
    assert split.published is not None
    done = (
        split.runs.filter(number__lte=split.published.number)
        .defer("interim", "conflicts")
        .order_by("-number")
    )
    found = [split.published]
    for run in done:
        if (repaired := found[-1].repair) and run.number == repaired["after"]:
            found.append(run)
    return found[::-1]


def preview_of(split: Split) -> Run | None:
    return _previews(split).last()


def _previews(split: Split) -> QuerySet[Run]:
    assert split.published is not None
    return split.runs.filter(repair__after=split.published.number)


def newcomers(split: Split) -> QuerySet[Member]:
    """Those whom the next revision would count for the first time."""
    assert split.published is not None
    waiting = split.members.answered().filter(
        pk__in=split.published.left_out() | split.members.filter(is_late=True)
    )
    if split.late_round == Split.LateRound.ENDED:
        return waiting
    return waiting.none() if split.late_round else waiting.filter(is_late=True)


def is_due(split: Split, amended: Amended) -> bool:
    return bool(amended.waiting or split.late_round == Split.LateRound.ENDED or newcomers(split))


@transaction.atomic
def preview(split: Split) -> Run:
    """Work the changes out. Students see nothing of it."""
    locked = lock(split.pk)
    rules.require(rules.amend(locked))
    amended, earlier = Amended(locked), preview_of(locked)
    if earlier and earlier.state in (*Run.WORKING, Run.State.DONE) and not is_outdated(locked, earlier):
        return earlier  # a second click
    if not is_due(locked, amended):
        raise Refused(_("Nothing has changed, so there is nothing to work out."))
    require_room_for_moves(amended)
    moved = [one.member_id for one in amended.waiting if one.member_id]
    covered = Q(entries__run=locked.published_id) | Q(pk__in=newcomers(locked)) | Q(pk__in=moved)
    members = [amended.student(member) for member in locked.members.filter(covered).distinct()]
    if fault := next(of_amended(locked, amended.sections, (one for one in members if one.required)), None):
        raise Refused(fault)
    run = runs.freeze(
        locked, members, is_trial=True, items=amended.sections, complete=partial(repair.freeze, amended)
    )
    _require_room_for_placements(run, amended)
    _previews(locked).exclude(
        pk=run.pk
    ).delete()  # only now, so that an old page's number means no new preview
    return run


def _require_room_for_placements(run: Run, amended: Amended) -> None:
    terms = run.entries.values_list("terms", flat=True)
    taken = Counter(run.items[seat[0]]["id"] for one in terms for seat in one.get("placed", ()))
    if full := overfull(amended.sections, taken):
        text = _("More students are placed in “%(name)s” than it would have seats. Take some out first.")
        raise Refused(text % {"name": full})


def is_outdated(split: Split, run: Run) -> bool:
    assert run.repair is not None
    if run.repair["version"] != split.version or run.entries.filter(values__isnull=True).exists():
        return True
    late = split.members.filter(is_late=True)
    rated = Rating.objects.filter(member__in=late, at__gt=run.created_at)
    return not split.late_round and (rated.exists() or late.filter(finished_at__gt=run.created_at).exists())


@dataclass(frozen=True)
class Change:
    student: Placed
    gained: list[str]
    lost: list[str]


class Effect:
    """What a revision that has been worked out does to whom."""

    def __init__(self, run: Run) -> None:
        assert run.repair is not None
        self.run, self.repair, self.figures = run, run.repair, Figures(run)

    @cached_property
    def news(self) -> dict[int, News]:
        """By position, for those who have any."""
        found: dict[int, News] = {}
        for position, (before, after) in enumerate(
            zip(self.repair["before"], self.figures.held, strict=True)
        ):
            old, new = set(before), set(after)
            changed = old & new & set(self.repair["changed"])
            if changed or old != new:
                found[position] = {
                    "revision": self.repair["number"],
                    "gained": sorted(new - old),
                    "lost": sorted(old - new),
                    "changed": sorted(changed),
                }
        return found

    @cached_property
    def changes(self) -> list[Change]:
        """Those left with fewer sections come first."""
        names = [fill.name for fill in self.figures.fills]
        found = [
            Change(
                self.figures.placed[position],
                [names[i] for i in news["gained"]],
                [names[i] for i in news["lost"]],
            )
            for position, news in self.news.items()
            if news["gained"] or news["lost"]
        ]
        return sorted(found, key=lambda change: len(change.gained) - len(change.lost))

    @property
    def counts(self) -> dict[str, int]:
        return {
            "gained": sum(bool(change.gained) for change in self.changes),
            "lost": sum(bool(change.lost) for change in self.changes),
        }


@transaction.atomic
def publish(split: Split, number: int) -> None:
    locked = lock(split.pk)
    if locked.published and locked.published.number == number:
        return  # a second click
    rules.require(rules.amend(locked))
    run = _previews(locked).filter(number=number, state=Run.State.DONE).first()
    if run is None or is_outdated(locked, run):
        raise Refused(_("Something has changed since that preview. Please look at a new one."))
    effect, amended = Effect(run), Amended(locked)
    _stamp_times_and_rooms(locked)
    for one in amended.waiting:  # not as edits, which would ask everyone to confirm their ratings
        rows = (
            Item.objects.filter(pk=one.item_id)
            if one.item_id
            else Member.objects.filter(pk=one.member_id or 0)
        )
        rows.update(**one.fields)
        one.delete()
    entries = [
        entry
        for entry in run.entries.only("run", "position", "terms", "member")
        if entry.position in effect.news
    ]
    for entry in entries:
        entry.terms.setdefault("news", []).append(effect.news[entry.position])
    Entry.objects.bulk_update(entries, ["terms"], batch_size=200)
    _forget_cancelled_placements(locked, effect.figures)
    heard = run.entries.exclude(terms__has_key="unheard").values("member")
    locked.members.filter(pk__in=heard).update(is_late=False)
    lifecycle.publish_revision(locked, run)
    history.record_list(locked, "revision.published", effect.repair["causes"], revision=run.revision)
    history.record(locked, "revision.effect", **effect.counts)
    told = {entry.member_id for entry in entries}
    letters.tell(locked, [member for member in locked.members.present() if member.pk in told], "news.revised")


def _stamp_times_and_rooms(split: Split) -> None:
    """The outgoing run's downloads go on showing the times and rooms that it had."""
    run = split.published
    assert run is not None
    assert run.summary is not None
    sections = split.items.in_bulk()
    with languages.in_english():  # each reader's download puts them into their own words
        run.summary["where"] = [times_and_rooms(sections[item["id"]]) for item in run.items]
    run.save(update_fields=["summary"])


def _forget_cancelled_placements(split: Split, figures: Figures) -> None:
    held = {s.id: {figures.run.items[index]["number"] for index in s.sections} for s in figures.placed}
    for pk, required in split.members.exclude(required=[]).values_list("pk", "required"):
        if pk in held and not held[pk].issuperset(required):
            Member.objects.filter(pk=pk).update(required=sorted(held[pk].intersection(required)))


@transaction.atomic
def set_late_round(split: Split, state: str) -> None:
    locked = lock(split.pk)
    rules.require(rules.amend(locked))
    if state == Split.LateRound.ENDED and not locked.late_round:
        raise Refused(_("No late round is open."))
    if locked.late_round != state:
        lifecycle.set_late_round(locked, state)


@transaction.atomic
def drop(student: Member, section: Item, dropped: bool) -> None:
    """In a late round, “No thanks” gives a section up. Taking that back restores its rating."""
    split = ratings.lock_for_rating(student)
    entry = Entry.objects.filter(run=split.published_id or 0, member=student).first()
    if split.late_round != Split.LateRound.OPEN or entry is None or section.lectures:
        raise Refused(_("A section can be dropped only in a late round."))
    if section.number in student.required:
        raise Refused(_("The organiser placed you in that section, so please ask them."))
    if dropped:
        value = Decimal(0)
    else:
        index = [item["id"] for item in entry.run.items].index(section.pk)
        value = Decimal(entry.values[index] if entry.is_readable and entry.values else 0) or Decimal(
            student.unit
        )
    ratings.rate(student, [ratings.Answer(section.pk, section.version, value)])
