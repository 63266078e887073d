import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("splitter", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="letter",
            name="member",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="letters",
                to="splitter.member",
            ),
        ),
        migrations.AddField(
            model_name="letter",
            name="purpose",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="letter",
            name="trouble",
            field=models.CharField(
                blank=True,
                choices=[("address", "Address"), ("letter", "Letter"), ("server", "Server")],
                max_length=10,
            ),
        ),
    ]
