"""`nox -s mutation`: fail if a fault is not caught, proved equivalent or waived."""

import sys
from collections import Counter
from pathlib import Path

import click

from antdiv_hdl.toolchain.tools import ToolError

from ...benches.designs import DESIGNS
from .campaign import judge_design


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(DESIGNS)))
@click.option("--full", is_flag=True, help="Try every fault, rather than a sample.")
@click.option(
    "--sample",
    type=click.IntRange(min=1),
    default=12,
    show_default=True,
    help="How many faults of each controller to try.",
)
@click.option("--seed", type=int, default=1, show_default=True, help="Seed of the sample.")
@click.option("--jobs", type=click.IntRange(min=1), help="Faults at once. [default: one a core]")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="build/mutation",
    show_default=True,
    help="Write every fault's verdict to this folder.",
)
def main(
    names: tuple[str, ...], full: bool, sample: int, seed: int, jobs: int | None, out: Path
) -> None:
    """Put a seeded sample of faults in the netlists of the named controllers, or of all."""
    out.mkdir(parents=True, exist_ok=True)
    failed = False
    for name in names or DESIGNS:
        total = sum(unit.faults for unit in DESIGNS[name].units)
        count = total if full else min(sample, total)
        if count < total:
            click.echo(f"{name}: a sample of {count} of the {total} faults; --full tries them all")
        else:
            click.echo(f"{name}: the full campaign of {total} faults")
        verdicts = []
        try:
            for verdict in judge_design(DESIGNS[name], sample=count, seed=seed, jobs=jobs):
                verdicts.append(verdict)
                if verdict.outcome == "survived":
                    click.echo(f"FAIL {name}: {verdict}")
                if len(verdicts) % 25 == 0:
                    click.echo(f"{name}: {len(verdicts)} faults so far", err=True)
        except ToolError as error:
            raise click.ClickException(str(error)) from error
        (out / f"{name}.txt").write_text("".join(f"{verdict}\n" for verdict in verdicts))
        outcomes = Counter(verdict.outcome for verdict in verdicts)
        click.echo(
            f"{name}: {len(verdicts)} faults, {outcomes['caught']} caught, "
            f"{outcomes['equivalent']} proved equivalent, {outcomes['waived']} waived, "
            f"{outcomes['survived']} survived"
        )
        failed |= bool(outcomes["survived"]) or not verdicts
    if failed:
        sys.exit(1)


if __name__ == "__main__":
    main()
