"""`simulate`, its result and the command, against the Rust program."""

import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ofdm_lab as lab

LINKS = ["baseline", "lp-ofdm", "ofdm-cdm", "osfbc-mti", "mliqsft", "cascade-decoder"]
COMMAND = shutil.which("ofdm-lab", path=Path(sys.executable).parent)


def without_builds(rows):
    return [{**row, "builds": None} for row in rows]


@pytest.mark.parametrize("link", LINKS)
def test_rows_are_those_of_sim(link, program_json):
    rows = lab.simulate(link, frames=21, seed=5).rows
    assert without_builds(rows) == without_builds(program_json(f"sim {link} --frames 21 --seed 5"))


@pytest.mark.parametrize(
    ("parameters", "flags"),
    [
        ({"ebn0": np.arange(-0.1, 0.35, 0.1)}, "--ebn0 -0.1:0.1:0.3"),
        ({"ebn0": np.float32([0.1, 2]), "label": "-x, y"}, "--ebn0 0.1,2 '--label=-x, y'"),
        ({"ebn0": range(3), "precoder_size": (4, 8)}, "--ebn0 0,1,2 --precoder-size 4,8"),
        ({"ebn0": "1:1:2", "watch": "fer", "floor": None}, "--ebn0 1,2 --watch fer"),
        ({"x": "precoder_size", "precoder_size": [1, 2]}, "--x precoder-size --precoder-size 1,2"),
    ],
)
def test_lists_and_stop_rules_are_the_flags(parameters, flags, program_json):
    rows = lab.simulate("lp-ofdm", precision=0.3, max_frames=1e2, **parameters).rows
    expected = program_json(f"sim lp-ofdm --precision 0.3 --max-frames 100 {flags}")
    assert without_builds(rows) == without_builds(expected)


def test_values_with_commas_can_be_listed():
    rows = lab.simulate("mliqsft", generators=["13,15", (15, 17)], frames=1).rows
    assert ["13,15" in row["params"] for row in rows] == [True, False]


def test_exit_curves_are_those_of_exit(program_json):
    rows = lab.exit_curve("lp-ofdm", ia=[0, 0.5], frames=16).rows
    expected = program_json("exit lp-ofdm --ia 0,0.5 --frames 16")
    assert without_builds(rows) == without_builds(expected)


def test_a_result_is_a_table_a_file_and_a_picture(program):
    result = lab.simulate("baseline", ebn0=[0, 1], frames=32)
    assert str(result) == program("sim baseline --ebn0 0,1 --frames 32").rstrip()
    result.to_csv("run.csv")
    columns = ["x", "errors", "trials"]
    assert pd.DataFrame(result.rows)[columns].equals(pd.read_csv("run.csv")[columns])
    program("plot run.csv --out run.svg")
    assert result._repr_svg_() == Path("run.svg").read_text(encoding="utf-8")


def test_gains_are_those_of_compare(program):
    runs = [lab.simulate("baseline", ebn0=range(4), frames=n, label=f"={n}") for n in (64, 96)]
    runs[0].to_csv("a.csv")
    runs[1].to_csv("b.csv")
    gains = lab.compare(runs[0], Path("b.csv"), at=2e-2)
    assert str(gains) == program("compare a.csv b.csv --at 2e-2").rstrip()
    first, second = gains.rows
    assert second["curve"] == "=96"
    assert second["gain"] == pytest.approx(first["x"] - second["x"], abs=2e-4)
    assert lab.compare(runs[0], at=1e-9).rows[0]["x"] is None


def test_pictures_are_those_of_plot(program):
    result = lab.simulate("lp-ofdm", ebn0=[2, 3], frames=32, label="mine")
    result.to_csv("mine.csv")
    flags = "--onto lp-ofdm/fig05 --without genie --without AWGN --x-range -1:7 --y-range 1e-4:1"
    program(f"plot mine.csv {flags} --out theirs.svg")
    ranges = {"x_range": (-1, 7), "y_range": (1e-4, 1)}
    picture = lab.plot(result, onto="lp-ofdm/fig05", without=["genie", "AWGN"], **ranges)
    picture.save("ours.svg")
    assert Path("ours.svg").read_bytes() == Path("theirs.svg").read_bytes()
    with pytest.raises(ValueError, match="ends in .svg"):
        picture.save("mine.csv")


