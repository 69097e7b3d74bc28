"""Unlike detectors of one name are never pooled in silence."""

import argparse
import io
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import ofdm_lab as lab

GAIN = 1.0


def scaled(frames, number, priors, gain=1.0):
    return gain * lab.demap(frames["received"], frames["noise_variance"], frames["constellation"])


def closure(gain):
    return lambda *call: scaled(*call, gain)


def from_settings(gain, shard=0):
    settings = argparse.Namespace(gain=gain, shard=shard)
    return lambda *call: scaled(*call, settings.gain)


class Learned:
    """It has weights, and keeps count of its calls."""

    def __init__(self, gain):
        self.weights, self.calls = {"first": np.full(3, gain)}, []

    def __call__(self, *call):
        self.calls.append(call[1])
        return scaled(*call, self.weights["first"][0])


def save_shard(shard, detector, **options):
    lab.simulate("baseline", detector=detector, frames=32, shard=f"{shard}/2", **options).to_csv(
        f"{shard}.csv"
    )


def from_file(gain):
    file = io.BytesIO()
    np.savez(file, gain=gain)
    weights = np.load(io.BytesIO(file.getvalue()))
    return lambda *call: scaled(*call, float(weights["gain"]))


KINDS = [
    from_file,
    lambda gain: partial(scaled, gain=gain),
    closure,
    from_settings,
    Learned,
    lambda gain: Learned(gain).__call__,
]


@pytest.mark.parametrize("make", KINDS)
def test_like_detectors_merge_and_unlike_ones_are_refused(make, program):
    save_shard(0, make(1.0))
    save_shard(1, make(1.0))
    program("merge 0.csv 1.csv")
    save_shard(1, make(0.5))
    assert "whose code or values differ" in program("merge 0.csv 1.csv", 2)


def test_unlike_detectors_in_one_file_are_two_curves(program):
    first, second = (
        lab.simulate("baseline", detector=closure(gain), ebn0=[0, 1, 2], frames=16)
        for gain in (1.0, 0.5)
    )
    first.to_csv("both.csv")
    second.to_csv("second.csv")
    with open("both.csv", "a") as both:
        both.writelines(Path("second.csv").read_text().splitlines(keepends=True)[1:])
    assert len(lab.compare("both.csv", at=2e-2).rows) == 2


def test_code_and_globals_count(program, monkeypatch):
    save_shard(0, lambda *call: GAIN * scaled(*call))
    save_shard(1, lambda *call: GAIN / scaled(*call))
    program("merge 0.csv 1.csv", 2)
    monkeypatch.setitem(globals(), "GAIN", 2.0)
    save_shard(1, lambda *call: GAIN * scaled(*call))
    program("merge 0.csv 1.csv", 2)


def test_neither_its_own_notes_nor_the_shards_number_make_another_detector(program):
    learned = Learned(1.0)
    for detectors in ([learned, learned], [from_settings(1.0, shard) for shard in range(2)]):
        for shard, detector in enumerate(detectors):
            save_shard(shard, detector)
        program("merge 0.csv 1.csv")


def test_another_process_finds_the_same_detector(program):
    for shard in range(2):
        line = f"from test_identity import *; save_shard({shard}, Learned(1.0))"
        variables = {"PYTHONPATH": str(Path(__file__).parent), "PYTHONHASHSEED": str(shard)}
        subprocess.run([sys.executable, "-Bc", line], env=os.environ | variables, check=True)
    program("merge 0.csv 1.csv")


def test_a_given_name_is_the_rows_and_pools_with_a_note(program):
    for shard in range(2):
        save_shard(shard, closure(1.0 + shard), name="mine")
    assert "baseline+mine" in program("merge 0.csv 1.csv --format csv")
    assert "as you gave them one name" in program("merge 0.csv 1.csv", notes=True)
    save_shard(1, closure(1.0), name="other")
    assert "unlike settings" in program("merge 0.csv 1.csv", 2)


@pytest.mark.parametrize("options", [{"name": "mine"}, {"name": "a\nb", "detector": scaled}])
def test_a_name_is_one_line_and_needs_a_detector(options):
    with pytest.raises(ValueError, match="name"):
        lab.simulate("baseline", **options)
