"""Detectors in NumPy: the five receivers of `examples`, and some that go wrong."""

import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cascade_decoder import cascade
from lp_ofdm import ic_approx
from mliqsft import parallel
from ofdm_cdm import hybrid
from osfbc_mti import mmse

import ofdm_lab as lab

SMALL = {"precoder_size": 4, "ebn0": [2, 3, 4, 5], "frames": 128}


@pytest.mark.parametrize(
    ("link", "detector", "parameters"),
    [
        ("lp-ofdm", ic_approx, {"ebn0": 2.5}),
        ("lp-ofdm", ic_approx, {"precoder_size": 8, "modulation": "16qam", "channel": "bran-e"}),
        ("ofdm-cdm", hybrid, {"coded_bits": 4096, "ebn0": 3.5}),
        ("ofdm-cdm", hybrid, {"coded_bits": 4096, "ebn0": 7, "modulation": "16qam"}),
        ("osfbc-mti", mmse, {"ofdm_symbols": 8, "sir": -12}),
        ("osfbc-mti", mmse, {"ofdm_symbols": 4, "rx": 2, "snr": -2, "labelling": "gray"}),
        ("osfbc-mti", mmse, {"ofdm_symbols": 4, "iterations": 1, "knowledge": ["full", "none"]}),
        ("osfbc-mti", mmse, {"ofdm_symbols": 4, "sir": -12, "knowledge": ["hits", "average"]}),
        ("mliqsft", parallel, {"receiver": "parallel", "iterations": 4}),
        ("cascade-decoder", cascade, {"esn0": 9}),
        ("cascade-decoder", cascade, {"esn0": 9, "block_length": 8, "noise_tilt": 6}),
    ],
)
def test_a_receiver_in_numpy_makes_the_errors_of_the_built_in_one(link, detector, parameters):
    ours = lab.simulate(link, detector=detector, frames=40, **parameters).rows
    theirs = lab.simulate(link, frames=40, **parameters).rows
    assert min(row["errors"] for row in theirs) > 50
    # Rounding may move single errors.
    expected = pytest.approx([row["errors"] for row in theirs], abs=2)
    assert [row["errors"] for row in ours] == expected


def test_its_exit_curve_is_that_of_the_built_in_one():
    flags = {"precoder_size": 4, "side": ["detector", "trajectory"], "frames": 16}
    ours = lab.exit_curve("lp-ofdm", detector=ic_approx, **flags).rows
    theirs = lab.exit_curve("lp-ofdm", **flags).rows
    expected = pytest.approx([row["value"] for row in theirs], abs=1e-4)
    assert [row["value"] for row in ours] == expected


def test_the_gain_over_the_papers_receiver_is_paired():
    def timid(frames, number, priors):
        return 0.8 * ic_approx(frames, number, priors)

    paper, mine = (lab.simulate("lp-ofdm", detector=one, **SMALL) for one in (None, timid))
    first, second = lab.compare(paper, mine, at=1e-2).rows
    assert second["curve"] == "lp-ofdm+timid, pass 4"
    # Unpaired, the gain's interval would be wider than that of either curve.
    assert second["gain_high"] - second["gain_low"] < 0.5 * (first["x_high"] - first["x_low"])


def test_shards_merge_into_the_whole_run(program):
    for shard in range(2):
        lab.simulate("lp-ofdm", detector=ic_approx, shard=f"{shard}/2", **SMALL).to_csv(f"{shard}")
    program("merge 0 1 --out all.csv")
    whole = lab.simulate("lp-ofdm", detector=ic_approx, **SMALL).rows
    assert list(pd.read_csv("all.csv")["errors"]) == [row["errors"] for row in whole]


def test_it_runs_on_the_callers_thread_pass_after_pass():
    calls = []

    def spy(frames, number, priors):
        calls.append((threading.get_ident(), number, len(priors), bool(priors.any())))
        return np.ones(priors.shape, int)

    lab.simulate("lp-ofdm", detector=spy, iterations=2, frames=20)
    passes = [(1, 16, False), (2, 16, True), (1, 4, False), (2, 4, True)]
    assert calls == [(threading.get_ident(), *call) for call in passes]


def test_its_notes_stay_with_their_frames_on_any_number_of_threads():
    flags = {"detector": cascade, "block_length": 8, "frames": 200}
    one, many = (lab.simulate("cascade-decoder", threads=n, **flags).rows for n in (1, 5))
    assert one == many


