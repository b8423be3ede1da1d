import csv
from importlib.resources import files

import numpy as np
import pytest

from antdiv.readers.logs import level_log
from antdiv.readers.logs.level_log import read_level_log

LEVELS = [[-61, -72], [-65, -58], [-63, -70]]


@pytest.fixture
def read(tmp_path):
    def read(text, columns=None):
        path = tmp_path / "log.csv"
        path.write_text(text, encoding="utf-8")
        return read_level_log(path, columns)

    return read


def table(header, firsts, separator=","):
    rows = (separator.join(map(str, [x, *row])) for x, row in zip(firsts, LEVELS, strict=True))
    return "\n".join([header, *rows, ""])


def test_a_measured_route():
    log = read_level_log(files("antdiv_models") / "data" / "circle.csv", None)
    assert (log.columns, log.unit, log.times_s, log.gaps) == (
        ("antenna1", "antenna2"),
        None,
        None,
        0,
    )
    assert (log.levels < 59.5).sum(axis=0).tolist() == [19, 12]
    assert log.lines.tolist() == list(range(2, 82))


def test_a_real_edgetx_log(outside):
    path = outside / "logs" / "edgetx.csv"
    log = read_level_log(path, None)
    rows = csv.DictReader(path.read_text().splitlines())
    assert log.levels.tolist() == [[int(row["1RSS(dB)"]), int(row["2RSS(dB)"])] for row in rows]
    assert (log.unit, log.gaps, log.notes) == ("dBm", 0, ())
    assert (log.times_s[-1], log.step_s) == pytest.approx((29.9, 0.1))


def test_edgetx_with_lost_telemetry_and_a_pause(read):
    log = read(
        "Date,Time,1RSS(dB),2RSS(dB),ANT,TRSS(dB),GPS,Date,FM,LSW,TxBat(V)\n"
        '2024-05-01,10:00:00.000,-4,-9,0,-48,,2024-05-01 08:00:00,"",0x0000,7.9\n'
        '2024-05-01,10:00:00.200,0,0,0,0,,2000-01-01 00:00:00,"",0x0000,7.9\n'
        '2024-05-01,10:00:00.400,-50,0,1,-48,48.1 11.7,2024-05-01 08:00:00,"AIR",0x0001,7.9\n'
        '2024-05-01,10:03:00.400,-51,-60,1,-48,48.1 11.7,2024-05-01 08:03:00,"AIR",0x0001,7.9\n'
    )
    expected = [[-4, -9], [np.nan, np.nan], [-50, np.nan], [-51, -60]]
    assert np.array_equal(log.levels, expected, equal_nan=True)
    assert (log.no_readings, log.gaps, log.lines[log.rows_after_gaps].tolist()) == (3, 1, [5])


@pytest.mark.parametrize(
    ("header", "times", "step_s"),
    [
        ("time_s", [5, 5.5, 6], 0.5),
        ("Time (ms)", [0, 500, 1000], 0.5),
        ("millis", [100, 600, 1100], 0.5),
        ("timeMs", [0, 500, 1000], 0.5),
        ("t/min", [0, 1, 2], 60),
        ("time", ["0 ms", "500 ms", "1000 ms"], 0.5),
        ("timestamp", [1700000000, 1700000002, 1700000004], 2),
        ("timestamp", [1700000000000, 1700000000100, 1700000000200], 0.1),
        ("time", ["23:59:59.5", "00:00:00.0", "00:00:00.5"], 0.5),
        ("time", ["11:59:59 PM", "12:00:00 AM", "12:00:01 AM"], 1),
        ("time", ["59:59.9", "00:00.0", "00:00.1"], 0.1),
        ("when", ["9:59", "10:00", "10:01"], 60),
        ("when", ["2023-12-31T23:59:59Z", "2024-01-01T00:00:00Z", "2024-01-01T05:30:01+05:30"], 1),
        ("when", ["31.01.2024 23:59:59", "01.02.2024 00:00:00", "01.02.2024 00:00:01"], 1),
        ("when", ["01/02/2024 23:59:59", "02/02/2024 00:00:00", "02/02/2024 00:00:01"], 1),
        ("when", ["2/1/24 23:59:59", "2/2/24 00:00:00", "2/2/24 00:00:01"], 1),
        ("when", ["28-Feb-2023 12:00:00", "01-Mar-2023 12:00:00", "02-Mar-2023 12:00:00"], 86400),
        ("date,time", ["45000,23:59:59", "45001,00:00:00", "45001,00:00:01"], 1),
    ],
)
def test_kinds_of_time(read, header, times, step_s):
    log = read(table(f"{header},ant1,ant2", times))
    assert log.times_s == pytest.approx([0, step_s, 2 * step_s])
    assert (log.levels.tolist(), log.notes) == (LEVELS, ())


