"""For each problem and diagnosis, the change to the solution notebook that makes that mistake."""

SLIPS = {
    1: {
        "c left out": ("1.05 * base_ka", "base_ka", "0.95 * base_ka", "base_ka"),
        "c left out of the utility's impedance": ("1.1 * g.mva", "g.mva"),
        "correction factor left out": ("k_t * x", "x"),
        "correction kept for the minimum": ("g.weakest + x", "g.weakest + k_t * x"),
        "√3 dropped": ("np.sqrt(3) * ", ""),
    },
    2: {
        "cos for sin": ("g.x * sine", "g.x * g.pf"),
        "voltage ratio left out": ("g.kv / g.rated * ", ""),
        "c left out": ("1.1 * g.kv", "g.kv"),
        "X/R for R/X": ("-3 * 0.07", "-3 / 0.07"),
        "√2 dropped": ("np.sqrt(2) * ", ""),
    },
    3: {
        "cos for sin": ("sp.sin", "sp.cos"),
        "c left out": ("ikss = c /", "ikss = 1 /"),
        "c left out of the utility's impedance": ("c / s", "1 / s"),
        "correction factor left out": ("K_T * x_T", "x_T"),
    },
    4: {
        "full frequency used": ("0.4j", "1j", "0.4 * ", ""),
        "ratio not scaled back": ("0.4 * ", ""),
        "X/R for R/X": ("-3 * r_x", "-3 / r_x"),
        "√2 dropped": ("np.sqrt(2) * ", ""),
    },
    5: {
        "c left out of the utility's impedance": ("grid = g.sc", "grid = 1.1 * g.sc"),
        "√3 dropped": ("g.mva / (np.sqrt(3) * g.kv)", "g.mva / g.kv"),
        "c left out": ("1.1 / g.x", "1 / g.x"),
        "poles for pole pairs": ("(g.poles / 2)", "g.poles"),
        "q left out": ("mu * q", "mu"),
    },
    6: {
        "√2 dropped": (" * np.sqrt(2)", ""),
        "offset left out": ("m + 1", "1"),
        "c left out": ("whole = 1.1 * ", "whole = "),
        "c left out of the utility's impedance": ("grid = 1.1 * ", "grid = "),
        "supply not subtracted": ("whole - grid", "whole"),
    },
}
