"""Boxes and arrows: state diagrams, flowcharts and free sketches."""

import textwrap
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, Patch
from matplotlib.path import Path

from cadencia.publish._plots.marks import beside

Point = tuple[float, float]
Arrow = tuple[Any, Any]

_ARROW: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 11, "color": "0.25", "lw": 1}
# The fills that share a diagram differ in lightness too, so that they survive a grey print.
FILLS = {
    "plain": "white",
    "up": "#d6eaf7",
    "work": "#8fd0b6",
    "check": "#fffbd6",
    "wait": "#a6a6a6",
    "hidden": "#dfa8c8",
    "planned": "#f5cf88",
    "down": "#e2783c",
}


@dataclass(frozen=True)
class Route:
    """How one arrow runs.

    `bend` bows it to its left (or right, if negative), as a share of its length. Its label stands
    the share `at` of the way along, on its `side`, "left" or "right". With `end`, the arrow stops
    at a dashed copy of its target drawn there, which saves a long way back across the picture.
    """

    bend: float = 0.0
    at: float = 0.5
    side: str = "left"
    end: Point | None = None


def sketch(
    positions: Mapping[Any, Point],
    arrows: Mapping[Arrow, str],
    *,
    names: Mapping[Any, str] | None = None,
    roles: Mapping[Any, str] | None = None,
    routes: Mapping[Arrow, Route] | None = None,
    legend: Mapping[str, str] | None = None,
    margin: Point = (0.7, 0.5),
) -> Figure:
    """Boxes at `positions`, in inches, joined by labelled `arrows`.

    A box shows its key, or its entry in `names`. `roles` colours it: "up", "work", "check", "wait",
    "hidden", "planned" or "down". `legend` says what each role means.
    """
    names, roles, routes = names or {}, roles or {}, routes or {}
    points = np.array([*positions.values(), *(r.end for r in routes.values() if r.end)], float)
    figure, ax = _canvas(points.min(axis=0) - margin, points.max(axis=0) + margin)

    def box(key: Any, point: Point, linestyle: str = "-") -> Patch | None:
        fill = FILLS[roles.get(key, "plain")]
        frame = {"boxstyle": "round,pad=0.5", "fc": fill, "ec": "0.25", "ls": linestyle}
        name = names.get(key, str(key))
        return ax.text(*point, name, ha="center", va="center", size=9, bbox=frame).get_bbox_patch()

    boxes = {key: box(key, point) for key, point in positions.items()}
    copies = {(arrow[1], route.end) for arrow, route in routes.items() if route.end}
    copy_boxes = {(key, end): box(key, end, "--") for key, end in sorted(copies, key=repr)}
    for (source, target), text in arrows.items():
        route = routes.get((source, target), Route(bend=0.2 * ((target, source) in arrows)))
        end_box = copy_boxes[target, route.end] if route.end else boxes[target]
        end = route.end or positions[target]
        _draw_arrow(ax, (positions[source], end), (boxes[source], end_box), text, route)
    if legend:
        keys = [Patch(fc=FILLS[role], ec="0.25", label=text) for role, text in legend.items()]
        columns = 4 if len(keys) <= 4 else 2
        ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns)
    return figure


def _canvas(low: Any, high: Any) -> tuple[Figure, Axes]:
    """A blank figure between two corners, whose coordinates are inches."""
    figure = plt.figure(figsize=tuple(np.subtract(high, low)), layout="none")
    ax = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    ax.set_axis_off()
    return figure, ax


