"""The blocks that a detector needs, on arrays, in the engine's single precision.

The last axis counts the bits or the symbols of a frame, and any axes may stand before it. An LLR is
ln P(1)/P(0). `points` come from `constellation`, or are `frames["constellation"]`.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _detector, _engine

# The largest `--llr-clip`, and so the largest prior that the engine's kernels are made for.
MAX_PRIOR = 100.0


def constellation(modulation: str, labelling: str = "gray") -> NDArray[np.complex128]:
    """The points of "bpsk", "qpsk", "16qam", "64qam" or "256qam", of mean energy 1.

    A symbol's bits, the most significant first, are its index. `labelling` is "gray" or "natural".
    """
    return _engine.constellation(modulation, labelling)


def modulate(bits: ArrayLike, points: ArrayLike) -> NDArray[np.complex64]:
    """The symbols that carry `bits`."""
    table, per_symbol = _points(points)
    array = _bits(bits)
    groups = array.reshape(*_symbol_shape("bits", array.shape, per_symbol), per_symbol)
    # The narrowest type that holds a label, as NumPy widens every bit to it.
    weights = (2 ** np.arange(per_symbol)[::-1]).astype(np.min_scalar_type(table.size - 1))
    return np.asarray(table.astype(np.complex64)[groups @ weights])


def soft_map(
    llrs: ArrayLike, points: ArrayLike
) -> tuple[NDArray[np.complex64], NDArray[np.float32]]:
    """The mean and the variance of each symbol, if its bits are independent with these `llrs`."""
    table, per_symbol = _points(points)
    array = _detector.llrs("llrs", llrs, MAX_PRIOR)
    shape = _symbol_shape("llrs", array.shape, per_symbol)
    means, variances = _engine.soft_map(array.ravel(), table)
    return means.reshape(shape), variances.reshape(shape)


def demap(
    estimates: ArrayLike,
    variances: ArrayLike,
    points: ArrayLike,
    priors: ArrayLike | None = None,
    *,
    max_log: bool = False,
) -> NDArray[np.float32]:
    """The extrinsic LLRs of symbols that are seen as unbiased `estimates` in Gaussian noise.

    `variances` are those of the noise, both axes together: one for all, or one for each estimate.
    An infinite one is a complete fade: its LLRs are 0, and its estimate may be anything, even NaN.
    `priors` has an LLR for each bit. `max_log` keeps only the likeliest point of each sum.
    """
    table, per_symbol = _points(points)
    seen, noise = (
        np.atleast_1d(np.asarray(estimates)),
        _detector.llrs("variances", variances, np.inf),
    )
    if (noise <= 0).any():
        raise ValueError(f"variances must be above 0, but one is {noise.min()}")
    try:
        noise = np.broadcast_to(noise, seen.shape)
    except ValueError:
        raise ValueError(f"variances have the shape {noise.shape}, not {seen.shape}") from None
    if (is_faded := np.isinf(noise)).any():
        seen = np.where(is_faded, np.zeros((), seen.dtype), seen)
    seen = _detector.finite("estimates", seen, np.complex64)
    shape = (*seen.shape[:-1], seen.shape[-1] * per_symbol)
    priors = np.zeros(shape, np.float32) if priors is None else priors
    known = _detector.llrs("priors", priors, MAX_PRIOR)
    if known.shape != shape:
        raise ValueError(f"priors have the shape {known.shape}, not {shape}")
    with np.errstate(over="ignore", invalid="ignore"):
        matched, precisions = (seen / noise).ravel(), np.reciprocal(noise).ravel()
    found = _engine.demap(matched, precisions, known.ravel(), table, max_log)
    if not np.isfinite(found).all():
        raise ValueError("estimates over variances are too large for single precision")
    return found.reshape(shape)


def encode(
    bits: ArrayLike, generators: str = "23,35", *, recursive: bool = False
) -> NDArray[np.int8]:
    """The codewords of the rate-1/2 code with these octal `generators`, with a tail of zeros.

    A `recursive` code is systematic, and its first generator is the feedback.
    """
    array, generators = _bits(bits), _octal(generators)
    coded = _engine.encode(array.ravel(), _length("bits", array.shape), generators, recursive)
    return coded.reshape(*array.shape[:-1], -1)


def bcjr(
    llrs: ArrayLike, generators: str = "23,35", *, recursive: bool = False
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Decodes the LLRs of codewords of `encode`, which it holds to ±30.

    Returns the a-posteriori LLRs of the data bits, and the extrinsic LLRs of the code bits. The
    latter are held to ±30 too. A row gives the same numbers alone as beside any others.
    """
    array, generators = _detector.llrs("llrs", llrs), _octal(generators)
    data, coded = _engine.bcjr(array.ravel(), _length("llrs", array.shape), generators, recursive)
    return data.reshape(*array.shape[:-1], -1), coded.reshape(array.shape)


def _octal(generators: object) -> str:
    """Refuses numbers, which do not show whether 15 was written in decimal or as 0o17."""
    if isinstance(generators, str):
        return generators
    raise TypeError(
        f"generators must be a string of octal digits, not {generators!r}: "
        'for the code (0o15, 0o17), write "15,17"'
    )


def _points(points: ArrayLike) -> tuple[NDArray[np.complex128], int]:
    """The points, and the bits of a symbol."""
    table = _detector.finite("points", points, np.complex128)
    if table.ndim != 1 or table.size < 2 or table.size.bit_count() != 1:
        raise ValueError(
            f"points must be a row of 2, 4, 8, ... numbers, not of shape {table.shape}"
        )
    return table, table.size.bit_length() - 1


def _bits(bits: ArrayLike) -> NDArray[np.int8]:
    array = np.asarray(bits)
    if not ((array == 0) | (array == 1)).all():
        raise ValueError("bits must be 0 or 1")
    return np.asarray(array == 1, np.int8)


def _length(name: str, shape: tuple[int, ...]) -> int:
    if not shape or 0 in shape:
        raise ValueError(f"{name} have the shape {shape}: they need an axis, and none may be empty")
    return shape[-1]


def _symbol_shape(name: str, shape: tuple[int, ...], per_symbol: int) -> tuple[int, ...]:
    symbols, rest = divmod(_length(name, shape), per_symbol)
    if rest:
        raise ValueError(f"{shape[-1]} {name} do not fill whole symbols of {per_symbol} bits")
    return (*shape[:-1], symbols)
