"""For each problem and diagnosis, the change to the solution notebook that makes that mistake."""

SLIPS = {
    1: {
        "multiplier left out": ("k * x", "x"),
        "multiplier from the wrong network": ("[column]", "[1 - column]"),
        "speed ignored in the class": (" or (hp > 250 and rpm == 3600)", ""),
        "wrong reactance for the time": ("g.xp", "g.x"),
        "√3 dropped": ("np.sqrt(3) * ", ""),
    },
    2: {
        "complex reduction": ("x / r", "z.imag / z.real"),
        "√2 dropped": ("np.sqrt(2) * ", ""),
        "rated time for parting time": ("* C", "* g.cycles"),
        "S not divided out": (" / S", ""),
    },
    3: {
        "complex reduction": (
            "x_r = X / R",
            "Y = 1 / (X_G / k_G + sp.I * X_G) + 1 / (X_U / k_U + sp.I * X_U)\nx_r = -sp.im(Y) / sp.re(Y)",
        ),
        "ratios averaged": ("X / R", "(k_G + k_U) / 2"),
        "local factor for all": (" + nacd * (F_R - F_L)", ""),
        "current divider reversed": ("nacd = X_G", "nacd = X_U"),
    },
    4: {
        "rated time for parting time": ("* C", "* cycles"),
        "S not divided out": (" / S", ""),
        "factor below 1": ("max(total / S, 1)", "total / S"),
        "NACD reversed": ("nacd * ", "(1 - nacd) * "),
        "local factor for all": (" + nacd * (remote - local)", ""),
    },
    5: {
        "base not changed": ("g.x * 100 / g.mva", "g.x"),
        "multiplier left out": ("1.5 * motor", "motor"),
        "√3 dropped": ("np.sqrt(3) * ", ""),
        "rated time for parting time": ("* C", "* g.cycles"),
        "S not divided out": (" / S", ""),
    },
    6: {
        "test X/R ignored": (" * in_test / at_board", ""),
        "peak and rms factors swapped": ('== "fused power"', '!= "fused power"'),
        "motors left out": (" - 1 / 0.25", ""),
        "grid left out": (" - g.mva / g.sc", ""),
    },
}
