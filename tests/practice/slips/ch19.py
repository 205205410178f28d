"""For each problem and diagnosis, the change to the solution notebook that makes that mistake."""

SLIPS = {
    1: {
        "one current probe counted": ("2 * np.pi", "4 * np.pi"),
        "layers swapped": ("upper, lower =", "lower, upper ="),
        "readings compared": ("lower = rho_a", "lower = g.r1, g.r2"),
    },
    2: {
        "diameter for radius": ("/ 2000", "/ 1000"),
        "log to base 10": ("np.log", "np.log10"),
        "4π for 2π": ("(2 * np.pi)", "(4 * np.pi)"),
        "potential given for step": (" - 1 / (g.x + 1)", ""),
    },
    3: {
        "mutual resistance ignored": ("per_metre / s", "0"),
        "mutual term reversed": ("per_metre / s", "-per_metre / s"),
        "4π for 2π": ("2 * sp.pi", "4 * sp.pi"),
    },
    4: {
        "4π for 2π": ("2 * np.pi", "4 * np.pi"),
        "depth ignored": ("norm(offsets", "norm(offsets[:, :2]"),
        "currents' signs dropped": ("rho * currents", "rho * abs(currents)"),
    },
    5: {
        "t for √t": ("np.sqrt(g.t)", "g.t"),
        "wrong body weight": ("50: 0.116, 70: 0.157", "70: 0.116, 50: 0.157"),
        "thickness in cm": ("g.cm / 100", "g.cm"),
        "Cs left out": ("3 * c_s", "3"),
        "touch and step swapped": ("r_touch, r_step =", "r_step, r_touch ="),
    },
    6: {
        "touch and step swapped": ("6 * g.rho", "1.5 * g.rho"),
        "4π for 2π": ("2 * np.pi", "4 * np.pi"),
        "t for √t": ("np.sqrt(g.t)", "g.t", " ** 2", ""),
        "potential given for step": (
            "(np.sqrt(1 + 4 * strength / limit) - 1) / 2",
            "strength / limit",
            " - strength / (g.room + 1)",
            "",
        ),
    },
}
