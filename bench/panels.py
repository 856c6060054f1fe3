"""Draws ratios against powers of ten as an SVG, with a small panel for each family."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from math import log10

ACROSS = 4
WIDTH, HEIGHT = 190, 160
LEFT, TOP = 50, 65
GAP_ACROSS, GAP_DOWN = 25, 65

FONT = 'font-family="sans-serif" font-size="12"'

# The exponents of the least and the largest ratio on the axis.
LOW, HIGH = -1, 3

# Blue and orange stay apart for readers who confuse red and green.
COLOURS = ["#0072b2", "#d55e00"]


@dataclass(frozen=True)
class Panel:
    title: str
    exponents: range
    lines: Mapping[str, Sequence[tuple[int, float]]]


def text(x: float, y: float, content: str, anchor: str = "middle", colour: str = "#222") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{escape(content)}</text>'


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


def draw_panel(panel: Panel, has_labels: bool) -> list[str]:
    first, last = panel.exponents[0], panel.exponents[-1]

    def x(exponent: int) -> float:
        return WIDTH * (exponent - first) / (last - first)

    def y(ratio: float) -> float:
        return HEIGHT * (HIGH - log10(ratio)) / (HIGH - LOW)

    parts = [text(WIDTH / 2, -12, panel.title)]
    for ratio in (10.0**exponent for exponent in range(LOW, HIGH + 1)):
        parts.append(f'<path d="M0 {y(ratio):.0f}h{WIDTH}" stroke="{"#555" if ratio == 1 else "#ddd"}"/>')
        if has_labels:
            parts.append(text(-6, y(ratio) + 4, f"{ratio:g}", "end"))
    step = len(panel.exponents) // 6 + 1
    parts += [text(x(exponent), HEIGHT + 16, power_of_ten(exponent)) for exponent in panel.exponents[::step]]
    for points, colour in zip(panel.lines.values(), COLOURS, strict=False):
        path = " ".join(f"{x(exponent):.0f},{y(ratio):.0f}" for exponent, ratio in points)
        parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
    return parts


def draw(panels: Sequence[Panel]) -> str:
    width = LEFT + ACROSS * (WIDTH + GAP_ACROSS)
    height = TOP + -(-len(panels) // ACROSS) * (HEIGHT + GAP_DOWN) - GAP_DOWN // 2
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {FONT}>',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        text(LEFT, 22, "Times as fast as PARI, by the size that the family's table runs over", "start"),
    ]
    for index, (name, colour) in enumerate(zip(panels[0].lines, COLOURS, strict=False)):
        parts.append(text(width - 200 + 70 * index, 22, f"━ {name}", "start", colour))
    for index, panel in enumerate(panels):
        row, column = divmod(index, ACROSS)
        corner = f"{LEFT + column * (WIDTH + GAP_ACROSS)} {TOP + row * (HEIGHT + GAP_DOWN)}"
        parts += [f'<g transform="translate({corner})">', *draw_panel(panel, column == 0), "</g>"]
    return "\n".join([*parts, "</svg>", ""])
