"""A plan and the answers so far, arranged for the preview page."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Any

from splitter.core.scale import STEPS
from splitter.models import Source
from splitter.tables.output import runs
from splitter.tables.scales import label_key
from splitter.text import language

from . import summary
from .forms import SETTINGS, TYPED, PreviewAnswers
from .plan import Plan

FIRST_LINES, MOST_LINES, MOST_NOTES = 12, 1_000, 300
_QUIET = {
    "location",
    "email",
    "external_id",
    "least",
    "reserved",
    "pool",
    "pool_seats",
}  # a change to one of these asks nobody again


def context(plan: Plan, answers: PreviewAnswers) -> dict[str, Any]:
    reading = plan.reading
    lines = [
        (line, list(zip(plan.header, line.cells, strict=True))[1:])
        for line in sorted(plan.lines, key=lambda line: line.fate != "changed")
    ]
    scale_question = next((q for q in reading.questions if q.option == "scale" and not q.choices), None)
    doubts, asked_again = {doubt.text for doubt in reading.doubts}, _asked_again(plan)
    letters = {column.letter for column in reading.columns}
    skippable = {fault.row: fault for fault in reversed(reading.faults)}
    return {
        "plan": plan,
        "reading": reading,
        "answers": answers,
        "summary": summary.planned(plan.split, plan.counts()),
        "asked_again": asked_again,
        "certain": plan.certain and not asked_again,
        "doubts": [doubt for doubt in reading.doubts if doubt.text != reading.unused_note][:MOST_NOTES],
        "doubtful_rows": [entry for entry in reading.left_out if entry.doubtful][:MOST_NOTES],
        "unused": [
            c for c in reading.columns if c.role == "ignore" and c.samples and not (c.chosen or c.spare)
        ],
        "notes": [note for note in reading.notes if note not in doubts and note != reading.unused_note][
            :MOST_NOTES
        ],
        "questions": [question for question in reading.questions if question.choices],
        "faults": [(fault, fault.row and skippable[fault.row] is fault) for fault in reading.faults],
        "needed": [pairing for pairing in plan.pairings if pairing.needed],
        "alike": [
            pairing for pairing in plan.pairings if not pairing.needed and (pairing.likely or pairing.chosen)
        ],
        "offered": [
            pairing for pairing in plan.pairings if not (pairing.needed or pairing.likely or pairing.chosen)
        ],
        "typed_questions": [q for q in reading.questions if q.option in TYPED and not q.choices],
        "typed": [
            (name, label, answers.settings[name])
            for name, (label, kinds) in TYPED.items()
            if reading.kind in kinds
        ],
        "only": [
            (f"{column}={cells}", column.lstrip("@"), cells.split("|"))
            for column, cells in answers.only.items()
        ],
        "scale_question": scale_question,
        "scale": _scale(plan, answers, suggest=scale_question is not None),
        "column_groups": _column_groups(plan, answers),
        "unseen_roles": {letter: role for letter, role in answers.roles.items() if letter not in letters},
        "settings": [
            {"name": name, "label": label, "choices": choices.items(), "chosen": answers.settings[name]}
            for name, (label, kinds, choices) in SETTINGS.items()
            if reading.kind in kinds
            and not (name == "new_items" and "timetable" in plan.split.kind.features)
            and not (name in ("separator", "encoding") and reading.sheets)
        ],
        "first_lines": lines[:FIRST_LINES],
        "more_lines": lines[FIRST_LINES:MOST_LINES],
        "unseen_lines": max(0, len(lines) - MOST_LINES),
        "left_out": _left_out(plan, answers),
    }


def _asked_again(plan: Plan) -> int:
    """How many people have finished, where the import may undo that."""
    fields = {name for changes in plan.item_changes.values() for name in changes}
    fields |= {name for changes in plan.member_changes.values() for name in changes if name != "name"}
    moves = fields - _QUIET or plan.new_items or (plan.new_members and plan.split.kind.has_shares)
    if not (moves and plan.split.is_collecting):
        return 0
    return plan.split.members.finished().exclude(source=Source.IMPORTED, claimed_at=None).count()


def _scale(plan: Plan, answers: PreviewAnswers, suggest: bool) -> list[tuple[str, str]]:
    worth = {label_key(label): text for label, text in answers.worth.items() if text.strip()}
    labels = {label_key(label): label for label in (*answers.worth, *plan.reading.answers)}
    used = set(map(label_key, plan.reading.answers)) | worth.keys()
    worth = _buttons() | worth if suggest else worth
    return [(label, worth.get(key, "")) for key, label in labels.items() if key in used]


def _buttons() -> dict[str, str]:
    """What each of our own buttons is worth, by its label in any language."""
    worth = {label: str(value) for value, label in STEPS.items()}
    translated = (
        pair for messages in language.everywhere("").values() for pair in messages if pair[0] in worth
    )
    return {label_key(text): worth[label] for label, text in (*translated, *zip(worth, worth, strict=True))}


def _column_groups(plan: Plan, answers: PreviewAnswers) -> list[dict[str, Any]]:
    """The columns in file order, but long runs of values, or of unused ones, folded away."""
    reading = plan.reading
    sizes = Counter(column.role for column in reading.columns)
    groups: dict[str, list[dict[str, Any]]] = {"": []}
    for column in reading.columns:
        folded = column.role if column.role in ("value", "ignore") and sizes[column.role] > 6 else ""
        groups.setdefault(folded, []).append(
            {
                "column": column,
                "taken": reading.roles.get(column.role, ""),
                "chosen": answers.roles.get(column.letter),
            }
        )
    return [{"role": role, "rows": rows} for role, rows in groups.items() if rows]


def _left_out(plan: Plan, answers: PreviewAnswers) -> list[dict[str, Any]]:
    """Each row by itself, or by its number alone where many share a reason."""
    by_reason = defaultdict(list)
    for entry in plan.reading.left_out:
        if entry.row not in answers.rows["skip"] | answers.rows["heading"] and not entry.doubtful:
            by_reason[entry.why].append(entry)
    return [
        {
            "why": why,
            "entries": entries[:MOST_LINES],
            "count": len(entries),
            "runs": runs([e.row for e in entries]) if len(entries) > 12 else "",
        }
        for why, entries in by_reason.items()
    ]
