from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("configurator", "0001_initial")]

    operations = [
        migrations.RenameModel("WorkerPulse", "WorkerHeartbeat"),
        migrations.RenameModel("Tastes", "ShopperPreferences"),
        migrations.AlterField(
            "shopperpreferences",
            "catalog",
            models.ForeignKey("configurator.catalog", models.CASCADE, related_name="preferences"),
        ),
        migrations.AlterField(
            "shopperpreferences",
            "shopper",
            models.ForeignKey("configurator.shopper", models.CASCADE, related_name="preferences"),
        ),
    ]
