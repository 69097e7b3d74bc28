"""Running a link: its error rates, its EXIT curves, and its frames."""

import threading

from . import _engine, _identity, _values
from ._detector import Checked, Detector, Frames
from ._results import Result

# The `result` of each thread's last run.
_last = threading.local()


def simulate(
    link: str,
    *,
    detector: Detector | None = None,
    name: str | None = None,
    label: str | None = None,
    seed: int = 1,
    frames: int | None = None,
    theory: bool = False,
    **parameters: object,
) -> Result:
    """Simulates the error rates of `link`, with the counts of `ofdm-lab sim`.

    Args:
        link: A paper's name, such as "lp-ofdm", or "baseline".
        detector: Takes the place of the link's own, as `detector(frames, number, priors)`.
            `frames` is what a receiver may know of up to 16 frames. It is the same dict in all
            their passes, so it can hold notes of your own. `number` counts the passes from 1.
            `priors` has an LLR, ln P(1)/P(0), for each frame and bit. Return the extrinsic LLRs
            in that shape. In cascade-decoder and mliqsft, `priors` are the symbols that the pass
            before decided for. Return estimates of the symbols, and in mliqsft their norms too.
        name: What the rows call the detector, in the place of its function's name. `merge` pools
            the runs of one given name even if their code differs, and says so.
        label: The curve's name.
        seed: Runs on one seed see the same frames, whatever their detectors.
        frames: Runs exactly so many at each point, and not until the rate is known to 10 %.
        theory: Adds the link's formulas as rows of the kind "formula". Their `theory` says whether
            each is exact, a bound, a limit or a prediction.
        **parameters: The flags of `ofdm-lab sim LINK --help`, with underscores: `ebn0=[2, 3]`,
            `precoder_size=8`, `max_frames=1000`. Lists, arrays and tensors make sweeps and
            families of curves. None is the word "none" where a parameter has it, and otherwise
            its default. Write octal numbers as strings: `code="133,171"`.

    Raises:
        ValueError: A parameter is refused, or what the detector returned.
        KeyboardInterrupt: On Ctrl-C. As after any exception, `finished()` has the points so far.
    """
    values = dict(parameters, label=label, seed=seed, frames=frames, theory=theory)
    return _run(link, False, detector, name, values)


def exit_curve(
    link: str,
    *,
    detector: Detector | None = None,
    name: str | None = None,
    label: str | None = None,
    seed: int = 1,
    frames: int | None = None,
    **parameters: object,
) -> Result:
    """Measures EXIT curves as `ofdm-lab exit` does, with the arguments of `simulate`.

    For the detector's curve, each call is the link's last pass on new frames, with made-up priors.
    `side=["detector", "decoder", "trajectory"]` gives a whole chart.
    """
    values = dict(parameters, label=label, seed=seed, frames=frames)
    return _run(link, True, detector, name, values)


def finished() -> Result:
    """The points that the last `simulate` or `exit_curve` of this thread has finished.

    Call it after Ctrl-C or an exception has ended that run. The point under way is not among them.
    """
    result: Result = getattr(_last, "result", None) or Result("", "", "[]")
    return result


def frames(link: str, count: int, *, start: int = 0, seed: int = 1, **parameters: object) -> Frames:
    """The frames number `start` to `start + count - 1` of a simulation, without their receiver.

    The arrays have the names of the test vectors, and the frame as their first axis. What all
    frames share has no such axis. Besides what a detector gets, they hold what was sent.
    A parameter takes one value.

    Raises:
        ValueError: A parameter is refused.
        MemoryError: So many frames would not fit.
    """
    numbers = _whole("seed", seed), _whole("start", start), _whole("count", count)
    return _engine.frames(str(link), _values.plain(parameters), *numbers)


def _run(
    link: str, is_exit: bool, detector: Detector | None, name: str | None, values: dict[str, object]
) -> Result:
    for flag in {"out", "plot", "format"} & values.keys():
        raise ValueError(f"{flag} is for the command line: here, use .to_csv(path) or plot()")
    if detector is None and name is not None:
        raise ValueError("name is that of a detector, and there is none: label names a curve")
    checked = None if detector is None else Checked(detector, name)
    table, csv, json, cause = _engine.run(str(link), is_exit, _values.plain(values), checked)
    _last.result = result = Result(table, csv, json)
    if checked:
        _identity.after_run(checked.detector, checked.fingerprint)
    if cause is None:
        return result
    if result.rows:
        cause.add_note("ofdm_lab.finished() gives the points that were finished before this")
    raise cause


def _whole(name: str, value: float) -> int:
    """`value` as a whole number of 64 bits. As on the command line, it may be written as 1e4."""
    if not 0 <= value < 2**64 or value != int(value):
        raise ValueError(f"{name} cannot be {value}: allowed is a whole number from 0 to 2^64 - 1")
    return int(value)
