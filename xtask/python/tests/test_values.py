"""What becomes of Python's values: each carries over exactly, or gets a note."""

import array
import collections
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import ofdm_lab as lab


class Tensor:
    """As PyTorch's: NumPy can convert it, and it iterates over tensors that cannot."""

    def __init__(self, values):
        self.values = np.asarray(values, np.float32)

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __iter__(self):
        return map(Tensor, self.values)


def rows(link="baseline", **parameters):
    return lab.simulate(link, frames=4, **parameters).rows


@pytest.mark.parametrize(
    ("given", "typed"),
    [
        (np.arange(-2, 0.5, 0.4), "-2:0.4:0.4"),
        (np.arange(-20, 0.35, 0.1), "-20:0.1:0.3"),
        (np.arange(-2, 0.5, 0.4, dtype=np.float32), "-2:0.4:0.4"),
        (list(np.arange(-2, 0.5, 0.4)), "-2:0.4:0.4"),
        (np.arange(-2, 0.5, 0.4)[5], "0"),
        (Tensor([0, 1, 2]), "0,1,2"),
        (Tensor(0.1), "0.1"),
        ([Tensor(1), Tensor(2)], "1,2"),
        (pd.Series([1.5, 2]), "1.5,2"),
        (array.array("d", [1, 2]), "1,2"),
        (collections.deque([1, 2]), "1,2"),
        ((x / 2 for x in range(3)), "0,0.5,1"),
        (Decimal("0.1"), "0.1"),
    ],
)
def test_numbers_give_the_rows_of_what_would_be_typed(given, typed, capsys):
    assert rows(ebn0=given) == rows(ebn0=typed)
    assert "rounded" not in capsys.readouterr().err


def test_a_fraction_keeps_its_small_values_and_loses_its_rounding_errors():
    def errors(values):
        return [row["x"] for row in rows(channel="rayleigh", csi_error=values)]

    assert errors([1e-20, 1e-3, 0.5]) == [1e-20, 1e-3, 0.5]
    assert errors(np.arange(0.3, -0.05, -0.1)) == [0.3, 0.2, 0.1, 0]


def test_digits_that_are_dropped_get_a_note(capsys):
    assert rows(ebn0=1 / 3)[0]["x"] == 0.3333333333333
    assert "0.3333333333333333 runs as 0.3333333333333" in capsys.readouterr().err


def test_a_seed_keeps_all_its_digits():
    for seed in (2**64 - 1, np.uint64(2**63), 1234567890123456.0):
        assert rows(seed=seed)[0]["seed"] == seed


def test_none_is_the_word_where_there_is_one(capsys):
    assert rows(code=None) == rows(code="none") != rows()
    assert 'code=None is taken as "none"' in capsys.readouterr().err
    assert "code_bits" not in lab.frames("baseline", 1, code=None)
    assert [row["params"] for row in rows(code=[None, "7,5"])] == [
        "--code none --ebn0 4",
        "--code 7,5 --ebn0 4",
    ]
    capsys.readouterr()
    assert rows(ebn0=None, puncture=None, floor=None, esn0=None) == rows()
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("link", "parameters", "taken"),
    [
        ("baseline", {"code": (0o15, 0o17)}, "13,15"),
        ("mliqsft", {"generators": np.array([15, 17])}, "15,17"),
        ("ofdm-cdm", {"forward_poly": 0o31, "coded_bits": 64}, "25"),
    ],
)
def test_integers_for_octal_numbers_get_a_note(link, parameters, taken, capsys):
    assert taken in rows(link, **parameters)[0]["params"]
    assert f'is taken as "{taken}"' in capsys.readouterr().err


@pytest.mark.parametrize(
    "value", [{1: 2}, b"4", True, 1j, np.ma.array([1, 2], mask=[0, 1]), object(), 10**40]
)
def test_what_is_no_number_is_refused(value):
    with pytest.raises(ValueError, match="ebn0 cannot be"):
        rows(ebn0=value)
