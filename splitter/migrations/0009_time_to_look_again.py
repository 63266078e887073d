"""Whoever was asked about a late change keeps the time to answer that they had."""

from typing import Any

from django.db import migrations
from django.db.models import OuterRef, Subquery


def note_when_asked(apps: Any, _: Any) -> None:
    changed_at = apps.get_model("splitter", "Split").objects.filter(pk=OuterRef("split")).values("changed_at")
    apps.get_model("splitter", "Member").objects.filter(asked_again=True).update(
        asked_at=Subquery(changed_at)
    )


class Migration(migrations.Migration):
    dependencies = [("splitter", "0008_lifecycle")]

    operations = [migrations.RunPython(note_when_asked, migrations.RunPython.noop)]
