"""Whether one view keeps to its section and to the quotas."""

from solvers.assortment import NONE
from solvers.kernels.numba_support import subroutine
from solvers.kernels.problem_arrays import ProblemArrays
from solvers.kernels.state import Chain


@subroutine
def section_category(data: ProblemArrays, chain: Chain, u: int, section: int, ignored: int) -> int:
    """The category that u's views in the section hold it to, leaving out one place. NONE if any would do."""
    if section == NONE:
        return NONE
    assortment = data.assortment
    for index in range(assortment.first_place[section], assortment.first_place[section + 1]):
        place = assortment.places[index]
        if place != ignored and chain.shelves[u, place] != data.no_product and not data.locked[u, place]:
            return assortment.category[chain.shelves[u, place]]
    return assortment.continued[u, section]


@subroutine
def suits_section(data: ProblemArrays, chain: Chain, u: int, product: int, place: int) -> bool:
    category = section_category(data, chain, u, data.assortment.section_at[place], place)
    return category == NONE or product == data.no_product or data.assortment.category[product] == category


@subroutine
def keeps_quotas(data: ProblemArrays, chain: Chain, u: int, product: int, other: int, step: int) -> bool:
    """Whether the product may come (a step of 1) or go (−1), while the other does the opposite."""
    assortment = data.assortment
    for entry in range(assortment.first_quota[product], assortment.first_quota[product + 1]):
        quota = assortment.quotas[entry]
        count = chain.counts[u, quota] + step
        breaks = count > assortment.most[u, quota] if step > 0 else count < assortment.least[u, quota]
        if breaks:
            for theirs in range(assortment.first_quota[other], assortment.first_quota[other + 1]):
                breaks = breaks and assortment.quotas[theirs] != quota
            if breaks:
                return False
    return True
