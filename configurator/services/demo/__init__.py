"""Two stores to look around in: one made up from a seed, and the paper's worked example."""

from configurator.services.demo.loading import load, load_camera_shop, load_demo_store

__all__ = ["load", "load_camera_shop", "load_demo_store"]
