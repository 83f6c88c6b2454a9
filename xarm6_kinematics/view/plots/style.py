"""The look that the plots share, and the units that they are labelled in."""

from collections.abc import Iterable

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ...model.units import MM_DEG, SI, Dimension

INK, FAINT = "#30343b", "#e2e5e9"
BLUE, ORANGE, GREEN, RED = "#2666bf", "#e8791a", "#2b9348", "#cf3030"


def new_figure(title: str, width: float, height: float, compress: bool = False) -> Figure:
    """Return an empty figure of this many inches. `compress` suits axes of a fixed shape."""
    figure = plt.figure(
        figsize=(width, height),
        layout=ConstrainedLayoutEngine(h_pad=0.08, w_pad=0.06, compress=compress),
    )
    figure.suptitle(title, color=INK, fontsize=13, parse_math=False)
    return figure


def tidy(axes: Axes) -> None:
    """Give flat axes a light grid and no box."""
    axes.grid(color=FAINT, linewidth=0.7)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=8)


def unit_of(dimension: Dimension, mm_deg: bool) -> tuple[str, float]:
    """Return a unit's name, and how many of it make a metre or a radian."""
    units = MM_DEG if mm_deg else SI
    return units.of(dimension), units.from_si(1.0, dimension)


def point_text(point: Iterable[float], mm_deg: bool) -> str:
    """Write a position with its unit."""
    unit, scale = unit_of("length", mm_deg)
    return f"({', '.join(f'{round(value, 4) * scale:zg}' for value in point)}) {unit}"
