from pathlib import Path

import pytest


def log(text, name="log.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize(
    ("route", "points", "alone", "best"),
    [("circle", 80, [19, 12], 6), ("straight", 45, [14, 11], 5)],
)
def test_the_measured_routes(antdiv, route, points, alone, best):
    result = antdiv("replay", route, "--snow-below", 59.5, "--json").json
    assert (result["points"], result["snowy_points_per_antenna"]) == (points, alone)
    assert result["snowy_points_best"] == best <= result["snowy_points"] <= best + 2
    assert result["switches"] > 0


@pytest.mark.parametrize("controller", ["classic", "tracker"])
def test_each_stop_finds_the_one_clean_antenna_of_four(antdiv, controller):
    stops = log("stop,a,b,c,d\n1,66,52,52,52\n2,52,52,52,66\n3,52,52,66,52\n")
    result = antdiv("replay", stops, "--snow-below", 60, "--controller", controller, "--json").json
    assert (result["snowy_points"], result["snowy_points_per_antenna"]) == (0, [2, 3, 2, 2])
    assert result["switches"] == {"classic": 3 + 3, "tracker": 2}[controller]


def test_a_dwell_shorter_than_the_hold_off_leaves_the_classic_no_time(antdiv):
    stops = log("a,b\n66,52\n52,66\n66,52\n")
    result = antdiv("replay", stops, "--snow-below", 60, "--dwell", 0.05, "--json").json
    assert (result["snowy_points"], result["switches"]) == (1, 0)


def test_gaps_and_missing_readings_are_counted_and_not_played(antdiv):
    rows = ["00:00,-50,-70", "00:01,,-70", "00:02,-50,-999", "00:03,-70,-50", "59:00,-70,-50"]
    path = log("Time,ant1 (dBm),ant2 (dBm)\n" + "".join(f"10:{row}\n" for row in rows))
    result = antdiv("replay", path, "--snow-below", -60, "--exact", "--json").json
    assert [result[key] for key in ("gaps", "no_readings", "skipped_rows")] == [1, 2, 2]
    assert (result["points"], result["seconds"], result["snowy_points"]) == (3, 3, 0)


def test_a_long_log_plays_only_its_changes(antdiv):
    rows = (f"{n / 10},{70 + n % 5},52" if n < 18_000 else f"{n / 10},52,70" for n in range(36_000))
    path = log("\n".join(["time (s),ant1,ant2", *rows, ""]))
    result = antdiv("replay", path, "--snow-below", 60, "--json", "--out", ".").json
    # The classic needs 0.15 s to leave a snowy antenna, and the rows end 0.1 s apart.
    assert (result["snowy_points"], result["switches"], result["estimated_s"]) == (1, 1, 0)
    assert (result["seconds"], result["played_s"] < 1) == (3600, True)


def test_names_stay_text_and_leakage_is_pointed_out(antdiv, recwarn):
    path = log('x,<b>$^$ 天線,"_a,\x1b[2J"\n' + "7,55,90\n" * 50, "<i>.csv")
    flags = ["--snow-below", 60, "--columns", '2, "_a,\x1b[2J"', "--out", "my report"]
    outcome = antdiv("replay", path, *flags)
    assert "<b>$^$ 天線 alone" in outcome.out
    assert "\x1b" not in outcome.out + outcome.err
    assert "leaked through the switch: 50" in outcome.out
    page = Path("my report/report.html").read_text(encoding="utf-8")
    assert all(name in page for name in ("&lt;i&gt;.csv", "&lt;b&gt;$^$ 天線 alone"))
    assert not [warning for warning in recwarn if warning.category is UserWarning]


def test_a_threshold_in_another_unit_gets_a_warning(antdiv):
    outcome = antdiv("replay", log("a,b\n66,52\n52,66\n"), "--snow-below", -47)
    assert "is that in the log's unit?" in outcome.err


def test_a_real_edgetx_log(antdiv, outside):
    result = antdiv("replay", outside / "logs" / "edgetx.csv", "--snow-below", -56.5, "--json").json
    assert (result["columns"], result["points"]) == (["1RSS(dB)", "2RSS(dB)"], 300)
    assert result["snowy_points_best"] <= result["snowy_points"]
    assert result["snowy_points"] < min(result["snowy_points_per_antenna"])


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        (None, [], ["log.csv", "circle, straight"]),
        ("foo,bar,baz\n3,2,3\n1,5,4\n", [], ["--columns", "'foo', 'bar', 'baz'"]),
        ("a,b\n61,52\n52,63\n", ["--columns", "a,c"], ["no column 'c'"]),
        ("a,b\n61,52\n52,63\n", ["--columns", ""], ["--columns takes two"]),
        ("a,b\n61,52\n52,63\n", ["--dwell", 0], ["--dwell"]),
        ("stop,ant1,ant2\n1,61,\n2,,63\n", [], ["no row has a reading for every antenna"]),
        ("stop,a,b\n1,61,52\n2,NaN,63\n", [], ["log.csv, line 3"]),
    ],
)
def test_bad_input(antdiv, text, flags, words):
    path = log(text) if text else "log.csv"
    assert antdiv("replay", path, "--snow-below", 60, "--out", "x", *flags).refused(*words)
    assert not Path("x").exists()
