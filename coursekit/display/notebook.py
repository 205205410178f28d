"""The hook through which objects show themselves in a notebook."""

import base64
import contextlib
from typing import Any

from coursekit.basics.waveforms import MachineFault
from coursekit.display.draw import draw
from coursekit.display.markup import page, to_html
from coursekit.display.plain import to_plain
from coursekit.display.svg import Picture
from coursekit.errors import CaseError
from coursekit.grounding.field import Field
from coursekit.grounding.site import Site
from coursekit.grounding.wenner import SoilFit
from coursekit.network.network import Network

plain_text = to_plain


def mimebundle(thing: Any) -> dict[str, str]:
    shown = thing
    if isinstance(thing, Network | MachineFault | Site | SoilFit | Field):
        with contextlib.suppress(CaseError):  # too large to draw, or in symbols, which its HTML will say
            thing = draw(thing)
    if not isinstance(thing, Picture):
        return {"text/html": page(to_html(thing))}
    if thing.mime == "image/png":  # kept out of HTML, which a course build compares byte by byte
        plot = {thing.mime: base64.b64encode(thing.data).decode()}
        # A PNG output has no alt text, so the plain text describes it, as a Picture's own repr does.
        return plot if shown is thing else plot | {"text/plain": f"{shown!r}\n{thing!r}"}
    return {"text/html": thing._html(), thing.mime: thing.data.decode()}
