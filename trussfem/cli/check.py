"""`trussfem check`."""

from pathlib import Path
from typing import Any

import click

from trussfem.cli import exits, options


@click.command(
    cls=exits.Command,
    short_help="Judge decks against their expected results.",
    epilog=options.example("trussfem check decks --junit report.xml"),
)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--junit", metavar="FILE", help="Also write a JUnit XML report.")
@options.analysis_options
@options.strict_option
@options.jobs_option
@options.scheduler_option
@click.pass_context
def check(
    ctx: click.Context,
    /,
    paths: tuple[str, ...],
    junit: str | None,
    jobs: int | None,
    scheduler: str | None,
    **asked: Any,
) -> None:
    """Solve every deck under each PATH, and judge its `expect`, its `limits` and the checks."""
    from trussfem.cores import limit_threads

    limit_threads()
    from trussfem.cli.outcomes import conclude, gather
    from trussfem.report.files import refuse_unless_results, write_files
    from trussfem.runs.batch import check_all
    from trussfem.runs.discovery import find_files
    from trussfem.runs.junit import junit_xml
    from trussfem.runs.workers import open_workers

    decks = find_files(paths)
    refuse_unless_results([Path(junit)] if junit else [])
    with open_workers(jobs, scheduler) as workers:
        outcomes, stop = gather(check_all(decks, workers, asked), len(decks))
    if junit:
        write_files({Path(junit): [junit_xml(decks, outcomes)]})
    ctx.exit(conclude(outcomes, len(decks), paths, stop))
