import re
from pathlib import Path

import pytest

from antdiv.monitor.reports import Decoder, Report


def test_the_example_in_the_docs():
    page = (Path(__file__).parents[3] / "docs" / "monitor.md").read_text(encoding="utf-8")
    example = re.search(r"^    (\$\w+)$", page, re.MULTILINE)[1]
    levels = {0: 28.25, 1: 29.75, 2: 22.25, 3: 39.25}
    assert Decoder().feed(example.encode() + b"\r\n") == [
        Report(2, True, "625", 3, (0, 1, 2, 3), levels, (63, 0, 0, 250), 2, 0, 7)
    ]


def test_525_lines_an_empty_mask_and_a_port_with_no_reading(frame):
    [report] = Decoder().feed(frame(0, (None, 33, None, None), status=0b0101, enable=0))
    assert (report.locked, report.standard, report.port) == (False, "525", 1)
    assert (report.enabled, report.snr_db) == ((0,), {1: 33})


def decoded(octets, piece):
    decoder = Decoder()
    pieces = [octets[at : at + piece] for at in range(0, len(octets), piece)]
    return [r.sequence for part in pieces for r in decoder.feed(part)], decoder.bad_reports


@pytest.mark.parametrize("piece", [1, 7, 1000])
def test_joining_and_leaving_midway_is_no_fault(frame, piece):
    for cut in range(1, len(frame(0))):
        assert decoded(frame(0)[cut:] + frame(1) + frame(2) + frame(3)[:cut], piece) == ([1, 2], 0)


@pytest.mark.parametrize("piece", [1, 1000])
@pytest.mark.parametrize("wrong", [b"", b"$", b"\n", b"\xff", b"\0", b"D", b"DD"])
def test_a_corrupt_byte_costs_its_own_report_and_no_other(frame, wrong, piece):
    good = frame(1)
    for at in range(len(good)):
        if (damaged := good[:at] + wrong + good[at + 1 :]) != good:
            assert decoded(frame(0) + damaged + frame(2), piece) == ([0, 2], 1)


def test_other_data_is_counted_and_not_kept(frame):
    decoder = Decoder()
    assert decoder.feed(b"$GPGLL,4916.45,N*31\r\n$000000\r\n$" + b"A" * 4500) == []
    assert decoder.bad_reports == 100
    assert len(decoder.feed(frame(0))) == 1


def test_a_later_version_is_refused_with_the_remedy(frame):
    with pytest.raises(ValueError, match=r"version 2.*upgrade antdiv"):
        Decoder().feed(frame(0, version=2))
