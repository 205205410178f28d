"""The data in a MATPOWER .m file. Nothing is run: a few forms of statement are known, and the rest refused."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from coursekit.errors import CaseError

Table = NDArray[np.float64]
TABLES = ("bus", "gen", "branch")

# What idx_bus, idx_gen and idx_brch return, in the order that they return it.
_INDEXES = {
    "idx_bus": (
        "PQ PV REF NONE BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
        [1, 2, 3, 4, *range(1, 18)],
    ),
    "idx_gen": (
        "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX MU_PMIN MU_QMAX MU_QMIN "
        "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
        [*range(1, 11), *range(22, 26), *range(11, 22)],
    ),
    "idx_brch": (
        "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF QF PT QT MU_SF MU_ST "
        "ANGMIN ANGMAX MU_ANGMIN MU_ANGMAX",
        [*range(1, 12), *range(14, 20), 12, 13, 20, 21],
    ),
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "acos", "asin", "atan")
}
_CONTINUED = "\v"  # white space to every pattern, yet still counted as a line
_NOT_CODE = re.compile(r"""'(?<![\w\])}.']')(?:[^'\n]|'')*+'|"[^"\n]*"|[%#].*|\.\.\..*\n?""")
_STATEMENT = re.compile(r"(?:[^\[\]{};\n]++|\[[^\[\]]*+\]|\{[^{}]*+\})++|[^;\n]")
_NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?"
_CELL = re.compile(rf"[-+]?(?:{_NUMBER}|[Ii]nf|NaN|nan)")
_LITERAL = re.compile(r"(?:[-+0-9.eE\s,;'\[\]{}]++|[Ii]nf|NaN|nan|true|false)++")
_COLUMNS = r"([\w.]+)\s*\(\s*:\s*,\s*(\w+|\[[\w\s,]+\])\s*\)"
_SCALING = re.compile(rf"{_COLUMNS}\s*=\s*{_COLUMNS}\s*(\.?[*/].*)", re.DOTALL)
_KEYWORD = re.compile(r"\b(?:if|else|elseif|for|parfor|while|switch|try|function|end\w*)\b")
_MEND = "Load the case in MATPOWER and write it out with savecase, which leaves plain tables."


@dataclass
class CaseData:
    tables: dict[str, Table] = field(default_factory=dict)
    scalars: dict[str, float] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)
    """The fields that hold something else, such as gencost."""
    scaled: list[str] = field(default_factory=list)
    """The columns that a statement converted."""
    prefix: str = "mpc."

    @property
    def base_mva(self) -> float | None:
        return self.scalars.get(f"{self.prefix}baseMVA")

    def table(self, name: str) -> Table:
        if not name.startswith(self.prefix) or name.removeprefix(self.prefix) not in self.tables:
            raise ValueError(name)
        return self.tables[name.removeprefix(self.prefix)]


def parse_case(text: str) -> CaseData:
    data, statements, ended = CaseData(), _statements(text), False
    for count, (line, statement) in enumerate(statements):
        try:
            if ended:
                raise ValueError(statement)
            if count == 0 and (
                found := re.fullmatch(r"function\s+(\w+|\[[\w\s,]+\])\s*=\s*[\w-]+\s*(\(\s*\))?", statement)
            ):
                data.prefix = _prefix(found[1])
            elif statement in ("end", "endfunction", "return"):
                ended = statement != "return" or all(rest == "end" for _, rest in statements)
                if not ended:
                    raise ValueError(statement)
            elif found := re.fullmatch(r"if\s+(\w+)", statement):
                _skip_block(_Arithmetic(found[1], data).value(), statements)
            else:
                _apply(statement, line, data)
        except CaseError:
            raise
        except (ValueError, LookupError, ArithmeticError, RecursionError):
            shown = " ".join(statement[:200].split())[:70]
            raise CaseError(
                f"line {line}: {shown!r} is neither a whole table nor a unit conversion that coursekit knows, "
                f"and code is never run. Check its brackets, if it is a table. Otherwise: {_MEND}"
            ) from None
    return data


