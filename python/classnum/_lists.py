"""Lists of results, which can also be had by columns."""

import math
from collections.abc import Sequence
from decimal import Decimal
from importlib import import_module
from typing import Any, Literal

from . import _display, _native
from ._native import InputError, Invariants

# The rows that a notebook shows.
MOST_SHOWN = 50

# The significant digits that a float always keeps.
FLOAT_DIGITS = 15


def as_float(regulator: Decimal | None) -> float | Decimal | None:
    """A float, unless the regulator is missing or too large for one."""
    if regulator is None or math.isinf(float(regulator)):
        return regulator
    return float(regulator)


class Results(list[Invariants]):
    # The columns and digits that were asked for.
    _names: Sequence[str] | None = None
    _digits = FLOAT_DIGITS

    def _remember(self, settings: "_native._Settings") -> None:
        names, _proof, digits, _expand, _threads = settings
        self._names = names
        self._digits = digits

    def _default_names(self) -> list[str]:
        return [name for name in _native.USUAL_COLUMNS if any(getattr(row, name) is not None for row in self)]

    def columns(self) -> dict[str, list[Any]]:
        """A list for each column, as `Table.columns` gives."""
        names = self._default_names() if self._names is None else self._names
        columns = {name: [getattr(row, name) for row in self] for name in names}
        if "regulator" in columns and self._digits <= FLOAT_DIGITS:
            columns["regulator"] = [as_float(regulator) for regulator in columns["regulator"]]
        return columns

    def to_pandas(self) -> Any:
        """The columns as a `pandas.DataFrame`."""
        return import_module("pandas").DataFrame(self.columns())

    def _html(self, caption: str) -> str:
        names = ["field", "discriminant", "class_number", "class_group"]
        rows = ([getattr(row, name) for name in names] for row in self[:MOST_SHOWN])
        cut = f"; the first {MOST_SHOWN}" if len(self) > MOST_SHOWN else ""
        return _display.horizontal(names, rows, caption + cut)


class Fields(Results):
    """The invariants of many fields. `refused` has the error for each item that was left out, by its position."""

    __module__ = "classnum"

    refused: dict[int, InputError]

    def _repr_html_(self) -> str:
        return self._html(f"{len(self)} fields" + (f"; {len(self.refused)} refused" if self.refused else ""))


class Classified(Results):
    """A complete list of fields. `complete` says what it rests on that none is missing: "proved" or "grh"."""

    __module__ = "classnum"

    complete: Literal["proved", "grh"]

    def _default_names(self) -> list[str]:
        return ["field", "degree", "discriminant", "class_number", "class_group", "regulator", "proof"]

    def _repr_html_(self) -> str:
        return self._html(f"{len(self)} fields; completeness: {self.complete}")
