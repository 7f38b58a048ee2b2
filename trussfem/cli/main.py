"""The `trussfem` command. Each subcommand imports its work only when it runs."""

import gc
import os
import signal
import sys

import click

from trussfem import __version__
from trussfem.cli.batch import batch
from trussfem.cli.check import check
from trussfem.cli.convert import convert
from trussfem.cli.exits import EXIT_CODES, Command
from trussfem.cli.new import new, schema
from trussfem.cli.options import example
from trussfem.cli.plot import plot
from trussfem.cli.size import size
from trussfem.cli.solve import solve
from trussfem.cli.sweep import sweep
from trussfem.cores import leave_cores_to_the_solver


class _Group(Command, click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in self.commands and "." in args[0]:
            ctx.fail(f"Name a command first: trussfem solve {args[0]}")
        return super().resolve_command(ctx, args)


@click.group(
    cls=_Group,
    commands=[new, solve, plot, size, sweep, check, batch, convert, schema],
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=example("trussfem new > model.yaml", "trussfem solve model.yaml"),
)
@click.version_option(__version__, prog_name="trussfem", message="%(prog)s %(version)s")
def main() -> None:
    """Solve springs and pin-jointed trusses by the direct stiffness method.

    Exit codes: 0 solved, 1 a check or limit fails, 2 bad deck or usage, 3 unstable.
    """


def run() -> None:
    # Start-up makes many objects and little garbage, and collecting it so often costs a tenth.
    gc.set_threshold(200_000)
    leave_cores_to_the_solver()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a cancelled job ends as Ctrl-C does
    try:
        main(prog_name="trussfem")
    except OSError as error:  # such as `--help` to a full disk
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        click.echo(f"error[cannot-write]: {error}", err=True)
        sys.exit(EXIT_CODES["invalid"])
    finally:
        gc.freeze()  # spares a last collection as Python exits
