from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("splitter", "0006_kinds_are_declared"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="run",
            name="split_version",
        ),
        migrations.AddField(
            model_name="event",
            name="code",
            field=models.CharField(blank=True, max_length=40),
        ),
        migrations.AddField(
            model_name="event",
            name="params",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="run",
            name="error_params",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AlterField(
            model_name="event",
            name="text",
            field=models.TextField(blank=True),
        ),
    ]
