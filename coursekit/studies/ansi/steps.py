"""The steps of the ANSI/IEEE method at one bus."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from coursekit.basics.per_unit import base_ka
from coursekit.steps import Equation, Step, Table, Text
from coursekit.studies.ansi import factors
from coursekit.studies.ansi.devices import checks
from coursekit.studies.ansi.machines import NETWORKS
from coursekit.studies.faults import ShuntFault
from coursekit.studies.solve import solve
from coursekit.studies.worked.solution import fault_steps

if TYPE_CHECKING:
    from coursekit.studies.ansi.study import AnsiStudy


def duty_steps(study: "AnsiStudy", bus: str) -> Iterator[Step]:
    if not study._net.is_live(bus):
        yield from fault_steps(solve(study._net, ShuntFault(bus)))
        return
    headings = ("Machine", "Class", "Because", "First cycle", "Interrupting", "30 cycles", "Assumed")
    table = Table(headings, tuple(map(tuple, study.machines.reset_index().to_numpy())))
    why = (
        "A machine's current dies away. Each network allows for that by multiplying its reactance, and its "
        "resistance with it."
    )
    yield Step("classes", "Class the machines", Text(why), (table,), result=table)
    yield from (network_step(study, bus, which) for which in NETWORKS)
    for device in (device for device in study._net.devices if device.bus == bus):
        rows = tuple(
            (
                c.name,
                c.symmetrical_ka,
                c.factor,
                c.duty_ka,
                c.rating_ka,
                "yes" if c.duty_ka <= c.rating_ka else "no",
            )
            for c in checks(study, device)
        )
        table = Table(("Check", "Symmetrical, kA", "Factor", "Duty, kA", "Rating, kA", "Passes"), rows)
        yield Step(
            "device",
            f"Check {device.name}",
            Text("It must pass every check, for both kinds of fault."),
            (table,),
            (device.name,),
            table,
        )


def network_step(study: "AnsiStudy", bus: str, which: str) -> Step:
    title, row = f"The {which} network", study._table.loc[bus].to_dict()
    if which == "30-cycle" and study._lacking_transient:
        return Step(
            which,
            title,
            Text(
                "It cannot be formed without the transient reactance of @g.",
                {"g": tuple(study._lacking_transient)},
            ),
        )
    if not study.network(which).is_live(bus):
        return Step(
            which,
            title,
            Text("Every source that reaches this bus is left out, so no current flows."),
            result=0.0,
        )
    result = solve(study.network(which), ShuntFault(bus))
    ka = abs(result.fault_current_ka()[0])
    values: dict[str, Any] = {
        "b": base_ka(row["kv"], study._net.base_mva),
        "z": abs(result.thevenin_pu()[1] or 0),
        "i": ka,
    }
    work: list[Any] = [Equation("I", r"\frac{I_\text{base}}{|Z_1|}", r"\frac{@b}{@z}", ka, "kA", values)]
    if which == "30-cycle":
        return Step(
            which,
            title,
            Text("Time-delayed relays see the generators' transient reactance, no motors and no offset."),
            tuple(work),
            result=ka,
        )

    prefix, position = which.replace("-", "_"), list(study._net.kv).index(bus)
    r, x = (part[1, position] for part in study._separate(which))
    values |= {"r": r, "x": x, "xr": row[f"{prefix}_x_r"]}
    work.append(
        Equation(
            "X/R",
            "",
            r"\frac{@x}{@r}" * bool(r),
            values["xr"],
            "from separate networks of X alone and R alone",
            values,
        )
    )
    if which == "first-cycle":
        why = "This is what bracing, fuses and low-voltage breakers meet, and what a breaker may close onto."
        work += [
            Equation(
                r"I_\text{rms}",
                r"I \sqrt{1 + 2 e^{-2\pi/(X/R)}}",
                r"@i \times @f",
                ka * (f := float(factors.rms_factor(values["xr"]))),
                "kA",
                values | {"f": f},
            ),
            Equation(
                r"i_\text{peak}",
                r"I \sqrt{2}\,(1 + e^{-\pi/(X/R)})",
                r"@i \times @f",
                ka * (f := float(factors.peak_factor(values["xr"]))),
                "kA",
                values | {"f": f},
            ),
        ]
    else:
        why = "This is what a breaker above 1 kV meets as its contacts part."
        work += _interrupting(study, bus, row, values)
    if math.isnan(lg := row[f"{prefix}_lg_ka"]):
        work.append(Text("The line-to-ground current is unknown, for want of zero-sequence data."))
    elif lg == 0:
        work.append(Text("The bus has no path to ground, so a line-to-ground fault sets no duty."))
    else:
        note = "A line-to-ground fault draws @lg kA, with $X/R = (X_0 + X_1 + X_2)/(R_0 + R_1 + R_2) = @xr$."
        work.append(Text(note, {"lg": lg, "xr": row[f"{prefix}_lg_x_r"]}))
    return Step(which, title, Text(why), tuple(work), result=ka)


def _interrupting(study: "AnsiStudy", bus: str, row: dict[Any, Any], values: dict[str, Any]) -> Iterator[Any]:
    rows = tuple(
        (name, share * values["i"], "remote" if is_remote else "local")
        for name, (share,), (is_remote,) in study._shares(bus)
        if share
    )
    yield Table(("Source", "Gives, kA", "It is"), rows)
    parting, included = factors.PARTING[study._cycles]
    remote = float(factors.remote_factor(values["xr"], study._cycles, study._basis))
    values = values | {
        "far": row["nacd"] * values["i"],
        "n": row["nacd"],
        "remote": remote,
        "local": study._readings.get(bus),
        "c": parting,
        "s": included,
    }
    values |= {"cycles": study._cycles, "f": row["interrupting_factor"]}
    yield Equation(
        r"\text{NACD}", r"\frac{I_\text{remote}}{I}", r"\frac{@far}{@i}", row["nacd"], values=values
    )
    rated = (
        "Its symmetrical rating already includes a factor of $S = @s$."
        if study._basis == "symmetrical"
        else "It is rated in total current."
    )
    yield Text(f"The contacts of a @cycles-cycle breaker part after $C = @c$ cycles. {rated}", values)
    total = r"\sqrt{1 + 2 e^{-4\pi C/(X/R)}}"
    yield Equation(
        r"F_\text{remote}", total if study._basis == "total" else rf"\max(1, {total}/S)", result=remote
    )
    if bus in study._readings:
        yield Text("The local factor is your reading, @local.", values)
        yield Equation("F", "", r"@local + @n \times (@remote - @local)", values["f"], values=values)
    else:
        yield Text(
            "No reading of the local curve was given, so $F$ is the remote factor, which is the conservative one."
        )
    yield Equation(r"I_\text{duty}", r"F\,I", r"@f \times @i", values["f"] * values["i"], "kA", values)
