"""How a command ends: its exit code, and the message of a failure."""

from typing import Any

import click

from trussfem.diagnostics import TrussError, refusal

EXIT_CODES = {"ok": 0, "failed": 1, "invalid": 2, "unstable": 3}
INTERRUPTED = 130


def out_of_memory() -> TrussError:
    help = "close other programs, or solve one case with --case"
    return refusal("out-of-memory", "there is not enough memory for this model", None, help)


class Command(click.Command):
    """Ends every foreseen failure with its message and its exit code."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("\ninterrupted", err=True)
            raise click.exceptions.Exit(INTERRUPTED) from None
        except MemoryError:
            error = out_of_memory()
        except TrussError as caught:
            error = caught
        from trussfem.cli.console import show_diagnostics

        show_diagnostics(error.diagnostics)
        raise click.exceptions.Exit(EXIT_CODES[error.status])
