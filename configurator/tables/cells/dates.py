"""Dates in any usual spelling, to ISO 8601. A time and its offset are kept where the file has them."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from dateutil import parser

from configurator.tables.cells.column import Column, is_zero_date

_DAY_AND_TIME = re.compile(r"(.*?)(?:,?\s+(?:at\s+)?|T)(\d{1,2}:\d\d.*)")
_NUMERIC_DAY = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_YEAR_MONTH_DAY = {"day-first": (4, 3, 1), "month-first": (4, 1, 3), "year-first": (1, 3, 4)}  # its groups
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})日?")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?\s*([ap]m)?", re.IGNORECASE)
_COUNT = re.compile(r"\d+(?:\.\d+)?")
_SERIAL_DAYS = (20_000, 80_000)  # a spreadsheet's count of days, from 1954 to 2119
_UNIX_SECONDS = (1e8, 5e9)


def read_dates(cells: Iterable[str], order: str, usual_order: str = "") -> Column:
    """`usual_order` is the format's own, and holds where the column does not show another."""
    column = Column()
    others = []
    for cell in cells:
        if cell[4:5] == "-" and (moment := _iso(cell)) and moment.year > 1:
            column.values[cell] = _spelled(moment)
        elif cell == "0" or (("000" in cell or "1900" in cell or len(cell) < 9) and is_zero_date(cell)):
            column.notes[cell] = "This is read as no date, here and further down."
        else:
            others.append(cell)
    order = order or _order_of(others, column, usual_order)
    for cell in others:
        try:
            column.values[cell] = _read(cell, order)
        except (ValueError, ArithmeticError):
            first = f" with the {order.replace('-', ' ')}, which is how this column is read"
            column.reject(cell, f"This is not a date{first if _NUMERIC_DAY.fullmatch(_split(cell)[0]) else ''}.")
    return column


def read_days(cells: Iterable[str], order: str, usual_order: str = "") -> Column:
    """As `date` objects, without their times."""
    column = read_dates(cells, order, usual_order)
    column.values = {cell: date.fromisoformat(text[:10]) for cell, text in column.values.items() if text}
    return column


def _iso(cell: str) -> datetime | None:
    try:
        return datetime.fromisoformat(cell)
    except ValueError:
        return None


def _spelled(moment: datetime) -> str:
    return moment.isoformat().removesuffix("T00:00:00")


def _order_of(cells: list[str], column: Column, usual: str) -> str:
    """Any 13 or more settles it. Failing that, only dots do: no one writes the month first with them."""
    examples = {cell[: len("31. 12. 2024")]: cell for cell in reversed(cells)}.values()
    days = [(parts, cell) for cell in examples if (parts := _NUMERIC_DAY.fullmatch(_split(cell)[0]))]
    day_first, month_first = (sum(int(parts[group]) > 12 for parts, _ in days) for group in (1, 3))
    if day_first or month_first:
        if not usual and _may_start_with_the_year([parts for parts, _ in days]):
            message = "Every date in this column could have the year first or last. Choose the date order."
            column.question = ("date_order", days[-1][1], message)
        return "day-first" if day_first >= month_first else "month-first"
    if unsure := [cell for parts, cell in days if parts[2] != "." and int(parts[1]) != int(parts[3])]:
        if usual:
            return usual
        message = "Every date in this column could have the day or the month first. Choose the date order."
        column.question = ("date_order", unsure[-1], message)
    return "day-first"


def _may_start_with_the_year(days: list[re.Match[str]]) -> bool:
    """Such as 24/01/05 and 24/12/30, which would otherwise lie decades apart."""
    firsts, months, lasts = ([int(parts[group]) for parts in days] for group in (1, 3, 4))
    return max(months) <= 12 and max(lasts) <= 31 and max(lasts) - min(lasts) > max(max(firsts) - min(firsts), 10)


def _split(cell: str) -> tuple[str, str]:
    day, _, clock = cell.partition(" ")
    if ":" in clock[1:3] and day[-1:].isdigit() and cell.isascii():  # the usual case, and far quicker
        return day, clock
    text = unicodedata.normalize("NFKC", cell).strip()
    parts = _DAY_AND_TIME.fullmatch(text)
    return (parts[1], parts[2]) if parts else (text, "")


def _read(cell: str, order: str) -> str:
    """Days and times repeat far more than whole cells do, so each is worked out apart, and once."""
    day, clock = _split(cell)
    if not clock and _COUNT.fullmatch(day):
        return _spelled(_counted(day))
    try:
        return f"{_day(day, order)}T{_time(clock)}".removesuffix("T00:00:00")
    except ValueError:
        return _spelled(_in_words(cell))  # the year may follow the time


def _counted(text: str) -> datetime:
    count = float(text)
    if _SERIAL_DAYS[0] <= count <= _SERIAL_DAYS[1]:
        return datetime(1899, 12, 30) + timedelta(seconds=round(count * 86_400))
    if len(text) == len("20240131"):
        return datetime.strptime(text, "%Y%m%d")
    for seconds in (count, count / 1_000):
        if _UNIX_SECONDS[0] <= seconds <= _UNIX_SECONDS[1]:
            return datetime.fromisoformat("1970-01-01T00:00Z") + timedelta(seconds=seconds)
    raise ValueError(text)


@lru_cache(maxsize=20_000)
def _day(text: str, order: str) -> str:
    if parts := _YEAR_FIRST.fullmatch(text):
        return date(*map(int, parts.groups())).isoformat()
    if parts := _NUMERIC_DAY.fullmatch(text):
        year, month, day = parts.group(*_YEAR_MONTH_DAY[order])
        full_year = int(year) if len(year) == 4 else datetime.strptime(year, "%y").year
        return date(full_year, int(month), int(day)).isoformat()
    return _in_words(text).date().isoformat()


@lru_cache(maxsize=200_000)
def _time(text: str) -> str:
    with suppress(ValueError):
        return time.fromisoformat(text.replace(" ", "") or "00:00").isoformat()
    if (parts := _CLOCK.fullmatch(text)) and not (parts[4] and int(parts[1]) > 12):
        hour = int(parts[1]) % 12 + 12 * (parts[4].lower() == "pm") if parts[4] else int(parts[1])
        return time(hour, int(parts[2]), int(parts[3] or 0)).isoformat()
    return _parse(text, datetime.min).timetz().isoformat()


def _in_words(text: str) -> datetime:
    """With a month's name. The library fills what is missing from a default, so two defaults show it up."""
    first, second = (_parse(text, default) for default in (datetime(2000, 1, 1), datetime(2004, 3, 3)))
    if first != second or not any(parser.parserinfo().month(word) for word in re.findall(r"[A-Za-z]+", text)):
        raise ValueError(text)
    return first


def _parse(text: str, default: datetime) -> datetime:
    """A zone that has only a name is dropped, and its clock time kept."""
    return parser.parse(text, default=default, tzinfos=lambda _name, offset: offset)
