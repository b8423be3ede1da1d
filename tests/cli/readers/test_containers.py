"""I/Q, FLAC, SigMF and sigrok's sessions. Their own libraries or tools write the files."""

import json
import shutil
import struct
import subprocess
import tracemalloc
import zipfile

import numpy as np
import pytest
import sigmf
import soundfile
from scipy.io import wavfile

from antdiv.readers.captures import recording
from antdiv.readers.captures.capture import open_capture

RATE = 20_000_000
PARTS = np.random.default_rng(1).integers(-100, 100, (20_001, 2))
IQ = PARTS[:, 0] + 1j * PARTS[:, 1]


def values(path, **flags):
    with open_capture(path, **flags) as capture:
        read = capture.read_iq if capture.is_iq else capture.read
        return np.concatenate([read(at, 7777) for at in range(0, capture.samples, 7777)])


@pytest.mark.parametrize(
    ("name", "parts", "flags"),
    [
        ("a.cs8", PARTS.astype("i1"), {}),
        ("a.cu8", (PARTS + 128).astype("u1"), {}),
        ("a.CS16", PARTS.astype("<i2"), {}),
        ("a.cfile", PARTS.astype("<f4"), {}),
        ("a.iq", PARTS.astype("<f4"), {"sample_format": "cf32"}),
        ("a.s16", PARTS.astype("<i2"), {"as_iq": True}),
    ],
)
def test_raw_iq(tmp_path, name, parts, flags):
    parts.tofile(tmp_path / name)
    half_step = (0.5 + 0.5j) * (name == "a.cu8")
    assert np.array_equal(values(tmp_path / name, rate_hz=2.4e6, **flags), IQ + half_step)


@pytest.mark.parametrize(
    ("array", "flags"),
    [
        (IQ.astype("c8"), {}),
        (IQ.astype(">c16").reshape(59, 339), {}),
        (PARTS.astype("i2").reshape(59, 339, 2), {}),
        (PARTS.astype("f4"), {"as_iq": True}),
        (np.c_[IQ, -IQ], {}),
        (np.array([-IQ, IQ]), {"channel": "2"}),
    ],
)
def test_npy_iq_whole_in_blocks_or_in_channels(tmp_path, array, flags):
    np.save(tmp_path / "a.npy", array)
    assert np.array_equal(values(tmp_path / "a.npy", rate_hz=RATE, **flags), IQ)


@pytest.mark.parametrize(
    ("name", "true", "read_as"), [("a.u8", "i1", "s8"), ("a.s16", "<u2", "u16")]
)
def test_the_wrong_sign_is_noticed(tmp_path, name, true, read_as):
    tone = (100 * np.sin(np.arange(9000) / 50) + 32768 * (true == "<u2")).astype(true)
    tone.tofile(tmp_path / name)
    assert np.array_equal(values(tmp_path / name, rate_hz=RATE), tone)
    assert f"read as {read_as}" in open_capture(tmp_path / name, rate_hz=RATE).notes[0]


@pytest.mark.parametrize(("name", "size"), [("a.cu8", 30), ("a.cs8", 127)])
def test_so_it_is_in_iq_but_a_full_carrier_is_left_alone(tmp_path, name, size):
    iq = np.rint(size * np.exp(2.9j * np.arange(9000)).view(float))
    iq.astype("i1").tofile(tmp_path / name)
    assert np.array_equal(values(tmp_path / name, rate_hz=RATE), iq.view(complex))


