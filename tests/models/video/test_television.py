import numpy as np
import pytest

from antdiv_models.video.composite import CompositeVideo
from antdiv_models.video.standards import NTSC, PAL
from antdiv_models.video.television import decode_field

FRAME = 480_000
# White, yellow, cyan, green, magenta, red, blue, black.
BARS = [[1, 1, 1], [1, 1, 0], [0, 1, 1], [0, 1, 0], [1, 0, 1], [1, 0, 0], [0, 0, 1], [0, 0, 0]]


def video(standard=PAL, picture="bars"):
    return CompositeVideo(standard, picture).read(100_000, FRAME).copy()


def colours(pixels, rows=slice(50, 250)):
    return np.array([pixels[rows, x - 10 : x + 10].mean(axis=(0, 1)) for x in range(40, 640, 80)])


@pytest.mark.parametrize("standard", [PAL, NTSC], ids=lambda standard: standard.name)
def test_colour_bars_come_out_in_their_colours(standard):
    seen = colours(decode_field(video(standard), standard)) / 255
    assert seen[1:] == pytest.approx(0.75 * np.array(BARS[1:]), abs=0.04)
    assert seen[0].min() > 0.7


def test_noise_shows_as_snow():
    grey = video(picture="grey")
    noise = np.random.default_rng(0).normal(0, 0.04, FRAME).astype(np.float32)
    clean, snowy = (decode_field(v, PAL)[50:400, 50:600].std() for v in (grey, grey + noise))
    assert clean < 1
    assert snowy > 5


def test_lines_slip_sideways_without_sync():
    faded = video()
    faded[250_000:] *= 0.1
    whole, seen = (decode_field(v, PAL).mean(axis=2) for v in (video(), faded))
    assert np.abs(seen - whole)[:100].mean() < 1
    # The bars are upright, so with sync all rows are alike.
    assert np.abs(np.diff(whole[260:400:20], axis=0)).mean() < 2
    assert np.abs(np.diff(seen[260:400:20] * 10, axis=0)).mean() > 15


def test_the_picture_rolls_without_field_sync():
    card = CompositeVideo(PAL, "card").read(FRAME - 3000, 260_000).copy()
    steady = decode_field(card, PAL, 3000).astype(float)
    line = CompositeVideo(PAL, "card").read(8 * 768, 768)
    card[3000 : 3000 + 5 * 768] = np.tile(line, 5)
    rolled = decode_field(card, PAL, 3000)
    misfit = [np.abs(rolled[shift:][:300] - steady[:300]).mean() for shift in range(120)]
    assert np.argmin(misfit) == pytest.approx(45 * 480 / 287, abs=2)
