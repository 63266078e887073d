"""Which of a split's rows each name in a table is, once the organiser has had her say."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext, pgettext

from splitter import tables
from splitter.models import Item, Member
from splitter.tables.cells import fold
from splitter.tables.matching import Matches, look_alikes
from splitter.tables.reading import quote, some

from .plan import Pairing, Plan

MOST_PAIRINGS = 40
MOST_CANDIDATES = 150


def pair(
    plan: Plan,
    listed: Sequence[tables.Item | tables.Person],
    existing: Sequence[Item | Member],
    matches: Matches,
    many_to_one: bool = False,
) -> dict[int, Any]:
    """The split's row for each position in the table.

    She must say who a name is that could be several, and may for any that matched nothing. With
    `many_to_one`, that may be a row which another name matched.
    """
    found: dict[int, Any] = {position: existing[at] for position, at in matches.found.items()}
    plan.loose += [(listed[position].name, found[position].name) for position in matches.loose]
    if ordered := [quote(listed[position].name) for position in matches.by_order if position in found]:
        plan.reading.doubt(
            gettext("Only their order tells these apart: %(names)s.")
            % {"names": some(list(dict.fromkeys(ordered)))}
        )
    likely = look_alikes(
        listed, [tables.Item(row.name) for row in existing], Matches() if many_to_one else matches
    )
    likely |= matches.likely
    taken, unclear = set() if many_to_one else {row.pk for row in found.values()}, set(matches.unclear)
    free = {str(row.pk): row for row in existing if row.pk not in taken}
    few = 0 < len(free) <= MOST_CANDIDATES and len(listed) - len(found) <= MOST_PAIRINGS
    seen: Counter[str] = Counter()
    used, shown = set(), Counter[bool]()
    for position, entry in enumerate(listed):
        if position in found or not (few or position in unclear or position in likely):
            continue
        seen[entry.name] += 1
        key = hashlib.sha256(f"{type(entry)} {entry.name} {seen[entry.name]}".encode()).hexdigest()[:16]
        chosen = plan.wishes.same.get(key, "")
        if chosen in free and (many_to_one or chosen not in used):
            found[position] = free[chosen]
            used.add(chosen)
        elif chosen != "none":
            chosen = ""
        needed = position in unclear and not chosen
        shown[needed] += not chosen
        if not chosen and shown[needed] > MOST_PAIRINGS:
            continue  # they come up once the first are answered
        first = [existing[at] for at in likely.get(position, ())]
        rows = dict.fromkeys([*first, *(row for row in free.values() if few or _alike(row, entry))])
        candidates = [(str(row.pk), _told_apart(row)) for row in rows][:MOST_CANDIDATES]
        plan.pairings.append(Pairing(key, _placed(entry), candidates, chosen, needed, bool(first)))
    return found


def _alike(row: Item | Member, entry: tables.Item | tables.Person) -> bool:
    email = getattr(entry, "email", None)
    ours, theirs = (set(fold(name).replace(",", " ").split()) for name in (row.name, entry.name))
    return ours == theirs or bool(email and fold(getattr(row, "email", "")) == email)


def _placed(entry: tables.Item | tables.Person) -> str:
    facts = [
        entry.row and pgettext("place in a table", "row %(row)s") % {"row": entry.row},
        entry.location if isinstance(entry, tables.Item) else entry.email,
    ]
    return _with_facts(quote(entry.name), facts)


def _told_apart(row: Item | Member) -> str:
    return _with_facts(
        row.name,
        [pgettext("number of an item", "no. %(number)s") % {"number": row.number}, row.location]
        if isinstance(row, Item)
        else [row.external_id, row.email],
    )


def _with_facts(name: str, facts: Sequence[object]) -> str:
    return f"{name} ({', '.join(str(fact) for fact in facts if fact)})" if any(facts) else name
