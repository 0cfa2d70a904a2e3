"""What a file as a whole says about how to read its numbers and dates."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import tzinfo

from portal.tables.reader import Number

EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
SLASHED_DATE = re.compile(r"(\d{1,2})[/-](\d{1,2})[/-](\d{4}|\d{2})\b")


@dataclass(frozen=True)
class Dialect:
    """`None` means that the file gives no way to tell, so that a cell which depends on it is refused."""

    zone: tzinfo
    decimal_mark: str | None = "."
    day_first: bool | None = False


def decimal_mark_of(digits: str) -> str | None:
    """The decimal mark that a number shows by its own shape, if it does."""
    marks = re.findall(r"[.,]", digits)
    if not marks or EITHER_MARK.fullmatch(digits):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return str(marks[-1])


def infer(zone: tzinfo, separator: str, numbers: Iterable[str], dates: Iterable[str]) -> Dialect:
    """Follow the cells that can be read only one way. Failing those, assume US forms, except beside semicolons."""
    typed = (re.sub(r"[^\d.,]", "", cell) for cell in numbers if not isinstance(cell, Number))
    marks = {mark for digits in typed if (mark := decimal_mark_of(digits))}
    pairs = [(int(found[1]), int(found[2])) for cell in dates if (found := SLASHED_DATE.match(cell))]
    orders = {first > 12 for first, second in pairs if max(first, second) > 12}
    if separator != ";" and "," not in marks:
        marks, orders = marks or {"."}, orders or {False}
    return Dialect(zone, marks.pop() if len(marks) == 1 else None, orders.pop() if len(orders) == 1 else None)