def _prefix(outputs: str) -> str:
    """Version 2 returns one struct; version 1 returns the tables themselves."""
    names = re.findall(r"\w+", outputs)
    if len(names) > 1 and names[:4] != ["baseMVA", *TABLES]:
        raise ValueError(outputs)
    return "" if len(names) > 1 else f"{names[0]}."


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement and its line, without comments, and with every string emptied."""
    if re.search(r"[%#]\{", text):
        text = "\n".join(_outside_block_comments(text.split("\n")))
    code = _NOT_CODE.sub(lambda found: {"%": "", "#": "", ".": _CONTINUED}.get(found[0][0], "''"), text)
    line, position = 1, 0
    for found in _STATEMENT.finditer(code):
        line += code.count("\n", position, found.start()) + code.count(_CONTINUED, position, found.start())
        position = found.start()
        if statement := found[0].strip():
            yield line, statement


def _outside_block_comments(lines: list[str]) -> Iterator[str]:
    depth = 0
    for line in lines:
        depth += line.strip() in ("%{", "#{")
        yield "" if depth else line
        depth -= bool(depth) and line.strip() in ("%}", "#}")


def _skip_block(condition: float, statements: Iterator[tuple[int, str]]) -> None:
    """Pass over an option that the file itself switches off, as case8387pegase does."""
    ending = next((statement for _, statement in statements if _KEYWORD.search(statement)), None)
    if condition != 0 or ending not in ("end", "endif"):
        raise ValueError(ending)


def _apply(statement: str, line: int, data: CaseData) -> None:
    target, _, source = (part.strip() for part in statement.partition("="))
    if statement == "define_constants":
        for names, values in _INDEXES.values():
            data.scalars.update(zip(names.split(), values, strict=True))
    elif source in _INDEXES and re.fullmatch(r"\[[\w\s,]+\]", target):
        outputs = re.findall(r"\w+", target)
        data.scalars.update(zip(outputs, _INDEXES[source][1][: len(outputs)], strict=True))
    elif found := _SCALING.fullmatch(statement):
        _scale(found, data)
    elif re.fullmatch(r"[A-Za-z][\w.]*", target) and f"{target}." != data.prefix:
        name = target.removeprefix(data.prefix) if target.startswith(data.prefix) else ""
        if name.partition(".")[0] in TABLES:
            if name not in TABLES or not re.fullmatch(r"\[[^\[\]]*+\]", source):
                raise ValueError(statement)
            data.tables[name] = _table(source[1:-1], target, line)
        elif name not in ("", "baseMVA") and source[:1] in "[{'" and _LITERAL.fullmatch(source):
            data.scalars.pop(target, None)
            data.others += [name] if source.strip("[]{}; \t\n") else []
        else:
            data.scalars[target] = _Arithmetic(source, data).value()
    else:
        raise ValueError(statement)


def _scale(found: re.Match[str], data: CaseData) -> None:
    """Whole columns times or over a number: mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3."""
    to, of = ([_Arithmetic(word, data).index() for word in re.findall(r"\w+", found[k])] for k in (2, 4))
    if found[1] != found[3] or len(to) != len(of):
        raise ValueError(found[0])
    table, factor = data.table(found[1]), _Arithmetic(f"1 {found[5]}", data).factor()
    with np.errstate(all="ignore"):
        table[:, to] = table[:, of] * factor
    data.scaled += re.findall(r"\w+", found[2])


def _table(body: str, name: str, line: int) -> Table:
    if not body.strip("; \t\n\v"):
        return np.empty((0, 13))
    if not re.search(r"[^-+0-9.eE \t\n;Inf]", body):
        try:
            return np.loadtxt(body.replace(";", "\n").split("\n"), ndmin=2)
        except ValueError:
            pass  # the slow way finds the place
    rows: list[list[float]] = []
    for text in body.split("\n"):
        for row in filter(str.strip, text.split(";")):
            cells = re.split(r"\s*,\s*|\s+", row.strip().removesuffix(",").rstrip())
            for cell in (cell for cell in cells if not _CELL.fullmatch(cell)):
                hint = " A base kV is line to line, and powers are three-phase." * ("sqrt(3)" in cell)
                raise CaseError(
                    f"line {line}: {cell[:40]!r} in {name} is not a plain number. Write its value.{hint}"
                )
            if rows and len(cells) != len(rows[0]):
                raise CaseError(
                    f"line {line}: this row of {name} has {len(cells)} numbers, but the first has {len(rows[0])}. "
                    "Look for a missing number or a decimal comma."
                )
            rows.append([_float(cell) for cell in cells])
        line += 1 + text.count(_CONTINUED)
    return np.array(rows) if rows else np.empty((0, 13))


def _float(text: str) -> float:
    return float(text.lower().replace("d", "e"))


class _Arithmetic:
    """One number, from + - * / ^, a few functions, earlier numbers and single entries of the tables."""

    def __init__(self, text: str, data: CaseData) -> None:
        tokens = re.findall(rf"{_NUMBER}|[A-Za-z]\w*(?:\.\w+)*|\.[*/^]|\S", text)
        self._tokens = ["", *(token[1] if token in (".*", "./", ".^") else token for token in tokens[::-1])]
        self._data = data

    def value(self) -> float:
        return self._then(self._sum(), "")

    def factor(self) -> float:
        return self._then(self._product(), "")

    def index(self) -> int:
        return _from_zero(self.value())

    def _then(self, value: float, token: str) -> float:
        if self._tokens.pop() != token or not math.isfinite(value):
            raise ValueError(token)
        return value

    def _sum(self) -> float:
        value = self._product()
        while self._tokens[-1] in ("+", "-"):
            value += self._product()  # the sign is read as the next term's own
        return value

    def _product(self) -> float:
        value = self._power()
        while self._tokens[-1] in ("*", "/"):
            value = value * self._power() if self._tokens.pop() == "*" else value / self._power()
        return value

    def _power(self) -> float:
        if self._tokens[-1] in ("+", "-"):
            return (-1 if self._tokens.pop() == "-" else 1) * self._power()
        value = self._atom()
        while self._tokens[-1] == "^":
            self._tokens.pop()
            value = math.pow(value, self._atom())
        return value

    def _atom(self) -> float:
        token = self._tokens.pop()
        if token == "(":
            return self._then(self._sum(), ")")
        if re.fullmatch(_NUMBER, token):
            return _float(token)
        if token in self._data.scalars or self._tokens[-1] != "(":
            return float(self._data.scalars[token])
        self._tokens.pop()
        if token in _FUNCTIONS:
            return _FUNCTIONS[token](self._then(self._sum(), ")"))
        row, column = (_from_zero(self._then(self._sum(), mark)) for mark in ",)")
        return float(self._data.table(token)[row, column])


def _from_zero(index: float) -> int:
    if index < 1 or not index.is_integer():
        raise ValueError(index)
    return int(index) - 1
