"""How hard a solve tries, when it must stop, and whom it tells."""

import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

from solvers.result import OnProgress, Progress, Stop
from solvers.settings import Effort as Effort

_GRACE_SECONDS = 0.5


def closes_gap(score: float, bound: float) -> bool:
    """Whether the score is the best possible, but for rounding errors."""
    return math.isclose(score, bound, rel_tol=1e-6, abs_tol=1e-12)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Control:
    """Handed to every stage of one solve."""

    def __init__(
        self,
        *,
        seed: int = 0,
        effort: Effort = "standard",
        time_limit: float | None = None,
        cores: int | None = None,
        stop: Stop | None = None,
        on_progress: OnProgress | None = None,
    ) -> None:
        self.seed = seed
        self.effort = effort
        self.time_limit = time_limit
        self.cores = cores or usable_cores()
        self.interrupted = False
        self._stop = stop
        self._on_progress = on_progress
        self._started = time.perf_counter()
        self._deadline = time_limit
        self._grace_ends = math.inf
        self._done = 0.0
        self._score: float | None = None
        self._bound: float | None = None

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float | None:
        return None if self._deadline is None else max(0.0, self._deadline - self.seconds)

    def should_stop(self) -> bool:
        """Once true it stays true, so that each later stage does only what a feasible plan needs."""
        overdue = self.time_limit is not None and self.seconds >= self.time_limit
        self.interrupted = self.interrupted or overdue or bool(self._stop and self._stop())
        return self.interrupted or self.seconds_left == 0

    def must_give_up(self) -> bool:
        """For a hard search for a first plan, which may go on for a moment after a stop."""
        if self.should_stop() and self.interrupted:
            self._grace_ends = min(self._grace_ends, self.seconds + _GRACE_SECONDS)
        return self.seconds > self._grace_ends

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Give a stage only this fraction of the time that is left, so that later stages have some too."""
        deadline, left = self._deadline, self.seconds_left
        self._deadline = None if left is None else self.seconds + fraction * left
        try:
            yield
        finally:
            self._deadline = deadline

    def report(self, stage: str, done: float, *, score: float | None = None, bound: float | None = None) -> None:
        """Passes on the best score and the tightest bound that any stage has given."""
        if self.time_limit is not None and done < 1:  # a later stage may use all the time, so keep behind the clock
            done = min(done, self.seconds / self.time_limit)
        self._done = max(self._done, done)
        if score is not None and (self._score is None or score > self._score):
            self._score = score
        if bound is not None and (self._bound is None or bound < self._bound):
            self._bound = bound
        if self._on_progress:
            self._on_progress(
                Progress(stage=stage, done=self._done, seconds=self.seconds, score=self._score, bound=self._bound)
            )
