from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("splitter", "0007_messages_are_codes"),
    ]

    operations = [
        migrations.AddField(
            model_name="member",
            name="asked_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="split",
            name="last_form",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="split",
            name="overdue_since",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="visit",
            name="is_browser",
            field=models.BooleanField(default=True),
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
                ],
                default="own",
                max_length=10,
            ),
        ),
    ]