def test_a_figure_is_thinned_for_a_slide_without_a_result(program):
    program("plot --onto lp-ofdm/fig05 --without exact --passes 1,4 --slide --out theirs.svg")
    lab.plot(onto="lp-ofdm/fig05", without="exact", passes=[1, 4], slide=True).save("ours.svg")
    assert Path("ours.svg").read_bytes() == Path("theirs.svg").read_bytes()
    with pytest.raises(ValueError, match="one result or file at least"):
        lab.plot()


@pytest.mark.parametrize(
    ("parameters", "flags"),
    [
        ({"precoder_size": 3}, "--precoder-size 3"),
        ({"ebn0": float("nan")}, "--ebn0 nan"),
        ({"ebn0": 1, "esn0": 1}, "--ebn0 1 --esn0 1"),
        ({"receiver": "best"}, "--receiver best"),
        ({"frames": 0}, "--frames 0"),
    ],
)
def test_a_bad_parameter_has_the_command_lines_message(parameters, flags, program):
    with pytest.raises(ValueError) as refusal:
        lab.simulate("lp-ofdm", **parameters)
    assert program(f"sim lp-ofdm {flags}", 2).splitlines()[0] == f"error: {refusal.value}"


@pytest.mark.parametrize(
    ("link", "parameters", "cause"),
    [
        ("lp-ofdm", {"precoder_sise": 4}, "did you mean 'precoder_size'"),
        ("lp_ofdm", {}, "did you mean 'lp-ofdm'"),
        ("--help", {}, "no link"),
        ("lp-ofdm", {"max_frame": 4}, "did you mean 'max_frames'"),
        ("lp-ofdm", {"seed": -1}, "seed cannot be '-1': allowed is a whole number"),
        ("lp-ofdm", {"frames": 2, "max_frames": 4}, "max_frames cannot go with"),
        ("lp-ofdm", {"ebn0": []}, "empty list"),
        ("lp-ofdm", {"out": "run.csv"}, "to_csv"),
    ],
)
def test_other_slips_are_named(link, parameters, cause):
    with pytest.raises(ValueError, match=cause):
        lab.simulate(link, **parameters)


def test_notes_go_to_stderr(capsys):
    lab.simulate("lp-ofdm", receiver="mmse", iterations=4, frames=1)
    assert "--iterations" in capsys.readouterr().err


def test_runs_on_several_threads_keep_apart():
    def run(seed):
        return lab.simulate("baseline", ebn0=0, frames=200, seed=seed).rows

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(8))) == [run(seed) for seed in range(8)]


def test_a_long_run_shows_its_progress(monkeypatch):
    class Interrupting:
        def write(self, text):
            raise InterruptedError(text)

    monkeypatch.setattr(sys, "stderr", Interrupting())
    with pytest.raises(InterruptedError, match="frames, .* left"):
        lab.simulate("baseline", frames=10**12, threads=1)


def test_the_command_is_the_program(program):
    for line in ["list", "--version", "sim mliqsft --frames 16"]:
        assert subprocess.check_output([COMMAND, *line.split()]).decode() == program(line)
    assert program("--version").split() == ["ofdm-lab", lab.__version__]
    assert subprocess.run([COMMAND, "sim"], capture_output=True, check=False).returncode == 2


def test_the_command_saves_its_work_on_ctrl_c():
    # The second point has no errors, and so does not end.
    line = "sim baseline --ebn0 0,30 --max-frames 1e12 --threads 1 --out run.csv"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([COMMAND, *line.split()], **pipes) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        _, notes = process.communicate()
    assert (process.returncode, "Traceback" in notes) == (130, False)
    assert pd.read_csv("run.csv")["stop"][0] == "precision"


def test_theory_adds_the_rows_of_the_flag(program_json, capsys):
    rows = lab.simulate("baseline", ebn0=[4, 5], frames=2, theory=True).rows
    expected = program_json("sim baseline --ebn0 4,5 --frames 2 --theory")
    assert without_builds(rows) == without_builds(expected)
    assert [row["theory"] for row in rows] == [None, None, "bound", "bound", "limit"]
    mine = lab.simulate("baseline", detector=lambda *call: call[2], frames=2, theory=True).rows
    assert [row["theory"] for row in mine] == [None, "limit"]
    assert "only the limits hold" in capsys.readouterr().err
