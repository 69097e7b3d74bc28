"""After Ctrl-C or an exception nothing computes, and the finished points can be had."""

import signal
import threading

import pytest

import ofdm_lab as lab


def interrupt_soon():
    """Only another Python thread sends the signal, so the run must let that one run."""
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()


@pytest.mark.parametrize("detector", [None, lambda frames, number, priors: priors])
def test_a_run_of_years_ends_on_ctrl_c(detector):
    with pytest.raises(KeyboardInterrupt):
        interrupt_soon()
        lab.simulate("lp-ofdm", detector=detector, frames=10**12)
    assert lab.finished().rows == []
    assert lab.simulate("lp-ofdm", frames=1).rows[0]["frames"] == 1


def test_slow_frames_do_not_go_on_computing():
    resource = pytest.importorskip("resource")
    with pytest.raises(KeyboardInterrupt):
        interrupt_soon()
        lab.simulate("osfbc-mti", receiver="app", form="literal", ofdm_symbols=64, frames=10**12)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_utime
    threading.Event().wait(0.3)
    assert resource.getrusage(resource.RUSAGE_SELF).ru_utime - before < 0.05


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("cause", [KeyboardInterrupt, ZeroDivisionError])
def test_the_finished_points_are_kept_and_no_other(cause, threads):
    def demapper(frames, number, priors):
        # It fails in the last batch of the third point.
        if frames["noise_variance"] < least and len(priors) < 16:
            raise cause
        return lab.demap(frames["received"], frames["noise_variance"], frames["constellation"])

    flags = {"detector": demapper, "frames": 40, "threads": threads}
    least = 0.7
    with pytest.raises(cause) as stop:
        lab.simulate("baseline", ebn0=[0, 1, 2, 3], **flags)
    assert "finished()" in stop.value.__notes__[0]
    assert lab.finished().rows == lab.simulate("baseline", ebn0=[0, 1], **flags).rows
