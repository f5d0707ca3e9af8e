"""The commands. Each imports what it needs only when it runs."""

from typing import Annotated

import typer

from jitpm_milp.cli.benchmark import benchmark
from jitpm_milp.cli.check import check
from jitpm_milp.cli.compile import compile
from jitpm_milp.cli.convert import convert
from jitpm_milp.cli.example import example
from jitpm_milp.cli.export import export
from jitpm_milp.cli.generate import generate
from jitpm_milp.cli.quote import quote
from jitpm_milp.cli.report import report
from jitpm_milp.cli.search import search
from jitpm_milp.cli.solve import solve
from jitpm_milp.cli.tune import tune
from jitpm_milp.cli.verify import verify
from jitpm_milp.version import __version__

app = typer.Typer(
    help="Just-in-time scheduling of one machine with periodic maintenance.",
    epilog="\b\nExample:\n  jitpm example\n  jitpm solve example.json --out plan",
    context_settings={"help_option_names": ["-h", "--help"]},
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (solve, search, quote, report, example, check, verify, export, generate, convert):
    app.command()(command)
for command in (tune, benchmark, compile):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"jitpm {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    pass
