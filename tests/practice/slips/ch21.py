"""For each problem and diagnosis, the change to the solution notebook that makes that mistake."""

SLIPS = {
    1: {
        "fill forgotten": ("(near[i] | others)", "near[i]"),
        "joined pairs counted": ("sum(j not in near[i] for i, j in pairs)", "len(pairs)"),
        "fill counted twice": ("i < j", "i != j"),
        "degrees not updated": ("len(near[k])", "sum(k in line for line in p1.given.lines)"),
    },
    2: {
        "update added": ("-= update", "+= update"),
        "pivot not updated": ("-= update", "-= update - np.diag(update.diagonal())"),
        "only the diagonal updated": ("-= update", "-= np.diag(update.diagonal())"),
        "weight's sign": ("-Y[k, rest]", "Y[k, rest]"),
        "forward pass left out": ("I += w[k] * I[k]", "pass"),
    },
    3: {
        "source left out of the pivot": ("d = y_0 + ", "d = "),
        "entries between neighbours left out": (" + w_2 * Z_12", "", "w_1 * Z_12 + ", ""),
        "pivot not inverted": ("= 1 / d +", "= d +"),
        "1/d left out": ("= 1 / d +", "="),
    },
    4: {
        "record read forwards": ("reversed(record)", "record"),
        "pivot not inverted": ("1 / pivot", "pivot"),
        "entries between neighbours left out": (
            "sum(w * Z[i, j] for i, w in weights.items())",
            "weights[j] * Z[j, j]",
        ),
        "entries not mirrored": (" = Z[j, k]", ""),
        "whole matrix found": ("for j in weights:", "for j in np.flatnonzero(Z.diagonal()):"),
    },
    5: {
        "weight's sign": ("sign = -1", "sign = 1"),
        "pivot not updated": (" - y12**2 / d1", "", " - y13**2 / d1 - Y23**2 / d2", ""),
        "update added": (
            "- y12**2",
            "+ y12**2",
            "- y12 * y13",
            "+ y12 * y13",
            "- y13**2",
            "+ y13**2",
            "- Y23**2",
            "+ Y23**2",
        ),
        "only the diagonal updated": (" - y12 * y13 / d1", ""),
        "pivot not inverted": ("= 1 / d", "= d"),
        "entries between neighbours left out": (" + w13 * z23", "", "w12 * z23 + ", ""),
    },
    6: {
        "−2 Zpq left out": (" - 2 * x1q", ""),
        "line doubled": ("across - x", "across + x"),
        "line's share subtracted": ("(g.x11 - row**2 / (across - x))", "g.x11 * (1 - row / x)"),
        "√3 dropped": (" / np.sqrt(3)", ""),
        "line not subtracted": ("whole - x[n]", "whole"),
    },
}
