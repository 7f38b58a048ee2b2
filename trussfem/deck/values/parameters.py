"""What the names in a value mean: parameters, units, `x` along a bar, and free symbols."""

import math
import re
from collections.abc import Mapping
from typing import Any

from trussfem.deck.faults import Faults, Key, Origin
from trussfem.deck.values.arithmetic import Arithmetic
from trussfem.deck.values.expressions import NAME, NUMBER, evaluate, plain_typography
from trussfem.deck.values.quantities import FUNCTIONS, Calculator, Quantity
from trussfem.deck.values.unit_system import UnitSystem
from trussfem.deck.values.unit_table import DIMENSIONLESS
from trussfem.deck.values.units import ValueFault, find_unit, is_unit
from trussfem.model.source import Tree
from trussfem.wording import quoted, suggestion


class Unresolved(Exception):
    """Evaluation met a parameter that has no value yet, or whose own fault is reported."""


class Parameters:
    def __init__(
        self, faults: Faults, system: UnitSystem, arithmetic: Arithmetic, symbolic: bool = False
    ) -> None:
        """With `symbolic`, a name that has no value is a free symbol."""
        self.faults, self.system, self.arithmetic = faults, system, arithmetic
        self.calculator = Calculator(arithmetic)
        self.names: dict[str, Any] = {}
        self.parameters: dict[str, Quantity] = {}
        self.is_overridden = False
        self.free_symbols: dict[str, Quantity] = {}
        self._allows_symbols = symbolic
        self._position: Quantity | None = None  # the value of `x`, while one is read along a bar
        self._used: list[str] = []  # the parameters in the value being read
        self._own_names: list[str] = []
        self._unused_overrides: set[str] = set()

    def parameter(self, name: str) -> Quantity:
        self._used.append(name)
        self._unused_overrides.discard(name)
        if name not in self.parameters:
            raise Unresolved(name)
        return self.parameters[name]

    def unit(self, name: str) -> Quantity:
        if len(name) == 1 and name not in "kCFT" and not is_unit(name):
            help = (
                f"for a product, write `*{name}` and give `{name}` a value under `parameters`; "
                "or keep it as a symbol with `--symbolic`"
            )
            raise ValueFault("unknown-unit", f"{quoted(name)} is no unit", help)
        unit = find_unit(name)
        if unit.name == "mPa":
            help = "write `MPa` for megapascals"
            self.calculator.warnings.append(ValueFault("milli", "`mPa` is millipascals", help))
        base = self.arithmetic.pi if unit.name == "deg" else self.arithmetic.number("1")
        return Quantity(self.arithmetic.scaled(base, self.system.use(unit)), unit.dimension)

    def is_symbol(self, name: str) -> bool:
        """Whether it is `x` along a bar or a free symbol, which a number before it multiplies."""
        if name in self.names or name in (*FUNCTIONS, "pi"):
            return False
        if name == "x" and self._position is not None:
            return True
        return self._allows_symbols and not is_unit(name) and not is_unit(name.rstrip("234"))

    def undefined(self, name: str) -> Quantity:
        if name == "x" and self._position is not None:
            return self._position
        if self._allows_symbols:
            if name not in self.free_symbols:
                value = self.arithmetic.parameter(name, self.arithmetic.number(_stand_in(name)))
                self.free_symbols[name] = Quantity(value, has_pi=True)
            return self.free_symbols[name]
        help = "give it a value under `parameters`, or keep it as a symbol with `--symbolic`"
        if is_unit(name, as_spelled=True):
            help = f"a unit follows a number, as in `1 {name}`; or {help}"
        elif self.faults.has_room("unknown-name"):  # a search for each of many rows takes long
            likely = suggestion(name, self.names) or ""
            help = f"{likely} Otherwise {help}" if likely.endswith("?") else help
        raise ValueFault("unknown-name", f"{quoted(name)} is no parameter", help)

    def define(self, parameters: Mapping[str, Tree], overrides: Mapping[str, str]) -> None:
        """Evaluates the deck's parameters, each after those it uses."""
        self.is_overridden = bool(overrides)
        self._own_names = list(parameters)
        self._unused_overrides = overrides.keys() - parameters.keys()
        self.names = {**parameters, **overrides}
        settled: set[str] = set()
        for first in self.names:
            chain = {first: None}  # each waits for the next
            while chain and first not in settled:
                name = next(reversed(chain))
                needed = self._define(name, is_set=name in overrides)
                if needed in chain:
                    circle = [*list(chain)[list(chain).index(needed) :], needed]
                    message = f"parameters depend on each other: {' → '.join(circle[:12])}"
                    help = "give one of them a value of its own"
                    self.faults.error("cyclic-parameters", message, ("parameters", name), help)
                elif needed and needed not in settled:
                    chain[needed] = None
                    continue
                settled.add(chain.popitem()[0])
        for name in overrides.keys() & self.parameters.keys():
            self._warn_of_override(name, parameters.get(name))

    def report_unused_overrides(self) -> None:
        """A value may be set for a name that the deck uses, even if it gives it none itself."""
        for name in sorted(self._unused_overrides):
            help = suggestion(name, self._own_names) or "the deck has no `parameters`"
            message = f"cannot set {quoted(name)}: the deck has no such parameter"
            self.faults.error("unknown-parameter", message, (), help)

    def _define(self, name: str, is_set: bool) -> str | None:
        """Gives a parameter its value, or returns the parameter that it waits for."""
        at = ("parameters", name)
        if not re.fullmatch(NAME, name) or name in ("pi", "π"):
            help = "a name is letters, digits and `_`, starts with a letter, and is not `pi`"
            self.faults.error("bad-name", f"{quoted(name)} cannot name a parameter", Key(at), help)
            return None
        subject = f"the value set for {quoted(name)}" if is_set else f"parameter {quoted(name)}"
        try:
            quantity = self._evaluate(self.names[name])
        except Unresolved as unresolved:
            return unresolved.args[0]
        except ValueFault as fault:
            self._report(fault, self.names[name], (subject, () if is_set else at))
            return None
        self._report_warnings((subject, at))
        if not self._used and not self._uses_symbols(self.names[name]) and not is_set:
            quantity = quantity._replace(value=self.arithmetic.parameter(name, quantity.value))
        self.parameters[name] = quantity
        return None

    def _warn_of_override(self, name: str, original: Tree) -> None:
        new = self.parameters[name]
        typed = plain_typography(original) if isinstance(original, str) else ""
        unit = re.fullmatch(rf"[-+]?{NUMBER} *([^\W\deE].*)", typed)
        if unit and new.dimension == DIMENSIONLESS and new.value != 0 and not new.has_pi:
            self.faults.warn(
                "unit-dropped",
                f"{quoted(name)} is {quoted(original)} in the deck, but was set with no unit",
                ("parameters", name),
                f"write {quoted(f'{name}={self.names[name]}{unit[1]}')} to keep the unit",
            )

    def _evaluate(self, cell: Tree) -> Quantity:
        self.calculator.warnings.clear()
        self._used.clear()
        if not isinstance(cell, str) or not cell.strip():
            found = "empty" if not isinstance(cell, list | dict) else "a list or mapping"
            raise ValueFault("wrong-type", f"it is {found}, where one value belongs")
        return evaluate(cell, self)

    def _uses_symbols(self, cell: Tree) -> bool:
        return bool(self.free_symbols) and not self.free_symbols.keys().isdisjoint(
            re.findall(NAME, str(cell))
        )

    def _report(self, fault: ValueFault, cell: Tree, origin: Origin) -> None:
        subject, at = origin
        shown = f" is {quoted(cell)}" if cell and isinstance(cell, str) else ""
        self.faults.error(fault.code, f"{subject}{shown}: {fault.message}", at, fault.help)

    def _report_warnings(self, origin: Origin) -> None:
        for warning in self.calculator.warnings:
            subject, at = origin
            self.faults.warn(warning.code, f"in {subject}, {warning.message}", at, warning.help)


def _stand_in(name: str) -> str:
    """A value for a free symbol, with which the numeric solve checks the formulas.

    It is an acute angle, no two are in a simple ratio, and they keep the order that a textbook
    would: t < a < b < D < L.
    """
    rank = sum(ord(letter) % 32 / 32 ** (place + 1) for place, letter in enumerate(name[:8]))
    value = 0.3 + 0.45 * math.sqrt(rank)
    if re.fullmatch(r"[Ll]_?\d*|span|length", name):
        value *= 7.1
    elif name[0].isupper():
        value *= 1.97
    elif name == "t":
        value *= 0.11
    return f"{value:.7f}"
