"""The stages of rounding, as Python calls them. They share one kernel, so that their subroutines are compiled once."""

import numpy as np

from solvers.jit import kernel
from solvers.kernels.numba_support import by_reference
from solvers.kernels.problem_arrays import Ints
from solvers.rounding.avg import sample
from solvers.rounding.avg_d import choose
from solvers.rounding.packing import list_subgroups, pack
from solvers.rounding.partial_solution import PartialSolution
from solvers.rounding.subgroups import fill_open_views

_SAMPLE, _CHOOSE, _PACK, _TOP_UP = range(4)
_NO_BLOCKS = np.empty((3, 0), dtype=np.int32)


def sample_subgroups(solution: PartialSolution, slots: Ints) -> None:
    """AVG."""
    _run(_SAMPLE, solution, slots, 0, 0.0, _NO_BLOCKS)


def choose_subgroups(solution: PartialSolution, slots: Ints, most_steps: int) -> int:
    """AVG-D. Returns the number of steps taken, which is below `most_steps` only if none is left."""
    return _run(_CHOOSE, solution, slots, most_steps, 0.0, _NO_BLOCKS)


def pack_subgroups(solution: PartialSolution, slots: Ints, threshold: float, blocks: Ints, listed: int) -> None:
    """For slots of one level. `blocks` has three rows: subgroups' members, where each one's start, and their products.

    If none is `listed` there, a subgroup is connected friends whose fractions of a product exceed the threshold.
    """
    _run(_PACK, solution, slots, listed, threshold, blocks)


def top_up(solution: PartialSolution, slots: Ints) -> None:
    _run(_TOP_UP, solution, slots, 0, 0.0, _NO_BLOCKS)


@kernel
def _run(stage: int, solution: PartialSolution, slots: Ints, count: int, threshold: float, blocks: Ints) -> int:
    sol = by_reference(solution)
    if stage == _CHOOSE:
        return choose(sol, slots, count)
    if stage == _SAMPLE:
        sample(sol, slots)
    elif stage == _PACK:
        pack(sol, slots, blocks, count or list_subgroups(sol, slots, threshold, blocks))
    else:
        fill_open_views(sol, slots)
    return 0
