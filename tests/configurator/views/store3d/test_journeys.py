"""In a real browser, which draws without a graphics card: so windows are small, and frames are few."""

import io
import math
import re

import pytest
from django.urls import reverse
from PIL import Image
from playwright.sync_api import expect

from configurator.models import Product, Rule
from configurator.services import visits
from configurator.services.setup import pictures
from configurator.services.visits import invites
from tests import shops
from tests.configurator.views.test_every_page import AXE, USUAL_RULES_AND_ONE, VIOLATIONS
from tests.installation import ROOT
from tests.links import Link
from tests.plans import stored
from tests.support import require, wait_until
from tests.visits import Driven, started

pytestmark = pytest.mark.browser

MARKUP = "<img src=x onerror=throw(1)>"
WITH_A_GROUP_VIEW = {"ann": "lamp tent", "bo": "mug+lamp tent", "cy": "lamp map"}
TINY = {"width": 200, "height": 160}
IWER = ROOT / "node_modules" / "iwer" / "build" / "iwer.min.js"
WEAR = """;window.headset = new IWER.XRDevice(IWER.metaQuest3, { stereoEnabled: true });
    headset.installRuntime({ forceInstall: true })"""
NO_WEBGL = """const getContext = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind) {
        return kind === "2d" ? getContext.call(this, kind) : null;
    }"""


class Visitor:
    """A page with the store on it. `read` runs JavaScript with the store's model as `store`."""

    def __init__(self, page, script="shopper"):
        self.page, self._script = page, script

    def read(self, expression):
        return self.page.evaluate(f"""async () => {{
            const page = await import("/static/js/store3d/{self._script}.js");
            const [store, THREE] = [page.store ?? page.visit.store, await import("/static/js/store3d/scene/three.js")];
            return {expression};
        }}""")

    def until(self, expression):
        return wait_until(lambda: self.read(expression), expression, seconds=60)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=isinstance(name, str))

    def press(self, name):
        self.button(name).press("Enter")

    def enter(self):
        self.press("Enter the store")
        expect(self.products.first).to_be_attached()
        return self

    @property
    def products(self):
        return self.page.locator("#store-list li:not([hidden]) > :first-child")

    def on_shelf(self, slot, across=0.0, up=0.3):
        """A point on a slot's front, as an expression."""
        frame = f"store.scene.stock.frames[store.plan.bayOf({slot})]"
        return f"new THREE.Vector3({across}, store.plan.levelOf({slot}).y + {up}, 0).applyMatrix4({frame})"

    def pixel_of(self, point):
        self.frames()
        x, y = self.read(f"{point}.project(store.scene.camera).toArray().slice(0, 2)")
        box = self.page.locator("#store-canvas").bounding_box()
        return box["x"] + (1 + x) / 2 * box["width"], box["y"] + (1 - y) / 2 * box["height"]

    def frames(self):
        self.page.evaluate("async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame); }")

    def aim_at(self, point):
        self.read(f"""(() => {{
            const hand = headset.controllers.right;
            const towards = store.scene.rig.worldToLocal({point}).sub(new THREE.Vector3().copy(hand.position));
            const ahead = new THREE.Vector3(0, 0, -1);
            hand.quaternion.set(...new THREE.Quaternion().setFromUnitVectors(ahead, towards.normalize()));
        }})()""")
        self.frames()

    def work(self, control, *values):
        for value in values:
            self.page.evaluate(f"headset.controllers.right.{control.format(*value)}")
            self.frames()

    def shoot(self, point):
        self.aim_at(point)
        self.work("updateButtonValue('trigger', {})", [1], [0])

    def push_stick(self, right, back):
        self.work("updateAxes('thumbstick', {}, {})", [right, back], [0, 0])

    def press_on_panel(self, label):
        panel = "store.scene.headset.panel"
        left, top, width, height = self.until(
            f"{panel}.buttons.find(({{ action }}) => action.label === '{label}')?.box"
        )
        x, y = (left + width / 2 - 512) / 1024, (384 - top - height / 2) / 1024
        self.shoot(f"{panel}.localToWorld(new THREE.Vector3({x}, {y}, 0))")


