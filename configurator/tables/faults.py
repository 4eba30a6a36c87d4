"""What is wrong with a file, and where."""

from collections.abc import Iterator
from dataclasses import dataclass, field

MOST_FAULTS = 200
_LONGEST_VALUE = 80


@dataclass(frozen=True)
class Fault:
    message: str
    file: str = ""
    row: int | None = None  # as a spreadsheet counts: the header is usually row 1
    column: str = ""
    value: str = ""

    def __post_init__(self) -> None:
        if len(self.value) > _LONGEST_VALUE:
            object.__setattr__(self, "value", self.value[: _LONGEST_VALUE - 1] + "…")

    def __str__(self) -> str:
        parts = (
            self.file,
            self.row and f"row {self.row}",
            self.column and f"column {self.column}",
            self.value and f"value {self.value!r}",
        )
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.message}" if place else self.message


class Faults:
    """Counts every fault and keeps the first few hundred, so a million bad rows cost no memory."""

    def __init__(self) -> None:
        self.count = 0
        self._kept: list[Fault] = []

    def add(self, fault: Fault) -> None:
        self.count += 1
        if len(self._kept) < MOST_FAULTS:
            self._kept.append(fault)

    def __iter__(self) -> Iterator[Fault]:
        return iter(sorted(self._kept, key=lambda fault: (fault.file, fault.row or 0)))

    def __bool__(self) -> bool:
        return self.count > 0

    def lines(self) -> list[str]:
        more = self.count - len(self._kept)
        return [str(fault) for fault in self] + ([f"… and {more:,} more."] if more else [])


@dataclass
class Report:
    errors: Faults = field(default_factory=Faults)  # nothing may be imported
    skipped: Faults = field(default_factory=Faults)  # rows left out; the rest may be imported
    warnings: Faults = field(default_factory=Faults)  # what was assumed
    questions: set[str] = field(default_factory=set)  # the options that would settle an error

    def ask(self, option: str, fault: Fault) -> None:
        self.questions.add(option)
        self.errors.add(fault)

    def refuse(self, error: "Unreadable", file: str) -> None:
        self.errors.add(Fault(str(error), file, error.row))
        if error.option:
            self.questions.add(error.option)


class Unreadable(Exception):
    """Reading cannot go on. `option` names the one that would let it."""

    def __init__(self, message: str, *, row: int | None = None, option: str = "") -> None:
        super().__init__(message)
        self.row = row
        self.option = option


class BadFile(ValueError):
    """The message lists the faults, one to a line."""

    def __init__(self, faults: Faults) -> None:
        super().__init__("\n".join(faults.lines()))
        self.faults = list(faults)
        self.count = faults.count
