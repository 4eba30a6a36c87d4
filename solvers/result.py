"""What a solve reports, on the way and at the end."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from solvers.plan import Plan

# optimal: proved the best. complete: the method ran to its end. stopped: the best so far, cut short.
Outcome = Literal["optimal", "complete", "stopped"]


@dataclass(frozen=True, kw_only=True)
class Progress:
    stage: str  # in a manager's words
    done: float  # 0 to 1
    seconds: float
    score: float | None = None  # of the best feasible plan so far
    bound: float | None = None


OnProgress = Callable[[Progress], None]
Stop = Callable[[], bool]  # asked often, and perhaps from another thread: true means finish now


class Found(NamedTuple):
    """What a method hands back."""

    plan: Plan
    bound: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    plan: Plan
    score: float
    bound: float
    method: str
    seed: int
    seconds: float
    outcome: Outcome

    @property
    def gap(self) -> float:
        """The share of the bound that the plan may fall short of the best possible by."""
        return (self.bound - self.score) / abs(self.bound) if self.bound else 0.0
