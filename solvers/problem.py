"""One shopping group in one layout: everything that a plan depends on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from solvers.errors import InvalidProblem
from solvers.plan import History
from solvers.rules import RULE_KINDS, Rule, covers
from solvers.settings import Settings

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Immutable, and validated when built. Derive a variant with `dataclasses.replace`.

    `shoppers`, `products` and `slots` hold names, for messages. Everything else refers to them by position.
    Arrays that are left out take their defaults: value 1, weight 1, in stock, no capacity, and blank names.
    """

    shoppers: Sequence[str]
    products: Sequence[str]
    slots: Sequence[str]  # in walking order
    preferences: csr_array  # shoppers by products, 0 to 1
    values: Floats = field(default_factory=lambda: np.empty(0))
    slot_weights: Floats = field(default_factory=lambda: np.empty(0))
    categories: Sequence[str] = ()
    families: Sequence[str] = ()  # of near substitutes
    brands: Sequence[str] = ()
    sections: Sequence[str] = ()  # by slot
    stock: Floats = field(default_factory=lambda: np.empty(0))  # inf where it is not tracked
    capacities: Floats = field(default_factory=lambda: np.empty(0))  # inf where there is none
    friendships: Mapping[tuple[int, int], float] = field(default_factory=dict)  # (shopper, friend): strength
    social: Mapping[tuple[int, int, int], float] = field(default_factory=dict)  # (shopper, friend, product)
    group_social: Mapping[tuple[int, frozenset[int], int], float] = field(default_factory=dict)
    rules: Sequence[Rule] = ()
    settings: Settings = field(default_factory=Settings)
    history: History | None = None

    def __post_init__(self) -> None:
        products, slots = len(self.products), len(self.slots)
        frozen = {
            "shoppers": _names("shopper", self.shoppers),
            "products": _names("product", self.products),
            "slots": _names("slot", self.slots),
            "preferences": _sparse(self.preferences),
            "values": _array("values", self.values, products, default=1.0),
            "slot_weights": _array("slot_weights", self.slot_weights, slots, default=1.0),
            "categories": tuple(self.categories) or ("",) * products,
            "families": tuple(self.families) or ("",) * products,
            "brands": tuple(self.brands) or ("",) * products,
            "sections": tuple(self.sections) or ("",) * slots,
            "stock": _array("stock", self.stock, products, default=np.inf),
            "capacities": _array("capacities", self.capacities, products, default=np.inf),
            "friendships": MappingProxyType(dict(self.friendships)),
            "social": MappingProxyType(dict(self.social)),
            "group_social": MappingProxyType(dict(self.group_social)),
            "rules": tuple(self.rules),
        }
        for name, value in frozen.items():
            object.__setattr__(self, name, value)
        self._check_numbers()
        self._check_references()

    @cached_property
    def friends(self) -> tuple[dict[int, float], ...]:
        """For each shopper, the friends whose company they enjoy, with the strength of the friendship."""
        friends: tuple[dict[int, float], ...] = tuple({} for _ in self.shoppers)
        for (shopper, friend), strength in sorted(self.friendships.items()):
            friends[shopper][friend] = strength
        return friends

    @cached_property
    def friendship_matrix(self) -> csr_array:
        """Shoppers by friends. A friendship of strength 0 has an entry too."""
        starts = np.cumsum([0, *map(len, self.friends)])
        friends = [friend for own in self.friends for friend in own]
        strengths = np.array([strength for own in self.friends for strength in own.values()], dtype=np.float64)
        return csr_array((strengths, np.array(friends, dtype=np.int64), starts), shape=(len(self.shoppers),) * 2)

    @cached_property
    def pairs(self) -> NDArray[np.int64]:
        """The unordered pairs of friends, one to a row, the lower position first."""
        pairs = sorted({(min(pair), max(pair)) for pair in self.friendships})
        return np.array(pairs, dtype=np.int64).reshape(-1, 2)

    @cached_property
    def size_caps(self) -> Floats:
        """For each product, the most shoppers who may see it at one slot."""
        return np.minimum(np.floor(self.capacities), self.settings.max_subgroup_size or np.inf)

    @cached_property
    def pins(self) -> tuple[tuple[int, int, int], ...]:
        """Every pin as (shopper, slot, product), with pins for everyone spelled out."""
        return tuple(
            (shopper, rule.slot, rule.product)
            for rule in self.rules
            if rule.kind == "pin" and rule.slot is not None and rule.product is not None
            for shopper in (range(len(self.shoppers)) if rule.shopper is None else [rule.shopper])
        )

    @cached_property
    def filters(self) -> tuple[Rule, ...]:
        """The hide and only rules."""
        return tuple(rule for rule in self.rules if rule.kind in ("hide", "only"))

    @cached_property
    def numbered_categories(self) -> tuple[list[str], NDArray[np.int64]]:
        return numbered(self.categories)

    def in_range(self, category: str, brand: str) -> NDArray[np.bool_]:
        """For each product, whether it is of the brand, or in or beneath the category. A blank names nothing."""
        among = np.zeros(len(self.products), dtype=bool)
        if category:
            names, numbers = self.numbered_categories
            among |= np.array([covers(category, name) for name in names])[numbers]
        if brand:
            names, numbers = self._numbered_brands
            among |= np.array([brand == name for name in names])[numbers]
        return among

    def named_by(self, rule: Rule) -> NDArray[np.bool_]:
        among = np.zeros(len(self.products), dtype=bool) if rule.kind == "pin" else self.in_range(*rule.range)
        if rule.product is not None and "product" in RULE_KINDS[rule.kind].subjects:
            among[rule.product] = True
        return among

    def preference(self, shopper: int, product: int) -> float:
        """p(u,c)."""
        return self._preferences[shopper].get(product, 0.0)

    def preferences_of(self, shoppers: NDArray[np.integer], products: NDArray[np.integer]) -> Floats:
        """p(u,c) for each of several shoppers and products."""
        keys, wanted = self._preference_keys, shoppers.astype(np.int64) * len(self.products) + products
        if not len(keys):
            return np.zeros(wanted.shape)
        places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return np.where(keys[places] == wanted, self.preferences.data[places], 0.0)

    def social_utility(self, shopper: int, friend: int, product: int) -> float:
        """τ(u,v,c): what the shopper gains from seeing the product with the friend."""
        given = self.social.get((shopper, friend, product))
        return self.friends[shopper][friend] * self.preference(friend, product) if given is None else given

    def social_utility_of_all(self, shopper: int, friends: Iterable[int], product: int) -> float:
        """Σ τ(u,v,c) over these friends."""
        if self.social:
            return sum([self.social_utility(shopper, friend, product) for friend in friends])
        strengths, preferences, total = self.friends[shopper], self._preferences, 0.0
        for friend in friends:
            total += strengths[friend] * preferences[friend].get(product, 0.0)
        return total

    def allowed(self, shopper: int, slot: int) -> NDArray[np.bool_]:
        """For each product, whether stock and the hide and only rules let the shopper see it at the slot."""
        rules = tuple(rule for rule in self.filters if rule.applies_to(shopper, slot))
        if rules not in self._allowed_under:
            self._allowed_under[rules] = self._apply_filters(rules)
        return self._allowed_under[rules]

    @cached_property
    def _preferences(self) -> tuple[dict[int, float], ...]:
        matrix = self.preferences
        rows = (slice(*matrix.indptr[shopper : shopper + 2]) for shopper in range(len(self.shoppers)))
        return tuple(dict(zip(matrix.indices[row].tolist(), matrix.data[row].tolist(), strict=True)) for row in rows)

    @cached_property
    def _preference_keys(self) -> NDArray[np.int64]:
        firsts = np.arange(len(self.shoppers)) * len(self.products)
        return np.repeat(firsts, np.diff(self.preferences.indptr)) + self.preferences.indices

    @cached_property
    def _numbered_brands(self) -> tuple[list[str], NDArray[np.int64]]:
        return numbered(self.brands)

    @cached_property
    def _allowed_under(self) -> dict[tuple[Rule, ...], NDArray[np.bool_]]:
        return {}

    def _apply_filters(self, rules: Sequence[Rule]) -> NDArray[np.bool_]:
        allowed = self.stock > 0
        if only := {rule.range for rule in rules if rule.kind == "only"}:
            allowed &= np.any([self.in_range(*each) for each in only], axis=0)
        for hidden in {rule.range for rule in rules if rule.kind == "hide" and any(rule.range)}:
            allowed &= ~self.in_range(*hidden)
        allowed[[rule.product for rule in rules if rule.kind == "hide" and rule.product is not None]] = False
        allowed.flags.writeable = False
        return allowed

    def _check_numbers(self) -> None:
        preferences, weights = self.preferences.data, self.slot_weights
        shape = (len(self.shoppers), len(self.products))
        _require(self.preferences.shape == shape, "Preferences need a row per shopper and a column per product.")
        for noun, names in {"Categories": self.categories, "Families": self.families, "Brands": self.brands}.items():
            _require(len(names) == len(self.products), f"{noun} need one entry per product.")
        _require(len(self.sections) == len(self.slots), "Sections need one entry per slot.")
        _require(np.all((preferences >= 0) & (preferences <= 1)), "Preferences must be from 0 to 1.")
        _require(np.all(np.isfinite(self.values)), "Product values must be finite.")
        _require(np.all(np.isfinite(weights) & (weights >= 0)), "Slot weights must be finite, and 0 or more.")
        _require(np.all(self.capacities >= 0), "Capacities must be 0 or more.")
        _require(
            all(0 <= friendship <= 1 for friendship in self.friendships.values()),
            "Friendship strengths must be from 0 to 1.",
        )
        utilities = [*self.social.values(), *self.group_social.values()]
        _require(np.all(np.isfinite(utilities)), "Social utilities must be finite.")

    def _check_references(self) -> None:
        shoppers, products, slots = (range(len(names)) for names in (self.shoppers, self.products, self.slots))
        for shopper, friend in self.friendships:
            _require(shopper in shoppers and friend in shoppers, "A friendship names an unknown shopper.")
            _require(shopper != friend, f"{self.shoppers[shopper]} cannot be their own friend.")
        companies = [(shopper, [friend], product) for shopper, friend, product in self.social]
        for shopper, friends, product in [*companies, *self.group_social]:
            _require(product in products, "A social utility names an unknown product.")
            known = bool(friends) and all((shopper, friend) in self.friendships for friend in friends)
            _require(known, "A social utility is given for shoppers who are not friends.")
        for rule in self.rules:
            for position, known_positions in ((rule.product, products), (rule.shopper, shoppers), (rule.slot, slots)):
                _require(position is None or position in known_positions, f"{rule} names something unknown.")
        if self.history is not None:
            fits = self.history.views.shape == (len(shoppers), len(slots), self.settings.max_views)
            _require(fits and len(self.history.reached) == len(shoppers), "The history is of another problem.")


