"""Results, and what can be made of them: gains and pictures."""

import json
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from . import _engine, _values

File: TypeAlias = str | os.PathLike[str]


class Result:
    """The curves of one run. It prints as a table, and shows as a picture in a notebook.

    Attributes:
        rows: A dict for each row of the result file. `pandas.DataFrame(result.rows)` takes them.
    """

    def __init__(self, table: str, csv_text: str, json_text: str) -> None:
        self.rows: list[dict[str, Any]] = json.loads(json_text)
        self._table = table
        self._csv = csv_text

    def to_csv(self, path: File) -> None:
        """Writes the result file, for `plot`, `compare` and `merge` of the command line."""
        Path(path).write_bytes(self._csv.encode())

    def __repr__(self) -> str:
        return self._table.rstrip() or "no points"

    def _repr_svg_(self) -> str | None:
        return plot(self).svg if self.rows else None


class Gains:
    """What `compare` finds. It prints as a table.

    Attributes:
        rows: For each curve: `curve`, `x`, `x_low`, `x_high`, `gain`, `gain_low`, `gain_high` and
            `remark`. A number that there is not is None, and the remark says why.
    """

    def __init__(self, table: str, header: list[str], rows: list[list[str]]) -> None:
        self.rows: list[dict[str, Any]] = [
            {name: _cell(name, text) for name, text in zip(header, row, strict=True)}
            for row in rows
        ]
        self._table = table

    def __repr__(self) -> str:
        return self._table.rstrip()


class Picture:
    """What `plot` draws. It shows in a notebook.

    Attributes:
        svg: The text of the picture.
    """

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def save(self, path: File) -> None:
        """Writes the picture to a file whose name ends in .svg."""
        if Path(path).suffix.lower() != ".svg":
            raise ValueError(f"pictures are SVG: allowed is a name that ends in .svg, not {path}")
        Path(path).write_bytes(self.svg.encode())

    def _repr_svg_(self) -> str:
        return self.svg


def compare(
    *curves: Result | File,
    at: float,
    metric: str | None = None,
    passes: int | Sequence[int] | None = None,
    columns: str | None = None,
) -> Gains:
    """What each curve needs for the error rate `at`, and its gain over the first.

    `curves` are results, result files and curve files. Runs on one seed share their frames, so the
    interval of their gain is paired. The other arguments are those of `ofdm-lab compare --help`.
    """
    options = {"at": at, "metric": metric, "passes": passes, "columns": columns}
    return Gains(*_engine.compare(_sources(curves), _values.plain(options)))


def plot(
    *curves: Result | File,
    onto: str | None = None,
    panel: str | None = None,
    only: str | Sequence[str] = (),
    without: str | Sequence[str] = (),
    x_range: tuple[float, float] | None = None,
    y_range: tuple[float, float] | None = None,
    title: str | None = None,
    metric: str | None = None,
    passes: int | Sequence[int] | None = None,
    columns: str | None = None,
    slide: bool = False,
) -> Picture:
    """Draws results, result files and curve files together, as `ofdm-lab plot` does.

    Args:
        onto: A paper's figure to draw them on, such as "lp-ofdm/fig05". Nothing is simulated.
            With no curves the figure is drawn alone, as `only`, `without` and `passes` thin it.
        panel: Of that figure, draws only the panels whose titles hold this text.
        only: Draws only the curves whose labels hold one of these texts.
        without: Leaves out the curves whose labels hold one of these texts.
        x_range: The two ends of the x axis.
        y_range: The two ends of the y axis.
        title: Stands above the picture.
        metric: Such as "ber" or "ser".
        passes: The detector passes to draw.
        columns: The columns of a curve file, such as "snr,ber".
        slide: Draws for a slide: 16:9, with large type and thick lines.
    """
    options = {
        "onto": onto,
        "panel": panel,
        "only": only,
        "without": without,
        "x_range": x_range,
        "y_range": y_range,
        "title": title,
        "slide": slide,
        "metric": metric,
        "passes": passes,
        "columns": columns,
    }
    return Picture(_engine.plot(_sources(curves), _values.plain(options)))


def _sources(curves: Iterable[Result | File]) -> list[bytes | str]:
    """A result as the bytes of its file, and a file as its path."""
    return [one._csv.encode() if isinstance(one, Result) else os.fsdecode(one) for one in curves]


def _cell(name: str, text: str) -> str | float | None:
    if name in ("curve", "remark"):
        return text
    return float(text) if text else None
