"""Whoever was asked about a late change keeps the time to answer that they had, and latecomers theirs."""

from typing import Any

from django.db import migrations
from django.db.models import F, OuterRef, Subquery
from django.utils import timezone


def note_when_asked(apps: Any, _: Any) -> None:
    changed_at = apps.get_model("splitter", "Split").objects.filter(pk=OuterRef("split")).values("changed_at")
    apps.get_model("splitter", "Member").objects.filter(asked_again=True).update(
        asked_at=Subquery(changed_at)
    )
    overdue = apps.get_model("splitter", "Split").objects.filter(
        state="collecting", deadline__lte=timezone.now()
    )
    overdue.update(overdue_since=F("deadline"))


class Migration(migrations.Migration):
    dependencies = [("splitter", "0008_lifecycle")]

    operations = [migrations.RunPython(note_when_asked, migrations.RunPython.noop)]
