"""The files in `field` have the structure of real logs and exports, with invented numbers."""

import re
from pathlib import Path

import numpy as np
import pytest

from antdiv.readers.captures.capture import open_capture
from antdiv.readers.logs.level_log import read_level_log
from antdiv.readers.tables import table

FIELD = Path(__file__).parent / "field"
LEVELS = [[-61, -72], [-65, -58], [-63, -70]]
ROWS = "0.0,-61,-72\n0.5,-65,-58\n1.0,-63,-70\n"


@pytest.fixture
def read(tmp_path):
    def read(text, columns=None, **flags):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_level_log(tmp_path / "log.csv", columns, **flags)

    return read


@pytest.mark.parametrize(
    ("name", "columns", "snow_below", "seconds", "words"),
    [
        ("ethos_two_bands.csv", None, 45, 10, None),
        ("ethos_unused_third_rssi.csv", None, 45, 10, "left out for having no readings"),
        ("ethos_comma_in_name.csv", None, 45, 10, "'RSSI 2,4G(dB)' was read as one name"),
        ("edgetx_more_values_than_names.csv", None, -90, 10, "11 columns, but line 1 names 9"),
        ("header_two_names_short.datalog", ["UL_level_a", "UR_level_a"], -60, 8, "names 9"),
        ("header_two_names_short.datalog", None, -60, 8, "'UR_level': left out"),
    ],
)
def test_logs_that_are_read(name, columns, snow_below, seconds, words):
    log = read_level_log(FIELD / f"log_{name}", columns)
    assert (log.levels < snow_below).sum(axis=0).tolist() == [10, 12]
    assert log.times_s[-1] + log.step_s == pytest.approx(seconds)
    assert words in log.notes[-1] if words else not log.notes
    assert (log.held, log.lost.any()) == (None, False)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("ethos_one_rssi_rx_index.csv", r"only one antenna, 'RSSI\(dB\)'"),
        ("edgetx_columns_shift_left.csv", "line 22: only 8 of 9 columns"),
    ],
)
def test_logs_that_are_refused(name, words):
    with pytest.raises(ValueError, match=words):
        read_level_log(FIELD / f"log_{name}")


@pytest.mark.parametrize("flags", [[], ["--time-column", "time", "--time-unit", "us"]])
def test_a_blackbox_log_with_the_sign_flipped(antdiv, flags):
    path = FIELD / "log_betaflight_debug_negated_dbm.csv"
    flags = [*flags, "--columns", "debug[0],debug[1]", "--snow-below", -90, "--json"]
    result = antdiv("replay", path, *flags, "--negate").json
    assert (result["seconds"], result["snowy_points_per_antenna"]) == (0.4, [100, 120])
    assert any("microseconds" in text for text in result["warnings"]) == ("us" not in flags)
    assert "--negate" in antdiv("replay", path, *flags).err


def test_a_hantek_s_comment_is_not_its_header(antdiv):
    result = antdiv("measure", FIELD / "scope_hantek_timebase_ps.csv", "--json").json
    assert (result["rate_hz"], result["video"], result["channel"]) == (25e6, False, None)


@pytest.mark.parametrize(
    "comment", ["# timebase: 50 (ms),gain: 2 (mV)", "% step=4(ns),range=1(V)", "dt=4(ns),fs=1(V)"]
)
def test_other_settings_are_no_header_either(tmp_path, comment):
    (tmp_path / "a.csv").write_text(comment + "".join(f"\n{n}e-8,{n % 3}.5" for n in range(9)))
    capture = open_capture(tmp_path / "a.csv")
    assert (capture.rate_hz, capture.unit) == (pytest.approx(1e8), None)


@pytest.mark.parametrize(
    "comment", ["# dry road, engine on, radio off", "// second lap (h), from, to"]
)
def test_a_comment_neither_replaces_the_header_nor_stands_for_one(read, comment):
    assert read(f"{comment}\n{ROWS}").columns == ("2", "3")
    assert read("# a wet day\n" + ROWS.replace(",", " ")).columns == ("2", "3")
    log = read(f"time (s),ant1,ant2\n{comment}\n{ROWS}")
    assert (log.columns, log.step_s, log.notes) == (("ant1", "ant2"), 0.5, ())


def edgetx(rows, change_at=None, changed=None):
    lines = [
        f"10:00:{n:02},7.4,{changed if change_at and n >= change_at else row},ACRO\n"
        for n, row in enumerate(rows)
    ]
    return "Time,RxBt(V),1RSS(dB),2RSS(dB),ANT,FM\n" + "".join(lines)


@pytest.mark.parametrize("changed", ["-60,0", "12,-60,-70,0", "12,13,-60,-70,0"])
@pytest.mark.parametrize("change_at", [2, 20, 38])
def test_a_column_that_comes_or_goes_is_refused_at_its_line(read, change_at, changed):
    with pytest.raises(ValueError, match=f"line {change_at + 2}: .*columns"):
        read(edgetx(["-60,-70,0"] * 40, change_at, changed))


