import numpy as np
import pytest

from antdiv.readers.captures.capture import open_capture
from antdiv.readers.tables import table

VOLTS = np.random.default_rng(1).integers(-40, 100, 60) / 100


@pytest.fixture
def read(tmp_path):
    def read(text, **flags):
        path = tmp_path / "scope.csv"
        path.write_text(text, encoding="utf-8")
        return open_capture(path, **flags)

    return read


def export(head, row, beside=()):
    """Fill in `row` at 50 MS/s. `beside` holds what stands before the first few rows."""
    lines = [head] if head else []
    for n, volts in enumerate(VOLTS):
        side = beside[n] if n < len(beside) else ",,"
        values = {"n": n, "t": (n - 20) * 2e-8, "us": (n - 20) / 50, "mv": round(1000 * volts)}
        lines.append(row.format(v=volts, side=side, **values))
    return "\n".join([*lines, ""])


BESIDE = ["Record Length,6.0e+01,", "Sample Interval,2e-08,", ",,", "Vertical Units,V,", "Model,X,"]
LAYOUTS = {
    "bare": (export("", "{t:g},{v}"), None),
    "header": (export("Time (s),CH1 (V)", "{t:e},{v}"), "V"),
    "time last": (export("CH1,time", "{v},{t:e}"), None),
    "bare, time last": (export("", "{v},{t:e}"), None),
    "long comment": (export("# Time since trigger (us), Tuner's video (mV)", "{us},{mv}"), "V"),
    "units row": (export("Time,Channel A\n(us),(mV)\n", "{us},{mv}"), "V"),
    "units alone": (export("Record Length,Analog:60\nScale,0.5\nSecond,Volt", "{t:.9f},{v}"), "V"),
    "numbered": (export("x-axis,1\nsecond,Volt\n-4.2e-7,", "{t:+E},{v:+E}"), "V"),
    "index": (export("X,CH1,Start,Increment,\nSequence,Volt,-4e-7,2e-8", "{n},{v},"), "V"),
    "index and time": (export("nr,time,ch1", "{n},{t:g},{v}"), None),
    "index and interval": (export("Time interval :,0.02000uS\nindex,CH1(mV)", "{n},{mv}"), "V"),
    "above": (export("Model,X\nVertical Units,V\n,\nLabel,\nTIME,CH1", "{t:e},{v}"), "V"),
    "above, no header": (export('"Points =",60,\n"Delay (s) =",0,', "{t:e},{v},"), None),
    "dated": (export("2024-01-01,10:00:00", "{t:e},{v}"), None),
    "numbers above": (export("1000,2\nTime,CH1\n(s),(V)", "{t:e},{v}"), "V"),
    "nameless index and time": (export("", "{n},{t:e},{v}"), None),
    "segments": (export("Segment,Trig\n#1,01-Jan-2020 10:00:00\nTime,Ampl", "{t:e},{v}"), None),
    "beside": (export("", "{side},{t:.12f},  {v},", BESIDE), "V"),
    "beside, twice": (export("", "{side},{t:e},{v},,{side},{t:e},{n}", BESIDE), "V"),
    "values and increment": (export("CH1(V),t0 =-4e-07, tInc = 2e-08,", "{v},,"), "V"),
    "values and rate": (export("Sample Rate,50 MSa/s", "{v}"), None),
    "savetxt": (export("# time (s) video (V)", "{t:.18e} {v:.18e}"), "V"),
    "units in cells": (export("", "{us}us,{mv} mV"), "V"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(read, name):
    text, unit = LAYOUTS[name]
    capture = read(text)
    assert capture.read(0, 999) == pytest.approx(VOLTS)
    assert (capture.rate_hz, capture.unit) == (pytest.approx(50e6), unit)
    assert len(capture.notes) == (name == "beside, twice")


@pytest.mark.parametrize("head", ["", "CH1"])
@pytest.mark.parametrize("decimal", ".,")
def test_values_alone_need_a_rate(read, head, decimal):
    text = export(head, "{v}").replace(".", decimal)
    assert read(text, rate_hz=1e7).read(0, 999) == pytest.approx(VOLTS)
    with pytest.raises(ValueError, match=r"no time column.*--rate"):
        read(text)


def test_a_rising_signal_is_not_taken_for_time(read):
    assert read(export("", "{t:e},{us}")).read(20, 2) == pytest.approx([0, 0.02])
    assert read(export("CH1,CH2", "{us},{v}"), rate_hz=1e7).channel == "CH1"


def test_one_comma_may_be_a_separator_or_a_decimal_mark(read):
    for text in ("0,128\n1,131\n2,127\n", "a,b\n7,128\n7,131\n7,127\n"):
        assert read(text, rate_hz=1e7).read(0, 9).tolist() == [128, 131, 127]
    with pytest.raises(ValueError, match=r"line 1: '12,34' may be two columns or one"):
        read("12,34\n11,25\n12,75\n", rate_hz=1e7)


@pytest.mark.parametrize("wanted", ["CH2", "ch 2", "2", "Channel 2", "ch2 (v)"])
def test_channel_names(read, wanted):
    capture = read(export("t,CH4 (V),CH2 (V)", "{t:e},{n},{v}"), channel=wanted)
    assert (capture.channel, capture.notes) == ("CH2 (V)", ())
    assert capture.read(0, 999) == pytest.approx(VOLTS)


def test_the_channel_with_video_is_chosen(read):
    times = np.arange(4000) / 1e7
    rows = (f"{t:e},{np.sin(1e6 * t):.3f},{int(t % 64e-6 > 4.7e-6)}\n" for t in times)
    capture = read("t,CH1,CH2\n" + "".join(rows))
    assert capture.channel == "CH2"
    assert "line rate" in capture.notes[0]


@pytest.mark.parametrize(
    ("name", "flags", "samples", "rate_hz", "channel", "unit", "first", "last"),
    [
        ("DS1052E.csv", {}, 8192, 500e6, "CH 1", "V", 1.72, -0.04),
        ("DS1052E.csv", {"channel": "ch2"}, 8192, 500e6, "CH 2", "V", 9.92, 4.96),
        ("DS1054Z-A.csv", {"channel": "3"}, 1200, 2e9, "CH3", "V", -0.16, 3.36),
        ("rs_rtp_01.Wfm.csv", {"rate_hz": 1e9}, 4000, 1e9, None, None, -0.031620555, 1.027668),
        ("rs_rtp_04.Wfm.csv", {}, 4000, 40e9, None, None, -0.000286438, -1.47e-05),
        ("scope_0.csv", {}, 2000, 1e9, "1", "V", -402.01005e-6, -201.00502e-6),
    ],
)
def test_real_exports(outside, name, flags, samples, rate_hz, channel, unit, first, last):
    capture = open_capture(outside / "scope" / name, **flags)
    assert (capture.samples, capture.channel, capture.unit) == (samples, channel, unit)
    assert capture.rate_hz == pytest.approx(rate_hz)
    assert capture.read(0, samples)[[0, -1]] == pytest.approx([first, last])


def timed(times, form="e"):
    return "time,CH1\n" + "".join(f"{t:{form}},{n % 7}.5\n" for n, t in enumerate(times))


EVEN = np.arange(3000) / 1e8


@pytest.mark.parametrize(("rate_hz", "form"), [(28.636e6, ".2e"), (13.5e6, ".7f"), (8e6, ".7f")])
def test_times_with_few_digits_still_give_the_rate(read, rate_hz, form):
    capture = read(timed(np.arange(-500, 9500) / rate_hz, form))
    assert (capture.rate_hz, capture.notes) == (pytest.approx(rate_hz, rel=5e-4), ())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (timed(np.delete(EVEN, 1500)), "line 1502: time is uneven, with a step 2 times"),
        (timed(np.delete(EVEN, 1500), "g"), "line 1502: time is uneven"),
        (timed(np.insert(EVEN, 9, EVEN[8])), "line 11: time is uneven"),
        (timed(np.append(EVEN, EVEN[-1] + 1.2 * EVEN[1:])), r"line (29|30)\d\d: .*rate changes"),
        (timed(np.tile(EVEN, 2)), "line 3002: time runs backwards"),
        (timed(EVEN * 100), "1 MS/s, and video needs 8 MS/s"),
        (timed(EVEN) + "3e-5,NaN\n", "line 3002: 'NaN'"),
        (timed(EVEN) + "3e-5,9.9E+37\n", "line 3002: .*overflow"),
        (timed(EVEN) + "3e-5,\n3.001e-5,1\n", "line 3002: the sample is missing"),
        (timed(EVEN) + ",1\n", "line 3002: the row has no time"),
        (timed(EVEN)[:-2], "line 3001: .*cut short"),
        ("Record Length,5000\n" + timed(EVEN), "line 3002: .*3,000 of the 5,000 .*line 1"),
        (export("X,CH1\nSequence,Volt", "{n},{v}"), "give --rate"),
        (export("time,time", "{t:e},{t:e}"), "no values"),
        ("Time,CH1\n", "no rows of numbers"),
    ],
    ids=lambda value: value[-20:],
)
@pytest.mark.parametrize("block", [997, 1 << 20])
def test_faults_are_named(read, monkeypatch, block, text, words):
    monkeypatch.setattr(table, "_BLOCK_CHARACTERS", block)
    with pytest.raises(ValueError, match=f"scope.csv.*{words}"):
        read(text)


def test_rate_overrides_uneven_time_with_a_note(read):
    capture = read(timed(np.delete(EVEN, 1500)), rate_hz=1e8)
    assert capture.samples == 2999
    assert "line 1502" in capture.notes[0]


def test_an_unknown_channel_lists_the_others(read):
    with pytest.raises(ValueError, match="--channel chooses from 'CH1', 'CH3'"):
        read(export("t,CH1,CH3", "{t:e},{n},{v}"), channel="2")


@pytest.mark.parametrize(
    ("head", "row"), [(",t,v", "{n},{t:g},{v}"), ('"t,v"', '"{t:g},{v}"')], ids=["pandas", "quoted"]
)
def test_an_export_that_another_program_saved_again(read, head, row):
    capture = read(export(head, row))
    assert (capture.rate_hz, capture.channel) == (pytest.approx(50e6), "v")
    assert capture.read(0, 99) == pytest.approx(VOLTS)
