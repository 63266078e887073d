import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("splitter", "0002_letters_tell_how_they_fare"),
    ]

    operations = [
        migrations.AddField(
            model_name="link",
            name="was_handed_on",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="member",
            name="may_return",
            field=models.BooleanField(default=False),
        ),
        migrations.CreateModel(
            name="Handover",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("browser", models.CharField(db_index=True, max_length=64)),
                ("word", models.CharField(max_length=128)),
                (
                    "member",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="handovers",
                        to="splitter.member",
                    ),
                ),
                (
                    "split",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="handovers",
                        to="splitter.split",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
    ]
