"""Ready-made aisles, and presets for how much each slot is noticed. No database."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice, product
from string import ascii_uppercase

from configurator.services import limits
from configurator.services.errors import Refused
from configurator.services.setup import slot_geometry
from configurator.tables.rows import SlotRow

PRESETS = {
    "centre": "Centre of the aisle",
    "eye-level": "Eye level",
    "centre-and-eye-level": "Centre and eye level",
    "flat": "Flat",
}
SECTION_PRESETS = {"bay": "Small", "two-bays": "Two bays each", "aisle": "One for each aisle", "none": "None"}
MOST_LEVELS = 8

_USUAL_SECTION = 3  # slots
_CENTRE_OVER_ENDS = 9  # the figure that the paper cites
_BY_DISTANCE_FROM_THE_EYE = (3.0, 2.0, 1.0)  # our own starting point, not a measurement


@dataclass(frozen=True)
class Shape:
    aisles: int
    bays: int  # along each aisle
    levels: int  # in each bay

    def __post_init__(self) -> None:
        for name in ("aisles", "bays", "levels"):
            if getattr(self, name) < 1:
                raise Refused(f"The number of {name} must be 1 or more.", name)
        limits.require_within(self.levels, MOST_LEVELS, "shelf levels", "levels")
        limits.require_within(self.slots, limits.MOST_SLOTS_IN_A_LAYOUT, "slots in a layout")

    @property
    def slots(self) -> int:
        return self.aisles * self.bays * self.levels


def build(shape: Shape, preset: str, beside: Sequence[SlotRow] = ()) -> list[SlotRow]:
    """New aisles to the right of those of `beside`, walked bay by bay and from the top shelf down."""
    earlier = len({slot.aisle for slot in beside})
    rightmost = max((slot.x for slot in beside if slot.x is not None), default=None)
    shift = 0.0 if rightmost is None else rightmost + slot_geometry.AISLE_PITCH * (1 - earlier)
    names = islice(_free_names({slot.aisle for slot in beside}, [slot.slot for slot in beside]), shape.aisles)
    slots = []
    for (number, aisle), bay, level in product(enumerate(names), range(shape.bays), range(shape.levels, 0, -1)):
        x, y = slot_geometry.floor_position(earlier + number, bay, shape.bays)
        code = f"{aisle}{bay + 1}" + (f"-{level}" if shape.levels > 1 else "")
        slots.append(SlotRow(code, aisle=aisle, x=x + shift, y=y, level=level))
    made = zip(slots, weights(slots, preset), sections(slots, "bay"), strict=True)
    return [slot._replace(weight=weight, section=section) for slot, weight, section in made]


def sections(slots: Sequence[slot_geometry.Placed], preset: str) -> list[str]:
    """Each is named by its aisle and bays, such as A2 or A3-4. Bays of few slots are joined."""
    if preset not in SECTION_PRESETS:
        raise Refused(f"The preset must be one of {', '.join(SECTION_PRESETS)}.", "preset")
    found = [""] * len(slots)
    for aisle, bays in slot_geometry.bays(slots).items() if preset != "none" else ():
        length = max(bays.values()) + 1
        wanted = {"bay": min(length, -(-len(bays) // _USUAL_SECTION)), "two-bays": length // 2, "aisle": 1}[preset]
        parts = max(wanted, 1)
        for part in range(parts):
            first, end = length * part // parts, length * (part + 1) // parts
            name = f"{aisle}{' ' * (not aisle.isalpha() or len(aisle) > 2)}{first + 1}" + f"-{end}" * (end - first > 1)
            for index in (index for index, bay in bays.items() if first <= bay < end):
                found[index] = name.strip()
    return found


def weights(slots: Sequence[slot_geometry.Placed], preset: str) -> list[float]:
    if preset not in PRESETS:
        raise Refused(f"The preset must be one of {', '.join(PRESETS)}.", "preset")
    found = [1.0] * len(slots)
    for bays in slot_geometry.bays(slots).values():
        length = max(bays.values()) + 1
        levels = sorted({level for index in bays if (level := slots[index].level) is not None})
        for index, bay in bays.items():
            along = _along_the_aisle(bay, length) if "centre" in preset else 1.0
            height = _by_height(slots[index].level, levels) if "eye-level" in preset else 1.0
            found[index] = round(along * height, 1)
    return found


def _along_the_aisle(bay: int, length: int) -> float:
    steps_to_the_centre = (length - 1) // 2
    if not steps_to_the_centre:
        return 1.0
    return 1 + (_CENTRE_OVER_ENDS - 1) * min(bay, length - 1 - bay) / steps_to_the_centre


def _by_height(level: int | None, levels: list[int]) -> float:
    """The eye meets the top shelf of a low fixture, and the one below the top from four levels up."""
    if level is None or len(levels) == 1:
        return 1.0
    eye = len(levels) - (2 if len(levels) >= 4 else 1)
    return _BY_DISTANCE_FROM_THE_EYE[min(abs(levels.index(level) - eye), len(_BY_DISTANCE_FROM_THE_EYE) - 1)]


def _free_names(aisles: Collection[str], codes: Collection[str]) -> Iterator[str]:
    """A to Z, then AA and on, but for those that an aisle has or that a slot's code is built on."""
    taken = {*aisles, *(code.rstrip("0123456789-") for code in codes)}
    names = ("".join(letters) for size in count(1) for letters in product(ascii_uppercase, repeat=size))
    return (name for name in names if name not in taken)
