"""A Matplotlib renderer that turns one artist at a time into a self-contained piece of SVG.

Matplotlib's own SVG refers to shared definitions by id and spends six decimals on each coordinate.
Pieces without ids can be swapped in and out of a page, and a piece that recurs in many frames is
stored once.
"""

from html import escape
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


class PieceRenderer(RendererBase):
    """Draws the artists of a figure of 72 dots an inch that is `width` by `height` points."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self.width, self.height = width, height
        self._downwards = Affine2D().scale(1, -1).translate(0, height)
        self._elements: list[str] = []
        self._metrics: dict[tuple[str, int, object], tuple[float, float, float]] = {}

    def elements(self, artist: Artist) -> list[str]:
        self._elements = []
        artist.draw(self)
        return self._elements

    def write(self, element: str) -> None:
        self._elements.append(element)

    def piece(self, artist: Artist) -> str:
        return "".join(self.elements(artist))

    def document(self, pieces: str) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width:g} {self.height:g}" '
            'fill="none" stroke-linejoin="round" '
            'font-family="DejaVu Sans, Verdana, sans-serif" aria-hidden="true">'
            f"{pieces}</svg>"
        )

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        key = (s, hash(prop), ismath)
        if key not in self._metrics:
            self._metrics[key] = super().get_text_width_height_descent(s, prop, ismath)
        return self._metrics[key]

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        if gc.get_hatch():
            raise ValueError("Figures cannot be hatched. Use a paler fill instead.")
        paint = ("" if rgbFace is None else _paint("fill", rgbFace)) + _stroke(gc)
        outline = rgbFace is None
        clean = path.cleaned(
            transform + self._downwards,
            remove_nans=True,
            clip=(0, 0, self.width, self.height) if outline else None,
            simplify=outline and path.should_simplify,
            curves=True,
        )
        points, codes = np.asarray(clean.vertices)[:-1], np.asarray(clean.codes)[:-1]
        words, previous = [], None
        for code, (x, y) in zip(codes.tolist(), points.round(1).tolist(), strict=True):
            command = " " if code == previous and code != Path.MOVETO else COMMANDS.get(code)
            words.append(f"{command}{x:g} {y:g}" if command else "Z")
            previous = code
        if paint and words:
            self._add(gc, f'<path d="{"".join(words)}"{paint}/>', points[codes != Path.CLOSEPOLY])

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        plain_dots = marker_path is Path.unit_circle() and rgbFace is not None
        if not plain_dots or (gc.get_linewidth() and to_hex(rgbFace) != to_hex(gc.get_rgb())):
            super().draw_markers(gc, marker_path, marker_trans, path, trans, rgbFace)
            return
        # A dot is a line of no length with round ends, at a twentieth of the bytes of a circle.
        points = (trans + self._downwards).transform(np.asarray(path.vertices))
        points = points[np.isfinite(points).all(axis=1)]
        dots = "".join(f"M{x:g} {y:g}h0" for x, y in points.round(1).tolist())
        size = 2 * marker_trans.get_matrix()[0, 0] + gc.get_linewidth()
        look = f'{_paint("stroke", rgbFace)} stroke-width="{size:.3g}" stroke-linecap="round"'
        if dots:
            self._add(gc, f'<path d="{dots}"{look}/>', points)

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if ismath:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        place = f"{x:.1f} {self.height - y:.1f}"
        turn = f" rotate({-angle:g})" if angle else ""
        font = ' font-weight="bold"' if prop.get_weight() == "bold" else ""
        font += ' font-style="italic"' if prop.get_style() != "normal" else ""
        # The fixed length keeps the layout on a device that has to use another font.
        length = self.get_text_width_height_descent(s, prop, False)[0]
        self._elements.append(
            f'<text transform="translate({place}){turn}" '
            f'font-size="{prop.get_size_in_points():.3g}"{font}{_paint("fill", gc.get_rgb())} '
            f'textLength="{length:.1f}" lengthAdjust="spacingAndGlyphs" '
            f'xml:space="preserve">{escape(s)}</text>'
        )

    def draw_image(self, *args: Any, **options: Any) -> None:
        raise ValueError(
            "Figures cannot hold bitmaps. Use pcolormesh or contourf in place of imshow."
        )

    def _add(self, gc: GraphicsContextBase, element: str, points: Any) -> None:
        if (box := gc.get_clip_rectangle()) is not None:
            corner = np.array([box.xmin, self.height - box.ymax])
            if ((points < corner - 0.1) | (points > corner + box.size + 0.1)).any():
                x, y, w, h = (f"{value:.1f}" for value in (*corner, *box.size))
                element = (
                    f'<svg x="{x}" y="{y}" width="{w}" height="{h}" '
                    f'viewBox="{x} {y} {w} {h}">{element}</svg>'
                )
        self._elements.append(element)


def _paint(kind: str, colour: Any) -> str:
    red, green, blue = (round(255 * part) for part in colour[:3])
    opacity = colour[3] if len(colour) > 3 else 1
    if opacity == 0:
        return ""
    return f' {kind}="#{red:02x}{green:02x}{blue:02x}"' + (
        f' {kind}-opacity="{opacity:.2g}"' * int(opacity < 1)
    )


def _stroke(gc: GraphicsContextBase) -> str:
    paint = _paint("stroke", gc.get_rgb())
    if not paint or gc.get_linewidth() == 0:
        return ""
    dashes = gc.get_dashes()[1]
    pattern = (
        ""
        if dashes is None
        else f' stroke-dasharray="{" ".join(f"{d:.2g}" for d in np.ravel(dashes))}"'
    )
    return f'{paint} stroke-width="{gc.get_linewidth():.2g}"{pattern}'
