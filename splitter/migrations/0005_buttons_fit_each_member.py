"""Each member's buttons get a scale, on which “Must have” reaches the largest number that they gave."""

from itertools import count
from typing import Any

from django.db import migrations, models
from django.db.models import Max

MUST_HAVE = 30


def fit_buttons(apps: Any, _: Any) -> None:
    members = apps.get_model("splitter", "Member").objects
    above = members.annotate(top=Max("ratings__value")).filter(top__gt=MUST_HAVE)
    for pk, top in list(above.values_list("pk", "top")):
        units = (digit * 10**power for power in count() for digit in (1, 2, 5))
        members.filter(pk=pk).update(unit=next(unit for unit in units if unit * MUST_HAVE >= top))


class Migration(migrations.Migration):
    dependencies = [
        ("splitter", "0004_confirmed_values_are_own"),
    ]

    operations = [
        migrations.AddField(
            model_name="member",
            name="unit",
            field=models.PositiveBigIntegerField(default=1),
        ),
        migrations.RunPython(fit_buttons, migrations.RunPython.noop),
    ]
