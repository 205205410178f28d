"""The mistakes that more than one chapter looks for, and how a problem works out what each would give."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple


class Mistake(NamedTuple):
    """`name` is for the instructor's summary. `advice` is for the student, and never holds the answer."""

    name: str
    advice: str


@dataclass(frozen=True)
class Answer:
    """The right value, and the value that each mistake leads to."""

    right: Any
    wrong: Mapping[Mistake, Any]

    def __getitem__(self, key: Any) -> "Answer":
        return Answer(self.right[key], {mistake: value[key] for mistake, value in self.wrong.items()})


def recompute(solve: Callable[[Mistake | None], Any], *mistakes: Mistake) -> Answer:
    """Solve the problem once correctly, with None, and once more under each mistake."""
    return Answer(solve(None), {mistake: solve(mistake) for mistake in mistakes})


ROOT_3 = Mistake(
    "√3 dropped",
    r"A $\sqrt3$ is missing. The kV is line to line and the MVA is for three phases, so $I = S/(\sqrt3\,V)$.",
)
BASE_NOT_CHANGED = Mistake(
    "base not changed",
    "A nameplate's impedance is on the equipment's own rating. Bring it to the common base before using it.",
)
LEFT_IN_PER_UNIT = Mistake(
    "left in per unit", "That is the per-unit value. Multiply by the base to get the unit asked for."
)
LEFT_IN_OHMS = Mistake(
    "ohms mixed with per unit",
    "An impedance in ohms has been added to per-unit ones. Divide it by the base first.",
)
NOT_TRIPLED = Mistake(
    "Zn not tripled",
    "An impedance in the path to ground carries $3 I_0$, so it counts three times in the sequence networks.",
)
A_SWAPPED = Mistake(
    "a and a² swapped",
    "$a$ and $a^2$ have changed places. In the positive sequence, phase b lags phase a, so it takes $a^2$.",
)
SEQUENCE_FOR_PHASE = Mistake(
    "sequence given for phase",
    "That is a sequence component. A phase quantity is the sum of all three components.",
)
COUPLING_IGNORED = Mistake(
    "coupling ignored",
    "That is the answer without the mutual impedance. Each current induces a voltage in the other element.",
)
COUPLING_REVERSED = Mistake(
    "coupling reversed",
    "The mutual term has the wrong sign. It is positive when both currents are counted along their arrows.",
)
KRON_SIGN = Mistake(
    "Kron's sign",
    "Kron's correction has been added. It is subtracted: closing a loop never raises a diagonal entry.",
)
GRID_LEFT_OUT = Mistake(
    "grid left out", "That takes the supply to be perfectly stiff. The grid's impedance is in series too."
)
WRONG_SIDE = Mistake(
    "wrong side's voltage",
    "The high side's voltage has been used. Work every ohm and ampere at the voltage of the faulted bus.",
)
PERCENT = Mistake("percent not divided by 100", "A percentage has gone in as it stands. Divide it by 100.")
MOTORS_LEFT_OUT = Mistake(
    "motors left out", "The motors keep turning, and for a few cycles they feed the fault too."
)
WRONG_ZONE = Mistake(
    "wrong zone's base",
    "That uses the base of another zone. Each item takes the base of the zone where it stands.",
)
OFF_DIAGONAL_SIGN = Mistake(
    "off-diagonal sign",
    "An entry off the diagonal is minus the admittance between the two buses. Raising a neighbour's voltage "
    "lessens the current that leaves a bus.",
)
ONE_OVER_YKK = Mistake(
    "1/Ykk for Zkk",
    "$1/Y_{k,k}$ is the impedance with every other bus shorted. For $Z_{k,k}$, invert the whole matrix.",
)
DROP_FOR_VOLTAGE = Mistake(
    "drop taken for voltage",
    "$Z_{i,k}/Z_{k,k}$ is how far the voltage falls. What is left is the 1 pu before the fault, less that.",
)
WRONG_BUS = Mistake(
    "wrong bus",
    "That belongs to another bus. Check the row and column: Python counts from 0, and buses from 1.",
)
ARROW_IGNORED = Mistake(
    "arrow's sign ignored",
    "The right elements are there, but not their signs. Look at each arrow: one way counts $+1$, the other $-1$.",
)
AGAINST_LINK = Mistake(
    "loop taken against its link",
    "A loop goes the way of its link's arrow, clockwise or not. So each link has $+1$ in its own loop.",
)
TREE_WALKED_BACKWARDS = Mistake(
    "tree walked backwards",
    "The branches have the wrong signs. Go along the link, then come back through the tree from the node that "
    r"it reaches to the node that it left. That is the minus in $M_b = -B_l^T$.",
)
CROSS_TERM = Mistake(
    "−2 Zpq left out",
    "The corner is the impedance seen between the link's two ends, and that is less than $Z_{p,p} + Z_{q,q}$: "
    "the two buses share part of their path to the reference.",
)
NO_OFFSET = Mistake(
    "offset left out", "That is for the symmetrical current alone. The dc offset has not yet died away."
)
ROOT_2 = Mistake(
    "√2 dropped",
    r"A $\sqrt2$ is missing. The wave's crest, and so the full offset, is $\sqrt2$ times its rms value.",
)
WRONG_REACTANCE = Mistake(
    "wrong reactance for the time", "By 30 cycles the dampers' currents are long gone, and with them $X''$."
)
WHOLE_REACTANCE = Mistake(
    "supply not subtracted", "That is the reactance of the whole circuit. The supply already has part of it."
)
ZBUS_FOR_BRANCH = Mistake(
    "Zbus entry for the branch's z",
    "The voltage across a branch has been divided by an entry of Zbus. Ohm's law needs the branch's own impedance.",
)
SERIES_ADDED = Mistake(
    "series MVAs added",
    "MVAs add in parallel. In series their reciprocals add, and the pair passes less than the weaker one.",
)
DIVIDER = Mistake(
    "current divider reversed",
    "The source's current has been divided the wrong way round. The branch with the smaller impedance takes more.",
)
RESISTANCE_AS_REACTANCE = Mistake(
    "resistance added as reactance",
    "The fault's resistance has no $j$. It adds to the reactances at right angles.",
)
ORDER = Mistake(
    "order 1, 2, 0", "The values are right, but this course lists components in the order 0, 1, 2."
)
NOT_SEPARATED = Mistake(
    "complex reduction",
    "The supplies were put in parallel as complex impedances. The resistance network holds resistances alone.",
)
WRONG_NETWORK = Mistake(
    "multiplier from the wrong network",
    "The motors' multipliers come from the wrong column. The first cycle and the interruption each have their own.",
)
RATED_TIME = Mistake(
    "rated time for parting time",
    "The rated interrupting time has been used for $C$. The contacts part sooner, when there is more offset.",
)
S_KEPT = Mistake(
    "S not divided out", "That is the total current. A symmetrical rating already includes the factor $S$."
)
LOG_10 = Mistake("log to base 10", "The logarithm is the natural one: `np.log`, or ln on a calculator.")
MUTUAL_IGNORED = Mistake(
    "mutual resistance ignored", "Each electrode stands in the potential that is made by any other's current."
)
TIME_NOT_ROOTED = Mistake(
    "t for √t", r"The limit is on the shock's energy, $I^2 t$, so the current goes with $1/\sqrt{t}$."
)
WRONG_WEIGHT = Mistake("wrong body weight", "$k$ is 0.116 for a body of 50 kg, and 0.157 for one of 70 kg.")
NOT_DERATED = Mistake(
    "Cs left out", r"A thin layer is not as good as a deep one. The feet see $C_s \rho_s$, not $\rho_s$."
)

# These can happen to any number, so every part looks for them.
SIGN = Mistake(
    "sign reversed",
    "The size is right but the sign is reversed. Check which way you count the current or the drop.",
)
CONJUGATE = Mistake(
    "angle reversed", "The size is right, but the angle has the wrong sign. Remember that $1/j = -j$."
)
J_DROPPED = Mistake(
    "j dropped", "The figures are right, but a factor of $j$ is missing. In Python, $j0.5$ is `0.5j`."
)
DEGREES_AS_RADIANS = Mistake(
    "degrees for radians",
    "An angle in degrees went where radians are expected. `ck.polar(magnitude, degrees)` takes degrees.",
)
RADIANS_AS_DEGREES = Mistake("radians for degrees", "The angle is in radians, where degrees are expected.")
THOUSAND = Mistake("factor of 1000", "This is out by a factor of 1000. Check the unit that is asked for.")
