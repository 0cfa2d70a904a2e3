"""Comparing what an event showed with its `expect` block, whose values are still text."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from typing import Any


def unmet(expected: Any, shown: Any, path: str = "") -> Iterator[str]:
    if isinstance(expected, dict) and not {"near", "one_of"} & expected.keys():
        for key, value in expected.items():
            if isinstance(shown, dict) and key in shown:
                yield from unmet(value, shown[key], f"{path}.{key}")
            else:
                yield f"{path[1:]}{'.' if path else ''}{key} is missing"
    elif not _matches(expected, shown):
        yield f"{path[1:]} is {shown}, expected {expected if isinstance(expected, str | None) else 'otherwise'}"


def _matches(expected: Any, shown: Any) -> bool:
    if isinstance(expected, dict) and "one_of" in expected:
        options = expected["one_of"]
        return isinstance(options, list) and any(_equal(option, shown) for option in options)
    if isinstance(expected, dict):
        value, near, within = _number(shown), _number(expected["near"]), _number(expected.get("within", 0))
        return value is not None and near is not None and within is not None and abs(value - near) <= within
    if isinstance(expected, list):
        same_length = isinstance(shown, list) and len(expected) == len(shown)
        return same_length and not any(next(unmet(*pair), None) for pair in zip(expected, shown, strict=True))
    return _equal(expected, shown)


def _equal(expected: Any, shown: Any) -> bool:
    if not isinstance(expected, str) or shown is None:
        return expected is shown
    if isinstance(shown, bool):
        return expected.lower() in (("true", "yes") if shown else ("false", "no"))
    return expected == shown or (_number(shown) is not None and _number(shown) == _number(expected))


def _number(value: Any) -> Decimal | None:
    try:
        number = Decimal(str(value) if isinstance(value, str | int | float | Decimal) else "")
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 100 else None
