"""Imported values that a member went on to confirm become their own."""

from typing import Any

from django.db import migrations
from django.db.models import Max, Q


def mark_confirmed(apps: Any, _: Any) -> None:
    """An import sets `finished_at` just before it is recorded, so a later one is the member's own Finish."""
    imports = apps.get_model("splitter", "Event").objects.filter(
        Q(text="had their values imported by the organiser.")
        | Q(text__startswith="The organiser imported the ratings of")
    )
    members = apps.get_model("splitter", "Member").objects
    joined = members.filter(source="imported", claimed_at__isnull=False, finished_at__isnull=False)
    for pk, split, finished, stored in list(
        joined.annotate(stored=Max("ratings__at")).values_list("pk", "split", "finished_at", "stored")
    ):
        if stored and imports.filter(split=split, at__gte=stored, at__lt=finished).exists():
            members.filter(pk=pk).update(source="own")


class Migration(migrations.Migration):
    dependencies = [("splitter", "0003_devices_are_handed_on")]

    operations = [migrations.RunPython(mark_confirmed, migrations.RunPython.noop)]
