"""A report as sections of text, tables and pictures, in one HTML file that needs no other."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from jinja2 import Environment, PackageLoader
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

# Okabe and Ito's palette, which stays distinct for colour-blind readers.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9")


@dataclass(frozen=True)
class Picture:
    """`png` is the file, in the format `kind`."""

    caption: str
    png: bytes
    kind: str = "png"

    @classmethod
    def of_figure(cls, caption: str, figure: Figure) -> "Picture":
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=110)
        return cls(caption, buffer.getvalue())

    @classmethod
    def of_pixels(cls, caption: str, rgb: NDArray[np.uint8]) -> "Picture":
        buffer = io.BytesIO()
        Image.fromarray(rgb).save(buffer, format="png")
        return cls(caption, buffer.getvalue())

    @classmethod
    def of_clip(cls, caption: str, frames: Sequence[Image.Image], frame_ms: int) -> "Picture":
        """Return an animation that loops."""
        buffer, (first, *rest) = io.BytesIO(), frames
        first.save(buffer, "webp", save_all=True, append_images=rest, duration=frame_ms, loop=0)
        return cls(caption, buffer.getvalue(), "webp")

    @property
    def uri(self) -> str:
        return f"data:image/{self.kind};base64," + base64.b64encode(self.png).decode()


@dataclass(frozen=True)
class Section:
    """`table` starts with its header row. `plots` take the full width; `screens` share a row."""

    title: str
    text: str = ""
    table: Sequence[Sequence[str]] = field(default_factory=list)
    plots: Sequence[Picture] = field(default_factory=list)
    screens: Sequence[Picture] = field(default_factory=list)


def new_figure(height_in: float, width_in: float = 10.0) -> Figure:
    return Figure(figsize=(width_in, height_in), layout="constrained")


def cell(value: float | None, form: str, scale: float = 1) -> str:
    return "" if value is None else form.format(value * scale)


def literal(label: str) -> str:
    """Keep Matplotlib from reading a user's text as mathematics, or hiding it from a legend."""
    return label.replace("$", r"\$").replace("_", "\u200b_", label.startswith("_"))


def render(title: str, sections: Sequence[Section]) -> str:
    """Return the page. All text is escaped."""
    environment = Environment(loader=PackageLoader("antdiv.report"), autoescape=True)
    return environment.get_template("page.html").render(title=title, sections=sections)
