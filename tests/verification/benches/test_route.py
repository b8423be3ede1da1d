import numpy as np
import pytest

from antdiv_verification.benches.launch.route import play_route


@pytest.mark.parametrize(
    ("name", "simulator", "stops", "best", "alone"),
    [
        ("circle", "verilator", 80, 6, 19),
        ("straight", "verilator", 45, 5, 14),
        pytest.param("straight", "icarus", 45, 5, 14, marks=pytest.mark.crosscheck),
    ],
)
def test_a_measured_route_is_within_two_points_of_the_best(
    name, simulator, stops, best, alone, tmp_path
):
    run = play_route(name, 59.5, waveform=tmp_path / "route.vcd", simulator=simulator)
    assert np.sum(run.levels[:, 0] < 59.5) == alone
    assert best <= run.snowy_points <= best + 2

    assert len(run.antenna) == stops
    assert set(run.signals) == {"ant", *(f"p{n}" for n in range(1, 15))}
    cycles = round(stops * run.dwell_s * run.clock_hz)
    assert {len(signal) for signal in run.signals.values()} == {cycles}
    assert set(run.signals["ant"]) == {1, 2}
    assert np.mean((run.signals["p1"] > 0.102) == run.signals["p2"]) > 0.999
    waveform = (tmp_path / "route.vcd").read_text()
    assert all(f" p{n} " in waveform for n in range(4, 15))
