"""`nox -s formal`: run the proofs and their covers."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click

from antdiv_hdl.toolchain.tools import ToolError

from .catalog import PROOFS, cover_names, property_names
from .proof import Failure, run_proof


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(PROOFS)))
@click.option("--list", "list_only", is_flag=True, help="Name every property and cover.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="build/formal",
    show_default=True,
    help="Write traces and logs to this folder.",
)
def main(names: tuple[str, ...], list_only: bool, out: Path) -> None:
    """Run the named proofs, or all of them."""
    if list_only:
        for kind, found in ("property", property_names()), ("cover", cover_names()):
            click.echo("\n".join(f"{kind} {name}" for name in sorted(found)))
        return

    chosen = list(dict.fromkeys(names or PROOFS))
    try:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            results = pool.map(lambda name: run_proof(PROOFS[name], out / name), chosen)
            passed = [_report(*result) for result in zip(chosen, results, strict=True)]
    except ToolError as error:
        raise click.ClickException(str(error)) from error
    if not all(passed):
        sys.exit(1)


def _report(name: str, failures: list[Failure]) -> bool:
    for failure in failures:
        click.echo(f"FAIL {name}: {failure}")
    if not failures:
        checks = PROOFS[name].checks()
        start = "reset" if PROOFS[name].from_reset else "a state that meets the invariants"
        click.echo(
            f"pass {name}: {len(checks.properties)} properties proved, "
            f"{len(checks.covers)} covers reached from {start}"
        )
    return not failures


if __name__ == "__main__":
    main()
