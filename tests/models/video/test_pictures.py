import io

import numpy as np
import pytest
from PIL import Image

from antdiv_models.video import pictures
from antdiv_models.video.pictures import HEIGHT, PICTURES, WIDTH, load_picture


def through_a_file(image, path, **options):
    image.save(path, **options)
    return load_picture(str(path))


@pytest.mark.parametrize("name", PICTURES)
def test_built_in_pictures_fill_the_frame_within_range(name):
    pixels = load_picture(name)
    assert (pixels.shape, pixels.dtype) == ((HEIGHT, WIDTH, 3), np.float32)
    assert 0 <= pixels.min() <= pixels.max() <= 1


def test_the_multiburst_has_its_six_frequencies():
    packets = load_picture("multiburst")[0, :, 0].reshape(6, -1) - 0.5
    peaks = np.abs(np.fft.rfft(packets, 10 * WIDTH)).argmax(axis=1)
    assert peaks / 10 / 52 == pytest.approx([0.5, 1, 2, 3, 4, 4.8], abs=0.02)


@pytest.mark.parametrize(
    ("mode", "colour", "suffix", "rgb"),
    [
        ("RGB", (255, 0, 51), "png", (1, 0, 0.2)),
        ("RGB", (255, 0, 51), "gif", (1, 0, 0.2)),
        ("RGBA", (255, 255, 255, 51), "png", (0.2, 0.2, 0.2)),
        ("CMYK", (255, 0, 0, 0), "jpg", (0, 1, 1)),
        ("1", 1, "bmp", (1, 1, 1)),
        ("I;16", 0x3333, "png", (0.2, 0.2, 0.2)),
        ("F", 0.2, "tif", (0.2, 0.2, 0.2)),
    ],
)
def test_image_files_keep_their_colour(mode, colour, suffix, rgb, tmp_path):
    pixels = through_a_file(Image.new(mode, (3, 2), colour), tmp_path / f"my picture.{suffix}")
    assert (pixels.shape, pixels.dtype) == ((HEIGHT, WIDTH, 3), np.float32)
    assert np.abs(pixels - rgb).max() < 0.01


def test_a_wide_image_is_cropped_not_squeezed(tmp_path):
    image = Image.new("L", (800, 300), 0)
    image.paste(255, (190, 0, 610, 300))
    assert through_a_file(image, tmp_path / "wide.png").min() > 0.99


def test_a_photograph_is_turned_upright(tmp_path):
    image = Image.new("L", (60, 80), 0)
    image.paste(255, (0, 0, 30, 80))
    exif = Image.Exif()
    exif[0x0112] = 6  # the stored left side is the top
    pixels = through_a_file(image, tmp_path / "phone.jpg", exif=exif)
    assert pixels[:200].min() > 0.9
    assert pixels[-200:].max() < 0.1


def damaged_files():
    stream = io.BytesIO()
    Image.fromarray(np.random.default_rng(0).integers(0, 255, (300, 300), np.uint8)).save(
        stream, "png"
    )
    png = stream.getvalue()
    second_chunk = png.rindex(b"IDAT")
    yield pytest.param(b"", id="empty")
    yield pytest.param(b"time,level\n", id="text")
    yield pytest.param(png[: len(png) // 2], id="cut short")
    yield pytest.param(png[:second_chunk] + bytes(4) + png[second_chunk + 4 :], id="bad chunk")
    yield pytest.param(b"P5 4 x 255 ", id="bad header")


@pytest.mark.parametrize("content", list(damaged_files()))
def test_a_damaged_file_is_named(content, tmp_path):
    (tmp_path / "bad.png").write_bytes(content)
    with pytest.raises(ValueError, match=r"bad\.png is not a readable image"):
        load_picture(str(tmp_path / "bad.png"))


@pytest.mark.parametrize("name", ["crad", "", ".", "x" * 300], ids=["typo", "empty", "dir", "long"])
def test_what_is_no_file_gets_the_list_of_pictures(name):
    with pytest.raises(ValueError, match="card, bars, grey, multiburst"):
        load_picture(name)


@pytest.mark.parametrize("owner", [pictures, Image], ids=["our limit", "Pillow's"])
def test_too_large_an_image_is_refused(owner, tmp_path, monkeypatch):
    monkeypatch.setattr(owner, "MAX_IMAGE_PIXELS", 100)
    with pytest.raises(ValueError, match="scale it down"):
        through_a_file(Image.new("L", (20, 20)), tmp_path / "large.png")