@pytest.mark.parametrize("separator", ", ")
@pytest.mark.parametrize("late", ["7,-60,-70", "7,1,2,-60,-70"])
def test_so_it_is_far_down_a_table_of_plain_numbers(read, monkeypatch, separator, late):
    monkeypatch.setattr(table, "_BLOCK_CHARACTERS", 2000)
    text = "volts,x,ant1,ant2\n" + "7,1,-60,-70\n" * 1500 + f"{late}\n" * 500
    with pytest.raises(ValueError, match=r"line 1502: .*columns"):
        read(text.replace(",", separator))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time (s),ant1,ant2,speed\n" + ROWS, "4 names for 3 columns.*leaves out 'speed'"),
        ("time (s),ant1 (roof, dBm),ant2\n" + ROWS, r"'ant1 \(roof,dBm\)' was read as one"),
        ("time (s),ant1,ant2\n" + ROWS.replace("\n", ",7\n"), "matched from the left"),
        ("ant1,ant2\n" + ROWS, "line 1 names 2; it was taken for a title"),
        ("time (s),ant1,ant2,note\n" + ROWS.replace("-58", "-58,bridge"), "line 2 has 3 col"),
        ("time (s),ant1,ant2\n" + ROWS.replace("-58", "-58,bridge"), "line 3 has 4 columns"),
    ],
)
def test_what_is_assumed_of_a_length_is_said(read, text, words):
    log = read(text)
    assert log.levels.tolist() == LEVELS
    assert re.search(words, log.notes[0])


def test_row_numbers_with_no_name_could_shift_every_column(read):
    with pytest.raises(ValueError, match=r"line 2 .*row numbers or the last column"):
        read("time,ant1,ant2\n1,0.0,-61,-72\n2,0.5,-65,-58\n3,1.0,-63,-70\n")


def test_small_whole_numbers_are_no_level(read):
    log = read("rssi a,rx,rssi b,signal\n-61,0,-72,4\n-65,1,-58,5\n-63,1,-70,3\n")
    assert (log.levels.tolist(), log.notes) == (LEVELS, ())
    bars = "signal 1,signal 2\n3,4\n5,2\n4,4\n"
    with pytest.raises(ValueError, match="'signal 1' holds only small whole numbers"):
        read(bars)
    assert "small whole numbers" in read(bars, ["1", "2"]).notes[-1]


@pytest.mark.parametrize(
    "names", ["antenna 1 (dB),antenna 2 (dB)", "ant1_snr_db,ant2_snr_db", "SNR1 (dB),SNR2 (dB)"]
)
def test_a_log_of_s_n_with_empty_cells(read, names):
    log = read(f"time_s,{names}\n0,31.25,8\n0.1,,\n0.2,30,\n0.3,29,9\n")
    assert (log.no_readings, log.lost.any(), log.unit, log.notes) == (3, False, "dB", ())


@pytest.mark.parametrize(
    "line",
    [
        "\x1b[0;32m{},ok\x1b[0m\n",
        "\x1b]0;minicom\x07\x1b[2K\x1b[1m{}\x1b(B\x1b[m,ok\n",
        "{},o\0k\n",
        "{},ok\r\0",
    ],
)
def test_a_log_from_a_terminal_is_text(read, line):
    log = read("".join(map(line.format, ["time (s),ant1,ant2", *ROWS.split()])))
    assert (log.levels.tolist(), log.columns, log.step_s) == (LEVELS, ("ant1", "ant2"), 0.5)


def test_a_nul_within_a_level_may_be_a_lost_digit(read):
    with pytest.raises(ValueError, match=r"line 3: .*'ant1' is not a number"):
        read("time (s),ant1,ant2\n" + ROWS.replace("-65", "-\0005"))


def test_flags_for_the_time_and_the_sign(read):
    text = "time (s),tick,ant1,ant2\n9,0,61,72\n9,20,0,128\n9,40,63,70\n"
    log = read(text, time_name="Tick", time_unit="ms", negate=True)
    assert (log.times_s.tolist(), log.notes) == ([0, 0.02, 0.04], ())
    assert np.array_equal(log.levels, [[-61, -72], [np.nan] * 2, [-63, -70]], equal_nan=True)
    assert read(text, time_name="none").times_s is None
    with pytest.raises(ValueError, match="no column 'tock'; for --time-column"):
        read(text, time_name="tock")
    with pytest.raises(ValueError, match="no time for --time-unit"):
        read("a,b\n63,72\n61,70\n", time_unit="ms")
    assert "was ignored" in read(edgetx(["-60,-70,0"] * 3), time_unit="ms").notes[0]


@pytest.mark.parametrize("columns", [[], ["--columns", "2RSS,1RSS"]])
def test_a_receiver_with_one_radio_holds_the_idle_antenna_s_level(antdiv, columns):
    held = [f"{-80 - n},-55,0" for n in range(20)] + [f"-99,{-85 - n},1" for n in range(10)]
    Path("held.csv").write_text(edgetx(held))
    flags = ["--snow-below", -90, "--dwell", 0.001, *columns]
    result = antdiv("replay", "held.csv", *flags, "--json").json
    assert (result["held_levels"], result["snowy_points_logged"]) == (True, 9 + 4)
    assert "in 28 of 28 steps" in result["warnings"][0]
    assert "as logged" in antdiv("replay", "held.csv", *flags).out


def test_a_receiver_with_two_radios_does_not(read):
    assert read(edgetx([f"{-80 - n % 3},{-70 - n // 2},{n // 20}" for n in range(40)])).held is None


def test_the_real_log_is_of_one_radio(outside):
    held = read_level_log(outside / "logs" / "edgetx.csv").held
    assert (held.column, held.still, held.steps) == ("ANT", 286, 288)


def test_rows_with_the_link_lost_are_reported(antdiv):
    rows = (f"{n / 100},{'0,0' if 30 <= n < 70 else '-60,-65'}\n" for n in range(100))
    Path("lost.csv").write_text("Time (s),1RSS(dB),2RSS(dB)\n" + "".join(rows))
    result = antdiv("replay", "lost.csv", "--snow-below", -90, "--json").json
    assert [result[key] for key in ("points", "lost_points", "lost_s")] == [60, 40, 0.4]
    summary = antdiv("replay", "lost.csv", "--snow-below", -90).out
    assert "0 + 40 lost" in summary
    assert "Link lost, and so not played: 40 points" in summary
