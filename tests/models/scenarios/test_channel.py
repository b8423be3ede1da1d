import numpy as np
import pytest

from antdiv_models.radio.shadowing import Shadowing
from antdiv_models.radio.switch import Switch
from antdiv_models.scenarios.channel import Channel
from antdiv_models.scenarios.scenario import Scenario

TICKS = np.arange(0, 20_000, 50)


def test_shadowing_is_log_normal_with_an_exponential_correlation():
    roads = [Shadowing(sigma_db=6, length_m=20, rng=np.random.default_rng(n)) for n in range(40)]
    gain_db = np.array([road.gain_db(np.arange(0, 4000, 5.0)) for road in roads])
    assert gain_db.std() == pytest.approx(6, rel=0.03)
    assert np.mean(10 ** (gain_db / 10)) == pytest.approx(1, rel=0.1)
    swing = (gain_db - gain_db.mean()) / 6
    assert np.mean(swing < -1.2816) == pytest.approx(0.1, abs=0.01)
    assert np.mean(swing[:, 4:] * swing[:, :-4]) == pytest.approx(np.exp(-1), abs=0.04)


@pytest.mark.parametrize(
    ("freq_mhz", "loss_db", "isolation_db"),
    [(57.5, 0.505, 25.232), (537.5, 1.986, 21.316), (800, 1.986, 21.316)],
)
def test_the_switch_has_its_measured_losses(freq_mhz, loss_db, isolation_db):
    assert Switch.measured_at(freq_mhz) == Switch(loss_db, isolation_db)


def test_leakage_adds_in_phase():
    channel = Channel(Scenario(layout="cross"))
    first, second = channel.at_antennas(TICKS)[:, :, 0].T
    through, leak = 10 ** (-1.986 / 20), 10 ** (-21.316 / 20)
    ports = channel.gains(TICKS)[:, :, 0].T
    assert ports[1] == pytest.approx(leak * first + through * second)
    assert ports[3] == pytest.approx(leak * (first + second))


def test_a_direct_feed_is_the_antenna_at_the_scenario_s_mean():
    channel = Channel(Scenario(snr_db=37, speed_kmh=400), direct=True)
    power = np.abs(channel.gains(np.arange(0, 2_000_000, 100))[:, 0, 0]) ** 2
    assert 10 * np.log10(power.mean()) == pytest.approx(37, abs=0.3)


def test_the_seed_alone_picks_the_channel():
    def gains(**settings):
        return Channel(Scenario(**settings)).gains(TICKS)

    assert np.array_equal(gains(seed=3), gains(seed=3, agc_ms=20, picture="bars", seconds=9))
    assert not np.allclose(gains(seed=3), gains(seed=4))
