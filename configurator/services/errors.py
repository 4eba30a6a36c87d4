"""How a service says no."""


class Refused(Exception):
    """Nothing was changed. The message is for the user; `field` names the input at fault, if one is."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class Throttled(Refused):
    def __init__(self, what: str, wait_seconds: int) -> None:
        super().__init__(f"Too many {what}. Try again in {wait_seconds} seconds.")
        self.wait_seconds = wait_seconds
