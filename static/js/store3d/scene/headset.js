// WebXR: a pointer from each hand, teleports and snap turns. The view never moves unless it is asked to.
/** @import { Scene } from "./scene.js" */
/** @import { Action, Spot, Target } from "../types.js" */
import { byId } from "../page.js";
import { EYE_HEIGHT } from "../walker.js";
import { Panel } from "./panel.js";
import { Shapes, WORLD } from "./shapes.js";
import * as THREE from "./three.js";

const SNAP = Math.PI / 6;
const [PUSHED, RELEASED] = [0.7, 0.3]; // of a thumbstick's travel
const SEATED_BELOW = 1.3; // metres
const IDLE_RAY = 1.5;
const HELP = [
  "Trigger: choose a product, or teleport to the floor.",
  "Thumbstick: left or right to turn, forward to teleport.",
  "Grip, or point at the ceiling: this menu.",
];

/**
 * @typedef {object} Hand
 * @property {THREE.XRTargetRaySpace} space
 * @property {THREE.Mesh} ray
 * @property {XRInputSource | null} source
 * @property {"" | "turned" | "aiming"} stick
 */

export class Headset {
  /** @type {Spot | null} Where the head was in the last frame. If the walker is elsewhere, they were sent there. */
  #head = null;
  #caster = new THREE.Raycaster();
  #isSupported = false;

  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene;
    this.store = scene.store;
    this.xr = Object.assign(scene.renderer.xr, { enabled: true });
    this.panel = new Panel(this.store);
    this.hands = [0, 1].map((index) => this.#hand(index));
    this.xr.addEventListener("sessionend", () => this.#onEnd());
    byId("store-vr").onclick = () => this.start();
    navigator.xr?.isSessionSupported("immersive-vr").then((isSupported) => {
      byId("store-vr").hidden = !(this.#isSupported = isSupported);
    }, console.warn);
  }

  get isOn() {
    return this.xr.isPresenting;
  }

  /** Phones and desktops may support VR too, but nobody expects it there. */
  startIfWorn() {
    if (this.#isSupported && /OculusBrowser|Pico|Wolvic|\bVR\b/.test(navigator.userAgent)) this.start();
  }

  async start() {
    try {
      const session = await navigator.xr?.requestSession("immersive-vr", { requiredFeatures: ["local-floor"] });
      await this.xr.setSession(session ?? null);
      this.store.walker.glides = false;
      this.#showMenu();
    } catch {
      this.store.prompts.say("The headset did not start. Press “Enter VR” to try again.", 6);
    }
  }

  async stop() {
    await this.xr.getSession()?.end();
  }

  /** @param {XRFrame} frame */
  advance(frame) {
    const space = this.xr.getReferenceSpace();
    const pose = space && frame.getViewerPose(space);
    if (!pose) return;
    for (const hand of this.hands) this.#readStick(hand);
    this.#follow(pose.transform);
    this.panel.update();
    const pointed = this.hands
      .filter(({ source }) => source)
      .map((hand) => {
        const target = this.#pointedAt(hand);
        hand.ray.scale.z = target?.distance ?? IDLE_RAY;
        return target;
      });
    this.panel.hover(pointed.find((target) => target?.action)?.action);
    this.scene.mark(
      pointed.find((target) => target?.slot !== undefined) ?? pointed.findLast((target) => target?.floor) ?? null,
    );
  }

  /**
   * Moves the room under the head if the walker was sent somewhere, and then has the walker follow the head.
   * @param {XRRigidTransform} transform
   */
  #follow({ position: { x, y, z }, orientation }) {
    const [{ walker }, { rig }, last] = [this.store, this.scene, this.#head];
    const turned = new THREE.Quaternion(orientation.x, orientation.y, orientation.z, orientation.w);
    const yaw = new THREE.Euler().setFromQuaternion(turned, "YXZ").y;
    if (!last) rig.position.y = y < SEATED_BELOW ? EYE_HEIGHT - y : 0;
    if (last?.x !== walker.x || last.z !== walker.z || last.yaw !== walker.yaw) {
      rig.rotation.y = walker.yaw - yaw;
      const offset = new THREE.Vector3(x, 0, z).applyEuler(rig.rotation);
      rig.position.set(walker.x - offset.x, rig.position.y, walker.z - offset.z);
    }
    rig.updateMatrixWorld(true);
    const head = rig.localToWorld(new THREE.Vector3(x, y, z));
    this.#head = { x: head.x, z: head.z, yaw: rig.rotation.y + yaw };
    Object.assign(walker, this.#head, { eyes: head.y });
  }

  /** @param {Hand} hand */
  #readStick(hand) {
    const [, , right = 0, back = 0] = hand.source?.gamepad?.axes ?? [];
    if (Math.hypot(right, back) < RELEASED) {
      const target = hand.stick === "aiming" && this.#pointedAt(hand);
      if (target && target.floor) this.store.act(target);
      hand.stick = "";
    } else if (!hand.stick && Math.abs(right) > PUSHED) {
      this.store.walker.turn(-Math.sign(right) * SNAP);
      hand.stick = "turned";
    } else if (!hand.stick && back < -PUSHED) {
      hand.stick = "aiming";
    }
  }

  /**
   * @param {Hand} hand
   * @returns {Target & { action?: Action, isOnPanel?: boolean } | null}
   */
  #pointedAt({ space }) {
    space.updateWorldMatrix(true, false);
    this.#caster.setFromXRController(space);
    const onPanel = this.panel.pick(this.#caster);
    return onPanel ? { ...onPanel, isOnPanel: true } : this.scene.stock.pick(this.#caster.ray);
  }

  /** @param {Hand} hand */
  #select(hand) {
    const target = this.#pointedAt(hand);
    if (target?.action?.href)
      this.stop(); // a link cannot open in VR, so on to the page, which has it too
    else if (target?.isOnPanel) target.action?.run?.();
    else if (!target && this.#caster.ray.direction.y > 0.5)
      this.#showMenu(); // bare hands have no grip
    else {
      this.store.prompts.showLarge(null);
      this.store.act(target);
    }
  }

  #showMenu() {
    const { store } = this;
    const actions = [
      { label: "Next shelf", run: () => store.walkOn(1) },
      { label: "Previous shelf", run: () => store.walkOn(-1) },
      ...store.role.menu(),
      { label: "Exit VR", run: () => this.stop() },
      { label: "Close" },
    ];
    const closing = actions.map(({ label, run }) => ({
      label,
      run() {
        store.prompts.showLarge(null);
        run?.();
      },
    }));
    store.prompts.showLarge({ title: store.config.store, lines: HELP, actions: closing });
  }

  /**
   * three.js would load its models of controllers from a CDN, so a hand is just its ray.
   * @param {number} index
   */
  #hand(index) {
    const [space, shapes] = [this.xr.getController(index), new Shapes()];
    shapes.box(WORLD, "#ffc83d", [0, 0, -0.5], [0.004, 0.004, 1], true);
    /** @type {Hand} */
    const hand = { space, ray: Object.assign(shapes.translucent(), { renderOrder: 11 }), source: null, stick: "" };
    space.addEventListener("connected", ({ data }) => (hand.source = data));
    space.addEventListener("disconnected", () => (hand.source = null));
    space.addEventListener("select", () => this.#select(hand));
    space.addEventListener("squeeze", () =>
      this.store.prompts.large ? this.store.prompts.showLarge(null) : this.#showMenu(),
    );
    this.scene.rig.add(space.add(hand.ray));
    return hand;
  }

  #onEnd() {
    const { walker, prompts } = this.store;
    prompts.showLarge(prompts.large?.view ? prompts.large : null); // a product stays open, now in the page
    Object.assign(walker, { glides: true, eyes: EYE_HEIGHT });
    this.#head = null;
    this.panel.visible = false;
    this.scene.resize();
  }
}
