"""What the commands share: options and examples."""

from collections.abc import Callable

import click


def example(*commands: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  {command}" for command in commands)


def assignments(
    ctx: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    values: dict[str, str] = {}
    for typed in given:
        name, _, value = (part.strip() for part in typed.partition("="))
        if not name or not value:
            raise click.BadParameter(f"{typed!r} should be {option.metavar}")
        if values.setdefault(name, value) != value:
            raise click.BadParameter(f"{name!r} is given twice")
    return values


def choice(*words: str) -> click.Choice[str]:
    return click.Choice(words, case_sensitive=False)


set_option = click.option(
    "--set",
    "parameters",
    metavar="NAME=VALUE",
    multiple=True,
    callback=assignments,
    help="Give a parameter another value. May be repeated.",
)
case_option = click.option("--case", metavar="NAME", help="Only this case or combination.")
_ANALYSIS_OPTIONS = (
    click.option(
        "--modes", type=click.IntRange(min=1), metavar="N", help="Find N natural frequencies."
    ),
    click.option(
        "--buckling",
        type=click.IntRange(min=1),
        metavar="N",
        help="Find N buckling factors for each case.",
    ),
    click.option("--nonlinear", is_flag=True, help="Find equilibrium on the deformed shape."),
    click.option(
        "--allow-mechanisms",
        is_flag=True,
        help="Solve an unstable structure if the load does not move it.",
    ),
)


def analysis_options(command: Callable[..., None]) -> Callable[..., None]:
    """Those that set a key of the deck's `analysis`."""
    for option in reversed(_ANALYSIS_OPTIONS):
        command = option(command)
    return command


strict_option = click.option("--strict", is_flag=True, help="Exit with 1 if there is any warning.")
jobs_option = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(min=1),
    metavar="N",
    help="Processes; one a core by default.",
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster; needs the extra `cluster`."
)
