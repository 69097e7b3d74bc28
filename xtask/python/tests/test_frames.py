"""`frames`, against the test vectors of `inspect`."""

import numpy as np
import pytest

import ofdm_lab as lab

SETTINGS = [
    ("baseline", {}),
    ("baseline", {"code": "none", "modulation": "64qam", "info_bits": 100, "channel": "rayleigh"}),
    ("baseline", {"puncture": "111001", "channel": "rayleigh", "csi_error": 0.1}),
    ("lp-ofdm", {"precoder_size": 4, "channel": "bran-e", "modulation": "16qam"}),
    ("ofdm-cdm", {"coded_bits": 2048, "channel": "wssus", "subcarriers": 64}),
    ("osfbc-mti", {"ofdm_symbols": 2, "rx": 2, "pilot_db": 0}),
    ("osfbc-mti", {"ofdm_symbols": 2, "rx": 3, "scheme": "sm"}),
    ("mliqsft", {"layers": 3, "csi_error": 0.01}),
    ("mliqsft", {"scheme": "mlstbc"}),
    ("mliqsft", {"scheme": "vblast"}),
    ("mliqsft", {"scheme": "stbc"}),
    ("cascade-decoder", {"block_length": 8, "noise_tilt": 6, "nulls": 1}),
]
SHARED = {"constellation", "noise_variance", "llr_clip", "precoder", "spreader", "code_matrix"}
SHARED |= {"amplitude", "tone_power", "interference_power", "knowledge", "design"}
SENT = {"bits", "code_bits", "sent_bits", "symbols", "tones"}
ABOUT = {"format", "version", "link", "seed", "frame", "parameters", "command", "passes"}


@pytest.mark.parametrize(("link", "parameters"), SETTINGS)
def test_frames_are_the_test_vectors(link, parameters, program_json):
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in parameters.items())
    vectors = program_json(f"inspect {link} {flags} --seed 3 --frame 33")
    signals = {name: np.array(value) for name, value in vectors.items() if value is not None}
    frames = lab.frames(link, 25, start=13, seed=3, **parameters)
    assert frames.keys() == signals.keys() - ABOUT
    for name in frames:
        assert name in SHARED or len(frames[name]) == 25
        ours, theirs = frames[name] if name in SHARED else frames[name][20], signals[name]
        if np.iscomplexobj(ours):
            theirs = theirs @ [1, 1j]
        np.testing.assert_array_equal(ours, theirs, name)
        assert np.shape(ours) == theirs.shape


@pytest.mark.parametrize(("link", "parameters"), SETTINGS)
def test_a_detector_gets_those_frames_without_what_was_sent(link, parameters):
    seen = []

    def spy(frames, number, priors):
        if number == 1:
            seen.append(frames)
        return (priors, np.ones(priors.shape[:-1])) if link == "mliqsft" else priors

    lab.simulate(link, detector=spy, frames=20, **parameters)
    frames = lab.frames(link, 20, **parameters)
    assert seen[0].keys() == frames.keys() - SENT
    for name in seen[0].keys() - SHARED:
        np.testing.assert_array_equal(np.concatenate([one[name] for one in seen]), frames[name])


def test_signals_have_the_engines_precision():
    frames = lab.frames("lp-ofdm", 2)
    kinds = [frames[name].dtype for name in ("received", "bits", "interleaver")]
    assert kinds == [np.complex64, np.int8, np.int32]
    assert isinstance(frames["noise_variance"], float)


def test_the_receivers_flags_get_a_note_and_its_limits_refuse_nothing(capsys):
    frames = lab.frames("lp-ofdm", 1, receiver="map", iterations=2)
    np.testing.assert_array_equal(frames["received"], lab.frames("lp-ofdm", 1)["received"])
    assert capsys.readouterr().err.count("these frames are only sent") == 2


def test_too_many_frames_are_refused_at_once():
    with pytest.raises(MemoryError, match="GB are free"):
        lab.frames("lp-ofdm", 10**11)


@pytest.mark.parametrize(
    ("link", "count", "parameters", "cause"),
    [
        ("lp", 1, {}, "choose from baseline, lp-ofdm"),
        ("lp-ofdm", 0, {}, "count"),
        ("lp-ofdm", -1, {}, "count"),
        ("lp-ofdm", 1, {"start": 10**12}, "start"),
        ("lp-ofdm", 1, {"ebn0": [1, 2]}, "--ebn0"),
        ("lp-ofdm", 1, {"size": 2}, "precoder_size"),
        ("lp-ofdm", 1, {"precoder_size": 3}, "--precoder-size"),
    ],
)
def test_a_bad_request_is_named(link, count, parameters, cause):
    with pytest.raises(ValueError, match=cause):
        lab.frames(link, count, **parameters)


def test_many_frames_are_the_same_as_few():
    many, few = lab.frames("baseline", 1000, start=3), lab.frames("baseline", 1, start=1002)
    for name in many.keys() - SHARED:
        np.testing.assert_array_equal(many[name][-1], few[name][0])
    assert len(np.unique(many["received"][:, 0])) == 1000
