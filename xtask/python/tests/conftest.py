"""The tests run on the installed package, beside the program that cargo has built."""

import json
import os
import shlex
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PROGRAM = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"), "debug", "ofdm-lab").resolve()


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def ctrl_c():
    """A shell has its background jobs ignore SIGINT, and Python then leaves it so."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def program():
    """Runs a line of the Rust program. Gives its output, or its stderr if it fails or for `notes`."""

    def run(line, status=0, notes=False):
        done = subprocess.run([PROGRAM, *shlex.split(line)], capture_output=True, check=False)
        assert done.returncode == status, done.stderr
        return (done.stdout if status == 0 and not notes else done.stderr).decode()

    return run


@pytest.fixture
def program_json(program):
    return lambda line: json.loads(program(f"{line} --format json"))
