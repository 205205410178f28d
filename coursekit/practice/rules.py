"""Formulas and functions: the answers that are judged by what they give on several trials."""

import copy
import dis
import inspect
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coursekit.basics.exact import is_sympy
from coursekit.errors import CaseError
from coursekit.practice import mistakes as common
from coursekit.practice.mistakes import Answer, Mistake
from coursekit.practice.parts import Mistakes, Part, Values
from coursekit.practice.reading import WrongShape, describe_shape, evaluate, is_blank, read_array
from coursekit.practice.variants import Draw
from coursekit.steps import Text


class _Rule(Part):
    """An answer that is judged by what it gives on several trials."""

    def __init__(
        self, ask: str, right: Any, trials: Sequence[Sequence[Any]], mistakes: Mistakes, tolerance: float
    ) -> None:
        self.trials = trials
        super().__init__(ask, right, mistakes=mistakes, tolerance=tolerance)

    def agree(self, values: Values, target: Values, slack: float = 1) -> NDArray[np.bool_]:
        return np.isclose(values, target, rtol=slack * self.tolerance, atol=1e-9)

    def shown(self, values: Values) -> Any:
        return None

    def _values(self, value: Any) -> Values:
        return np.concatenate([np.ravel(value(*trial)) for trial in self.trials]).astype(complex)

    def _slips(self, values: Values) -> Iterator[tuple[Mistake, Values]]:
        yield common.SIGN, -self.right


class Formula(_Rule):
    """A SymPy expression in the symbols that `right`, a plain function, names as its parameters."""

    def __init__(self, ask: str, right: Any, draw: Draw, *, mistakes: Mistakes = None) -> None:
        self.symbols = list(inspect.signature(right.right if isinstance(right, Answer) else right).parameters)
        trials = [[draw.between(0.3, 1.7, 0.001) for _ in self.symbols] for _ in range(4)]
        super().__init__(ask, right, trials, mistakes, tolerance=1e-3)

    def key(self) -> Any:
        import sympy

        try:
            return Text("@v", {"v": sympy.factor(self.given_right(*map(sympy.Symbol, self.symbols)))})
        except (TypeError, AttributeError):  # written with math or NumPy, which take no symbols
            return Text("The formula in the problem's source.")

    def _read(self, typed: Any) -> Values:
        while isinstance(typed, list | tuple | dict) and len(typed) == 1:  # as sympy.solve gives it
            (typed,) = typed.values() if isinstance(typed, dict) else typed
        if getattr(typed, "shape", None) == (1, 1):
            typed = typed[0, 0]
        if isinstance(typed, int | float | complex):
            return np.full(len(self.trials), read_array(typed, ()))
        if not is_sympy(typed) or hasattr(typed, "shape"):
            raise WrongShape
        return np.array(
            [evaluate(typed, dict(zip(self.symbols, trial, strict=True))) for trial in self.trials]
        )

    def _form(self) -> str:
        return f"one SymPy expression, not in quotes, built from sp.symbols({' '.join(self.symbols)!r})"

    def _remark(self, values: Values) -> tuple[Text, ...]:
        return (
            Text("It is not equal to the right expression. Test it on a case that you can do in your head."),
        )


class Function(_Rule):
    """A function that agrees with `right` on each of `trials`, a list of argument tuples."""

    def __init__(
        self, ask: str, right: Any, trials: Sequence[Sequence[Any]], *, mistakes: Mistakes = None
    ) -> None:
        super().__init__(ask, right, trials, mistakes, tolerance=1e-3)

    def key(self) -> Any:
        return Text("Any function that agrees with the method on the @n trials.", {"n": len(self.trials)})

    def read(self, typed: Any) -> Values | None:
        if is_blank(typed):
            return None
        if not callable(typed):
            raise CaseError("Give the function itself, by its name alone, without calling it.")
        results = []
        for number, trial in enumerate(self.trials):
            result = _call(typed, copy.deepcopy(trial), self._trial(number))
            if result is NotImplemented or (is_blank(result) and _is_empty(typed)):
                return None
            if is_blank(result):
                raise CaseError(f"For {self._trial(number)} it returned nothing. Is a return missing?")
            shape = np.shape(self.given_right(*trial))
            try:
                results.append(read_array(result, shape).ravel())
            except (WrongShape, CaseError):
                raise CaseError(
                    f"For {self._trial(number)} it should return {describe_shape(shape)}, all finite numbers."
                ) from None
        return np.concatenate(results)

    def _remark(self, values: Values) -> tuple[Text, ...]:
        ends = np.cumsum([np.size(self.given_right(*trial)) for trial in self.trials])
        failed = [
            n for n, good in enumerate(np.split(self.agree(values, self.right), ends[:-1])) if not good.all()
        ]
        note = "It is wrong on @n of @all trials. Start with @first."
        return (Text(note, {"n": len(failed), "all": len(self.trials), "first": self._trial(failed[0])}),)

    def _trial(self, number: int) -> str:
        arguments = zip(inspect.signature(self.given_right).parameters, self.trials[number], strict=False)
        simple = ", ".join(
            f"{name} = {value:g}" for name, value in arguments if isinstance(value, int | float | complex)
        )
        return f"the problem's given.trials[{number}]{f' ({simple})' * bool(simple)}"


def _is_empty(function: Any) -> bool:
    """Whether its body is still only a docstring or three dots."""
    doing_nothing = {"RESUME", "NOP", "LOAD_CONST", "RETURN_VALUE", "RETURN_CONST"}
    return (
        inspect.isfunction(function)
        and {step.opname for step in dis.get_instructions(function)} <= doing_nothing
    )


def _call(function: Callable[..., Any], arguments: Sequence[Any], where: str) -> Any:
    try:
        with np.errstate(all="ignore"):
            return function(*arguments)
    except NotImplementedError:
        return NotImplemented
    except Exception as error:
        raise CaseError(f"For {where} it raised {type(error).__name__}: {error}") from None
