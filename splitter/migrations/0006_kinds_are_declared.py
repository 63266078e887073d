from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("splitter", "0005_buttons_fit_each_member"),
    ]

    operations = [
        migrations.AlterField(
            model_name="split",
            name="preset",
            field=models.CharField(default="flat", max_length=10),
        ),
    ]
