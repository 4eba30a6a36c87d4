"""What a plan is made under: the problem's settings, and the options of one solve.

A setting is declared once, in `Settings`. Its check, the forms, the API, settings.json and snapshots follow from that.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Literal, get_args

from solvers.errors import InvalidProblem

_LARGEST_COUNT = 2**31 - 1

Effort = Literal["quick", "standard", "thorough"]  # counts work, not time, so that a seed reproduces its plan
EFFORTS: tuple[str, ...] = get_args(Effort)
METHODS = ("auto", "avg", "avg-d", "exact", "personal", "group", "by-friendship", "by-preference")


class InvalidSetting(InvalidProblem):
    """Carries the name of the setting or option, so that a form or an API can point at the field."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


@dataclass(frozen=True, kw_only=True)
class SettingSpec:
    kind: Literal["share", "count", "factors", "flag"]
    default: Any  # a count whose default is None may be None, which is no limit
    label: str
    page_help: str
    api_help: str
    least: int = 0  # of a count
    most: int | None = None
    below_one: bool = False  # of a share
    examples: str = ""  # values for a batch to try; the batch form leaves out a setting that has none
    advanced: bool = False

    def clean(self, name: str, value: Any) -> Any:
        match self.kind:
            case "share":
                expected = f"a number from 0 to {'below ' * self.below_one}1"
                if _is_number(value) and (0 <= value < 1 or (value == 1 and not self.below_one)):
                    return value
            case "count":
                most = self.most or _LARGEST_COUNT
                expected = f"a whole number from {self.least} to {most:,}"
                if value is None and self.default is None:
                    return None
                if _is_number(value) and value == int(value) and self.least <= value <= most:
                    return int(value)
            case "factors":
                expected = "a list of numbers, each 0 or more"
                if isinstance(value, list | tuple) and all(_is_number(factor) and factor >= 0 for factor in value):
                    return tuple(map(float, value)) or self.default
            case "flag":
                expected = "true or false"
                if isinstance(value, bool):
                    return value
        raise InvalidSetting(name, f"{name} must be {expected}, not {value!r}.")


def _setting(kind: Any, default: Any, **spec: Any) -> Any:
    return field(default=default, metadata={"spec": SettingSpec(kind=kind, default=default, **spec)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The contents of settings.json. docs/model.md says what each does."""

    social_weight: float = _setting(
        "share", 0.5, label="Weight of company", examples="30, 50, 70",
        page_help="At 0 only a shopper's own taste counts, at 100 only seeing things with friends.",
        api_help="How much company counts against a shopper's own taste.",
    )  # fmt: skip
    teleport_discount: float = _setting(
        "share", 0.0, below_one=True, label="Worth of a teleport", examples="0, 50", advanced=True,
        page_help="What it is worth when friends see a product at different slots. 0 if they cannot jump there.",
        api_help="What seeing a product at different slots is worth. Below 1.",
    )  # fmt: skip
    crowd_factors: tuple[float, ...] = _setting(
        "factors", (1.0,), label="Crowd effect", advanced=True,
        page_help="What each friend counts for when 1, 2, 3… are there, such as 1, 0.9, 0.7. The last one repeats.",
        api_help="Scales the worth of company with one friend present, with two, and so on.",
    )  # fmt: skip
    max_views: int = _setting(
        "count", 1, least=1, most=10, label="Products per slot", examples="1, 2",
        page_help="Above 1, a shopper can also open what a friend is looking at: a group view.",
        api_help="The most products that a shopper sees at a slot.",
    )  # fmt: skip
    max_subgroup_size: int | None = _setting(
        "count", None, least=1, label="Largest subgroup", examples="4, 12, none",
        page_help="The most shoppers around one product. VR platforms allow 12 to 16.",
        api_help="The most shoppers who see one product at one slot.",
    )  # fmt: skip
    max_subgroup_changes: int | None = _setting(
        "count", None, label="Most subgroup changes", examples="0, 50, none",
        page_help="How often, over the whole walk, two friends who were together may be parted.",
        api_help="The cap on subgroup changes over the whole walk.",
    )  # fmt: skip
    one_category_per_section: bool = _setting(
        "flag", False, label="One category to a section",
        page_help="Each section of the layout shows a shopper one category. The planner chooses which.",
        api_help="Slots of one section show a shopper products of one category. Pins are exempt.",
    )  # fmt: skip
    max_per_family: int | None = _setting(
        "count", None, least=1, label="Most of one family", examples="1, 2, none",
        page_help="The most near substitutes, such as tents, that a shopper sees over the whole walk.",
        api_help="The most products of one family that a shopper sees over the whole walk.",
    )  # fmt: skip

    def __post_init__(self) -> None:
        for name, spec in SETTINGS.items():
            object.__setattr__(self, name, spec.clean(name, getattr(self, name)))

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Settings:
        """A null means the default. An unknown name is refused: it is most often a misspelt limit."""
        for name in values:
            if name not in SETTINGS:
                raise InvalidSetting("", f"A setting must be one of {', '.join(SETTINGS)}, not {name!r}.")
        return cls(**{name: value for name, value in values.items() if value is not None})

    def as_dict(self) -> dict[str, Any]:
        return {name: list(value) if isinstance(value, tuple) else value for name, value in asdict(self).items()}

    def crowd_factor(self, friends_present: int) -> float:
        return self.crowd_factors[min(friends_present, len(self.crowd_factors)) - 1]


SETTINGS: dict[str, SettingSpec] = {each.name: each.metadata["spec"] for each in fields(Settings)}


def efforts_up_to(effort: Effort) -> tuple[Effort, ...]:
    return get_args(Effort)[: EFFORTS.index(effort) + 1]


def check_options(
    method: str, effort: str, seed: int, time_limit: float | None, ratio: float | None, fairness: float
) -> None:
    """Each option of `solve` on its own."""
    is_time = time_limit is None or (isinstance(time_limit, Real) and 0 < time_limit < math.inf)
    for name, value, is_met, expected in (
        ("method", method, method in METHODS, f"one of {', '.join(METHODS)}"),
        ("effort", effort, effort in EFFORTS, f"one of {', '.join(EFFORTS)}"),
        ("seed", seed, isinstance(seed, Integral) and seed >= 0, "a whole number, 0 or more"),
        ("time_limit", time_limit, is_time, "a number of seconds above 0"),
        ("ratio", ratio, ratio is None or (isinstance(ratio, Real) and 0 <= ratio < math.inf), "a number, 0 or more"),
        ("fairness", fairness, isinstance(fairness, Real) and 0 <= fairness <= 1, "a number from 0 to 1"),
    ):
        if not is_met:
            raise InvalidSetting(name, f"The {name.replace('_', ' ')} must be {expected}, not {value!r}.")


def check_method_takes(method: str, ratio: float | None, fairness: float, *, has_start: bool) -> None:
    if has_start and method not in ("auto", "exact"):
        raise InvalidSetting("method", f"The method {method} cannot start from an earlier plan. Use auto or exact.")
    for name, is_given, owner in (("ratio", ratio is not None, "avg-d"), ("fairness", fairness != 0, "group")):
        if is_given and method != owner:
            raise InvalidSetting(name, f"The {name} is an option of the method {owner}, not of {method}.")


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and -math.inf < value < math.inf  # type: ignore[operator]
