"""Flags that several commands share."""

import math
from pathlib import Path
from typing import Any

import click

from antdiv_hdl import catalog

CONTROLLERS = tuple(catalog.CONTROLLERS)


class Number(click.FloatRange):
    """A finite float, optionally within a range."""

    name = "number"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        number = float(super().convert(value, param, ctx))
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number

    def _describe_range(self) -> str:
        return "" if self.min is None and self.max is None else super()._describe_range()


json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object instead of the summary."
)


def controller_option(default: str = "classic") -> Any:
    return click.option(
        "--controller",
        type=click.Choice(CONTROLLERS, case_sensitive=False),
        default=default,
        show_default=True,
        help="The gateware to use.",
    )


def out_option(what: str, default: str | None = None) -> Any:
    return click.option(
        "--out",
        type=click.Path(file_okay=False, writable=True, path_type=Path),
        default=default,
        show_default=True,
        metavar="DIR",
        help=f"Write {what} to this folder.",
    )
