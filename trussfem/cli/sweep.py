"""`trussfem sweep`."""

from pathlib import Path
from typing import Any

import click

from trussfem.cli import exits, options


@click.command(
    cls=exits.Command,
    short_help="Solve a deck over ranges of its parameters.",
    epilog=options.example(
        "trussfem sweep fan.yaml --vary alpha=5deg:85deg:17 --watch displacements.1.ux"
    ),
)
@click.argument("deck")
@click.option(
    "--vary",
    "ranges",
    metavar="NAME=FROM:TO:COUNT",
    multiple=True,
    required=True,
    callback=options.assignments,
    help="A range, or a list as NAME=A,B,C. Several make a grid.",
)
@click.option(
    "--watch",
    "watched",
    metavar="TABLE.ID.COLUMN",
    multiple=True,
    help="A result to follow; by default the largest displacement and forces.",
)
@click.option("--format", type=options.choice("table", "json", "csv"), help="A table by default.")
@click.option("--output", "-o", metavar="FILE", help="Write to a .csv, .json or .txt file.")
@click.option("--plot", metavar="FILE", help="Also draw the results, as .png, .svg or .pdf.")
@options.case_option
@options.set_option
@options.analysis_options
@options.strict_option
@options.jobs_option
@options.scheduler_option
@click.pass_context
def sweep(
    ctx: click.Context,
    /,
    deck: str,
    ranges: dict[str, str],
    watched: tuple[str, ...],
    format: str | None,
    output: str | None,
    plot: str | None,
    jobs: int | None,
    scheduler: str | None,
    **asked: Any,
) -> None:
    """Solve DECK at each value of its parameters, and give one table."""
    from trussfem.cores import limit_threads

    limit_threads()
    from trussfem.cli import console
    from trussfem.cli.sweep_output import write_sweep
    from trussfem.report.destination import Destination
    from trussfem.report.files import refuse_inputs
    from trussfem.report.pictures import picture_format
    from trussfem.runs.sweep import plan_sweep, run_sweep, sweep_results
    from trussfem.runs.workers import open_workers

    destination = Destination.of(format, output, ("json", "csv", "table"))
    if plot:
        picture_format(Path(plot))
    plan = plan_sweep(deck, ranges, watched, asked)
    refuse_inputs([Path(path) for path in (output, plot) if path], plan.source.files)
    with open_workers(jobs, scheduler) as workers:
        points = dict(console.with_progress(run_sweep(plan, workers), plan.size, "solving"))
    results = sweep_results(plan, points)
    write_sweep(results, destination, Path(plot) if plot else None)
    console.show_diagnostics(results.diagnostics)
    ctx.exit(exits.EXIT_CODES[results.status])
