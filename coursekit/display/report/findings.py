"""The calculations behind a report or the `study` command, each made once, with what they leave unknown."""

import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import pandas as pd

from coursekit.errors import CaseError, CaseWarning, suggest
from coursekit.network.network import Network, require_network
from coursekit.studies.ansi.devices import checks
from coursekit.studies.ansi.study import AnsiStudy, ansi_study
from coursekit.studies.iec.study import iec_study
from coursekit.studies.sweep import sweep

_STUDIES: dict[str, Callable[..., Any]] = {"ansi": ansi_study, "iec": iec_study}


class Findings:
    """`notes` gathers the warnings of whatever has been asked for so far."""

    def __init__(self, net: Network, standard: str | None, options: dict[str, Any]) -> None:
        require_network(net)
        self.net, self.standard = net, None if standard is None else str(standard).lower()
        self.notes: list[str] = []
        if self.standard not in (None, *_STUDIES):
            raise CaseError(f"There is no standard {standard!r}. Use 'ansi' or 'iec', or leave it out.")
        parameters = inspect.signature(_STUDIES[self.standard]).parameters if self.standard else {}
        defaults = {key: p.default for key, p in parameters.items() if p.kind is p.KEYWORD_ONLY}
        if wrong := [key for key in options if key not in defaults]:
            advice = suggest(wrong[0], defaults) if defaults else "If it is a standard's, name the standard."
            raise CaseError(f"There is no option {wrong[0]!r}. {advice}")
        self.options = defaults | options

    @property
    def method(self) -> str:
        """What `table` holds."""
        o = self.options
        if self.standard == "ansi":
            return f"ANSI/IEEE duties, for {o['cycles']}-cycle breakers rated in {o['basis']} current"
        if self.standard == "iec":
            return (
                f"IEC 60909 {o['case']}imum currents, at {o['hz']:g} Hz, "
                f"with Ib at {float(o['t_min']):g} s and Ith over {float(o['t_k']):g} s"
            )
        return "bolted faults, largest phase current"

    @cached_property
    def bolted(self) -> pd.DataFrame:
        with self._noting():
            return sweep(self.net)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The chosen standard's currents by bus, or without one the bolted faults'."""
        if self.standard != "iec":
            return self._duties if self.standard else self.bolted
        with self._noting():
            return iec_study(self.net, **self.options).currents

    @cached_property
    def ansi(self) -> AnsiStudy:
        return ansi_study(self.net, **self._ansi_options)

    @cached_property
    def arcing(self) -> pd.DataFrame:
        with self._noting():
            return self.ansi.arcing

    @cached_property
    def verdicts(self) -> tuple[pd.DataFrame, list[str]]:
        """The devices that can be checked, and why the others cannot. Lacking data never stops the rest."""
        if not self.net.devices:
            return pd.DataFrame(), []
        try:
            _ = self._duties
        except CaseError as error:
            return pd.DataFrame(), [f"The verdicts need the ANSI/IEEE duties, which cannot be found. {error}"]
        reasons = {}
        for device in self.net.devices:
            try:
                list(checks(self.ansi, device))
            except CaseError as error:
                reasons[device] = str(error)
        if not reasons:
            return self.ansi.devices, []
        rest = self.net._with(part for part in self.net.parts if part not in reasons)
        return ansi_study(rest, **self._ansi_options).devices, list(reasons.values())

    @property
    def _ansi_options(self) -> dict[str, Any]:
        return self.options if self.standard == "ansi" else {}

    @cached_property
    def _duties(self) -> pd.DataFrame:
        with self._noting():
            return self.ansi.duties

    @contextmanager
    def _noting(self) -> Iterator[None]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", CaseWarning)
            yield
        for warning in caught:
            if not issubclass(warning.category, CaseWarning):
                warnings.warn(warning.message, stacklevel=1)
            elif not any(str(warning.message) in note for note in self.notes):
                # The ANSI note on ground faults is the sweep's, with a sentence more.
                kept = [note for note in self.notes if note not in str(warning.message)]
                self.notes = [*kept, str(warning.message)]
