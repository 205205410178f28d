"""Write a formula once, and show it both in letters and with its numbers."""

import re
from typing import Any

from coursekit.steps import Equation

_LETTERS = {
    "rho": r"\rho", "rhos": r"\rho_s", "hs": "h_s", "Cs": "C_s", "Df": "D_f", "Sf": "S_f", "Cp": "C_p", "I": "3I_0",
    "IG": "I_G", "Ta": "T_a", "Rg": "R_g", "LC": "L_C", "LR": "L_R", "Lr": "L_r", "LM": "L_M", "LS": "L_S", "Lp": "L_p",
    "Lx": "L_x", "Ly": "L_y", "Km": "K_m", "Ks": "K_s", "Ki": "K_i", "Kii": "K_{ii}", "nA": "n_A", "nB": "n_B",
    "Dm": "D_m", "xr": "X/R", "alpha": r"\alpha_r", "rhor": r"\rho_r", "K0": "K_0", "Tm": "T_m", "T0": "T_0",
    "tcap": r"\text{TCAP}", "kA": "I", "R1": "R_1",
}  # fmt: skip


def worked_line(symbol: str, template: str, result: Any, unit: str = "", **values: Any) -> Equation:
    """In `template`, each quantity is `@name`, and `*` is a product."""
    formula = re.sub(r"@([A-Za-z0-9]+)", lambda name: _LETTERS.get(name[1], name[1]), template)
    formula = re.sub(r"(?<=[\d}]) *\* *(?=\d)", r" \\times ", formula).replace(" * ", r"\,")
    return Equation(symbol, formula, template.replace("*", r"\times"), result, unit, values)
