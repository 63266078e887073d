import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("splitter", "0009_time_to_look_again"),
    ]

    operations = [
        migrations.AddField(
            model_name="entry",
            name="has_bid",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="entry",
            name="offers",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="dearer_at",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="item",
            name="fetched",
            field=models.DecimalField(blank=True, decimal_places=2, max_digits=15, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="left_to",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="item",
            name="loan",
            field=models.DecimalField(blank=True, decimal_places=2, max_digits=15, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="mark",
            field=models.CharField(
                blank=True, choices=[("keepsake", "Keepsake"), ("valuable", "Valuable")], max_length=10
            ),
        ),
        migrations.AddField(
            model_name="member",
            name="agreed_to_pay",
            field=models.CharField(default="0", max_length=40),
        ),
        migrations.AddField(
            model_name="member",
            name="known_debt",
            field=models.CharField(default="0", max_length=40),
        ),
        migrations.AddField(
            model_name="member",
            name="pay_limit",
            field=models.DecimalField(blank=True, decimal_places=2, max_digits=15, null=True),
        ),
        migrations.AddField(
            model_name="run",
            name="money",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="secondround",
            name="items",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="split",
            name="bids_due",
            field=models.DateTimeField(blank=True, db_index=True, null=True),
        ),
        migrations.AddField(
            model_name="split",
            name="held",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="splitter.run",
            ),
        ),
        migrations.AddField(
            model_name="split",
            name="last_number",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="split",
            name="money",
            field=models.CharField(
                blank=True, choices=[("none", "None"), ("big", "Big"), ("even", "Even")], max_length=4
            ),
        ),
        migrations.AddField(
            model_name="swap",
            name="consented",
            field=models.CharField(blank=True, max_length=40),
        ),
        migrations.AlterField(
            model_name="entry",
            name="source",
            field=models.CharField(
                choices=[
                    ("own", "Own"),
                    ("imported", "Imported"),
                    ("appraisals", "Appraisals"),
                    ("mixed", "Mixed"),
                    ("silent", "Silent"),
                ],
                default="own",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="member",
            name="source",
            field=models.CharField(
                choices=[
                    ("own", "Own"),
                    ("imported", "Imported"),
                    ("appraisals", "Appraisals"),
                    ("mixed", "Mixed"),
                    ("silent", "Silent"),
                ],
                default="own",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="run",
            name="state",
            field=models.CharField(
                choices=[
                    ("waiting", "Waiting"),
                    ("running", "Running"),
                    ("done", "Done"),
                    ("held", "Held"),
                    ("failed", "Failed"),
                    ("cancelled", "Cancelled"),
                ],
                db_index=True,
                default="waiting",
                max_length=10,
            ),
        ),
        migrations.CreateModel(
            name="Sum",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15)),
                (
                    "member",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sums",
                        to="splitter.member",
                    ),
                ),
                (
                    "split",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="sums", to="splitter.split"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Bid",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15)),
                ("item_version", models.PositiveIntegerField(default=1)),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="bids", to="splitter.item"
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="bids", to="splitter.member"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("member", "item"), name="one_bid_an_item"),
                    models.CheckConstraint(condition=models.Q(("amount__gte", 0)), name="bid_not_negative"),
                ],
            },
        ),
    ]