@pytest.fixture(autouse=True)
def _three_js():
    require((ROOT / "static/vendor/three/VERSION").exists(), "three.js is not installed: run bin/test")


@pytest.fixture
def at_the_door(chromium, live_server, worker):
    """Opens a link in a browser of its own, which fails the test on an error, a stray request or a leak of the link."""
    contexts, faults = [], []

    def opened(link, script="", **options):
        usual = {"viewport": {"width": 480, "height": 400}, "reduced_motion": "reduce"}
        contexts.append(chromium.new_context(**usual | options))
        page = contexts[-1].new_page()
        page.add_init_script(script)

        def check_request(request):
            is_expected = request.url.startswith((live_server.url, "https://shop.example/"))
            if not is_expected or link.secret in request.url + request.headers.get("referer", ""):
                faults.append(request.url)

        def check_message(message):
            if message.type == "error" and not re.search("Failed to load resource|CORS policy", message.text):
                faults.append(message.text)

        page.on("request", check_request)
        page.on("console", check_message)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.goto(f"{live_server.url}/enter/#{link.secret}")
        return Visitor(page)

    yield opened
    for context in contexts:
        context.set_offline(True)  # so that nothing asks the server while the database is emptied
        context.close()
    assert faults == []


@pytest.fixture
def headset():
    require(IWER.exists(), "iwer is not installed: run npm ci")
    return IWER.read_text() + WEAR


def happened(live, kind):
    return list(live.visit.events.filter(kind=kind).order_by("pk").values_list("shopper", "slot", "product"))


def test_two_friends_shop_together_and_one_loses_the_connection(at_the_door, live):
    ann, bo = (at_the_door(Link.into(live.visit, code)).enter() for code in ("ann", "bo"))
    expect(ann.products).to_have_text(["Lamp", "Tent"])
    expect(bo.products).to_have_text(["Mug", "Tent"])
    expect(ann.page.locator("#store-list small")).to_have_text(["", "With Bo"])

    def sees(one, other):
        x, _, z, _ = other.read("store.walker.pose")
        is_there = f"({{ spot }}) => Math.hypot(spot.x - {x}, spot.z - {z}) < 0.01"
        one.until(f"[...store.scene.avatars.figures.values()].some({is_there})")
        return x, z

    before = sees(bo, ann)
    ann.page.keyboard.down("d")
    ann.until(f"store.walker.x > {before[0] + 0.5}")
    ann.page.keyboard.up("d")
    assert sees(bo, ann)[0] > before[0] + 0.5
    bo.press("Next shelf")
    sees(ann, bo)
    wait_until(lambda: live.reached("bo") == ["door"], "Bo to reach the first slot")

    bo.page.mouse.click(*bo.pixel_of(bo.on_shelf(0)))
    expect(bo.page.get_by_role("dialog", name="Mug")).to_contain_text("$6.00")
    bo.press("Call friends over")
    ann.press("Go to Bo")
    assert ann.read("store.plan.bayFaced(store.walker.spot)") == 0
    ann.page.wait_for_timeout(1000)  # long enough to reach the shelf, had she walked there
    ann.press("Take me back")
    assert (happened(live, "opened"), live.reached("ann")) == ([("bo", "", "mug")], [])

    ann.page.context.set_offline(True)
    expect(ann.page.locator("#store-status")).to_contain_text("connection is lost")
    live.sell_out("tent")
    live.report("left", "ann")  # as the server does after a long silence
    expect(bo.button(re.compile("^Ann"))).to_have_count(0)
    expect(bo.products).not_to_contain_text(["Tent"])
    ann.page.context.set_offline(False)
    sees(bo, ann)
    expect(ann.products).to_have_text([code.title() for code in live.walk("ann").split()])

    ann.press("Leave")
    wait_until(lambda: len(happened(live, "left")) == 2, "Ann to leave")
    invites.revoke(live.visit, None)
    expect(bo.page.get_by_text("no longer in use")).to_be_visible()


