"""The primitives, against sums over all points and all codewords."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
import symbols

import ofdm_lab as lab

POINTS = [
    *(lab.constellation(name) for name in ("bpsk", "qpsk", "16qam", "64qam", "256qam")),
    lab.constellation("16qam", "natural"),
    lab.frames("osfbc-mti", 1)["constellation"],
]


@pytest.mark.parametrize("points", POINTS)
def test_soft_mapper_and_demapper_sum_over_all_points(points):
    random = np.random.default_rng(1)
    priors = random.normal(0, 4, (3, 7 * symbols.labels(points).shape[1]))
    for ours, theirs in zip(lab.soft_map(priors, points), symbols.soft_map(priors, points)):
        np.testing.assert_allclose(ours, theirs, atol=1e-5)

    z, variances = random.normal(size=(3, 7, 2)) @ [1, 1j], random.uniform(0.2, 2, (3, 7))
    metrics = -(abs(z[..., None] - points) ** 2) / variances[..., None]
    for max_log, add in [(False, np.logaddexp), (True, np.maximum)]:
        llrs = lab.demap(z, variances, points, priors, max_log=max_log)
        np.testing.assert_allclose(llrs, symbols.demap(metrics, priors, points, add), atol=1e-3)


@pytest.mark.parametrize("points", POINTS)
def test_certain_bits_give_their_symbols(points):
    bits = symbols.labels(points).ravel()
    means, variances = lab.soft_map(np.where(bits, np.inf, -np.inf), points)
    np.testing.assert_allclose([means, variances], [points, 0 * points], atol=1e-6)
    np.testing.assert_allclose(lab.modulate(bits, points), points, atol=1e-6)
    llrs = lab.demap(points, 1e-12, points, np.where(bits, np.inf, -np.inf))
    np.testing.assert_array_equal(llrs > 0, bits)


def test_encoder_and_mapper_make_the_frames_of_a_link():
    frames = lab.frames("lp-ofdm", 20, modulation="16qam")
    np.testing.assert_array_equal(lab.encode(frames["bits"]), frames["code_bits"])
    sent = lab.modulate(frames["sent_bits"], lab.constellation("16qam"))
    np.testing.assert_allclose(sent, frames["symbols"], atol=1e-6)
    frames = lab.frames("ofdm-cdm", 1, coded_bits=256)
    coded = lab.encode(frames["bits"], "37,23", recursive=True)
    np.testing.assert_array_equal(coded, frames["code_bits"])


def test_a_single_one_reads_out_the_generators():
    assert lab.encode([1], "13,17").tolist() == [1, 1, 0, 1, 1, 1, 1, 1]


@pytest.mark.parametrize(("generators", "recursive"), [("23,35", False), ("7,5", True)])
def test_bcjr_sums_over_all_codewords(generators, recursive):
    words = np.array(list(itertools.product([0, 1], repeat=6)))
    codewords = lab.encode(words, generators, recursive=recursive)
    llrs = np.random.default_rng(2).normal(0, 1.5, (2, 9, codewords.shape[1]))
    weights = np.exp(llrs @ codewords.T)
    data, coded = lab.bcjr(llrs, generators, recursive=recursive)
    for ours, bits in [(data, words), (coded + llrs, codewords)]:
        np.testing.assert_allclose(ours, np.log(weights @ bits / (weights @ (1 - bits))), atol=2e-3)


def test_bcjr_is_exact_far_beyond_the_clip():
    words = np.array(list(itertools.product([0, 1], repeat=6)))
    codewords = lab.encode(words)
    llrs = np.random.default_rng(3).uniform(25, 30, codewords.shape[1]) * (2 * codewords[9] - 1)
    logs = codewords @ llrs
    exact = [np.logaddexp.reduce(logs[b == 1]) - np.logaddexp.reduce(logs[b == 0]) for b in words.T]
    assert np.abs(exact).min() > 150
    np.testing.assert_allclose(lab.bcjr(llrs)[0], exact, atol=1e-3)


@pytest.mark.parametrize(
    "block",
    [
        lab.bcjr,
        lambda rows: lab.bcjr(rows, "133,171", recursive=True),
        lambda rows: lab.soft_map(rows, POINTS[2]),
        lambda rows: [lab.demap(rows[..., ::4], abs(rows[..., 1::4]), POINTS[2], rows)],
        lambda rows: [lab.encode(rows > 0), lab.modulate(rows > 0, POINTS[2])],
    ],
)
def test_a_row_does_not_depend_on_its_neighbours(block):
    # Weak rows, rows that contradict the code, and some that agree with it strongly.
    rows = np.random.default_rng(4).normal(size=(18, 200)) * np.geomspace(0.1, 1e3, 18)[:, None]
    rows[::5] = -29
    together = block(rows)
    for i, row in enumerate(rows):
        for alone, beside in zip(block(row), together):
            np.testing.assert_array_equal(alone, beside[i])


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak of memory from /proc")
@pytest.mark.parametrize(
    "call",
    [
        "bcjr(row)",
        "encode(row > 0)",
        "modulate(row > 0, points)",
        "soft_map(row, points)",
        "demap(row[::2], 1, points)",
    ],
)
def test_one_long_row_takes_a_few_times_its_size(call):
    script = f"""
