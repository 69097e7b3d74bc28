from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ._detector import Checked, Frames
from ._values import Plain

__all__ = [
    "bcjr",
    "compare",
    "constellation",
    "demap",
    "encode",
    "frames",
    "main",
    "plot",
    "run",
    "soft_map",
    "start",
]

def start(file: Path) -> str: ...
def main(arguments: list[str]) -> int: ...
def run(
    link: str, is_exit: bool, values: dict[str, Plain], detector: Checked | None
) -> tuple[str, str, str, BaseException | None]: ...
def frames(link: str, values: dict[str, Plain], seed: int, start: int, count: int) -> Frames: ...
def compare(
    sources: list[bytes | str], options: dict[str, Plain]
) -> tuple[str, list[str], list[list[str]]]: ...
def plot(sources: list[bytes | str], options: dict[str, Plain]) -> str: ...
def constellation(modulation: str, labelling: str) -> NDArray[np.complex128]: ...
def soft_map(
    llrs: NDArray[np.float32], points: NDArray[np.complex128]
) -> tuple[NDArray[np.complex64], NDArray[np.float32]]: ...
def demap(
    matched: NDArray[np.complex64],
    precisions: NDArray[np.float32],
    priors: NDArray[np.float32],
    points: NDArray[np.complex128],
    max_log: bool,
) -> NDArray[np.float32]: ...
def encode(
    data: NDArray[np.int8], length: int, generators: str, recursive: bool
) -> NDArray[np.int8]: ...
def bcjr(
    llrs: NDArray[np.float32], length: int, generators: str, recursive: bool
) -> tuple[NDArray[np.float32], NDArray[np.float32]]: ...