@pytest.mark.parametrize(
    ("header", "times", "step_s", "words"),
    [
        ("time,a,b", [0, 2, 4], 2, "read as seconds"),
        ("", [0, 0.5, 1], 0.5, "read as seconds"),
        ("time,a,b", ["10:00:00", "10:00:00", "10:00:01"], 0.5, "spaced evenly"),
        ("time,a,b", [45000.5, 45000.5001, 45000.5002], 8.64, "days"),
        ("Time,TxBat(V),1RSS(dB),2RSS(dB)", ["100,8", "120,8", "140,8"], 0.2, "10 ms"),
    ],
)
def test_assumptions_about_time_are_reported(read, header, times, step_s, words):
    log = read(table(header, times))
    assert log.times_s == pytest.approx([0, step_s, 2 * step_s])
    assert words in log.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        table("stop,left,right", ["bridge", "market", "A3"]),
        table("stop,1,2", ["bridge", "market", "A3"]),
        table("point,1,2", [1, 2, 3]),
        table("km,roof,boot", [0.5, 0.7, 0.9]),
        table("", [1, 2, 3]),
        table("point,RSSI (A),RSSI (B)", [1, 2, 3]),
        table("dwell time (s),N,S", [2, 2, 2]),
        table("point,ant1,ant2", [1, "second lap,,\n2", 3]) + "Taken in the rain",
        table("# n rssi1 rssi2", [1, 2, 3], " "),
        table("point,ant1,ant2\n-,-,-", [1, 2, 3]),
        table("point,ant1,ant2", [1, 2, 3]) + "Average,-63,-66.7\n",
        table("point,ant1,ant2", [1, "point,ant1,ant2\n2", "# a remark\n3"]),
        table("point,ant1,ant2", [1, 2, 3]).rstrip(),
        table('note,"Antenna 1\n(dBm)","Antenna 2\n(dBm)"', ['"two\nlines"', "", '"a, b"']),
        table("ANT,speed,SNR (dB),noise (dBm),level A,level B", ["1,50,9,-99"] * 3),
        "-61,-72\n-65,-58\n-63,-70\n",
        "ant2,ant1\n−72,−61\n-58,-65\n-70,-63\n",
        "a;b\n-61 dBm;-72 dBm\n-65dBm;-58 dBm\n-63;-70\n",
    ],
)
def test_logs_by_stop(read, text):
    log = read(text)
    assert (log.levels.tolist(), log.times_s) == (LEVELS, None)


@pytest.mark.parametrize("mark", ["", "-", "---", "—", "n/a", "#N/A", "null", "0", "-999", "-128"])
@pytest.mark.parametrize("row", [0, 2])
def test_no_reading_is_counted_and_is_no_level(read, mark, row):
    lines = table("point,ant1,ant2", [1, 2, 3]).split("\n")
    lines[row + 1] = lines[row + 1][:-3] + mark
    log = read("\n".join(lines))
    assert (log.no_readings, np.argwhere(np.isnan(log.levels)).tolist()) == (1, [[row, 1]])


def test_a_rising_column_with_an_unknown_name_is_reported(read):
    log = read(table("время,антенна 1,антенна 2", [0, 0.5, 1]))
    assert (log.levels.tolist(), log.times_s) == (LEVELS, None)
    assert "if 'время' is the time" in log.notes[0]


def test_zero_is_a_level_among_levels_near_it(read):
    assert read("a (dBuV),b (dBuV)\n3,0\n-2,8\n").no_readings == 0


def test_an_empty_third_antenna_is_left_out_and_reported(read):
    log = read("ant1,ant2,ant3\n61,62,\n60,59,\n")
    assert (log.levels.shape, log.notes) == (
        (2, 2),
        ("column 'ant3' has no readings, and was left out",),
    )


@pytest.mark.parametrize(
    "text",
    [
        '"stop,a,""b"""\n"1,-61,-72"\n"2,-65,-58"\n"3,-63,-70"\n',
        table("stop,a,b", [1, 2, 3]) + ",,\nMean,-63,-66.7\nStd. dev.,2,7.6\n",
        table("ms,a,b", [100, 200, 300]),
        table("Stop   Ant 1   Ant 2", [1, 2, 3], "   "),
    ],
)
def test_more_ways_to_save_a_log(read, text):
    log = read(text)
    assert log.levels.tolist() == LEVELS
    assert log.columns in [("a", "b"), ("Ant 1", "Ant 2")]


def test_a_time_that_was_not_understood_is_pointed_out(read):
    (note,) = read(table("Zeit,a,b", ["10.00.01", "10.00.02", "10.00.03"])).notes
    assert "each row is a stop; if 'Zeit'" in note


def test_thousands_marks_follow_the_decimal_mark(read):
    for text in (
        "t (ms);a;b\n900;60,5;61\n1.000;60;61\n",
        't (ms),a,b\n900,60.5,61\n"1,000",60,61\n',
        "t (ms);a;b\n900;60;61\n1\xa0000;60;61\n",
    ):
        assert read(text).times_s.tolist() == [0, 0.1]


