"""Redo the arithmetic of a derivation as a student would, from the numbers that each line shows."""

import cmath
import math
import random
import re

import pytest

from coursekit.steps import Derivation, Equation, Explained, Polar, Step

_NAMES = {
    "j": 1j,
    "pi": math.pi,
    "a": cmath.exp(2j * math.pi / 3),
    "sqrt": cmath.sqrt,
    "ln": cmath.log,
    "exp": cmath.exp,
    "at": lambda x_r: cmath.exp(1j * math.atan(x_r.real)),
}


def equations(work):
    """Every line in a derivation or a key, with those of the steps and worked results that it shows."""
    for item in work:
        if isinstance(item, Equation):
            yield item
        elif isinstance(item, Step):
            yield from equations(item.work)
        elif isinstance(item, Derivation | Explained):
            yield from equations(item.steps)


def number(value):
    """Each symbol stands for a number of its own, the same wherever it appears."""
    if isinstance(value, Polar):
        return complex(value.value)
    symbols = getattr(value, "free_symbols", ())
    return complex(
        value.subs({s: random.Random(str(s)).uniform(1, 2) for s in symbols}) if symbols else value
    )


def evaluate(working, values):
    text = re.sub(r"\\angle \\arctan (@\w+)", r"* at(\1)", working)
    text = re.sub(r"\\(pi|ln|exp)\b", r"\1", text.replace(r"2\pi", "2 * pi"))
    text = re.sub(r"\\left|\\right|\\,", " ", text).replace(r"\times", "*").replace(r"\cdot", "*")
    before = None
    while text != before:
        before = text
        text = re.sub(r"\^\{([^{}]*)\}", r"^(\1)", text)
        text = re.sub(r"\\sqrt\{([^{}]*)\}", r"(sqrt(\1))", text)
        text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
    text = re.sub(r"@([A-Za-z][A-Za-z0-9]*)", r"(v['\1'])", text).replace("^", "**")
    text = re.sub(r"(\)|\d|\bj)\s*\(", r"\1*(", text)
    numbers = {key: number(value) for key, value in values.items() if f"v['{key}']" in text}
    return eval(text, {**_NAMES, "v": numbers})  # the package's own templates, never a user's text


def check_arithmetic(derivation):
    """Every line's working must give its result. Returns how many lines there were."""
    worked = [line for line in equations(derivation) if line.working]
    for line in worked:
        assert evaluate(line.working, line.values) == pytest.approx(
            number(line.result), rel=1e-7, abs=1e-8
        ), str(line)
    return len(worked)
