"""One shopper's store as a binary glTF file, for a studio to build on."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont, ImageOps

from configurator.services.reports.plans import OpenPlan
from configurator.services.setup import pictures
from configurator.services.store3d import displays
from configurator.services.store3d.displays import Display, View
from configurator.services.store3d.floor import COLOURS, Box, Floor, Level, floor_of

MEDIA_TYPE = "model/gltf-binary"

_COLOURS = COLOURS | {"floor": "#b98d5f", "wall": "#efe7d9", "pack": "#f6f1e7"}
_PACK_DEPTH, _PACK_FRONT = 0.16, -0.07
_SIDE, _LABEL = 384, 40  # pixels: a product's texture is its picture above its label
_Rectangle = tuple[float, float, float, float]  # left, bottom, right, top


def scene_of(opened: OpenPlan, shopper: str) -> bytes:
    """Bays hold slots, and each slot its primary view. Slots and products have their codes in `extras`."""
    shown, floor, scene = displays.in_plan(opened, shopper), floor_of(opened.tables.slots), _Scene()
    scene.node("store", None, extras={"run": opened.run.pk, "shopper": shopper})
    scene.node("entrance", "store", (floor.entrance[0], 0, floor.entrance[1]), floor.entrance[2])
    scene.boxes("room", "store", "room", _room(floor))
    signs = {place.bay: display.sign for place, display in zip(floor.places, shown, strict=True) if display.sign}
    for number, bay in enumerate(floor.bays):
        name, fixture = f"bay {number + 1}", floor.fixtures[bay.fixture]
        scene.node(name, "store", (bay.x, 0, bay.z), bay.angle, extras={"aisle": bay.aisle})
        scene.boxes(name, name, f"fixture {bay.fixture}", fixture.boxes)
        if sign := signs.get(number):
            board = (-0.56, fixture.sign_y - 0.105, 0.56, fixture.sign_y + 0.105)
            scene.picture(f"{name} sign", name, _sign(sign), [(board, -0.018, (0, 0, 1, 1))], {"sign": sign})
    for step, (place, display) in enumerate(zip(floor.places, shown, strict=True), 1):
        level = floor.fixtures[floor.bays[place.bay].fixture].levels[place.level]
        name, extras = f"slot {display.slot}", {"slot": display.slot, "product": display.views[0].code, "step": step}
        scene.node(name, f"bay {place.bay + 1}", (0, level.y, 0), extras=extras)
        _add_product(scene, name, display, level, floor.shelf_width / 2, opened.run.store.currency)
    return scene.export()


def _add_product(scene: "_Scene", slot: str, display: Display, level: Level, reach: float, currency: str) -> None:
    view, size, split = display.views[0], level.pack_size, _LABEL / (_SIDE + _LABEL)
    packs = (Box("pack", (x, size / 2, _PACK_FRONT - _PACK_DEPTH / 2), (size, size, _PACK_DEPTH)) for x in level.packs)
    scene.boxes(f"packs at {display.slot}", slot, f"packs of {size}", packs)
    faces = [((x - size / 2, 0.0, x + size / 2, size), _PACK_FRONT + 0.002, (0, split, 1, 1)) for x in level.packs]
    reach = min(reach, level.label_height * _SIDE / _LABEL / 2)
    label = ((-reach, -level.label_height, reach, 0.0), -0.008, (0, 0, 1, split))
    extras = {"slot": display.slot, "product": view.code, "group_views": [each.code for each in display.views[1:]]}
    extras |= {name: getattr(view, name) for name in ("name", "price", "sale_price", "image", "url")}
    scene.picture(f"product {view.code}", slot, _card(view, currency), [*faces, label], extras)


def _room(floor: Floor) -> list[Box]:
    left, far, right, near = floor.walls
    x, z, width, length, height = (left + right) / 2, (far + near) / 2, right - left, near - far, floor.height
    return [
        Box("floor", (x, -0.05, z), (width, 0.1, length)),
        *(Box("wall", (side, height / 2, z), (0.1, height, length)) for side in (left, right)),
        *(Box("wall", (x, height / 2, end), (width, height, 0.1)) for end in (far, near)),
    ]


def _card(view: View, currency: str) -> Image.Image:
    """An upload, or else the name. The server fetches no image that a user named."""
    card = Image.new("RGB", (_SIDE, _SIDE + _LABEL), _COLOURS["pack"])
    draw, ink = ImageDraw.Draw(card), _COLOURS["paint"]
    name = " ".join(view.name.split())
    if upload := view.picture and pictures.jpeg(view.picture):
        card.paste(ImageOps.pad(Image.open(io.BytesIO(upload)), (_SIDE, _SIDE), color="white"))
    else:
        draw.rectangle((16, 16, _SIDE - 17, _SIDE - 17), outline=ink, width=3)
        lines = textwrap.fill(name, 13, max_lines=5, placeholder="...")
        draw.multiline_text((_SIDE / 2, _SIDE / 2), lines, ink, _font(38), "mm", spacing=10, align="center")
    amount = view.price if view.sale_price is None else view.sale_price
    middle = _SIDE + _LABEL / 2
    draw.text((8, middle), name if len(name) < 29 else f"{name[:26]}...", "black", _font(16), "lm")
    draw.text((_SIDE - 8, middle), "" if amount is None else f"{currency}{amount:,.2f}", "black", _font(20), "rm")
    return card


def _sign(text: str) -> Image.Image:
    sign, text = Image.new("RGB", (512, 96), _COLOURS["paint"]), " ".join(text.split())[:60]
    ImageDraw.Draw(sign).text((256, 48), text, _COLOURS["pack"], _font(min(48, 820 // max(len(text), 1))), "mm")
    return sign


@cache
def _font(size: int) -> Any:
    try:
        return ImageFont.truetype("DejaVuSans.ttf", size)  # it has far more letters than Pillow's own
    except OSError:
        return ImageFont.load_default(size)


class _Scene:
    def __init__(self) -> None:
        import trimesh  # slow to import, and seldom needed

        self._trimesh: Any = trimesh
        self._scene = self._trimesh.Scene()

    def node(
        self,
        name: str,
        parent: str | None,
        at: Sequence[float] = (0, 0, 0),
        angle: float = 0,
        extras: dict[str, Any] | None = None,
        **mesh: str,
    ) -> None:
        matrix = self._trimesh.transformations.rotation_matrix(angle, (0, 1, 0))
        matrix[:3, 3] = at
        self._scene.graph.update(name, parent, matrix=matrix, metadata=extras or {}, **mesh)

    def boxes(self, name: str, parent: str, shared_as: str, boxes: Iterable[Box]) -> None:
        """One node for each material. Those with the same `shared_as` share their meshes."""
        boxes = list(boxes)
        for material in dict.fromkeys(box.material for box in boxes):
            if (key := f"{shared_as}, {material}") not in self._scene.geometry:
                parts = [self._box(box) for box in boxes if box.material == material]
                linear = [(channel / 255) ** 2.2 for channel in ImageColor.getrgb(_COLOURS[material])]
                mesh = self._trimesh.util.concatenate(parts)
                mesh.unmerge_vertices()  # for sharp edges
                self._add_mesh(key, mesh, None, name=material, baseColorFactor=[*linear, 1.0])
            self.node(f"{material} of {name}", parent, geometry=key)

    def picture(
        self,
        name: str,
        parent: str,
        image: Image.Image,
        quads: Sequence[tuple[_Rectangle, float, _Rectangle]],
        extras: dict[str, Any],
    ) -> None:
        """Each quad has its x and y, its z, and its part of the image."""
        vertices = [(*corner, z) for rectangle, z, _ in quads for corner in _corners(rectangle)]
        faces = np.concatenate([np.array([[0, 1, 2], [0, 2, 3]]) + 4 * quad for quad in range(len(quads))])
        uv = [corner for *_, part in quads for corner in _corners(part)]
        image.format = "JPEG"  # which trimesh then encodes it as
        self._add_mesh(
            name, self._trimesh.Trimesh(vertices, faces, process=False), uv, name=name, baseColorTexture=image
        )
        self.node(name, parent, extras=extras, geometry=name)

    def export(self) -> bytes:
        return self._scene.export(file_type="glb", include_normals=True)

    def _box(self, box: Box) -> Any:
        return self._trimesh.creation.box(box.size, self._trimesh.transformations.translation_matrix(box.centre))

    def _add_mesh(self, key: str, mesh: Any, uv: Any, **material: Any) -> None:
        surface = self._trimesh.visual.material.PBRMaterial(metallicFactor=0.0, roughnessFactor=0.8, **material)
        mesh.visual, mesh.metadata = self._trimesh.visual.TextureVisuals(uv=uv, material=surface), {}
        self._scene.geometry[key] = mesh


def _corners(rectangle: _Rectangle) -> list[tuple[float, float]]:
    left, bottom, right, top = rectangle
    return [(left, bottom), (right, bottom), (right, top), (left, top)]