def test_columns_by_name_or_number(read):
    text = "time (s),Roof (dBm),Boot lid (dBm),x,x\n0,-50,-60,1,2\n1,-51,-61,3,4\n"
    assert read(text, ["boot LID", "roof(dbm)"]).levels.tolist() == [[-60, -50], [-61, -51]]
    assert read(text, ["4", "5"]).levels.tolist() == [[1, 2], [3, 4]]
    for columns, words in [
        (["roof"], "two to four"),
        (["roof", "door"], "no column 'door'.*'Boot lid"),
        (["roof", "2"], "twice"),
        (["roof", "x"], "columns 4 and 5"),
        (["roof", "time"], "is the time"),
    ]:
        with pytest.raises(ValueError, match=words):
            read(text, columns)


HEAD = "time (s),ant1,ant2\n0,-61,-72\n1,-65,-58\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + "0.5,-63,-70\n", "line 4: time runs backwards"),
        (HEAD + ",-63,-70\n", "line 4: the row has no time"),
        (HEAD + "4e7,-63,-70\n", "line 4: .*366 days"),
        (HEAD + "2,-63\n3,-60,-60\n", "line 4: only 2 of 3"),
        (HEAD + "2,-63,-7", "line 4: .*cut short"),
        (HEAD + "2,-63", "line 4: .*cut short"),
        (HEAD + "2,-63,-70\n" * 500 + "\0" * 512, "line 504: zero bytes"),
        (HEAD + "2,-63,-73,-60,-60\n3,-60,-60\n4,-60,-60\n5,-60,-60\n", "line 4: 5 columns"),
        (HEAD + '2,-63,"-70\n3,-60,-60\n', "line 4: a quote"),
        (HEAD + "2,-63,-70 V\n", "line 4: .*not in the unit"),
        (HEAD + "2,-63,1023\n", "line 4: 1023 .*no level"),
        (HEAD + "1," * 600, "line 4: over the limit of 500 columns"),
        (HEAD + "2," + "1," * 20000, "line 4: over the limit"),
        ("time,a,b\n10:00:01,1,2\n10:00:00,1,2\n", "line 3: time runs backwards"),
        ("time,a,b\n10:00:01,1,2\n10:00:01,1,2\n", "line 3: time has not moved"),
        (table("time,a,b", ["10:00:00", "10:00:01", "10:61:00"]), "line 4: .*not a time"),
        (table("t,a,b", ["1/2/24 9:00", "1/2/24 9:01", "1/3/24 9:00"]), "line 4: .*month first"),
        (table("t,a,b", [f"2023-02-{day} 9:00" for day in (27, 28, 29)]), "line 4: .*not a date"),
        (table("time (V),a,b", [1, 2, 3]), "unknown unit"),
        ("t (ms)\ta\tb\n900\t60\t61\n1,000\t60\t61\n", "line 3: .*thousands"),
        ("point,ant1,ant2\n1,62,5,61,0\n2,60,5,59,5\n", "line 2 has 5 columns.*semicolons"),
        ("stop,1,2,3\nant1,-61,-65,-63\nant2,-72,-58,-70\n", "transpose"),
        (table("stop,a,b", [1, 2, 3]) + "\n,-63,-66\n", "line 6: .*totals"),
        ("n,foo,bar,baz\n1,5,6,7\n2,5,6,7\n", "--columns.*'foo', 'bar', 'baz'"),
        ("rssi1,rssi2,level1,level2\n5,6,7,8\n5,6,7,8\n", "not clear.*'level2'"),
        ("a1,a2,a3,a4,a5\n5,6,7,8,9\n5,6,7,8,9\n", "not clear"),
        ("time,rssi,speed\n0,-60,50\n1,-61,52\n", "--columns"),
        ("a (dBm),b (dBuV)\n-60,50\n-61,52\n", "dBm and .*dBµV"),
        ("Time,1RSS(dB),2RSS(dB)\n1,-50,0\n2,-51,0\n", "no readings in '2RSS"),
        ("time (s),Antenna 1 (dBm),Antenna 2 (dBm)\n", "no rows"),
    ],
    ids=lambda value: value[-24:].replace("\0", ""),
)
def test_faults_are_named(read, text, words):
    with pytest.raises(ValueError, match=f"log.csv.*({words})"):
        read(text)


def test_limits_apply_before_any_parsing(tmp_path, monkeypatch):
    monkeypatch.delattr(level_log, "Table")
    path = tmp_path / "log.csv"
    path.write_bytes(b"\n" * (level_log.MAX_LINES + 1))
    with pytest.raises(ValueError, match="limit of 5,000,000 lines"):
        read_level_log(path, None)
    with path.open("wb") as file:
        file.truncate(level_log.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 1,000 MB"):
        read_level_log(path, None)
    path.unlink()
