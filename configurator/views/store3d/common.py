"""What every page with the 3D store is given."""

from typing import Any

from django.contrib.staticfiles import finders
from django.urls import reverse

from configurator.services.store3d.floor import COLOURS


def page_config(**own: Any) -> dict[str, Any]:
    """For static/js/store3d/. three.js is missing where the npm registry could not be reached."""
    has_three = finders.find("vendor/three/VERSION") is not None
    return {"has_three": has_three, "pictures": reverse("picture"), "colours": COLOURS, **own}
