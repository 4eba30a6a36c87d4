"""The assumptions and limits under which a plan is made."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from numbers import Real
from typing import Any

from solvers.errors import InvalidProblem

MOST_VIEWS = 10
_LARGEST_COUNT = 2**31 - 1


class InvalidSetting(InvalidProblem):
    """Carries the setting's name, so that a form or an API can point at the field."""

    def __init__(self, name: str, expected: str, value: object) -> None:
        super().__init__(f"{name} must be {expected}, not {value!r}.")
        self.name = name


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The contents of settings.json. docs/model.md says what each does."""

    social_weight: float = 0.5
    teleport_discount: float = 0.0
    crowd_factors: tuple[float, ...] = (1.0,)
    max_views: int = 1
    max_subgroup_size: int | None = None
    max_subgroup_changes: int | None = None

    def __post_init__(self) -> None:
        if not (_is_number(self.social_weight) and 0 <= self.social_weight <= 1):
            raise InvalidSetting("social_weight", "a number from 0 to 1", self.social_weight)
        if not (_is_number(self.teleport_discount) and 0 <= self.teleport_discount < 1):
            raise InvalidSetting("teleport_discount", "a number from 0 to below 1", self.teleport_discount)
        factors = self.crowd_factors
        if not (isinstance(factors, list | tuple) and all(_is_number(factor) and factor >= 0 for factor in factors)):
            raise InvalidSetting("crowd_factors", "a list of numbers, each 0 or more", factors)
        object.__setattr__(self, "crowd_factors", tuple(map(float, factors)) or (1.0,))
        self._require_count("max_views", 1, MOST_VIEWS)
        if self.max_subgroup_size is not None:
            self._require_count("max_subgroup_size", 1, _LARGEST_COUNT)
        if self.max_subgroup_changes is not None:
            self._require_count("max_subgroup_changes", 0, _LARGEST_COUNT)

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Settings:
        """A null means the default. An unknown name is refused: it is most often a misspelt limit."""
        known = [field.name for field in fields(cls)]
        for name in values:
            if name not in known:
                raise InvalidSetting("A setting", f"one of {', '.join(known)}", name)
        return cls(**{name: value for name, value in values.items() if value is not None})

    def as_dict(self) -> dict[str, Any]:
        return asdict(self) | {"crowd_factors": list(self.crowd_factors)}

    def crowd_factor(self, friends_present: int) -> float:
        return self.crowd_factors[min(friends_present, len(self.crowd_factors)) - 1]

    def _require_count(self, name: str, least: int, most: int) -> None:
        value = getattr(self, name)
        if not (_is_number(value) and value == int(value) and least <= value <= most):
            raise InvalidSetting(name, f"a whole number from {least} to {most:,}", value)
        object.__setattr__(self, name, int(value))


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and -math.inf < value < math.inf  # type: ignore[operator]
