"""All that a split holds about one person: to give to them, or to erase at their request."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.models import Entry, Event, LastImport, Member, Run, Split
from splitter.models.seats import Amendment
from splitter.models.split import new_secret

from . import history, holds, languages, rules, withdrawal
from .errors import Refused
from .locks import lock

ABOUT = (
    *("name", "external_id", "email", "own_email", "entered_by", "share", "groups", "tier"),
    *("limit", "own_limit", "credit_limit", "own_credits", "required", "barred"),
    *("claimed_at", "finished_at", "withdrawn", "source", "language"),
)


@languages.in_english()
def export(member: Member, for_host: bool = False) -> dict[str, Any]:
    """Through a link, nothing is given that its pages would not show: no draft, and nothing sealed."""
    split, is_open = member.split, for_host or not member.sealed
    limits = {"limit": member.pay_limit, "agreed": member.agreed_to_pay}
    entries = member.entries.select_related("run").order_by("run")
    if not for_host:
        entries = entries.filter(
            Q(run=split.published_id) | Q(run__is_trial=False), run__state=Run.State.DONE
        )
    return {
        "split": split.title,
        "person": {name: getattr(member, name) for name in ABOUT} | {"has_signed_in": bool(member.account)},
        "ratings": list(member.ratings.order_by("item").values("item__name", "value", "at"))
        if is_open
        else [],
        "comparisons": member.compared if is_open else [],
        "most_to_pay": limits if for_host or member.finished_at else {},
        "bids": list(member.bids.order_by("item").values("item__name", "amount")),
        "sums": list(member.sums.values("name", "amount")),
        "bequests": list(member.bequests.values_list("name", flat=True)),
        "remarks": list(member.remarks.values("kind", "about", "text", "answer")),
        "runs": [_of_entry(entry, for_host or entry.is_readable) for entry in entries],
        "history": [
            {"at": event.at, "text": history.in_words(event)}
            for event in split.events.filter(who=member.name)
        ],
        "mails": list(member.letters.order_by("pk").values("purpose", "state", "created_at")),
        "browsers": member.visits.count(),
    }


def _of_entry(entry: Entry, is_open: bool) -> dict[str, Any]:
    run = entry.run
    found: dict[str, Any] = {"number": run.number, "items": [item["name"] for item in run.items]}
    if run.result:
        held = (run.summary or {}).get("held") or run.result["bundles"]  # type: ignore[call-overload]
        found["received"] = [run.items[index]["name"] for index in held[entry.position]]
        found["payment"] = next(iter(run.result.get("payments", [])[entry.position :]), None)
    private = {"values": entry.values, "money": entry.offers, "explanation": entry.details}
    return found | {"terms": entry.terms} | (private if is_open else {})


@transaction.atomic
def erase(member: Member) -> None:
    """As a withdrawal, and then their name and addresses go too. What they received stays given."""
    split = lock(member.split_id)
    rules.require(holds.busy(split))
    if split.members.filter(pk=member.pk, is_erased=True).exists():
        raise Refused(_("That person has been erased already."))
    withdrawal.withdraw(member, is_own_act=False)
    withdrawal.erase_values(member)  # for one who had withdrawn before
    with languages.reading(languages.of(split)):  # it becomes a name on the organiser's list
        stand_in = _("Erased person %(number)d") % {"number": member.pk}
    _rewrite_history(split, member, stand_in)
    member.entries.update(name=stand_in)
    member.remarks.update(text="…")
    member.links.update(ended="ended.erased")
    for rows in (member.visits, member.handovers, member.letters, split.records, split.jobs):
        rows.all().delete()
    split.letters.filter(to__in=filter(None, (member.email, member.own_email))).delete()
    Amendment.objects.filter(member=member).delete()
    LastImport.objects.filter(split=split).delete()
    blank = dict.fromkeys(("external_id", "email", "own_email", "entered_by", "account", "language"), "")
    Member.objects.filter(pk=member.pk).update(
        name=stand_in,
        is_erased=True,
        groups=[],
        invitation=new_secret(),
        claimed_at=member.claimed_at or timezone.now(),
        **blank,
    )
    history.record(split, "person.erased")


def _rewrite_history(split: Split, member: Member, stand_in: str) -> None:
    events, names = list(split.events.order_by("-pk")), {member.name}
    for event in events:
        if event.code == "member.renamed" and event.params["name"] in names:
            names.add(event.who)
    in_text = re.compile(
        rf"(?<!\w)(?:{'|'.join(map(re.escape, sorted(names, key=len, reverse=True)))})(?!\w)"
    )
    changed = []
    for event in events:
        before = (event.who, event.params, event.text)
        params = _without(names, event.params, stand_in)
        if event.who in names:
            own_words = {"remark.answered": "said"}.get(event.code, "text" if "text" in params else "helper")
            params |= {own_words: "…"} if own_words in params else {}
            event.who = stand_in
        event.params, event.text = params, in_text.sub(stand_in, event.text)  # release 1.0.0 stored sentences
        if before != (event.who, event.params, event.text):
            changed.append(event)
    Event.objects.bulk_update(changed, ["who", "params", "text"], batch_size=200)


def _without(names: Collection[str], value: Any, stand_in: str) -> Any:
    if isinstance(value, dict):
        return {
            key: part if key == "code" else _without(names, part, stand_in) for key, part in value.items()
        }
    if isinstance(value, list):
        return [_without(names, part, stand_in) for part in value]
    return stand_in if isinstance(value, str) and value in names else value