def test_the_walk_in_a_headset(at_the_door, headset, campers):
    live = started(campers, WITH_A_GROUP_VIEW, max_views=2)
    bo = at_the_door(Link.into(live.visit, "bo"), headset, viewport=TINY).enter()
    bo.press_on_panel("Close")
    assert bo.read("[store.scene.renderer.xr.getCamera().cameras.length, store.prompts.current]") == [2, None]

    for _ in range(3):
        bo.push_stick(-1, 0)
    bo.shoot("new THREE.Vector3(1.65, 0, 0)")
    assert bo.read("store.walker.pose") == [1.65, 1.6, 0, round(math.pi / 2, 2)]
    wait_until(lambda: live.reached("bo") == ["door"], "the first slot")

    bo.shoot(bo.on_shelf(0, across=0.47, up=-0.05))
    expect(bo.products).to_have_text(["Lamp", "Tent"])
    bo.aim_at("new THREE.Vector3(1.65, 0, -1.25)")
    bo.push_stick(0, -1)
    bo.shoot(bo.on_shelf(1))
    assert bo.read("[store.walker.pose[2], store.prompts.large.title]") == [-1.25, "Tent"]
    wait_until(lambda: happened(live, "opened") == [("bo", "", "tent")], "the product to be opened")
    assert live.reached("bo") == ["door", "middle"]

    bo.press_on_panel("Close")
    bo.work("updateButtonValue('squeeze', {})", [1], [0])
    bo.press_on_panel("Leave")
    wait_until(lambda: happened(live, "left"), "Bo to leave")
    bo.until("!store.scene.headset.isOn")


def test_two_hundred_slots_and_25_shoppers_take_at_most_50_draw_calls_for_both_eyes(at_the_door, headset, store):
    live = started(shops.stock(store, shoppers=25, products=210, slots=200), None)
    for number in range(1, 25):
        Link.into(live.visit, f"s{number}").sync(pose=[1 + number % 2, 1.6, -number / 2, 0])
    me = at_the_door(Link.into(live.visit, "s0"), headset, viewport=TINY).enter()

    me.until("store.scene.headset.panel.visible && store.scene.avatars.figures.size === 24")
    me.frames()

    drawn = me.read("store.scene.renderer.info.render")
    assert 30 < drawn["calls"] <= 50
    assert drawn["triangles"] < 750_000
    assert me.read(
        "store.scene.stock.packs.pages.every(({ pen: { canvas } }) => Math.max(canvas.width, canvas.height) <= 2048)"
    )


def test_a_guest_on_a_phone(at_the_door, campers):
    Product.objects.update(url="https://shop.example/item")
    for product in Product.objects.all():
        Image.new("RGB", (9, 9), "blue").save(picture := io.BytesIO(), "PNG")
        pictures.upload(product, None, io.BytesIO(picture.getvalue()))
    party = Driven(visits.start_party(campers.store, None))
    guest = at_the_door(Link.into(party.visit), viewport={"width": 320, "height": 560}, has_touch=True, is_mobile=True)
    guest.page.get_by_label("Your name").fill("Dee")
    guest.enter().button("Next shelf").tap()

    x, y = guest.pixel_of(guest.on_shelf(0))
    wait_until(lambda: Image.open(io.BytesIO(guest.page.screenshot())).getpixel((x, y))[0] < 20, "the blue picture")
    guest.page.touchscreen.tap(x, y)
    expect(guest.page.get_by_role("link", name="See it in the shop")).to_have_attribute(
        "href", "https://shop.example/item"
    )
    guest.button("Close").tap()

    before, touch = guest.read("store.walker.yaw"), guest.page.context.new_cdp_session(guest.page)
    for kind, points in (("Start", [{"x": 200, "y": 300}]), ("Move", [{"x": 100, "y": 300}]), ("End", [])):
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    guest.until(f"store.walker.yaw < {before - 0.1}")

    guest.page.reload()
    expect(guest.page.get_by_text("Welcome, Dee.")).to_be_visible()


