"""Binary captures. SciPy, numpy and the standard library write the files."""

import struct
import tracemalloc
import wave

import numpy as np
import pytest
from scipy.io import wavfile

from antdiv.readers.captures import capture as capture_module
from antdiv.readers.captures.capture import open_capture

RATE = 12_000_000
CODES = np.random.default_rng(1).integers(0, 250, 1000)


def everything(capture):
    with capture:
        blocks = [capture.read(start, 333) for start in range(0, capture.samples, 333)]
    assert {block.dtype for block in blocks} == {np.dtype(np.float32)}
    return np.concatenate(blocks).tolist()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("u8", CODES.astype("u1")),
        ("s8", (CODES - 125).astype("i1")),
        ("s16", (CODES * 200 - 25000).astype("<i2")),
        ("u16", (CODES * 260).astype("<u2")),
        ("f32", (CODES / 7).astype("<f4")),
    ],
)
def test_raw_by_suffix_or_flag(tmp_path, name, values):
    for path, given in ((tmp_path / f"a.{name.upper()}", None), (tmp_path / "a.bin", name)):
        values.tofile(path)
        capture = open_capture(path, rate_hz=RATE, sample_format=given)
        assert (capture.channel, capture.unit, capture.notes) == (None, None, ())
        assert len(capture.read(2000, 5)) == 0
        assert everything(capture) == values.tolist()


@pytest.mark.parametrize("dtype", ["u1", "i2", "i4", "f4", "f8"])
def test_wav(tmp_path, dtype):
    wavfile.write(tmp_path / "a.wav", RATE, np.column_stack([CODES[::-1], CODES]).astype(dtype))
    capture = open_capture(tmp_path / "a.wav", channel="right")
    assert (capture.rate_hz, capture.channel, everything(capture)) == (RATE, "2", CODES.tolist())


@pytest.mark.parametrize("form", ["plain", "extensible", "rf64", "streamed"])
@pytest.mark.parametrize("channel", [1, 3])
def test_24_bit_wav(tmp_path, form, channel):
    values = np.random.default_rng(2).integers(-(2**23), 2**23, (500, 3))
    data = b"".join(int(value).to_bytes(3, "little", signed=True) for value in values.flat)
    path = tmp_path / "a.wav"
    with wave.open(str(path), "wb") as file:
        file.setparams((3, 3, RATE, 0, "NONE", ""))
        file.writeframes(data)
    plain = path.read_bytes()
    unknown = b"data\xff\xff\xff\xff"
    if form == "extensible":
        guid = bytes.fromhex("0100000000001000800000aa00389b71")
        more = struct.pack("<HHI", 22, 24, 7) + guid + b"LIST\x03\0\0\0abc\0"
        path.write_bytes(plain[:16] + b"\x28\0\0\0\xfe\xff" + plain[22:36] + more + plain[36:])
    elif form == "rf64":
        sizes = b"ds64" + struct.pack("<IQQQI", 28, 0, len(data), 500, 0)
        path.write_bytes(b"RF64" + plain[4:12] + sizes + plain[12:36] + unknown + data + bytes(18))
    elif form == "streamed":
        path.write_bytes(plain[:36] + unknown + data)
    assert everything(open_capture(path, channel=f"CH{channel}")) == values[:, channel - 1].tolist()


@pytest.mark.parametrize("dtype", ["u1", ">i2", "f2", "f8"])
@pytest.mark.parametrize("order", "CF")
def test_npy(tmp_path, dtype, order):
    pair = np.array([CODES[::-1], CODES])
    for array, channel in ((CODES, None), (CODES[:, None], None), (pair, "2"), (pair.T, "2")):
        np.save(tmp_path / "a.npy", array.astype(dtype, order))
        capture = open_capture(tmp_path / "a.npy", rate_hz=RATE, channel=channel)
        assert everything(capture) == CODES.tolist()


def test_the_channel_with_video_is_chosen_and_named(tmp_path):
    time = np.arange(20_000) / RATE
    noise = np.random.default_rng(3).normal(0, 0.05, len(time))
    video = np.where(time % 64e-6 < 4.7e-6, -0.3, 0.4) + noise
    others = [0 * time, 5 * np.sin(2e6 * np.pi * time), time, noise]
    wavfile.write(tmp_path / "a.wav", RATE, np.column_stack([*others, video]))
    capture = open_capture(tmp_path / "a.wav")
    assert capture.channel == "5"
    assert "--channel chooses from '1', '2'" in capture.notes[0]
    wavfile.write(tmp_path / "a.wav", RATE, np.column_stack(others))
    assert open_capture(tmp_path / "a.wav").channel == "2"


def test_flags_that_disagree_with_the_file_are_noted(tmp_path):
    wavfile.write(tmp_path / "a.wav", 40_000, CODES.astype("i2"))
    with pytest.raises(ValueError, match=r"40,000 samples a second.*8 MS/s.*--rate"):
        open_capture(tmp_path / "a.wav")
    capture = open_capture(tmp_path / "a.wav", rate_hz=40e6, sample_format="u8")
    assert (capture.rate_hz, everything(capture)) == (40e6, CODES.tolist())
    assert ["--format" in note or "--rate" in note for note in capture.notes] == [True, True]


def wav(path):
    wavfile.write(path, RATE, CODES.astype("i2"))
    return path.read_bytes()


