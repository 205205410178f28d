"""The kinds of thing that a problem can ask for.

Each boils an answer down to an array of numbers: a formula to its values at the student's own trial points,
a function to its results on the student's own inputs. That array is all that a notebook records, so marking
needs neither the student's code nor the parsing of any expression.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coursekit.errors import CaseError
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.practice import mistakes as common
from coursekit.practice.mistakes import Answer, Mistake
from coursekit.practice.reading import WrongShape, describe_shape, is_blank, read_array
from coursekit.steps import Polar, Text

Values = NDArray[np.complex128]
Mistakes = Mapping[Any, Any] | None


class Verdict(NamedTuple):
    status: str
    """right, wrong, blank or unreadable; in an exam, recorded."""
    share: float = 0.0
    notes: tuple[Any, ...] = ()
    mistake: Mistake | None = None

    @classmethod
    def unreadable(cls, why: str) -> "Verdict":
        return cls("unreadable", notes=(Text("@why", {"why": why}),))


class Part:
    """`ask` says what to give. `mistakes` maps a sentence of advice to the value that earns it."""

    is_complex = True

    def __init__(
        self, ask: str, right: Any, unit: str = "", *, mistakes: Mistakes = None, tolerance: float = 0.01
    ) -> None:
        self.ask, self.unit, self.tolerance = ask, unit, tolerance
        answer = right if isinstance(right, Answer) else Answer(right, mistakes or {})
        self.given_right = answer.right
        self.right = self._values(answer.right)
        self.mistakes = {m if isinstance(m, Mistake) else Mistake(m, m): v for m, v in answer.wrong.items()}
        wrong = {mistake: self._values(value) for mistake, value in self.mistakes.items()}
        # A mistake made elsewhere in the problem may leave this part untouched.
        self.wrong = {m: v for m, v in wrong.items() if not np.allclose(v, self.right, rtol=1e-9, atol=1e-12)}

    def read(self, typed: Any) -> Values | None:
        """None if nothing is typed yet; a CaseError if it cannot be read."""
        if is_blank(typed):
            return None
        try:
            return self._read(typed)
        except WrongShape:
            raise CaseError(f"Give {self._form()}.") from None

    def judge(self, values: Values) -> Verdict:
        if self.agree(values, self.right).all():
            return Verdict("right", 1.0)
        share, where = self._locate(values)
        for mistake, wrong in (*self.wrong.items(), *self._slips(values)):
            if self.agree(values, wrong).all():
                return Verdict("wrong", 0.0, (Text(mistake.advice), *where), mistake)
        return Verdict("wrong", share, (*self._remark(values), *where))

    def agree(self, values: Values, target: Values, slack: float = 1) -> NDArray[np.bool_]:
        """Within the tolerance in size and 1° in angle. A small entry is judged beside the largest."""
        size, tolerance = np.abs(target), slack * self.tolerance
        floor = tolerance * size.max() / 10 if size.ndim and size.any() else 1e-9
        turned = np.abs(np.angle(values * target.conj()))
        near = (np.abs(np.abs(values) - size) <= tolerance * size) & (turned <= 1.75 * tolerance)
        return np.asarray(near | (np.abs(values - target) <= floor))

    def is_well_posed(self) -> bool:
        """Whether the right answer and all the mistakes can be told apart, even after rounding."""
        known = [self.right, *self.wrong.values()]
        return bool(np.isfinite(known).all()) and not any(
            self.agree(one, other, slack=2.5).all() for i, one in enumerate(known) for other in known[:i]
        )

    def shown(self, values: Values) -> Any:
        """These values as feedback and keys show them."""
        value = complex(values)
        return Text("@v @unit", {"v": self._scalar(value), "unit": self.unit})

    def key(self) -> Any:
        return self.shown(self.right)

    def _scalar(self, value: complex) -> Any:
        return value

    def _values(self, value: Any) -> Values:
        return np.array(value, dtype=complex)

    def _read(self, typed: Any) -> Values:
        return read_array(typed, self.right.shape, self.unit, self.is_complex)

    def _form(self) -> str:
        return describe_shape(self.right.shape)

    def _slips(self, values: Values) -> Iterator[tuple[Mistake, Values]]:
        right, size, degrees = self.right, np.abs(self.right), np.angle(self.right, deg=True)
        yield common.SIGN, -right
        if self.unit:
            yield from ((common.THOUSAND, right * factor) for factor in (1e3, 1e-3))
        if right.imag.any():
            yield common.CONJUGATE, right.conj()
            yield from ((common.J_DROPPED, right * j) for j in (1j, -1j))
        if right.imag.any() and values.imag.any():
            yield common.RADIANS_AS_DEGREES, size * np.exp(1j * np.radians(np.angle(right)))
            # Misread as radians, an angle's last digit swings the result, so try each usual rounding.
            yield from (
                (common.DEGREES_AS_RADIANS, size * np.exp(1j * degrees.round(n))) for n in (9, 2, 1, 0)
            )

    def _remark(self, values: Values) -> tuple[Text, ...]:
        if self.agree(values, self.right, slack=4).all():
            return (
                Text("It is close. If the method is sound, carry four figures and round only at the end."),
            )
        if self.right.imag.any() and self.agree(np.abs(values) + 0j, np.abs(self.right) + 0j).all():
            wanted = (
                "Look again at the angle."
                if values.imag.any()
                else "The angle is wanted too: give a complex number."
            )
            return (Text(f"The size is right. {wanted}"),)
        return (Text("It matches none of the usual slips."),)

    def _locate(self, values: Values) -> tuple[float, tuple[Any, ...]]:
        """The share of the points that a wrong answer earns, and where it goes wrong."""
        return 0.0, ()


class Number(Part):
    """A real number. A complex answer counts by its magnitude."""

    is_complex = False

    def _read(self, typed: Any) -> Values:
        values = super()._read(typed)
        return np.array(abs(values) + 0j) if values.imag else values


class Phasor(Part):
    """One complex number: a current, a voltage or an impedance."""

    def _scalar(self, value: complex) -> Any:
        return value if self.unit == "Ω" or not value.real or not value.imag else Polar(value)


class Vector(Part):
    """A list of complex numbers, one for each label."""

    def __init__(
        self, ask: str, right: Any, unit: str = "", *, labels: Sequence[str] = (), **options: Any
    ) -> None:
        super().__init__(ask, right, unit, **options)
        self.labels = tuple(labels) or tuple(str(n + 1) for n in range(len(self.right)))

    def shown(self, values: Values) -> Any:
        entries = tuple(Polar(v) if values.imag.any() and values.real.any() else complex(v) for v in values)
        return Text("@v @unit", {"v": entries, "unit": self.unit})

    def _locate(self, values: Values) -> tuple[float, tuple[Any, ...]]:
        good = self.agree(values, self.right)
        bad = tuple(label for label, ok in zip(self.labels, good, strict=True) if not ok)
        which = "" if not bad[0].isdigit() else "entry " if len(bad) == 1 else "entries "
        return self._share(good), (Text(f"Check {which}@bad.", {"bad": bad}),)

    def _share(self, good: NDArray[np.bool_]) -> float:
        """Zeros come free, and a few right entries may be luck."""
        counted = good[(np.abs(self.right) > 1e-9) | ~good]
        return float(counted.mean()) if counted.mean() > 0.5 else 0.0


class Matrix(Vector):
    """A matrix. `labels` name its rows, and its columns too unless `columns` is given."""

    def __init__(
        self, ask: str, right: Any, unit: str = "", *, columns: Sequence[str] = (), **options: Any
    ) -> None:
        super().__init__(ask, right, unit, **options)
        numbered = tuple(str(n + 1) for n in range(self.right.shape[1]))
        self.columns = tuple(columns) or (self.labels if len(self.labels) == len(numbered) else numbered)

    def shown(self, values: Values, marked: frozenset[tuple[str, str]] = frozenset()) -> Any:
        return LabelledMatrix("", values.copy(), self.labels, self.columns, marked)

    def _locate(self, values: Values) -> tuple[float, tuple[Any, ...]]:
        good = self.agree(values, self.right)
        bad = [(self.labels[i], self.columns[k]) for i, k in np.argwhere(~good)]
        listed = "every entry" if not good.any() else tuple(f"({row}, {column})" for row, column in bad)
        return self._share(good), (Text("Check @bad.", {"bad": listed}), self.shown(values, frozenset(bad)))


class Choice(Part):
    """A whole number from 1 to `count`. Since it can be guessed, it earns only beside another right part."""

    is_complex = False

    def __init__(self, ask: str, right: int, count: int, *, too_low: str = "", too_high: str = "") -> None:
        super().__init__(ask, right, tolerance=0)
        self.count, self._notes = count, (too_low, too_high)

    def judge(self, values: Values) -> Verdict:
        if values == self.right:
            return Verdict("right", 1.0)
        note = self._notes[int(values.real > self.right.real)]
        return Verdict("wrong", notes=(Text(note),) * bool(note))

    def _read(self, typed: Any) -> Values:
        try:
            values = super()._read(typed)
        except CaseError:  # its advice would be on complex numbers
            raise WrongShape from None
        if complex(values) not in range(1, self.count + 1):
            raise WrongShape
        return values

    def _form(self) -> str:
        return f"a whole number from 1 to {self.count}"
