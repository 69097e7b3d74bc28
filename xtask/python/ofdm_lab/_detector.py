"""What a detector is, and the checks on what it returns."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _identity

Frames: TypeAlias = dict[str, Any]
"""Signals by their names in the test vectors: arrays with the frame first, and shared constants."""

Detector: TypeAlias = Callable[[Frames, int, NDArray[Any]], ArrayLike | tuple[ArrayLike, ArrayLike]]
"""`detector(frames, number, priors)`: see `simulate`."""

Shape: TypeAlias = list[int]

# An LLR beyond this says nothing more, and its square still fits single precision.
CERTAIN = 1e15


class Checked:
    """A detector whose outputs are arrays that the engine can take, or else an exception."""

    def __init__(self, detector: Detector, name: str | None) -> None:
        if not callable(detector):
            raise TypeError(f"detector must be a function (frames, number, priors): {detector!r}")
        self.detector = detector
        self.is_named = name is not None
        self.name = _identity.name(detector) if name is None else str(name)
        self.fingerprint = _identity.before_run(detector)

    def __call__(
        self, frames: Frames, number: int, priors: NDArray[Any], wanted: list[tuple[str, Shape]]
    ) -> list[NDArray[Any]]:
        found = self.detector(frames, number, priors)
        try:
            if len(wanted) == 1:
                return [_checked(found, *wanted[0])]
            if not isinstance(found, tuple | list) or len(found) != len(wanted):
                names = " and ".join(f"{name} of shape {tuple(shape)}" for name, shape in wanted)
                raise ValueError(f"returned {type(found).__name__}: it must be a pair, {names}")
            return [_checked(one, *want) for one, want in zip(found, wanted, strict=True)]
        except ValueError as error:
            raise ValueError(f"the detector {self.name}, in pass {number}: {error}") from None


def _checked(found: object, name: str, shape: Shape) -> NDArray[Any]:
    if found is None:
        raise ValueError(f"returned None: it must return {name} of shape {tuple(shape)}")
    array = np.asarray(found)
    if array.shape != tuple(shape):
        raise ValueError(f"its {name} have the shape {array.shape}, not {tuple(shape)}")
    if name == "LLRs":
        return llrs(name, array)
    if name == "estimates":
        return finite(name, array, np.complex64)
    array = finite(name, array, np.float32)
    if array.min() < 0:
        raise ValueError(f"its {name} must not be negative, but one is {array.min()}")
    return array


def llrs(name: str, values: ArrayLike, limit: float = CERTAIN) -> NDArray[np.float32]:
    """`values` in single precision, held to ± `limit`. An infinite LLR is a certain bit."""
    array = _cast(name, values, np.float32)
    # One look at the extremes finds NaN too, and is all that most arrays need.
    if array.size and not -limit <= array.min() <= array.max() <= limit:
        _refuse_any(np.isnan(array), f"{name} hold NaN")
        return array.clip(-limit, limit)
    return array


def finite(name: str, values: ArrayLike, dtype: type[np.generic]) -> NDArray[Any]:
    """`values` as an array of `dtype`, all of whose entries are finite."""
    array = _cast(name, values, dtype)
    if not np.isfinite(array.reshape(-1).view(array.real.dtype)).all():
        _refuse_any(~np.isfinite(array), f"{name} hold NaN or infinity")
    return array


def _cast(name: str, values: ArrayLike, dtype: type[np.generic]) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype != dtype:
        if not np.can_cast(array.dtype, dtype, "same_kind"):
            kind = "real numbers" if dtype is np.float32 else "numbers"
            raise ValueError(f"{name} must be {kind}, not {array.dtype}")
        with np.errstate(over="ignore"):
            array = array.astype(dtype, order="C")
    return np.require(array, requirements=["C", "A"])


def _refuse_any(is_bad: NDArray[np.bool_], cause: str) -> None:
    if is_bad.any():
        raise ValueError(f"{cause}, first at {tuple(np.argwhere(is_bad)[0].tolist())}")
