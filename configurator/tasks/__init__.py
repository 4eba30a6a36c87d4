"""What the workers do. Each task is given an id and calls a service."""

from configurator.tasks import imports, runs, visits  # noqa: F401
