"""`trussfem new` and `trussfem schema`: what a user needs to start writing decks."""

import json
from pathlib import Path

import click

from trussfem.cli import exits, options
from trussfem.diagnostics import Diagnostic, refusal
from trussfem.wording import listed, quoted


def _examples() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A wheel carries them inside the package, and a checkout beside it.
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "inputs"
    return {
        path.stem: path for path in sorted(folder.iterdir()) if path.suffix in (".yaml", ".toml")
    }


def _what_it_shows(example: Path) -> str:
    """Each example says so in its first line."""
    return example.read_text("utf-8").partition("\n")[0].removeprefix("# ")


@click.command(
    cls=exits.Command,
    short_help="Print a deck to start from.",
    epilog=options.example("trussfem new > model.yaml", "trussfem new roof > roof.yaml"),
)
@click.argument("example", default="starter")
@click.option("--list", "as_list", is_flag=True, help="List the examples by what they show.")
def new(example: str, as_list: bool) -> None:
    """Print a commented deck that solves, or the shipped EXAMPLE."""
    from trussfem.cli import console

    examples = _examples()
    if as_list:
        width = max(map(len, examples))
        lines = (f"{name:{width}}  {_what_it_shows(path)}\n" for name, path in examples.items())
        console.write(line.encode() for line in lines)
        return
    stem = Path(example).stem.lower()
    matches = [name for name in examples if name == stem] or [n for n in examples if stem in n]
    if len(matches) != 1:
        help = f"choose from {listed(map(quoted, matches or examples), 40, 'or')}"
        help += "\n`trussfem new --list` says what each shows"
        raise refusal("usage", f"{quoted(example)} does not name one example", None, help)
    deck = examples[matches[0]]
    console.write([deck.read_bytes()])
    for file in deck.parent.glob(f"{deck.stem}.*"):
        if file != deck:
            message = f"this deck reads `{file.name}`, so copy that beside it from `{file.parent}`"
            console.show_diagnostics([Diagnostic("note", "missing-file", message)])


@click.command(
    cls=exits.Command,
    short_help="Print the JSON Schema of a deck.",
    epilog=options.example("trussfem schema > trussfem.schema.json"),
)
def schema() -> None:
    """Print a JSON Schema, from which editors complete and check decks."""
    from trussfem.cli import console
    from trussfem.deck.schema import deck_schema

    console.write([json.dumps(deck_schema(), indent=2).encode(), b"\n"])
