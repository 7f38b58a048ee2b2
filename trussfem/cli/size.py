"""`trussfem size`."""

from pathlib import Path
from typing import Any

import click

from trussfem.cli import exits, options


@click.command(
    cls=exits.Command,
    short_help="Find the lightest sizes that meet the limits.",
    epilog=options.example("trussfem size model.yaml -o sized.yaml"),
)
@click.argument("deck")
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write the sized deck to a .yaml, .toml or .json file.",
)
@click.option("--format", type=options.choice("table", "json", "csv"), help="A table by default.")
@options.set_option
@click.pass_context
def size(
    ctx: click.Context, /, deck: str, output: Path | None, format: str | None, **asked: Any
) -> None:
    """Size the bars that DECK lists under `sizing`, for the least mass that meets its `limits`."""
    from trussfem import api
    from trussfem.cli import console
    from trussfem.deck.files import open_deck
    from trussfem.deck.writer import deck_text, syntax_for
    from trussfem.report.content import Content
    from trussfem.report.files import refuse_inputs, write_files
    from trussfem.report.formats import FORMATS

    syntax = syntax_for(output) if output else ""
    shown = FORMATS[format or "table"]
    sized = None
    with console.stages() as progress:
        try:
            source = open_deck(deck, None)
            model = api.load(source, **asked)
            refuse_inputs([output] if output else [], source.files)
            sized = api.size_and_solve(model, progress, keeps_best_so_far=True)
            content = Content(sized.run.results, None, None if format == "json" else "sizing")
        except api.TrussError as error:
            content = Content(error)
    if output and sized and sized.model.source and content.outcome.status == "ok":
        text = deck_text(sized.model.source, syntax, output.parent)
        write_files({output: [text.encode()]}, source.files)
    console.show_content(content, shown)
    console.show_diagnostics(content.outcome.diagnostics)
    if content.results and shown.name == "table":
        console.show_verdict(content.results.verdict, content.results.status != "ok", True)
    if sized and not sized.is_finished:
        ctx.exit(exits.INTERRUPTED)
    ctx.exit(exits.EXIT_CODES[content.outcome.status])
