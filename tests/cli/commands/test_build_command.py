import shlex
from pathlib import Path

import pytest

from antdiv.commands.build import BOARD_NAMES
from antdiv_fpga import build as flow
from antdiv_fpga.boards import BOARDS


@pytest.fixture
def builds(monkeypatch):
    """Replace place and route, and note the pins of each build."""
    seen = []

    def build(controller, board, pins):
        flow.design_files(controller, board, pins)
        seen.append(pins)
        return flow.Build(b"bits", 99, 50.0, "")

    monkeypatch.setattr(flow, "build", build)
    return seen


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Empty PATH, and return a function that puts a mock programmer on it."""
    folder = tmp_path / "mock bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", str(folder))

    def mock(name, says="", status=0):
        record = folder / f"{name}.arguments"
        (folder / name).write_text(
            f"#!/bin/sh\nprintf '%s\\n' \"$@\" > {shlex.quote(str(record))}\n"
            f"echo {shlex.quote(says)} >&2\nexit {status}\n"
        )
        (folder / name).chmod(0o755)
        return record

    return mock


def test_the_boards_on_offer_are_those_that_exist():
    assert tuple(BOARDS) == BOARD_NAMES


@pytest.mark.synth
def test_a_real_build(antdiv):
    result = antdiv("build", "--board", "iCEBreaker", "--out", "my bits", "--json").json
    assert result["bitstream"] == "my bits/antdiv-classic-icebreaker.bin"
    assert bytes.fromhex("7eaa997e") in Path(result["bitstream"]).read_bytes()[:20]  # its preamble
    assert 42 < result["logic_cells"] <= 128  # the two timers alone have 41 bits
    assert result["fmax_mhz"] >= 36


@pytest.mark.synth
def test_the_tracker_fits_the_smallest_board(antdiv):
    result = antdiv("build", "--board", "icestick", "--controller", "tracker", "--json").json
    assert result["bitstream"] == "build/antdiv-tracker-icestick.bin"
    assert 128 < result["logic_cells"] <= 1280
    assert result["fmax_mhz"] >= 24
    assert {"adc_clk", "adc0", "adc7", "enable4"} <= set(result["pins"])


def test_the_summary_says_where_to_wire(antdiv, builds):
    out = antdiv("build", "--board", "upduino").out
    assert "noisy       pin 32   left row, marked 32" in out
    assert "OSC jumper" in out
    assert Path("build/antdiv-classic-upduino.bin").read_bytes() == b"bits"


def test_a_pin_file_from_windows(antdiv, builds):
    Path("pins.toml").write_text("Version = 1\r\n[iCEstick]\r\nNOISY = 44\r\n", encoding="utf-16")
    result = antdiv("build", "--board", "icestick", "--pins", "pins.toml", "--json").json
    assert result["pins"]["noisy"] == builds[0]["noisy"] == 44


def test_bad_input_builds_nothing(antdiv, builds):
    Path("pins.toml").write_text("version = 1\n[icestick]\nnoisy = 78\n")
    icestick = ["build", "--board", "icestick"]
    assert antdiv(*icestick, "--pins", "pins.toml").refused("pins.toml", "ant1 and noisy")
    assert antdiv(*icestick, "--pins", "absent.toml").refused("absent.toml")
    assert antdiv(*icestick, "--step-hz", "0").refused("--step-hz")
    assert antdiv(*icestick, "--controller", "tracker", "--holdoff-s", "1").refused("--holdoff-s")
    assert antdiv(*icestick, "--out", "pins.toml").refused("--out")
    assert antdiv("build", "--board", "arduino").refused("icebreaker", "upduino")
    assert not builds
    assert not Path("build").exists()


@pytest.mark.parametrize(("board", "cable"), [("icestick", "ft2232"), ("upduino", "ft232")])
def test_openfpgaloader_is_preferred(antdiv, builds, install, board, cable):
    unused, record = install("iceprog"), install("openFPGALoader", says="chatter")
    result = antdiv("build", "--board", board, "--program", "--out", "a b", "--json").json
    *options, bitstream = record.read_text().splitlines()
    assert options[:5] == ["--board", "ice40_generic", "--cable", cable, "--write-flash"]
    assert Path(bitstream).samefile(result["bitstream"])
    assert not unused.exists()


def test_iceprog_serves_too(antdiv, builds, install):
    record = install("iceprog")
    assert "Programmed the iCEBreaker" in antdiv("build", "--board", "icebreaker", "--program").out
    assert Path(record.read_text().strip()).read_bytes() == b"bits"


def test_no_programmer_is_reported_before_the_build(antdiv, builds, install):
    result = antdiv("build", "--board", "icebreaker", "--program")
    assert (result.status, result.out, builds) == (1, "", [])
    assert "apt install openfpgaloader" in result.err


@pytest.mark.parametrize(
    ("name", "says", "message"),
    [
        ("iceprog", "Can't find iCE FTDI USB device (vendor_id 0x0403", "found no iCEstick on USB"),
        (
            "openFPGALoader",
            "unable to open ftdi device: -3 (device not found)",
            "found no iCEstick",
        ),
        ("openFPGALoader", "unable to open ftdi device: -4 (usb_open() failed)", "cannot open the"),
        ("iceprog", "Found difference between flash and file!", "between flash and file"),
    ],
)
def test_a_failure_to_program_is_explained(antdiv, builds, install, name, says, message):
    install(name, says, status=2)
    result = antdiv("build", "--board", "icestick", "--program")
    assert (result.status, result.out) == (1, "")
    assert message in result.err
    assert "The bitstream is in build/antdiv-classic-icestick.bin" in result.err
    assert Path("build/antdiv-classic-icestick.bin").exists()
