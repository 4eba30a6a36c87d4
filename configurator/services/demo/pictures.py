"""Pictures of the demo's products: each article's drawing, in the colour of its product line.

A drawing in drawings.toml is a list of shapes, the hindmost first. Each is a colour, a kind and its numbers.
"""

import io
import secrets
import tomllib
from functools import cache
from pathlib import Path

from PIL import Image, ImageColor, ImageDraw

from configurator.models import Catalog, ProductPicture
from configurator.services.demo.assortment import RANGES

_SIDE = 640  # pixels, halved to smooth the edges
_LINE_COLOURS = ("#d9683f", "#2f7f8f", "#c9962b", "#6b5aa6", "#3f8a5b", "#c4506b", "#3f69b3")
_COLOURS = {
    "ink": "#2c3238", "white": "#fffdf8", "steel": "#9aa5ad", "wood": "#b9844f", "yellow": "#f5c542",
    "green": "#4f9548", "red": "#d5402f",
}  # fmt: skip


def add_to(catalog: Catalog) -> None:
    lines = [line for its_lines, _ in RANGES.values() for line in its_lines]
    colours = {line: _LINE_COLOURS[number % len(_LINE_COLOURS)] for number, line in enumerate(lines)}
    ProductPicture.objects.bulk_create(
        ProductPicture(product=each, key=secrets.token_hex(16), data=_jpeg(each.family.lower(), colours[each.brand]))
        for each in catalog.products.all()
    )


@cache
def _jpeg(article: str, main: str) -> bytes:
    colours = _COLOURS | {"main": main, "dark": _mixed(main, "black", 0.28), "light": _mixed(main, "white", 0.45)}
    picture, encoded = Image.new("RGB", (_SIDE, _SIDE), _mixed(main, "white", 0.76)), io.BytesIO()
    pen = ImageDraw.Draw(picture)
    _draw(pen, _mixed(main, "white", 0.68), "dot", [50, 50, 43])
    for shape in _drawings()[article].split(";"):
        colour, kind, *numbers = shape.split()
        _draw(pen, colours[colour], kind, [float(number) for number in numbers])
    picture.reduce(2).save(encoded, "JPEG", quality=88)
    return encoded.getvalue()


def _draw(pen: ImageDraw.ImageDraw, colour: str, kind: str, numbers: list[float]) -> None:
    """Angles are degrees, clockwise from three o'clock. All other numbers are lengths."""
    lengths = [round(number * _SIDE / 100) for number in numbers]
    match kind, lengths:
        case "box", [*corners, radius]:
            pen.rounded_rectangle(corners, radius, colour)
        case "oval", corners:
            pen.ellipse(corners, colour)
        case "dot", [x, y, radius]:
            pen.circle((x, y), radius, colour)
        case "ring", [x, y, radius, width]:
            pen.circle((x, y), radius, outline=colour, width=width)
        case "poly", points:
            pen.polygon(points, colour)
        case "pie", [*corners, _, _]:
            pen.pieslice(corners, numbers[4], numbers[5], colour)
        case "arc", [*corners, _, _, width]:
            pen.arc(corners, numbers[4], numbers[5], colour, width)
        case "line", [width, *points]:
            pen.line(points, colour, width)
            for point in zip(points[::2], points[1::2], strict=True):
                pen.circle(point, width / 2 - 0.5, colour)
        case _:
            raise ValueError(f"Cannot draw a {kind} from {numbers}.")


def _mixed(colour: str, other: str, share: float) -> str:
    channels = zip(ImageColor.getrgb(colour), ImageColor.getrgb(other), strict=True)
    return "#" + "".join(f"{round(own + (its - own) * share):02x}" for own, its in channels)


@cache
def _drawings() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_name("drawings.toml").read_text())
