"""Finding things by their words."""

from __future__ import annotations

from django.db.models import QuerySet

from splitter.models import Item
from splitter.text.names import name_key


def search(items: QuerySet[Item], words: str) -> list[int]:
    """Ids of the items that have every word, or that number. SQLite folds the case of ASCII only."""
    wanted = name_key(words).split()
    number = words.strip().removeprefix("#")
    return [
        pk
        for pk, own, *texts in items.values_list("pk", "number", "name", "description", "location")
        if str(own) == number or all(word in name_key(" ".join(texts)) for word in wanted)
    ]
