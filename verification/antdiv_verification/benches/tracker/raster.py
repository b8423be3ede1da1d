"""Where a sample lies in the true video, by the standard and not by the design's flywheel."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antdiv_models.radio.switch import Switch
from antdiv_models.video.standards import SAMPLE_RATE_HZ, Standard

Flags = NDArray[np.bool_]

# The flywheel's jitter may carry a switch this far into sync or burst, but never into the picture.
JITTER_S = 0.25e-6


def line_samples(standard: Standard) -> float:
    return standard.line_s * SAMPLE_RATE_HZ


def sync_offset(standard: Standard, samples: ArrayLike) -> NDArray[np.float64]:
    """Return how many samples each lies after the nearest leading edge of line sync."""
    period = line_samples(standard)
    return (np.asarray(samples) + period / 2) % period - period / 2


def in_picture(standard: Standard, samples: ArrayLike) -> Flags:
    line, since_s = np.divmod(np.asarray(samples) / SAMPLE_RATE_HZ, standard.line_s)
    since_s -= standard.active_start_s
    return (
        standard.is_visible(line.astype(np.int64)) & (since_s >= 0) & (since_s < standard.active_s)
    )


def harmless(standard: Standard, switches: ArrayLike) -> Flags:
    """Tell which switches start and settle on a porch, and clear of the pulses of field sync."""
    start_s = sync_offset(standard, switches) / SAMPLE_RATE_HZ
    end_s = start_s + Switch().settle_s
    front_porch_s = standard.line_s - standard.active_start_s - standard.active_s
    on_front_porch = (start_s >= -front_porch_s) & (end_s <= JITTER_S)
    burst_end_s = standard.burst_start_s + standard.burst_s
    on_back_porch = (start_s >= burst_end_s - JITTER_S) & (end_s <= standard.active_start_s)

    half_line = 2 * np.round(np.asarray(switches) / line_samples(standard))
    since_first_pulse = (half_line - standard.field_sync[0] + standard.pulses) % standard.lines
    return (on_front_porch | on_back_porch) & (since_first_pulse >= 3 * standard.pulses)
