"""For each problem and diagnosis, the change to the solution notebook that makes that mistake."""

SLIPS = {
    1: {
        "√3 dropped": ("np.sqrt(3) * ", ""),
        "grid left out": ("series(g.sc, t1), series(g.sc, t2)", "t1, t2"),
        "series MVAs added": ("1 / (1 / one + 1 / other)", "one + other"),
        "wrong side's voltage": ("* kv)", "* g.hv)"),
        "last transformer alone": ("series(b, t3)", "t3"),
    },
    2: {
        "motors left out": ("g.motors1 / g.x, g.motors2 / g.x", "0, 0"),
        "grid counted twice": ("series(g.sc, t1 + t2)", "series(g.sc, t1) + series(g.sc, t2)"),
        "other board's motors left out": ("+ a + b", "+ a"),
        "motors kept for the smallest": ("min(t1, t2))", "min(t1, t2)) + a + b"),
        "wrong transformer out": ("min(t1", "max(t1"),
        "strong grid for the smallest": ("g.weakest", "g.sc"),
        "√3 dropped": ("np.sqrt(3) * ", ""),
    },
    3: {
        "multiplier from the wrong network": ("1.5 if hp > 1000 else 3.0", "1.0 if hp > 1000 else 1.2"),
        "motors left out": ("supply + motors", "supply"),
        "rated time for parting time": ("* C /", "* g.cycles /"),
        "S not divided out": (" / S", ""),
        "symmetrical current for the duty": ("factor * symmetrical_ka", "symmetrical_ka"),
        "√3 dropped": ("np.sqrt(3) * ", ""),
    },
    4: {
        "margin left out": ("0.85 * ", ""),
        "symmetrical current for the duty": (" / g.factor", ""),
        "motors left out": (" + g.motors1 / (1.5 * g.x)", "", " + g.motors2 / (1.5 * g.x)", ""),
        "wrong board checked": ("near, far =", "far, near ="),
        "other board taken as infinite": (" - 1 / far", ""),
        "whole current in the drop": (" * np.sqrt(1 - g.pf**2)", ""),
    },
    5: {
        "board's fault used": ("max(single, double)", "g.board"),
        "milder ground fault": ("max(single", "min(single"),
        "I0 for 3 I0": ("3 * three_phase", "three_phase"),
        "decrement left out": (" * decrement", ""),
        "growth left out": (" * (1 + g.growth / 100)", ""),
        "split left out": (" * (1 - g.shield / 100)", ""),
        "conductor sized after the split": ("whole / np", "grid_ka / np"),
        "joints ignored": ("g.hottest", "1083"),
    },
    6: {
        "Ki left out": (" * k_i *", " *"),
        "rods not credited": ("worth * ", ""),
        "Kii for no rods": ("0.148 * n, 1", "0.148 * n, (2 * n) ** (-2 / n)"),
        "gravel taken as the soil": ("g.rho * k_m", "g.gravel * k_m"),
        "Cs left out": ("c_s * g.gravel", "g.gravel"),
        "step limit used": ("1.5 * c_s", "6 * c_s"),
    },
}
