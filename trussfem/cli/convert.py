"""`trussfem convert`."""

from pathlib import Path

import click

from trussfem.cli import exits, options
from trussfem.diagnostics import Diagnostic, refusal
from trussfem.wording import listed, quoted


@click.command(
    cls=exits.Command,
    short_help="Rewrite any deck as YAML, TOML or JSON.",
    epilog=options.example("trussfem convert old.bdf new.yaml"),
)
@click.argument("deck", metavar="IN")
@click.argument("output", metavar="OUT", type=click.Path(path_type=Path))
@click.option("--force", is_flag=True, help="Overwrite OUT if it exists.")
@click.option("--case", metavar="NAME", help="The subcase or step, where they differ.")
@click.option(
    "--expand", is_flag=True, help="Write out the nodes and bars of `geometry` and files."
)
def convert(deck: str, output: Path, force: bool, case: str | None, expand: bool) -> None:
    """Write the deck IN as OUT, a .yaml, .toml or .json file that gives the same results.

    Parameters, units and expressions stay as typed. Comments are not kept.
    """
    from trussfem.cli import console
    from trussfem.deck.expansion import expanded, fixed_parameters
    from trussfem.deck.files import open_deck
    from trussfem.deck.reader import read_model
    from trussfem.deck.writer import deck_text, syntax_for
    from trussfem.report.files import write_files

    syntax = syntax_for(output)
    if output.exists() and not force:
        raise refusal("overwrite", f"`{output}` exists", None, "use `--force` to overwrite it")
    source = open_deck(deck, case)
    model = read_model(source, symbolic=True)
    if expand:
        console.show_diagnostics(fixed_parameters(source))
        source = expanded(source, model)
    text = deck_text(source, syntax, output.parent)
    write_files({output: [text.encode()]}, source.files)
    console.show_diagnostics(model.diagnostics)
    if model.free_symbols:
        message = f"the deck gives no value for {listed(map(quoted, model.free_symbols))}"
        help = "it solves only with `--symbolic`"
        console.show_diagnostics(
            [Diagnostic("warning", "free-symbols", message, model.place, help)]
        )
