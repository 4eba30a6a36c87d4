"""What a VR store calls while people are inside it."""

from configurator.api.visits.resource import Visits

__all__ = ["Visits"]