def numbered(names: Sequence[str], blank: int | None = None) -> tuple[list[str], NDArray[np.int64]]:
    """The distinct names in order of appearance, and each entry's number among them. `blank` stands for no name."""
    distinct = [name for name in dict.fromkeys(names) if name or blank is None]
    numbers = {"": blank} | {name: number for number, name in enumerate(distinct)}
    return distinct, np.fromiter(map(numbers.__getitem__, names), np.int64, len(names))


def _require(condition: object, message: str) -> None:
    if not condition:
        raise InvalidProblem(message)


def _names(noun: str, names: Sequence[str]) -> tuple[str, ...]:
    _require(len(names), f"There is nothing to plan without a {noun}. Add at least one.")
    if len(set(names)) < len(names):
        raise InvalidProblem(f"The {noun} {Counter(names).most_common(1)[0][0]!r} is listed more than once.")
    return tuple(names)


def _array(name: str, given: ArrayLike, length: int, default: float) -> Floats:
    array = np.array(given, dtype=np.float64) if np.size(given) else np.full(length, default)
    _require(array.shape == (length,), f"{name} needs {length} entries.")
    _require(not np.isnan(array).any(), f"{name} holds something that is not a number.")
    array.flags.writeable = False
    return array


def _sparse(preferences: csr_array) -> csr_array:
    matrix = csr_array(preferences, dtype=np.float64, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