import numpy as np, ofdm_lab as lab
def peak(): return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
row, points = np.ones(2_000_000, np.float32), lab.constellation("qpsk")
before = peak()
lab.{call}
print((peak() - before) / row.nbytes)
"""
    assert float(subprocess.check_output([sys.executable, "-c", script])) < 8


@pytest.mark.parametrize("points", POINTS)
@pytest.mark.parametrize("max_log", [False, True])
def test_a_complete_fade_says_nothing_whatever_its_estimate(points, max_log):
    estimates, variances = [0.3j, 1 + 1j, np.inf, np.nan], [0.5, np.inf, np.inf, 1e300]
    priors = np.random.default_rng(5).normal(0, 4, (4, symbols.labels(points).shape[1]))
    llrs = lab.demap(estimates, variances, points, priors.ravel(), max_log=max_log).reshape(4, -1)
    np.testing.assert_allclose(llrs[1:], 0, atol=1e-5)
    np.testing.assert_array_equal(llrs[0], lab.demap(0.3j, 0.5, points, priors[0], max_log=max_log))


def test_anything_that_numpy_converts_is_taken():
    class Tensor:
        def __init__(self, values):
            self.values = values

        def __array__(self, dtype=None, copy=None):
            return np.array(self.values, dtype)

    bits, llrs, qpsk = [1, 0] * 5, [2.0, -1.0] * 5, POINTS[1]
    for function, arguments in [
        (lab.modulate, [bits, qpsk]),
        (lab.soft_map, [llrs, qpsk]),
        (lab.demap, [llrs[:5], [1, 2, np.inf, 4, 5], qpsk, llrs]),
        (lab.encode, [bits]),
        (lab.bcjr, [llrs]),
    ]:
        np.testing.assert_equal(function(*map(Tensor, arguments)), function(*arguments))


@pytest.mark.parametrize("function", [lab.encode, lab.bcjr])
def test_generators_as_numbers_are_refused_with_the_string_to_write(function):
    with pytest.raises(TypeError, match='write "15,17"'):
        function([1, 0] * 6, (0o15, 0o17))


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (lab.constellation, ["8psk"], "one of bpsk, qpsk"),
        (lab.modulate, [[0, 2], POINTS[1]], "0 or 1"),
        (lab.modulate, [[0, 1, 1], POINTS[1]], "do not fill whole symbols"),
        (lab.modulate, [[0, 1], [1, 2, 3]], "points must be a row"),
        (lab.soft_map, [[0, 1], [1, 2]], "points must come from"),
        (lab.soft_map, [[0, np.nan], POINTS[0]], r"NaN, first at \(1,\)"),
        (lab.soft_map, [1, POINTS[0]], "need an axis"),
        (lab.demap, [[1], 0, POINTS[0]], "above 0"),
        (lab.demap, [[1], -np.inf, POINTS[0]], "above 0"),
        (lab.demap, [[1], np.nan, POINTS[0]], "variances hold NaN"),
        (lab.demap, [[1, 2], [1, 2, 3], POINTS[0]], r"shape \(3,\), not \(2,\)"),
        (lab.demap, [[np.nan, np.nan], [np.inf, 1], POINTS[0]], r"infinity, first at \(1,\)"),
        (lab.demap, [[1e30], 1e-30, POINTS[0]], "too large"),
        (lab.demap, [[1], 1, POINTS[1], [0]], r"not \(2,\)"),
        (lab.encode, [[]], "none may be empty"),
        (lab.encode, [[1], "9,5"], "octal"),
        (lab.encode, [[1], "6,5"], "catastrophic"),
        (lab.bcjr, [np.zeros(11)], "an even number from 10"),
        (lab.bcjr, [np.zeros(8)], "an even number from 10"),
    ],
)
def test_bad_input_is_named(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(*arguments)