def npy(path, array):
    np.save(path.with_suffix(".npy"), array)
    return path.with_suffix(".npy").read_bytes()


@pytest.mark.parametrize(
    ("suffix", "make", "flags", "words"),
    [
        (".u8", lambda _: bytes(9), {"rate_hz": None}, "give --rate"),
        (".u8", lambda _: bytes(9), {"rate_hz": 28.6}, "--rate is 28.6 .*hertz"),
        (".u8", lambda _: bytes(9), {"rate_hz": 7.99e6}, "8 MS/s or more"),
        (".u8", lambda _: bytes(9), {"rate_hz": 1e15}, "the limit"),
        (".u8", lambda _: bytes(9), {"sample_format": "s12"}, "--format must be"),
        (".u8", lambda _: bytes(9), {"channel": "2"}, "--channel chooses from 1"),
        (".u8", lambda _: b"", {}, "empty"),
        (".bin", lambda _: bytes(range(256)), {}, "give --format"),
        (".s16", lambda _: bytes(9), {}, "cut short in sample 4"),
        (".u8", lambda _: b"fLaC" + bytes(9), {}, "compressed"),
        (".f32", lambda _: np.array([0, 1, np.nan], "f4").tobytes(), {}, "sample 2 .*NaN"),
        (".wav", lambda path: wav(path)[:1044], {}, "cut short at sample 500 of 1000"),
        (".wav", lambda path: wav(path)[:30], {}, "header"),
        (".wav", lambda path: wav(path)[:40] + bytes(4), {}, "no samples"),
        (".wav", lambda path: wav(path).replace(b"WAVE", b"AVI "), {}, "not a .*WAV"),
        (".wav", lambda path: wav(path)[:20] + b"\7" + wav(path)[21:], {}, "compressed"),
        (".npy", lambda path: npy(path, np.array([1, 1e300])), {}, "sample 1 .*infinite"),
        (".npy", lambda path: npy(path, CODES)[:-8], {}, "cut short at sample 999"),
        (".npy", lambda path: npy(path, CODES)[:40], {}, "header"),
        (".npy", lambda path: npy(path, np.array([1, 1j * np.nan])), {}, "sample 1 .*NaN"),
        (".npy", lambda path: npy(path, np.ones((20, 50), "c8"))[:-8], {}, "cut short"),
        (".cs16", lambda _: bytes(10), {}, "cut short in sample 2"),
        (".cu8", lambda _: bytes(10), {"rate_hz": 1e9}, "the limit is 250 MS/s"),
        (".wav", wav, {"as_iq": True}, "--demod needs I and Q"),
        (".ldf", lambda _: b"OggS" + bytes(9), {}, "Ogg.*plain FLAC"),
        (".sdriq", lambda _: bytes(range(256)), {}, "SDRangel"),
        (".bin", lambda _: b"AG10\x80\x27\0\0" + bytes(99), {}, "Keysight.*CSV"),
        (".cs8", lambda _: b"\x1f\x8b\x08\0" + bytes(99), {}, "gzip; unpack"),
        (".mat", lambda _: b"MATLAB 5.0 MAT-file" + b" " * 999, {}, "MATLAB"),
        (".npy", lambda path: npy(path, np.array([{}])), {}, "real numbers"),
        (".npy", lambda path: npy(path, np.zeros((50, 50))), {}, "shape"),
    ],
)
def test_faults_are_named(tmp_path, suffix, make, flags, words):
    path = tmp_path / f"a{suffix}"
    path.write_bytes(make(path))
    with pytest.raises(ValueError, match=words):
        open_capture(path, **{"rate_hz": RATE} | flags)


def sparse(path, size):
    with path.open("wb") as file:
        file.truncate(size)
    return path


def test_limits(tmp_path, monkeypatch):
    path = sparse(tmp_path / "a.u8", 16_000_000)
    monkeypatch.setattr(capture_module, "MAX_SECONDS", 1)
    with pytest.raises(ValueError, match="lasts 2 s, over the limit of 1 s"):
        open_capture(path, rate_hz=8e6)
    monkeypatch.setattr(capture_module, "MAX_BYTES", 15_000_000)
    with pytest.raises(ValueError, match="over the limit of 15 MB"):
        open_capture(path, rate_hz=80e6)


def test_a_large_capture_is_checked_to_its_end_in_little_memory(tmp_path):
    path = sparse(tmp_path / "a.f32", 200_000_000)
    with path.open("ab") as file:
        file.write(np.float32("inf").tobytes())
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="sample 50000000 "):
            open_capture(path, rate_hz=RATE)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()
        path.unlink()


def test_a_file_that_shrinks_while_open(tmp_path):
    capture = open_capture(sparse(tmp_path / "a.u8", 100), rate_hz=RATE)
    sparse(tmp_path / "a.u8", 50)
    with pytest.raises(ValueError, match="cut short"):
        capture.read(0, 100)


@pytest.mark.parametrize(
    ("name", "dtype"), [("ntsc_bars_28m636.f32", "<f4"), ("ntsc_chart_28m636.u16", "<u2")]
)
def test_real_video(outside, name, dtype):
    path = outside / "video" / name
    capture = open_capture(path, rate_hz=28.63636e6)
    assert capture.seconds == pytest.approx(0.07, abs=0.001)
    assert np.array_equal(capture.read(0, capture.samples), np.fromfile(path, dtype))
