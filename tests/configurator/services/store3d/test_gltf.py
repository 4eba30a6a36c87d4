import io
import json
import shutil
import struct
import subprocess

import pytest
from django.urls import reverse
from PIL import Image

from configurator.models import Product
from configurator.services.setup import pictures
from tests.api import Api
from tests.installation import ROOT
from tests.plans import stored, trio
from tests.support import require

VALIDATE = """require("gltf-validator").validateBytes(new Uint8Array(require("fs").readFileSync(0)))
    .then(({ issues }) => console.log(JSON.stringify(issues)))"""


@pytest.fixture
def run(store):
    group, picture = trio(store), io.BytesIO()
    Image.new("RGB", (90, 30), "red").save(picture, "PNG")
    pictures.upload(Product.objects.get(code="tent"), None, io.BytesIO(picture.getvalue()))
    Product.objects.filter(code="mug").update(name='Mug "名"\n' + "long" * 40, price=None, cost=None)
    group.layout.slots.update(section="Front")
    return stored(group, {"ann": "lamp tent", "bo": "mug+lamp tent", "cy": "lamp map"}, max_views=2)


@pytest.fixture
def scene(owner, store, run):
    return Api(owner, store).download(f"runs/{run.pk}/scene.glb?shopper=bo")


def test_khronos_validator_passes_it(scene):
    require(shutil.which("node") and (ROOT / "node_modules" / "gltf-validator").exists(), "run npm ci")

    issues = json.loads(
        subprocess.check_output(["node", "--input-type=commonjs", "-e", VALIDATE], input=scene, cwd=ROOT)
    )

    assert (issues["numErrors"], issues["numWarnings"]) == (0, 0), issues["messages"]


def test_its_nodes_carry_slot_and_product_codes(scene):
    nodes = json.loads(scene[20 : 20 + struct.unpack_from("<I", scene, 12)[0]])["nodes"]

    extras = {node["name"]: node.get("extras") for node in nodes}
    assert extras["slot door"] == {"slot": "door", "product": "mug", "step": 1}
    assert extras["slot middle"] == {"slot": "middle", "product": "tent", "step": 2}
    assert (extras["product mug"]["group_views"], extras["product tent"]["price"]) == (["lamp"], 30)


def test_the_page_downloads_the_same_and_an_unknown_shopper_has_none(owner, signed_in, store, run, scene):
    assert signed_in.get(reverse("run-scene", args=[store.pk, run.pk]), {"shopper": "bo"}).content == scene
    Api(owner, store).get(f"runs/{run.pk}/scene.glb?shopper=nobody", 404)
