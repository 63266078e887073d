import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("splitter", "0011_second_rounds_are_followed"),
    ]

    operations = [
        migrations.AddField(
            model_name="item",
            name="one_each",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="member",
            name="compared",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="split",
            name="has_groups",
            field=models.BooleanField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="split",
            name="has_news",
            field=models.BooleanField(default=False),
        ),
        migrations.CreateModel(
            name="Remark",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("missing", "Missing"),
                            ("appraisal", "Appraisal"),
                            ("objection", "Objection"),
                        ],
                        max_length=10,
                    ),
                ),
                ("text", models.TextField()),
                ("about", models.CharField(blank=True, max_length=220)),
                ("answer", models.TextField(blank=True)),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="remarks",
                        to="splitter.member",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="objections",
                        to="splitter.run",
                    ),
                ),
                (
                    "split",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="remarks",
                        to="splitter.split",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
    ]
