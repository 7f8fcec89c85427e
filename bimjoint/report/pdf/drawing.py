"""A figure as SVG. Callers give mm with y up; text and lines keep their size in points whatever the scale."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import shapely

from bimjoint.report.pdf.blocks import Block
from bimjoint.typeset import DRAWING_FONTS

Point = Sequence[float]
Span = tuple[float, float]

FULL_WIDTH, HALF_WIDTH = 480.0, 236.0
TEXT_PT = 6.5
TONES = {"fail": "#c23a00", "not_checked": "#8a6100", "no_load": "#5b6772", "pass": "#0b5c99"}
_STYLE = f"""
path {{ fill: none; stroke: #222; stroke-width: .5; stroke-linejoin: round; fill-rule: evenodd }}
text {{ font-family: {DRAWING_FONTS}; font-size: {TEXT_PT}px }}
.host {{ fill: #dcc08f; stroke: #4a3a20; stroke-width: .7 }}
.supported {{ fill: #f7e9c8; stroke: #4a3a20; stroke-width: .7 }}
.beyond {{ fill: #f6f4f0; stroke: #999; stroke-width: .4 }} .plate {{ fill: #8794a1; fill-opacity: .45 }}
.timber {{ fill: #f0dfbb; stroke: #6d5a3a; stroke-width: .3 }} .post {{ fill: #6d5a3a; stroke: none }}
.broken {{ stroke: #fff; stroke-width: 1.4; stroke-dasharray: 2 2 }} .leader {{ stroke: #888; stroke-width: .2 }}
.faint {{ stroke: #bbb; stroke-width: .3 }} .dimension {{ stroke: #444; stroke-width: .3 }}
.steel {{ stroke: #37424c }} .offered {{ stroke: #1673c4 }} .solid {{ fill: #222; stroke-width: .6 }}
.floor {{ fill: #cfe3f3; fill-opacity: .6; stroke: #8fb4d2; stroke-width: .25 }}
.roof {{ fill: #d5ead0; fill-opacity: .6; stroke: #94bb8c; stroke-width: .25 }}
.open {{ stroke-dasharray: 2 1.2 }} .bar {{ stroke: #6d5a3a; stroke-width: 2.2 }} .cut {{ fill: #ddd; stroke: none }}
.envelope {{ fill: #0b5c99; fill-opacity: .16; stroke: #0b5c99; stroke-width: .6 }}
"""


class Drawing:
    def __init__(self, across: Span, upward: Span, width: float, most_height: float, margin: float) -> None:
        """The window is fitted into the figure, with a margin all round."""
        sizes = max(across[1] - across[0], 1e-6), max(upward[1] - upward[0], 1e-6)
        self.scale = min((width - 2 * margin) / sizes[0], (most_height - 2 * margin) / sizes[1])
        self.width, self.height = width, self.scale * sizes[1] + 2 * margin
        self._shift = (width - self.scale * sum(across)) / 2, (self.height + self.scale * sum(upward)) / 2
        self._parts: list[str] = []
        self._taken: set[tuple[int, int]] = set()
        self._said: set[tuple[int, int, str]] = set()

    def at(self, point: Point) -> tuple[float, float]:
        """On the paper, in points with y down."""
        return self._shift[0] + self.scale * point[0], self._shift[1] - self.scale * point[1]

    def path(self, kind: str, paper_lines: Iterable[Iterable[Point]], closed: bool = False, style: str = "") -> None:
        d = "".join("M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in line) + "Z" * closed for line in paper_lines)
        if d:
            self._parts.append(f'<path class="{kind}" style="{style}" d="{d}"/>')

    def line(self, kind: str, *points: Point, style: str = "") -> None:
        self.path(kind, [map(self.at, points)], style=style)

    def polygon(self, kind: str, points: Iterable[Point]) -> None:
        self.path(kind, [map(self.at, points)], closed=True)

    def shape(self, kind: str, shape: shapely.Geometry) -> None:
        self.path(
            kind, (map(self.at, ring.coords) for ring in shapely.get_rings(shapely.get_parts(shape))), closed=True
        )

    def label(self, paper: Point, text: str, anchor: str = "middle", turn: float = 0, colour: str = "#111") -> None:
        """Centred in height on its point."""
        place = f"translate({paper[0]:.2f} {paper[1]:.2f}) rotate({turn:.1f})"
        attributes = f'transform="{place}" y="{0.37 * TEXT_PT:.2f}" text-anchor="{anchor}" fill="{colour}"'
        self._parts.append(f"<text {attributes}>{escape(text)}</text>")

    def claim(self, paper: Point, width: float, height: float = TEXT_PT) -> bool:
        """Take the room around a point, if it is all free."""
        x, y = paper[0] / 2, paper[1] / 2
        columns, rows = (
            range(round(at - size / 4), round(at + size / 4) + 1) for at, size in ((x, width), (y, height))
        )
        cells = {(column, row) for column in columns for row in rows}
        if free := self._taken.isdisjoint(cells):
            self._taken |= cells
        return free

    def label_near(self, paper: Point, text: str, colour: str, clear: float, apart: float) -> None:
        """At the first free corner of the point. Where there is none, or the same text is near, it is left out."""
        if (key := (round(paper[0] / apart), round(paper[1] / apart), text)) in self._said:
            return
        self._said.add(key)
        width = text_width(text)
        for right, down in ((1, -1), (1, 1), (-1, -1), (-1, 1)):
            x, y = paper[0] + right * (width / 2 + clear - 1), paper[1] + down * (clear + 1.5)
            if width / 2 <= x <= self.width - width / 2 and self.claim((x, y), width, TEXT_PT - 1.5):
                corners = [(x + a * width / 2, y + b * 3) for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
                self.path("", [corners], closed=True, style="fill:#fff;fill-opacity:.85;stroke:none")
                if width > 30:  # it may reach as far as the next point
                    under = [paper, (x - right * width / 2, y - down * 3.6), (x + right * width / 2, y - down * 3.6)]
                    self.path("", [under], style=f"stroke:{colour};stroke-width:.3")
                self.label((x, y), text, colour=colour)
                return

    def arrow(self, tail: Point, tip: Point, kind: str = "", size: float = 4.0) -> None:
        """Between points of the paper."""
        length = math.dist(tail, tip)
        x, y = (size * (a - b) / length for a, b in zip(tail, tip, strict=True))
        head = [tip, (tip[0] + x + y / 3, tip[1] + y - x / 3), (tip[0] + x - y / 3, tip[1] + y + x / 3)]
        self.path(kind, [[tail, tip]])
        self.path("solid", [head], closed=True)

    def dimension(self, start: Point, stop: Point, offset: float, text: str) -> None:
        """Drawn `offset` points to the left of the way from one to the other. A crowded text moves outwards."""
        (ax, ay), (bx, by) = self.at(start), self.at(stop)
        if (length := math.hypot(bx - ax, by - ay)) < 0.2:
            return
        side, gap = math.copysign(1 / length, offset), abs(offset)
        out_x, out_y = (by - ay) * side, (ax - bx) * side

        def lifted(x: float, y: float, by: float) -> tuple[float, float]:
            return x + out_x * by, y + out_y * by

        lines = [[lifted(ax, ay, gap), lifted(bx, by, gap)]]
        for end in ((ax, ay), (bx, by)):
            x, y = lifted(*end, gap)
            lines += [[lifted(*end, 2), lifted(*end, gap + 2)], [(x - 1.6, y + 1.6), (x + 1.6, y - 1.6)]]
        self.path("dimension", lines)
        turn = (math.degrees(math.atan2(by - ay, bx - ax)) + 270.01) % 180 - 90.01
        room = (text_width(text), TEXT_PT - 2)[:: 1 if abs(turn) < 45 else -1]
        places = [lifted((ax + bx) / 2, (ay + by) / 2, gap + 5 + 8 * step) for step in range(3)]
        within = (p for p in places if 3 < p[0] < self.width - 3 and 3 < p[1] < self.height - 3)
        if place := next((place for place in within if self.claim(place, *room)), None):
            self.label(place, text, turn=turn)

    def fastener(self, kind: str, head: Point, tip: Point, diameter_mm: float) -> None:
        """A dot, if it is seen from its end."""
        if math.dist(head, tip) < diameter_mm:
            tip = head[0] + 0.02 / self.scale, head[1]
        self.line(kind, head, tip, style=f"stroke-width:{max(1.2, diameter_mm * self.scale):.2f};stroke-linecap:round")

    def figure(self, caption: str) -> Block:
        box = f'viewBox="0 0 {self.width:.1f} {self.height:.1f}"'
        svg = f'<svg xmlns="http://www.w3.org/2000/svg" {box}><style>{_STYLE}</style>{"".join(self._parts)}</svg>'
        return {"svg": svg, "width": self.width, "caption": caption}


def paper(width: float, height: float) -> Drawing:
    """For a figure that is laid out in points of the paper alone."""
    return Drawing((0, width), (-height, 0), width, height, 0)


def text_width(text: str) -> float:
    return TEXT_PT * sum(0.3 if letter in " .,:/-'" else 0.58 for letter in text)


def round_values(low: float, high: float, most: int) -> list[float]:
    """For the ticks of an axis."""
    decade = 10 ** math.floor(math.log10(max(high - low, 1e-9) / most))
    step = decade * next(factor for factor in (1, 2, 5, 10) if (high - low) / (decade * factor) <= most)
    return [round(step * count, 9) + 0.0 for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
