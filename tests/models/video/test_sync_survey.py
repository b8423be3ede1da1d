import numpy as np
import pytest

from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import NTSC, PAL
from antdiv_models.video.sync_survey import survey_sync

SAMPLES = np.arange(2**18)
PHASE = SAMPLES / 768 % 1
NOISE = np.random.default_rng(0).standard_normal(len(SAMPLES))
PERIODS = {PAL: 768, NTSC: 12e6 / 15_734.266}


@pytest.mark.parametrize("standard", [PAL, NTSC])
@pytest.mark.parametrize("scale", [3, -1e-3])
@pytest.mark.parametrize(("count", "noise_v"), [(len(SAMPLES), 0.12), (9000, 0.01)])
def test_levels_and_timing_under_noise_and_hum(standard, scale, count, noise_v):
    video = CompositeVideo(standard).read(50_000, count)
    hum = 0.1 * np.sin(2 * np.pi * 50 / 12e6 * SAMPLES)
    survey = survey_sync(scale * (2 + video + (noise_v * NOISE + hum)[:count]))
    assert survey.standard == standard
    assert survey.period == pytest.approx(PERIODS[standard], abs=0.1)
    assert survey.sync == pytest.approx(-scale * standard.sync_v, rel=0.05)
    assert survey.blanking == pytest.approx(2 * scale, rel=0.02)
    assert survey.porch_noise == pytest.approx(noise_v / -standard.sync_v, rel=0.2)
    lines = (50_000 + survey.edges) / PERIODS[standard]
    assert np.median(np.abs(lines - np.rint(lines))) * 768 < 2


def test_a_splice_does_not_bend_the_period():
    video = CompositeVideo().read(50_000, 60_000)
    assert survey_sync(np.delete(video, slice(30_000, 30_300))).period == pytest.approx(
        768, abs=0.1
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: 0 * PHASE,
        lambda: NOISE,
        lambda: np.cumsum(NOISE),
        lambda: PHASE,
        lambda: PHASE < 0.5,
        lambda: PHASE < 0.11,
        lambda: PHASE < 0.073,
        lambda: np.abs(np.sin(np.pi * PHASE)),
        lambda: np.repeat(NOISE[:4000] > 0, 56),
        lambda: CompositeVideo().read(50_000, 2000),
    ],
    ids=["flat", "noise", "drift", "saw", "square", "pwm", "bare sync", "cusps", "serial", "brief"],
)
def test_other_signals_are_not_video_even_at_the_line_rate(make):
    assert survey_sync(make().astype(np.float32)) is None
