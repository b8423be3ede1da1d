"""Logged levels, and the antenna that was chosen."""

import warnings

import numpy as np
from numpy.typing import NDArray

from ..analysis.route_score import RouteScore
from .page import COLOURS, Picture, Section, literal, new_figure

_MOST_MARKED = 300
_MOST_DRAWN = 20_000


def route_section(
    title: str, controller: str, score: RouteScore, times_s: NDArray[np.float64] | None = None
) -> Section:
    count = len(score.levels)
    drawn = slice(None, None, -(-count // _MOST_DRAWN))
    x = (np.arange(1, count + 1) if times_s is None else times_s)[drawn]
    figure = new_figure(3.6)
    axes = figure.subplots()
    if count <= _MOST_MARKED:
        axes.plot(x, score.in_use[drawn], "o", color="black", mfc="none", ms=7, label="in use")
    else:
        axes.plot(x, score.in_use[drawn], color="0.72", lw=4, label="in use")
    for name, levels, colour in zip(score.names, score.levels.T, COLOURS, strict=False):
        marker = "." if count <= _MOST_MARKED else ""
        axes.plot(x, levels[drawn], marker=marker, color=colour, lw=1, label=literal(name[:24]))
    axes.axhline(score.snow_below, color="black", ls=":", lw=1, label="snowy below")
    axes.set_xlabel("point" if times_s is None else "time (s)")
    axes.set_ylabel(f"level ({score.unit or 'dB'})")
    figure.legend(loc="outside upper right", ncols=6, frameon=False)
    caption = "The level on each antenna, and the one in use at the end of each point."
    if drawn.step > 1:
        caption += f" One point in {drawn.step} is drawn."
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes; the table has it in full.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        plot = Picture.of_figure(caption, figure)
    return Section(title, table=score.table(controller), plots=[plot])
