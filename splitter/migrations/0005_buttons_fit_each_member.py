from django.db import migrations, models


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
    ]
