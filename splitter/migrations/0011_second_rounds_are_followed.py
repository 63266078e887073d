from collections import Counter
from typing import Any

from django.apps.registry import Apps
from django.db import migrations, models


def follow_second_rounds(apps: Apps, _: object) -> None:
    """Release 1.0.0 numbered a second round's things afresh, so they are known by their name and room."""
    items = apps.get_model("splitter", "Item").objects
    for second in apps.get_model("splitter", "SecondRound").objects.select_related("run"):
        run = second.run
        unwanted = [run.items[index]["id"] for index in set(run.result["unassigned"] if run.result else ())]
        offered = items.filter(models.Q(pk__in=unwanted, is_set=False) | models.Q(part_of__in=unwanted))
        old, new = (_by_name(things) for things in (offered, items.filter(split=second.split_id)))
        second.items = {str(old[name]): new[name] for name in old.keys() & new.keys()}
        second.save(update_fields=["items"])


def _by_name(things: models.QuerySet[Any]) -> dict[tuple[str, str], int]:
    """Not those that share both with another."""
    rows = list(things.values_list("name", "location", "pk"))
    counts = Counter(row[:2] for row in rows)
    return {row[:2]: row[2] for row in rows if counts[row[:2]] == 1}


class Migration(migrations.Migration):
    dependencies = [("splitter", "0010_money")]

    operations = [migrations.RunPython(follow_second_rounds, migrations.RunPython.noop)]
