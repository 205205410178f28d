"""The formulas and the field solution side by side, and the verdict of the two."""

from dataclasses import dataclass
from functools import cached_property

from coursekit.grounding.field import Field, solve_field
from coursekit.grounding.formulas import GridFormulas, ieee80
from coursekit.grounding.site import Site
from coursekit.steps import Derivation, Explained, Step, Table, Text


@dataclass(frozen=True, repr=False)
class Assessment(Explained):
    """A site is `safe` only if both `ieee80` and `field` say so."""

    site: Site
    ieee80: GridFormulas
    field: Field

    @property
    def safe(self) -> bool:
        return self.ieee80.safe and self._field_is_safe

    @property
    def verdict(self) -> str:
        if self.ieee80.safe == self._field_is_safe:
            return f"{'Safe' if self.safe else 'Not safe'}, by both the formulas and the field solution."
        passes, fails = (
            ("formulas pass", "field solution does")
            if self.ieee80.safe
            else ("field solution passes", "formulas do")
        )
        return f"Not safe. The {passes} it and the {fails} not, so the safer answer stands."

    @property
    def cautions(self) -> tuple[str, ...]:
        thin = f"The conductor is too thin: it needs {self.ieee80.conductor.stock}."
        return (*[thin] * self._is_thin, *self.ieee80.cautions)

    @cached_property
    def steps(self) -> Derivation:
        formulas, field = self.ieee80, self.field
        rows = (
            ("Resistance, Ω", formulas.rg_ohm, field.rg_ohm, None),
            ("Potential rise, V", round(formulas.gpr_v), round(field.gpr_v), None),
            ("Touch, V", round(formulas.mesh_v), round(field.touch_v), round(formulas.touch_limit_v)),
            ("Step, V", round(formulas.step_v), round(field.step_v), round(formulas.step_limit_v)),
        )
        work = (Table(("", "Formulas", "Field", "Limit"), rows), *map(Text, self.cautions))
        why = Text(f"**{self.verdict}** It has @m m of conductor.", {"m": round(self.site.length_m)})
        return Derivation("Verdict", (Step("verdict", self.site.name, why, work, result=self.safe),))

    @property
    def _is_thin(self) -> bool:
        return not self.site.grid.carries(self.ieee80.conductor.value)

    @property
    def _field_is_safe(self) -> bool:
        within = (
            self.field.touch_v <= self.ieee80.touch_limit_v and self.field.step_v <= self.ieee80.step_limit_v
        )
        return within and not self._is_thin

    def __repr__(self) -> str:
        return f"<{self.site.name}: {self.verdict}>"


def assess(site: Site, *, edition: int = 2000) -> Assessment:
    """Check a site by IEEE 80's formulas and by the field solver."""
    return Assessment(site, ieee80(site, edition=edition), solve_field(site))
