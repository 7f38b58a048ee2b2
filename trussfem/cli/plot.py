"""`trussfem plot`."""

from pathlib import Path
from typing import Any

import click

from trussfem.cli import exits, options
from trussfem.report.pictures import PANELS, picture_format
from trussfem.wording import listed


@click.command(
    cls=exits.Command,
    short_help="Draw the model and its results.",
    epilog=options.example("trussfem plot model.yaml -o truss.png"),
)
@click.argument("deck")
@click.option(
    "--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file; DECK.png by default."
)
@options.case_option
@options.set_option
@options.analysis_options
@options.strict_option
@click.option(
    "--view",
    metavar="VIEW",
    default="iso",
    help="For 3D: iso, xy, xz, yz, or AZIMUTH,ELEVATION in degrees.",
)
@click.option(
    "--scale", type=click.FloatRange(0, 1e100), metavar="X", help="Magnify displacements X times."
)
@click.option(
    "--panel",
    type=options.choice(*PANELS),
    metavar="NAME",
    help=f"Only {listed(PANELS, len(PANELS), 'or')}.",
)
@click.option(
    "--find", metavar="ID", multiple=True, help="Draw the influence line of this member or support."
)
@click.pass_context
def plot(
    ctx: click.Context,
    /,
    deck: str,
    output: str | None,
    view: str,
    scale: float | None,
    panel: str | None,
    find: tuple[str, ...],
    **asked: Any,
) -> None:
    """Draw DECK with its deformed shape and forces, or with its mechanism if it is unstable."""
    path = Path(output or f"{'truss' if deck == '-' else Path(deck).stem}.png")
    format = picture_format(path)
    from trussfem import api
    from trussfem.cli import console
    from trussfem.deck.files import open_deck
    from trussfem.report.files import write_files
    from trussfem.report.pictures.figures import failure_sheet
    from trussfem.report.pictures.projection import parse_view
    from trussfem.report.pictures.style import rendered

    angles = parse_view(view)
    with console.stages() as progress:
        source = open_deck(deck, asked["case"])
        try:
            results = api.solve(source, progress=progress, **asked)
        except api.MechanismError as error:
            sheet = failure_sheet(error, angles)
            write_files({path: [rendered(sheet.figure, format)]}, source.files)
            raise
        progress("drawing")
        figure = results.plot(view=view, scale=scale, panel=panel, find=find)
        write_files({path: [rendered(figure, format)]}, source.files)
    console.show_diagnostics(results.diagnostics)
    ctx.exit(exits.EXIT_CODES[results.status])