@pytest.mark.parametrize("writer", ["sox to a pipe", "ffmpeg's RF64"])
def test_24_bit_wav_with_an_odd_count(tmp_path, writer):
    data = PARTS[:, 0].astype("<i4").view("u1").reshape(-1, 4)[:, :3].tobytes() + b"\0"
    form = b"fmt " + struct.pack("<IHHIIHH", 16, 1, 1, RATE, 3 * RATE, 3, 24)
    head = b"RIFF\x23\xf0\xff\x7fWAVE" + form + b"data\xff\xef\xff\x7f"
    if "RF64" in writer:
        sizes = b"ds64" + struct.pack("<IQQQI", 28, 0, len(data), len(PARTS), 0)
        head = b"RF64\xff\xff\xff\xffWAVE" + sizes + form + b"data\xff\xff\xff\xff"
    (tmp_path / "a.wav").write_bytes(head + data)
    assert np.array_equal(values(tmp_path / "a.wav"), PARTS[:, 0])


def flac(path, samples=PARTS[:, 0], bits=8, piped=False):
    subtype = {8: "PCM_S8", 16: "PCM_16", 24: "PCM_24"}[bits]
    soundfile.write(path, samples.astype("i4") << (32 - bits), 28_636, subtype, format="FLAC")
    data = path.read_bytes()
    if piped:  # the length and the checksum are left at zero
        path.write_bytes(data[:22] + bytes(20) + data[42:])
    return path


@pytest.mark.parametrize(("bits", "piped"), [(8, False), (8, True), (16, True), (24, False)])
def test_flac_gives_its_rate_in_khz(tmp_path, bits, piped):
    path = flac(tmp_path / "a.flac", bits=bits, piped=piped)
    capture = open_capture(path)
    assert (capture.rate_hz, len(capture.notes)) == (28.636e6, 1)
    assert np.array_equal(values(path), PARTS[:, 0])


def test_flac_in_two_channels(tmp_path):
    path = flac(tmp_path / "a.flac", PARTS, 16)
    assert np.array_equal(values(path, channel="2"), PARTS[:, 1])
    assert np.array_equal(values(path, as_iq=True), IQ)


def test_a_flac_that_is_cut_short(tmp_path):
    long = np.tile(PARTS[:, 0], 10)
    whole, piped = (flac(tmp_path / f"{p}.flac", long, piped=p) for p in (False, True))
    for path in whole, piped:
        path.write_bytes(path.read_bytes()[:-9000])
    with pytest.raises(ValueError, match=r"cut short at sample \d+ of 200010"):
        open_capture(whole)
    kept = values(piped)
    assert len(kept) > 100_000
    assert np.array_equal(kept, long[: len(kept)])
    assert "cut short" in open_capture(piped).notes[-1]


