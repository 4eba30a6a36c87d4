"""Why there is no plan. Every message is written for the person who asked for one."""


class PlanningError(Exception):
    """The request cannot be answered with a plan."""


class InvalidProblem(PlanningError, ValueError):
    """A value is out of range, or the parts of a problem do not fit together."""


class NoPlanExists(PlanningError):
    """It is proved that no plan meets the constraints."""


class NoPlanFound(PlanningError):
    """The method stopped without a plan, although one may exist."""


class OutOfTime(NoPlanFound):
    def __init__(self) -> None:
        super().__init__("No plan was found in time, although one may exist. Give it more time, or relax the limits.")


class ProblemTooLarge(PlanningError):
    """The problem is beyond what the method can take on."""
