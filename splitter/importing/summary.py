"""What an import will do or has done, in a sentence for each part."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from django.utils.translation import ngettext

from splitter.models import Split
from splitter.text import readers


def planned(split: Split, counts: Mapping[str, int]) -> str:
    return _summary(split, counts, _will)


def done(split: Split, counts: Mapping[str, int]) -> str:
    return _summary(split, counts, _did)


def _summary(split: Split, counts: Mapping[str, int], say: Callable[[str, str, int], str]) -> str:
    features = split.kind.features
    thing = "section" if "timetable" in features else "choice" if "rankings" in features else "thing"
    person = "student" if "roster" in features else "person"
    nouns = {"new_items": thing, "seats": "seat", "item_changes": thing}
    nouns |= {"new_members": person, "member_changes": person, "values": person, "rated": thing}
    return " ".join(
        say(part, noun, count) % {"count": readers.number(count)}
        for part, noun in nouns.items()
        if (count := counts.get(part))
    )


def _will(part: str, noun: str, count: int) -> str:
    match part, noun:
        case "new_items", "thing":
            return ngettext("This will add %(count)s thing.", "This will add %(count)s things.", count)
        case "new_items", "section":
            return ngettext("This will add %(count)s section.", "This will add %(count)s sections.", count)
        case "new_items", "choice":
            return ngettext("This will add %(count)s choice.", "This will add %(count)s choices.", count)
        case "item_changes", "thing":
            return ngettext("This will update %(count)s thing.", "This will update %(count)s things.", count)
        case "item_changes", "section":
            return ngettext(
                "This will update %(count)s section.", "This will update %(count)s sections.", count
            )
        case "item_changes", "choice":
            return ngettext(
                "This will update %(count)s choice.", "This will update %(count)s choices.", count
            )
        case "new_members", "person":
            return ngettext("This will add %(count)s person.", "This will add %(count)s people.", count)
        case "new_members", "student":
            return ngettext("This will add %(count)s student.", "This will add %(count)s students.", count)
        case "member_changes", "person":
            return ngettext("This will update %(count)s person.", "This will update %(count)s people.", count)
        case "member_changes", "student":
            return ngettext(
                "This will update %(count)s student.", "This will update %(count)s students.", count
            )
        case "values", "person":
            return ngettext(
                "This will store the values of %(count)s person.",
                "This will store the values of %(count)s people.",
                count,
            )
        case "values", "student":
            return ngettext(
                "This will store the values of %(count)s student.",
                "This will store the values of %(count)s students.",
                count,
            )
    return _extent(noun, count)


def _did(part: str, noun: str, count: int) -> str:
    match part, noun:
        case "new_items", "thing":
            return ngettext("The import added %(count)s thing.", "The import added %(count)s things.", count)
        case "new_items", "section":
            return ngettext(
                "The import added %(count)s section.", "The import added %(count)s sections.", count
            )
        case "new_items", "choice":
            return ngettext(
                "The import added %(count)s choice.", "The import added %(count)s choices.", count
            )
        case "item_changes", "thing":
            return ngettext(
                "The import updated %(count)s thing.", "The import updated %(count)s things.", count
            )
        case "item_changes", "section":
            return ngettext(
                "The import updated %(count)s section.", "The import updated %(count)s sections.", count
            )
        case "item_changes", "choice":
            return ngettext(
                "The import updated %(count)s choice.", "The import updated %(count)s choices.", count
            )
        case "new_members", "person":
            return ngettext("The import added %(count)s person.", "The import added %(count)s people.", count)
        case "new_members", "student":
            return ngettext(
                "The import added %(count)s student.", "The import added %(count)s students.", count
            )
        case "member_changes", "person":
            return ngettext(
                "The import updated %(count)s person.", "The import updated %(count)s people.", count
            )
        case "member_changes", "student":
            return ngettext(
                "The import updated %(count)s student.", "The import updated %(count)s students.", count
            )
        case "values", "person":
            return ngettext(
                "The import stored the values of %(count)s person.",
                "The import stored the values of %(count)s people.",
                count,
            )
        case "values", "student":
            return ngettext(
                "The import stored the values of %(count)s student.",
                "The import stored the values of %(count)s students.",
                count,
            )
    return _extent(noun, count)


def _extent(noun: str, count: int) -> str:
    """The seats of the new sections, or what the values are for."""
    match noun:
        case "seat":
            return ngettext("That is %(count)s seat in all.", "That is %(count)s seats in all.", count)
        case "section":
            return ngettext(
                "The values are for %(count)s section.", "The values are for %(count)s sections.", count
            )
        case "choice":
            return ngettext(
                "The values are for %(count)s choice.", "The values are for %(count)s choices.", count
            )
    return ngettext("The values are for %(count)s thing.", "The values are for %(count)s things.", count)