def sigrok(path, channels, rate="20 MHz", parts=12):
    """Eight logic channels come first, so the analog ones are numbered from 9."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        names = "".join(f"analog{n}={name}\n" for n, name in enumerate(channels, 9))
        archive.writestr("version", "2")
        archive.writestr("metadata", f"[device 1]\ntotal probes=8\nsamplerate={rate}\n{names}")
        for n, samples in enumerate(channels.values(), 9):
            for k, part in reversed([*enumerate(np.array_split(samples, parts), 1)]):
                archive.writestr(f"analog-1-{n}-{k}", part.astype("<f4").tobytes())
    return path


def test_a_sigrok_session(tmp_path):
    path = sigrok(tmp_path / "a.sr", {"CH2": 0 * PARTS[:, 0], "tv %": PARTS[:, 1]}, "28.636 MHz")
    capture = open_capture(path)
    assert (capture.rate_hz, capture.channel) == (28.636e6, "tv %")
    assert np.array_equal(values(path, channel="TV %"), PARTS[:, 1])
    assert [open_capture(path, channel=name).channel for name in "12"] == ["CH2", "CH2"]
    with pytest.raises(ValueError, match="chooses from 'CH2', 'tv %'"):
        open_capture(path, channel="3")
    path.write_bytes(path.read_bytes()[:-99])
    with pytest.raises(ValueError, match="cut short or damaged"):
        open_capture(path)
    with pytest.raises(ValueError, match="logic channels only"):
        open_capture(sigrok(path, {}))


def test_packed_files_unpack_in_little_memory_and_within_the_limit(tmp_path, monkeypatch):
    zeros = np.zeros(5_000_000, "i1")
    paths = sigrok(tmp_path / "a.sr", {"A0": zeros}, parts=1), flac(tmp_path / "a.flac", zeros, 24)
    tracemalloc.start()
    try:
        assert [open_capture(path).samples for path in paths] == [len(zeros)] * 2
        assert tracemalloc.get_traced_memory()[1] < 18e6
    finally:
        tracemalloc.stop()
    monkeypatch.setattr(recording, "MAX_UNPACKED_BYTES", 10**6)
    for path in (*paths, flac(tmp_path / "b.flac", zeros, piped=True)):
        with pytest.raises(ValueError, match="unpacks to over the limit"):
            open_capture(path)


def write_sigmf(folder, datatype="ci16_be", data=None, **more):
    (PARTS.astype(">i2") if data is None else data).tofile(folder / "a.sigmf-data")
    fields = {"core:datatype": datatype, "core:sample_rate": RATE} | more
    file = sigmf.SigMFFile(data_file=folder / "a.sigmf-data", global_info=fields)
    file.add_capture(0)
    file.add_capture(9000)
    file.tofile(folder / "a.sigmf-meta", overwrite=True)
    return file


@pytest.mark.parametrize("name", ["a.sigmf-meta", "a.sigmf-data", "b.sigmf"])
def test_sigmf_by_either_file_or_as_an_archive(tmp_path, name):
    write_sigmf(tmp_path).archive(tmp_path / "b.sigmf")
    assert open_capture(tmp_path / name).rate_hz == RATE
    assert np.array_equal(values(tmp_path / name), IQ)


def test_sigmf_of_real_channels(tmp_path):
    write_sigmf(tmp_path, "rf32_le", PARTS.astype("<f4"), **{"core:num_channels": 2})
    assert np.array_equal(values(tmp_path / "a.sigmf-meta", channel="2"), PARTS[:, 1])


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda meta, data: meta.unlink(), "lacks its a.sigmf-meta"),
        (lambda meta, data: meta.write_text("{"), "cannot be read as SigMF"),
        (lambda meta, data: meta.write_text(json.dumps({"global": []})), "cannot be read"),
        (lambda meta, data: meta.write_text(meta.read_text().replace("i16", "i12")), "datatype"),
        (lambda meta, data: data.write_bytes(data.read_bytes()[:-400]), "hash"),
    ],
)
def test_faults_in_sigmf_are_named(tmp_path, spoil, words):
    write_sigmf(tmp_path)
    spoil(tmp_path / "a.sigmf-meta", tmp_path / "a.sigmf-data")
    with pytest.raises(ValueError, match=words):
        open_capture(tmp_path / "a.sigmf-data")


@pytest.mark.crosscheck
@pytest.mark.parametrize(
    ("name", "command", "scale"),
    [
        (
            "a.flac",
            "flac -s --sample-rate=20000 --sign=signed --endian=little --channels=1 --bps=8 "
            "--force-raw-format - -c < a.s8 | cat > a.flac",
            1,
        ),
        ("a.wav", "cat a.s8 | sox -t s8 -r 20e6 - -b 24 -t wav - | cat > a.wav", 65536),
        ("a.sr", "sigrok-cli -i b.wav -o a.sr", 1),
    ],
)
def test_files_from_the_real_tools(tmp_path, name, command, scale):
    if not shutil.which(tool := {"a.flac": "flac", "a.wav": "sox", "a.sr": "sigrok-cli"}[name]):
        pytest.skip(f"{tool} is not installed")
    PARTS[:, 0].astype("i1").tofile(tmp_path / "a.s8")
    wavfile.write(tmp_path / "b.wav", RATE, PARTS[:, 0].astype("f4"))
    subprocess.run(command, shell=True, check=True, cwd=tmp_path, capture_output=True)
    assert open_capture(tmp_path / name).rate_hz == RATE
    assert np.array_equal(values(tmp_path / name), scale * PARTS[:, 0])
