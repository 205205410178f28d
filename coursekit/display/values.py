"""One value, set as plain text or as LaTeX. A user's name stays text in both."""

import re
from fractions import Fraction
from functools import cache
from numbers import Integral
from typing import Any

from coursekit.basics.exact import as_exact, is_sympy
from coursekit.display.numbers import FIGURES, polar_text, rectangular_text
from coursekit.steps import Polar

_LONGEST_FRACTION = 10**9

_MOST_NAMES = 120


def is_exact(value: Any) -> bool:
    return is_sympy(value) or isinstance(value, Fraction)


def is_unwieldy(value: Any) -> bool:
    """Whether an exact number has too many digits to be read, and is better shown as a decimal."""
    if not is_exact(value) or not as_exact(value).is_number:
        return False
    parts = as_exact(value).as_real_imag()
    return any(part.is_Rational and part.q > _LONGEST_FRACTION for part in parts)


def value_text(value: Any, figures: int = FIGURES) -> str:
    match value:
        case None:
            return "–"
        case str():
            return value
        case tuple():
            listed = value if len(value) <= _MOST_NAMES else (*value[:12], f"{len(value) - 12} more")
            names = [value_text(item) for item in listed]
            return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)
        case Polar():
            return polar_text(complex(value.value), figures)
        case Integral():
            return str(value).replace("-", "−")
    if is_exact(value) and not is_unwieldy(value):
        return re.sub(r"\bI\b", "j", str(value)).replace("**", "^").replace("-", "−")
    return rectangular_text(complex(value), figures)


def value_latex(value: Any) -> str:
    if isinstance(value, str | tuple) or value is None:
        return _name_latex(value_text(value))
    if is_exact(value) and not is_unwieldy(value):
        return _exact_latex(as_exact(value))
    text = value_text(value).replace("−", "-").replace("∠", r"\angle{").replace("°", r"^\circ}")
    return re.sub(r"e([+-]\d+)", lambda power: rf"\times10^{{{int(power[1])}}}", text).replace("∞", r"\infty")


def _exact_latex(value: Any) -> str:
    import sympy

    real, imag = value.as_real_imag() if value.is_number and value.has(sympy.I) else (value, sympy.S.Zero)
    if imag == 0 or not (real.is_Rational and imag.is_Rational):
        return str(_printer().doprint(value))
    imaginary = "j" if abs(imag) == 1 else f"j{sympy.latex(abs(imag))}"
    if real == 0:
        return imaginary if imag > 0 else f"-{imaginary}"
    return f"{sympy.latex(real)} {'+' if imag > 0 else '-'} {imaginary}"


@cache
def _printer() -> Any:
    from sympy.printing.latex import LatexPrinter

    class PositivesFirst(LatexPrinter):  # type: ignore[misc]
        """Zs - Zm, where SymPy's alphabetical order would give -Zm + Zs."""

        def _as_ordered_terms(self, expr: Any, order: Any = None) -> list[Any]:
            return sorted(
                super()._as_ordered_terms(expr, order), key=lambda term: term.as_coeff_Mul()[0].is_negative
            )

    return PositivesFirst({"imaginary_unit": "j"})


def _name_latex(name: str) -> str:
    if name == "ℓ":
        return r"\ell"
    if name.isascii() and name.isdecimal():
        return name
    # No escape means the same inside \text{} in every MathJax, so TeX's own characters go by number.
    return "".join(
        rf"\unicode{{x{ord(special):X}}}" if special else rf"\text{{{run}}}"
        for special, run in re.findall(r"([\\{}$&#^_%~`<>@])|([^\\{}$&#^_%~`<>@]+)", " ".join(name.split()))
    )
