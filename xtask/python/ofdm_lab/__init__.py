"""Five OFDM receiver papers as simulations, with room for a detector of your own.

    import ofdm_lab as lab

    paper = lab.simulate("lp-ofdm", ebn0=[2, 3, 4])
    mine = lab.simulate("lp-ofdm", ebn0=[2, 3, 4], detector=my_detector)
    print(lab.compare(paper, mine, at=1e-2))
    lab.plot(mine, onto="lp-ofdm/fig05").save("mine.svg")

`ofdm-lab sim lp-ofdm --help` lists a link's parameters. The manual is docs/own-detector.md.
"""

from pathlib import Path

from . import _engine
from ._detector import Detector, Frames
from ._primitives import bcjr, constellation, demap, encode, modulate, soft_map
from ._results import Gains, Picture, Result, compare, plot
from ._simulation import exit_curve, finished, frames, simulate

__all__ = [
    "Detector",
    "Frames",
    "Gains",
    "Picture",
    "Result",
    "bcjr",
    "compare",
    "constellation",
    "demap",
    "encode",
    "exit_curve",
    "finished",
    "frames",
    "modulate",
    "plot",
    "simulate",
    "soft_map",
]

__version__: str = _engine.start(Path(_engine.__file__))
