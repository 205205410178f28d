"""Problems, feedback, assigning and marking. The names here are all that a problem's author needs."""

from coursekit.practice.parts import Choice, Matrix, Number, Phasor, Vector
from coursekit.practice.problems import Question, problem
from coursekit.practice.rules import Formula, Function
from coursekit.practice.variants import Draw

__all__ = [
    "Choice",
    "Draw",
    "Formula",
    "Function",
    "Matrix",
    "Number",
    "Phasor",
    "Question",
    "Vector",
    "problem",
]