def test_without_webgl_the_list_is_the_store_and_names_stay_text(at_the_door, campers):
    require(AXE.exists(), "axe-core is not installed: run npm ci")
    Product.objects.filter(code="lamp").update(name=MARKUP)
    live = started(campers, WITH_A_GROUP_VIEW, max_views=2)
    Link.into(live.visit).guest(MARKUP).sync()
    bo = at_the_door(Link.into(live.visit, "bo"), NO_WEBGL)
    expect(bo.page.get_by_role("button")).to_have_text(["Enter the store"])

    bo.enter().press("Next view (1 of 2)")
    expect(bo.page.locator("#store-friends")).to_contain_text(MARKUP)
    bo.page.evaluate(AXE.read_text())
    assert bo.page.evaluate(VIOLATIONS, USUAL_RULES_AND_ONE) == []
    bo.press(MARKUP)

    expect(bo.page.get_by_role("dialog", name=MARKUP)).to_be_visible()
    wait_until(lambda: happened(live, "opened") == [("bo", "", "lamp")], "the product to be opened")
    assert live.reached("bo") == ["door"]
    bo.page.goto(bo.page.url[:-1])
    expect(bo.page.get_by_text("Check that it was copied whole")).to_be_visible()
    expect(bo.page.get_by_role("button")).to_have_count(0)


def test_a_shopper_takes_a_suggested_teleport_and_comes_back(at_the_door, store):
    live = started(shops.stock(store, shoppers=2, slots=8, products=12), None)
    live.report("reached", "s0", "a0")
    live.report("reached", "s1", "a7")
    offered = visits.suggestions(live.now)[0]
    me = at_the_door(Link.into(live.visit, offered.shopper.code), NO_WEBGL).enter()
    expect(me.page.locator("#store-offer")).to_contain_text(f"is looking at {offered.product.name}")

    me.press(re.compile("^Join Friend"))

    assert me.read("store.displays[store.plan.bayFaced(store.walker.spot)].slot") == offered.slot
    wait_until(lambda: live.now.state.offered, "the suggestion to be used up")
    me.press("Take me back")
    assert me.read("store.walker.pose") == [1.65, 1.55, 3.4, 0]


def test_a_shops_picture_goes_on_a_shelf_only_if_its_host_allows_it(at_the_door, live):
    ann = at_the_door(Link.into(live.visit, "ann"), NO_WEBGL).enter()
    Image.new("RGB", (9, 9)).save(picture := io.BytesIO(), "PNG")

    def answer(route):
        allowed = "*" if "open" in route.request.url else "https://shop.example"
        assert "referer" not in route.request.headers
        route.fulfill(body=picture.getvalue(), headers={"Access-Control-Allow-Origin": allowed})

    ann.page.route("https://shop.example/*", answer)

    loading = "store.pictures.load({{ image: 'https://shop.example/{}.png' }}).then(Boolean)"
    assert [ann.read(loading.format(name)) for name in ("open", "closed")] == [True, False]


def test_a_manager_walks_through_a_plan_and_watches_a_visit(page, live_server, worker, store, campers, live):
    page.set_viewport_size({"width": 420, "height": 520})
    page.emulate_media(reduced_motion="reduce")
    page.goto(live_server.url + reverse("run-walk", args=[store.pk, stored(campers).pk]))
    manager = Visitor(page, "manager")
    expect(manager.products).to_have_text(["Lamp", "Tent"])
    page.get_by_label("The store as seen by").select_option("bo")
    expect(manager.products).to_have_text(["Mug", "Tent"])
    page.get_by_label("Show slot weights as heat").check()
    expect(page.locator("#store-list small")).to_have_text(["Weight 1", "Weight 3 · With Ann"])
    assert manager.read("store.scene.stock.heat.visible")

    manager.press("Next shelf")
    page.locator("#store-canvas").scroll_into_view_if_needed()
    page.mouse.click(*manager.pixel_of(manager.on_shelf(0)))
    expect(page.get_by_role("dialog")).to_contain_text("Why Bo sees this at door")
    manager.press("Hide everywhere")
    expect(page.get_by_text("New rule")).to_be_visible()
    assert list(Rule.objects.values_list("kind", "product__code", "shopper__code")) == [("hide", "mug", "bo")]

    page.goto(live_server.url + reverse("visit-inside", args=[store.pk, live.visit.pk]))
    manager.press("Next shelf")
    page.locator("#store-canvas").press("Enter")
    expect(page.get_by_role("dialog", name="Lamp")).to_be_visible()
    assert not live.visit.events.exists()
    Link.into(live.visit).guest("Dee").sync()
    expect(page.locator("#store-friends")).to_contain_text("Dee")
    expect(page.locator("#shopper option")).to_have_text(["Ann", "Bo", "Cy", "Dee"])
