"""`trussfem solve`."""

from pathlib import Path
from typing import Any

import click

from trussfem.analysis.hand import METHODS
from trussfem.cli import exits, options
from trussfem.cli.start_up import import_numpy_sparingly
from trussfem.results.descriptions import TABLES
from trussfem.wording import listed


@click.command(
    cls=exits.Command,
    short_help="Solve a deck and show or write its results.",
    epilog=options.example(
        "trussfem solve model.yaml",
        "trussfem solve model.yaml --set P=20kN -o results.json",
        "trussfem solve model.yaml --symbolic --steps -o work.md",
        "trussfem solve model.yaml --method sections --find BC",
    ),
)
@click.argument("deck")
@click.option("--format", type=options.choice("table", "json", "csv"), help="Tables by default.")
@click.option(
    "--output",
    "-o",
    "outputs",
    metavar="PATH",
    multiple=True,
    help="Write to a .json, .csv, .xlsx, .md, .tex, .html, .vtu or .txt file, "
    "or CSV to a folder. May be repeated.",
)
@click.option(
    "--table",
    type=options.choice(*TABLES),
    metavar="NAME",
    help=f"Only this table, whole: {listed(TABLES, len(TABLES), 'or')}.",
)
@options.case_option
@options.set_option
@options.analysis_options
@options.strict_option
@click.option("--steps", is_flag=True, help="Show the working, as in a hand calculation.")
@click.option(
    "--method",
    type=options.choice(*METHODS),
    metavar="NAME",
    help=f"Show the working by this method: {listed(METHODS, last='or')}.",
)
@click.option(
    "--find",
    metavar="WHAT",
    multiple=True,
    help="The member to find by sections, the displacement (C.uy) to find by unit load, "
    "or a redundant of the force method.",
)
@click.option("--symbolic", is_flag=True, help="Solve in closed form; parameters stay symbols.")
@click.option(
    "--limit",
    metavar="NAME=VALUE",
    multiple=True,
    callback=options.assignments,
    help="The closed form as a parameter approaches this value.",
)
@click.option(
    "--solver",
    type=options.choice("auto", "ldl", "superlu", "pardiso"),
    default="auto",
    help="The factorisation; pardiso needs the extra `fast`.",
)
@click.pass_context
def solve(
    ctx: click.Context,
    /,
    deck: str,
    format: str | None,
    outputs: tuple[str, ...],
    table: str | None,
    steps: bool,
    method: str | None,
    find: tuple[str, ...],
    **asked: Any,
) -> None:
    """Solve DECK: a YAML, TOML, JSON, Nastran or Abaqus file, or - for standard input."""
    import_numpy_sparingly()
    from trussfem import api
    from trussfem.api.results import content_of, content_of_mechanism
    from trussfem.cli import console
    from trussfem.deck.files import open_deck
    from trussfem.report.content import Content
    from trussfem.report.destination import destinations_of, save
    from trussfem.report.files import refuse_inputs

    symbolic = asked["symbolic"] or bool(asked["limit"])
    steps = steps or bool(method or find)
    destinations = destinations_of(format, outputs, steps, symbolic)
    inputs = [Path(deck)]
    refuse_inputs([each.path for each in destinations if each.path], inputs)
    with console.stages() as progress:
        try:
            source = open_deck(deck, asked["case"])
            inputs = source.files  # the tables that the deck names join these as they are read
            solved = api.solve(source, progress=progress, **asked)
            content = content_of(solved, table, steps, method, find)
        except api.MechanismError as error:
            is_by_stiffness = steps and method in (None, "stiffness") and not find
            content = content_of_mechanism(error, is_by_stiffness, symbolic)
        except api.TrussError as error:
            content = Content(error)
        except MemoryError:
            content = Content(exits.out_of_memory())
        progress("writing")
        save(content, destinations, inputs)
    on_screen = [each.format for each in destinations if each.path is None]
    for shown in on_screen:
        console.show_content(content, shown)
    after_tables = not table and any(shown.name == "table" for shown in on_screen)
    if after_tables and content.results:
        console.write([b"\n"])
    console.show_diagnostics(content.outcome.diagnostics)  # near the end, where they are seen
    if results := content.results:
        is_failure = results.status != "ok"
        if after_tables or is_failure or results.summary["warnings"]:
            console.show_verdict(results.verdict, is_failure, after_tables)
    ctx.exit(exits.EXIT_CODES[content.outcome.status])
