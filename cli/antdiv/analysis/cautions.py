"""What the user must be told before trusting a measurement."""

import math
from collections.abc import Iterator

from antdiv_models.video.standards import SNOWY_DB
from antdiv_models.video.sync_survey import OFF_RATE

from .demodulator import Demodulator, Tuning
from .measurement import Measurement

# Above the first, the tracker's eight bits hide the noise; above the second, the pulses ring more.
HIGHEST_TRACKER_DB = 45.0
HIGHEST_SNR_DB = 60.0

_ONE_DB = 1.13
_DARK = 0.3  # a picture with no peak above this says nothing about white


def how_demodulated(tuning: Tuning) -> str:
    at = f"at {round(tuning.carrier_hz / 1e6, 2) + 0:+.2f} MHz"
    if tuning.detector == "fm":
        return f"FM {at}" + f", {tuning.emphasis}-line de-emphasis" * bool(tuning.emphasis)
    return f"AM {at}, {('both sidebands', 'upper sideband', 'lower sideband')[tuning.sideband]}"


def cautions(found: Measurement, radio: Demodulator | None) -> Iterator[str]:
    yield from _about_timing(found)
    yield from _about_noise(found)
    if not found.clipped:
        yield from _about_sync(found)
    if radio and radio.missing_db > 0.5:
        yield (
            f"the recording lacks part of the 5 MHz, and {radio.missing_db:.1f} dB was taken off "
            "the S/N for the noise there; the tracker and the detector see less noise than on "
            "the whole signal, so record at a higher rate to judge them"
        )


def _about_timing(found: Measurement) -> Iterator[str]:
    survey, standard = found.survey, found.survey.standard
    if found.video_share < 0.95:
        share = f"{found.video_share:.0%}"
        yield f"about {share} of the capture is video; the figures are for that part"
    if abs(off := found.line_us * 1e-6 / standard.line_s - 1) > OFF_RATE:
        yield (
            f"the line period is {off:+.2%} from the standard; check --rate, unless the source "
            "is off its rate"
            + "; the standard is a guess until 40 ms show a whole field"
            * (not survey.field_lines)
        )
    if found.tracker_lines not in (None, standard.lines):
        yield f"the tracker takes this video for {found.tracker_lines} lines"
    if found.in_blocks:
        yield (
            "the capture is made of short separate blocks, so it cannot show a lock; the tracker's "
            "S/N is of their lines joined up"
        )
    if not found.tracker.lines:
        yield "the tracker could not follow these lines, so it has no S/N of its own"
    elif found.astray_share > 0.05:
        yield (
            f"the tracker lost the timing of {found.astray_share:.0%} of the lines, which are "
            "left out of its S/N"
        )


def _about_noise(found: Measurement) -> Iterator[str]:
    if found.clipped:
        yield (
            "the sync tip is clipped, which hides its noise, so the S/N means little; "
            "record again with less gain or another offset"
        )
    elif found.finest_db < min(found.snr_db, HIGHEST_TRACKER_DB - 3):
        yield (
            f"the capture's steps are too coarse to show an S/N over {found.finest_db:.0f} dB; "
            "record again with more gain"
        )
    elif found.snr_db > SNOWY_DB + 5 and found.detector_v > 0.9 * found.reference_v:
        yield "this picture's detail fools the classic detector; no reference suits it"
    if found.tone and found.tone[1] < HIGHEST_SNR_DB - 10:
        hz, alone_db = found.tone
        peak_v = math.sqrt(2) * found.survey.standard.white_v * 10 ** (-alone_db / 20)
        yield (
            f"a steady tone at {hz / 1e6:.1f} MHz, {peak_v * 1e3:.0f} mV peak on 1 V video, counts "
            "as noise; sound left on the video does that, and a trap removes it"
        )


def _about_sync(found: Measurement) -> Iterator[str]:
    sizes = found.proportions
    # A dim picture under true sync still has a burst of the true size.
    if sizes.peak > _ONE_DB or (_DARK < sizes.peak < 1 / _ONE_DB and sizes.burst < 0.92):
        verb = "is" if sizes.peak > 1 else "may be"
        yield (
            f"sync {verb} out of proportion to the picture, which peaks at {sizes.peak:.0%} of "
            "the white that sync implies; if that peak is white, the S/N is "
            f"{found.snr_db + 20 * math.log10(sizes.peak):.1f} dB"
        )
    if sizes.unsteadiness > 1.4:
        yield (
            f"sync's height varies {sizes.unsteadiness:.1f}-fold, as in a fade or in I or Q alone; "
            "if this is I/Q, save both parts and give --demod"
        )