@pytest.mark.parametrize("size", [1e300, np.inf])
def test_an_infinite_llr_is_a_certain_bit(size):
    def hard(size):
        def detector(frames, number, priors):
            signs = np.sign(lab.demap(frames["received"], 1, frames["constellation"]))
            return np.asfortranarray(size * signs.astype(float))

        return detector

    flags = {"channel": "awgn", "ebn0": 2, "frames": 16}
    huge, clipped = (lab.simulate("baseline", detector=hard(x), **flags).rows for x in (size, 30))
    assert huge[0]["groups"] == clipped[0]["groups"]
    assert 0 <= lab.exit_curve("baseline", detector=hard(size), ia=0, **flags).rows[0]["value"] < 1


@pytest.mark.parametrize("run", [lab.simulate, lab.exit_curve])
@pytest.mark.parametrize(
    ("change", "remark"),
    [
        (np.negative, "seem to have the other sign"),
        (lambda llrs: 1 / (1 + np.exp(-llrs / 4)), "never negative"),
        (lambda llrs: (llrs > 0).astype(int), "never negative"),
        (lambda llrs: -np.logaddexp(0, -llrs), "never positive"),
        (np.zeros_like, "all 0"),
        (np.positive, None),
        (lambda llrs: np.roll(llrs, 1), None),
    ],
)
def test_what_is_no_llr_of_ours_gets_a_note(run, change, remark, capsys):
    def mine(frames, number, priors):
        return change(lab.demap(frames["received"], 1, frames["constellation"]))

    run("baseline", detector=mine, ebn0=2, frames=20)
    notes = capsys.readouterr().err
    assert remark in notes if remark else "the detector" not in notes


def test_a_flag_of_the_replaced_detector_gets_a_note_and_no_row_names_it(capsys):
    flags = {"detector": ic_approx, "precoder_size": 4, "frames": 4}
    given = lab.simulate("lp-ofdm", variance="block", receiver="ic-exact", **flags)
    assert capsys.readouterr().err.count("which yours replaces") == 2
    assert given.rows == lab.simulate("lp-ofdm", **flags).rows
    with pytest.raises(ValueError, match="cannot take a list"):
        lab.simulate("lp-ofdm", variance=["block", "symbol"], **flags)


def pair(estimates, norm):
    return estimates, np.full(estimates.shape[:-1], norm)


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize(
    ("link", "answer", "cause"),
    [
        ("lp-ofdm", lambda p: None, r"returned None: it must return LLRs of shape \(16, 1536\)"),
        ("lp-ofdm", lambda p: p.T, r"shape \(1536, 16\), not \(16, 1536\)"),
        ("lp-ofdm", lambda p: p + np.nan, r"LLRs hold NaN, first at \(0, 0\)"),
        ("lp-ofdm", lambda p: p + 1j, "LLRs must be real numbers"),
        ("lp-ofdm", lambda p: p.astype(str), "LLRs must be real numbers"),
        ("cascade-decoder", lambda p: p + np.inf, "estimates hold NaN or infinity"),
        ("mliqsft", lambda p: p, "must be a pair, estimates of shape"),
        ("mliqsft", lambda p: pair(p, -1), "norms must not be negative"),
        ("mliqsft", lambda p: pair(p, np.nan), "norms hold NaN"),
    ],
)
def test_a_wrong_answer_ends_the_run(link, answer, cause, threads):
    def wrong(frames, number, priors):
        return answer(priors)

    with pytest.raises(ValueError, match=f"the detector wrong, in pass 1: .*{cause}"):
        lab.simulate(link, detector=wrong, frames=10**12, threads=threads)


def test_its_exception_comes_with_its_traceback():
    def failing(frames, number, priors):
        return priors if number < 3 else frames["bits"]

    with pytest.raises(KeyError, match="bits") as failure:
        lab.simulate("lp-ofdm", detector=failing, frames=10**12, threads=3)
    assert failure.traceback[-1].name == "failing"


def test_it_must_be_a_function():
    with pytest.raises(TypeError, match="detector must be a function"):
        lab.simulate("lp-ofdm", detector="map")


def test_the_manuals_detector_is_the_linear_receiver():
    page = (Path(__file__).parents[3] / "docs/own-detector.md").read_text(encoding="utf-8")
    names = {}
    exec(page.split("```python")[1].split("```")[0], names)  # noqa: S102
    ours = [row["errors"] for row in names["mine"].rows if row["iteration"] == 4]
    theirs = [row["errors"] for row in names["paper"].rows if row["iteration"] == 1]
    assert ours == pytest.approx(theirs, abs=2)
    quiet = {"precoder_size": 1, "ebn0": [60, 120], "iterations": 1, "frames": 32}
    rows = lab.simulate("lp-ofdm", detector=names["linear"], **quiet).rows
    assert [row["errors"] for row in rows] == [0, 0]
    assert "lp-ofdm+linear" in Path("mine.svg").read_text(encoding="utf-8")
