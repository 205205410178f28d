"""Seeded damage to a text file, for fuzzing the readers of other tools' files."""

import random
import re

PIECES = [
    *"()[]{},;:'\"%!¡.-+*/^=\\\n\t\v \0é٣",
    *[
        "",
        "0",
        "1",
        "-1",
        "4",
        "2.5",
        "1e999",
        "1e-320",
        "1e14",
        "9" * 400,
        "NaN",
        "Inf",
        "...",
        "%{",
        "end",
        "if",
    ],
    *["(0,0)", "(1e999,1)", "(0,-0.2)", "null", "true", "[]", "{}", "mpc", "mpc.bus", "sqrt(-1)", "(" * 2000],
]


def mutations(text, count, seed=0):
    rng = random.Random(seed)
    for _ in range(count):
        tokens = re.findall(r"[\w.]+|\W", text)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(tokens))
            pieces = rng.choice([PIECES, tokens])
            tokens[at : at + rng.choice([0, 1, 1, 1, 9])] = [rng.choice(pieces)]
        yield "".join(tokens)
