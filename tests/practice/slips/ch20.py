"""For each problem and diagnosis, the change to the solution notebook that makes that mistake."""

SLIPS = {
    1: {
        "Df left out": ("d_f * ", ""),
        "Cp left out": ("g.growth * ", ""),
        "Sf left out": ("g.split * ", ""),
        "sized after the split": ("whole / 1000", "grid_a / 1000"),
        "joints ignored": ("g.hottest", "1083"),
    },
    2: {
        "wire's term left out": ("1 / length + ", ""),
        "one direction counted": ("length = 2 * ", "length = "),
        "meshes for conductors": ("n = g.meshes + 1", "n = g.meshes"),
        "Kii taken as 1": ("(2 * n) ** (-2 / n)", "1"),
        "Ki left out": ("k_m * k_i", "k_m"),
        "log to base 10": ("np.log", "np.log10"),
    },
    3: {
        "meshes for conductors": ("b / D + 1", "b / D"),
        "one direction counted": ("2 * conductors", "conductors"),
        "wire's term left out": (" + rho / length", ""),
    },
    4: {
        "mutual resistance ignored": (" + rho / (2 * np.pi * gaps)", ""),
        "entries inverted": ("np.linalg.solve(R, V)", "(1 / R) @ V"),
        "row sums used": ("np.linalg.solve(R, V)", "V / R.sum(axis=1)"),
    },
    5: {
        "Sf left out": ("g.split * ", ""),
        "meshes for conductors": ("n = g.meshes + 1", "n = g.meshes"),
        "rods given no credit": ("worth * l_r", "l_r"),
        "Ki left out": ("g.km * k_i", "g.km"),
    },
    6: {
        "Sf left out": ("g.split * ", ""),
        "Cs left out": ("1.5 * c_s", "1.5"),
    },
}
