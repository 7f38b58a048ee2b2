"""`trussfem batch`."""

from pathlib import Path
from typing import Any

import click

from trussfem.cli import exits, options


@click.command(
    cls=exits.Command,
    short_help="Solve folders of decks into a folder of results.",
    epilog=options.example("trussfem batch decks -o results --format csv"),
)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option(
    "--output",
    "-o",
    "folder",
    metavar="FOLDER",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="Where the results and summary.csv go.",
)
@click.option(
    "--format", type=options.choice("json", "csv"), default="json", help="JSON by default."
)
@options.analysis_options
@options.strict_option
@options.jobs_option
@options.scheduler_option
@options.set_option
@click.pass_context
def batch(
    ctx: click.Context,
    /,
    paths: tuple[str, ...],
    folder: Path,
    format: str,
    jobs: int | None,
    scheduler: str | None,
    **asked: Any,
) -> None:
    """Solve and judge every deck under each PATH, and write its results and a summary."""
    from trussfem.cores import limit_threads

    limit_threads()
    from trussfem.cli.outcomes import conclude, gather
    from trussfem.report.csv_output import csv_chunks
    from trussfem.report.files import refuse_unless_results, write_files
    from trussfem.runs.batch import check_all, save_outcome, summary_table
    from trussfem.runs.discovery import find_files
    from trussfem.runs.workers import open_workers

    decks = find_files(paths, results=folder)
    summary = folder / "summary.csv"
    refuse_unless_results([summary])
    with open_workers(jobs, scheduler) as workers:
        if decks:  # an empty summary proves the folder writable, and retires the last run's
            write_files({summary: csv_chunks([summary_table([])])})
        solved = check_all(decks, workers, asked, format)
        outcomes, stop = gather((save_outcome(outcome, folder) for outcome in solved), len(decks))
    if decks:
        write_files({summary: csv_chunks([summary_table(outcomes)])})
    ctx.exit(conclude(outcomes, len(decks), paths, stop))