def _draw_arrow(
    ax: Axes, ends: tuple[Point, Point], boxes: Sequence[Patch | None], text: str, route: Route
) -> None:
    curve = f"arc3,rad={-route.bend}"
    # Drawn after the boxes, whose outlines are only known once their text has been drawn.
    arrow = FancyArrowPatch(
        *ends, patchA=boxes[0], patchB=boxes[1], connectionstyle=curve, zorder=4, **_ARROW
    )
    ax.add_patch(arrow).set_clip_on(False)
    start, end, t = complex(*ends[0]), complex(*ends[1]), route.at
    control = (start + end) / 2 + 1j * route.bend * (end - start)
    point = (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
    heading = (1 - t) * (control - start) + t * (end - control)
    away = {"left": 4j, "right": -4j}[route.side] * heading / abs(heading)
    beside(ax, point.real, point.imag, text, (round(away.real), round(away.imag)), fontsize=10)


def state_diagram(
    chain: Any, positions: Mapping[Any, Point], symbols: Mapping[Arrow, str], **options: Any
) -> Figure:
    """Draw a `Chain`, with `symbols` on its transitions; the options are those of `sketch`.

    The positions and symbols must cover the chain exactly, so the picture cannot drift from it.
    """
    for what, drawn, real in (
        ("states", positions, chain.states),
        ("transitions", symbols, chain.rates),
    ):
        missing, extra = [x for x in real if x not in drawn], [x for x in drawn if x not in real]
        if missing or extra:
            raise ValueError(f"the diagram lacks the chain's {what} {missing} and adds {extra}")
    return sketch(positions, symbols, **options)


def flowchart(
    steps: Sequence[str], *, columns: int = 3, loops: Mapping[tuple[int, int], str] | None = None
) -> Figure:
    """Numbered steps that snake down the page. `loops` adds labelled arrows between steps."""
    names = {n: textwrap.fill(f"{n}. {step}", 23) for n, step in enumerate(steps, start=1)}
    height = 0.16 * max(name.count("\n") + 2 for name in names.values())
    positions = {}
    for number in names:
        row, column = divmod(number - 1, columns)
        positions[number] = (
            2.35 * (columns - 1 - column if row % 2 else column),
            -(height + 0.45) * row,
        )
    arrows = {(n, n + 1): "" for n in range(1, len(steps))}
    routes = dict.fromkeys(arrows, Route())
    for source, target in loops or {}:
        (x0, y0), (x1, y1) = positions[source], positions[target]
        routes[source, target] = Route(bend=-0.5 if y0 == y1 else 0.0, side="right")
        if y0 == y1 and x0 < x1:
            routes[source, target] = Route(bend=0.5)
    return sketch(
        positions,
        {**arrows, **(loops or {})},
        names=names,
        roles={1: "up", len(steps): "work"},
        routes=routes,
        margin=(1.05, height / 2 + 0.1),
    )


def procedure(
    steps: Sequence[tuple[str, str, str]],
    *,
    loops: Mapping[tuple[int, int], str] | None = None,
    shaded: Collection[int] = (),
) -> Figure:
    """A flowchart as wide as a page, with one numbered box under another.

    A step is what to do, a formula or detail to go under it, and its source, such as "eq. 4.22".
    The last two may be empty. No text is wrapped, and a box holds about 75 letters across.
    `loops` adds labelled arrows from one step to another, and `shaded` picks steps out.
    """
    loops = loops or {}
    if not steps:
        raise ValueError("a procedure needs at least one step")
    for number in (*shaded, *(end for loop in loops for end in loop)):
        if number not in range(1, len(steps) + 1):
            raise ValueError(f"there is no step {number}: the steps run from 1 to {len(steps)}")
    width, gap = 5.8, 0.17
    heights = np.array([0.55 if detail or source else 0.3 for _, detail, source in steps])
    bottoms = gap - np.cumsum(heights + gap)
    figure, ax = _canvas((-0.02, bottoms[-1] - 0.02), (width + 0.02 + 0.45 * len(loops), 0.02))

    def arrow(*corners: Point) -> None:
        ax.add_patch(FancyArrowPatch(path=Path(corners), **_ARROW))

    for k, (action, detail, source) in enumerate(steps):
        bottom, top = bottoms[k], bottoms[k] + heights[k]
        fill = FILLS["up" if k + 1 in shaded else "plain"]
        frame: dict[str, Any] = {"boxstyle": "round,pad=0,rounding_size=0.05", "ec": "0.25"}
        ax.add_patch(FancyBboxPatch((0, bottom), width, heights[k], fc=fill, **frame))
        ax.text(0.28, top - 0.195, str(k + 1), ha="right", size=9, weight="bold")
        ax.text(0.4, top - 0.195, action, size=9)
        ax.text(0.4, top - 0.445, detail, size=9, color="0.2")
        ax.text(width - 0.1, top - 0.445, source, ha="right", size=8, color="0.3", style="italic")
        if k:
            arrow((width / 2, top + gap), (width / 2, top))
    for k, (loop, text) in enumerate(loops.items()):
        start, end = (bottoms + heights / 2)[np.subtract(loop, 1)]
        x = width + 0.25 + 0.45 * k
        arrow((width, start), (x, start), (x, end), (width, end))
        ax.text(x + 0.05, (start + end) / 2, text, rotation=90, va="center", size=9)
    return figure
