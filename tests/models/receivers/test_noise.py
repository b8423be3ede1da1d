import numpy as np
import pytest
from scipy import signal, stats

from antdiv_models.receivers.noise import PAGE, BandNoise


@pytest.fixture(scope="module")
def noise():
    return BandNoise(np.random.default_rng(3))


def test_it_is_gaussian_with_unit_variance(noise):
    samples = noise.read(0, 4 * PAGE)
    assert samples.std() == pytest.approx(1, abs=0.01)
    assert stats.kstest(samples[::5], "norm").pvalue > 0.01
    assert np.mean(np.abs(samples) > 3) == pytest.approx(0.0027, rel=0.15)


def test_it_is_flat_to_5_mhz_and_empty_above(noise):
    hz, density = signal.welch(noise.read(0, 4 * PAGE), 12e6, nperseg=128, detrend=False)
    assert density[(hz > 0.1e6) & (hz < 4.8e6)] == pytest.approx(1 / 5e6, rel=0.06)
    assert density[hz > 5.3e6].max() < 1e-3 / 5e6


def test_pages_do_not_repeat(noise):
    correlation = np.corrcoef([noise.page(number) for number in range(20)])
    assert np.abs(correlation - np.eye(20)).max() < 0.02


def test_a_sample_depends_only_on_its_number_and_the_seed(noise):
    across = noise.read(PAGE - 5, 10)
    assert np.array_equal(across, noise.read(0, 2 * PAGE)[PAGE - 5 : PAGE + 5])
    assert np.array_equal(across, BandNoise(np.random.default_rng(3)).read(PAGE - 5, 10))
    assert not np.array_equal(across, BandNoise(np.random.default_rng(4)).read(PAGE - 5, 10))
