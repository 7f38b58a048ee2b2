"""The decks and commands in the manual run and print what it shows, and its lists are whole."""

import ast
import re
import shlex
import shutil

import pytest
import yaml

import trussfem
from tests.decks import INPUTS, ROOT, write
from trussfem.analysis.hand import METHODS
from trussfem.cli.main import main
from trussfem.deck import fields
from trussfem.deck.values.expressions import plain_typography
from trussfem.deck.values.units import find_unit
from trussfem.results.descriptions import TABLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def in_backticks(text):
    return set(re.findall(r"`([^`\n]+)`", text))


def run_line(cli, line, exits=0):
    command, _, target = line.partition(" > ")
    result = cli(*shlex.split(command)[1:], exits=exits)
    if target:
        write(target, result.stdout)
    return "" if target else result.output


def run_transcript(cli, transcript):
    """A line `...` stands for any lines, and `echo $?` gives an exit code other than 0."""
    for line, shown, code in re.findall(
        r"^\$ (trussfem.*)\n((?:(?!\$ ).*\n)*)(?:\$ echo \$\?\n(\d))?", transcript, re.M
    ):
        printed = run_line(cli, line, int(code or 0))
        pattern = "".join(
            "(?:.*\n)*" if s == "..." else re.escape(s) + "\n" for s in shown.splitlines()
        )
        assert re.fullmatch(pattern + "\n*", printed), f"{line}\n{printed}"


@pytest.mark.parametrize(
    "path", [p for p in PAGES if "```" in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_what_a_page_shows(cli, path):
    shutil.copytree(INPUTS, "inputs")
    text = path.read_text("utf-8")
    for language, name, content in BLOCK.findall(text):
        if name:
            write(name, content)
            if not re.search(
                rf"\$ trussfem .*({name}|{name.partition('/')[0]})", text
            ):  # no command uses it
                assert "1 passed" in cli("check", name).stdout
        elif language == "console":
            run_transcript(cli, content)
        elif language == "python":
            exec(content, {})
        elif language == "yaml":
            assert "trussfem check decks" in str(yaml.safe_load(content))


def test_the_readmes_table_of_commands(cli):
    shutil.copytree(INPUTS, "inputs")
    write("old.bdf", BLOCK.search(page("importing"))[3])
    commands = re.findall(r"^\|.*?\| `(trussfem .*?)`", PAGES[0].read_text("utf-8"), re.M)
    assert len(commands) == 13
    for line in commands:
        run_line(cli, line)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in {re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings}


def test_every_code_is_listed_and_every_listed_code_exists():
    words = {
        node.value
        for path in (ROOT / "trussfem").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    }
    source = "".join(path.read_text("utf-8") for path in (ROOT / "trussfem").rglob("*.py"))
    codes = {word for word in words if re.fullmatch(r"[a-z]+(-[a-z]+)+", word)} - {"self-weight"}
    codes |= set(re.findall(r'(?:refusal|\.error|\.warn|\.note|ValueFault)\(\s*"([a-z]+)"', source))
    listed = in_backticks("\n".join(re.findall(r"^\| (`.*?) \|", page("diagnostics"), re.M)))
    assert codes - set(METHODS) <= listed <= words


def test_every_key_column_option_and_public_name_is_in_the_manual():
    keys = {*fields.DECK, *fields.UNITS, *fields.LIMITS, *fields.ANALYSIS, *fields.TIE}
    keys |= {key for table in fields.TABLES.values() for key in table}
    assert keys <= set(re.findall(r"[$\w]+", " ".join(in_backticks(page("decks")))))
    columns = {column for table in TABLES.values() for column in (*table.keys, *table.columns)}
    assert columns <= in_backticks(page("results") + page("theory"))
    options = {
        name
        for command in main.commands.values()
        for option in command.params
        for name in option.opts
    }
    assert {name for name in options if name[0] == "-"} - {"-j"} <= set(
        re.findall(r"-[-\w]+", page("commands") + page("pictures"))
    )
    assert all(f"`{name}" in page("python") for name in trussfem.__all__)


def test_every_alias_is_in_the_manual():
    tables = fields.DECK, fields.DEFAULTS, fields.UNITS, fields.LIMITS, *fields.TABLES.values()
    aliases = {
        alias
        for known in tables
        for name, field in known.items()
        if not re.fullmatch("[fuqk][yz]", name)
        for alias in field.aliases.split()
    }
    assert aliases <= in_backticks(page("synonyms"))


def test_every_listed_unit_is_known():
    table = page("decks").partition("| kind | units |")[2].partition("\n\n")[0]
    units = in_backticks(table)
    assert len({find_unit(plain_typography(unit)).name for unit in units}) > 40
