"""From what a keyword argument may hold to the few plain types that the engine takes."""

import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

Plain: TypeAlias = "None | int | float | str | list[Plain]"


def plain(values: Mapping[str, object]) -> dict[str, Plain]:
    """`values` with numbers as Python's own, and with arrays and tensors as lists."""
    return {name: _plain(name, value) for name, value in values.items()}


def note(line: str) -> None:
    """Shows a line of progress, or a remark. The engine calls it."""
    print(line, file=sys.stderr, flush=True)


def _plain(name: str, value: object) -> Plain:
    if value is None:
        return None
    if isinstance(value, str | bool | np.bool_):
        return str(value)
    if isinstance(value, int | np.integer):
        return int(value)
    if isinstance(value, float | np.floating):
        # The 0.1 of single precision is 0.1 as text, but 0.10000000149 as a float.
        return float(str(np.asarray(value)))
    if isinstance(value, Mapping | bytes) or np.ma.is_masked(value):
        kind = type(value).__name__
        raise ValueError(f"{name} cannot be a {kind}: allowed are numbers, strings and lists")
    if hasattr(value, "__array__") or not isinstance(value, Iterable):
        array = np.asarray(value)
        if array.ndim == 0:
            is_number = array.dtype.kind in "iuf"
            return _plain(name, array[()]) if is_number else str(value)
        value = array
    items: list[Any] = list(value)
    return _as_typed(items) or [_plain(name, item) for item in items]


def _as_typed(items: list[Any]) -> list[Plain]:
    """The range that `items` were made from, if they are one but for rounding errors.

    `numpy.arange(-2, 1, 0.4)` holds -4.4e-16 for 0, and a point's frames follow from its digits.
    """
    if len(items) < 3 or not all(isinstance(item, float | np.floating) for item in items):
        return []
    given = np.array(items)
    values = given.astype(float)
    # Each step may add one rounding error of the largest value.
    error = len(values) * float(np.finfo(given.dtype).eps) * float(abs(values).max())
    if not 0 < error < 1e-3 or np.ptp(steps := np.diff(values)) > error:
        return []
    # Only a grid that is far coarser than those errors is met by no chance.
    for decimals in range(math.floor(-math.log10(10 * error)) + 1):
        rounded = [round(value, decimals) for value in values.tolist()]
        if abs(values - rounded).max() <= error < abs(steps[0]) / 10:
            return [*rounded]
    return []
