// Mouse, touch and keyboard. A drag looks around, and a click or a tap acts on what is under it.
/** @import { Scene } from "./scene.js" */
/** @import { Target } from "../types.js" */
import { byId } from "../page.js";
import { priceOf } from "../wording.js";
import * as THREE from "./three.js";

const WALKING_SPEED = 2; // metres a second
const TURNING_SPEED = 1.7; // radians a second
const LEAST_DRAG = 6; // pixels
/** @type {Record<string, number[]>} What each held key adds to going ahead, going right, turning left and looking up. */
const KEYS = {
  KeyW: [1, 0, 0, 0],
  ArrowUp: [1, 0, 0, 0],
  KeyS: [-1, 0, 0, 0],
  ArrowDown: [-1, 0, 0, 0],
  KeyA: [0, -1, 0, 0],
  KeyD: [0, 1, 0, 0],
  ArrowLeft: [0, 0, 1, 0],
  ArrowRight: [0, 0, -1, 0],
  PageUp: [0, 0, 0, 1],
  PageDown: [0, 0, 0, -1],
};

export class Controls {
  /** @type {Set<string>} */
  #held = new Set();
  /** @type {{ id: number, x: number, y: number, isDrag: boolean } | null} */
  #press = null;
  /** @type {{ x: number, y: number } | null} Where on the canvas one points. With the keyboard, that is its middle. */
  #pointer = null;
  #caster = new THREE.Raycaster();

  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene;
    this.store = scene.store;
    const canvas = (this.canvas = scene.renderer.domElement);
    canvas.onpointerdown = ({ pointerId, offsetX, offsetY, button, isPrimary }) => {
      if (button || !isPrimary) return;
      this.#press = { id: pointerId, x: offsetX, y: offsetY, isDrag: false };
      canvas.setPointerCapture(pointerId);
    };
    canvas.onpointermove = (event) => this.#move(event);
    // On the click and not on lifting a finger, or the click would land on the dialog that it had opened.
    canvas.onclick = ({ offsetX, offsetY }) => {
      if (this.#press?.isDrag === false) this.store.act(this.#under({ x: offsetX, y: offsetY }));
      this.#press = null;
      byId("store3d").classList.add("has-moved");
    };
    canvas.onpointerleave = () => this.#pointAt(null);
    canvas.onkeydown = (event) => this.#key(event);
    canvas.onkeyup = ({ code }) => this.#held.delete(code);
    canvas.onblur = () => {
      this.#held.clear();
      this.#pointAt(null);
    };
  }

  /** @param {number} seconds Since the last frame. */
  advance(seconds) {
    if (!this.#held.size) return;
    const sum = (/** @type {number} */ part) =>
      seconds * Math.sign([...this.#held].reduce((all, key) => all + KEYS[key][part], 0));
    this.store.walker.turn(sum(2) * TURNING_SPEED, (sum(3) * TURNING_SPEED) / 2);
    for (let part = 0; part < 4; part++)
      this.store.walker.step((sum(0) * WALKING_SPEED) / 4, (sum(1) * WALKING_SPEED) / 4);
  }

  /** Marks and names what is pointed at, which changes when the camera or the shelves do. */
  refresh() {
    const [pointer, tip, { store }] = [this.#pointer, byId("store-tip"), this];
    const target = pointer && this.#under(pointer);
    const slot = target?.slot ?? -1;
    const view = store.viewAt(slot);
    this.scene.mark(target?.floor && this.#held.size ? null : target);
    this.canvas.classList.toggle("points", Boolean(view || target?.floor));
    tip.hidden = !view;
    if (!view || !pointer) return;
    const lines = target?.flips
      ? ["Show the next view"]
      : [view.name, priceOf(view, store.config.currency), store.noteAt(slot)];
    tip.textContent = lines.filter(Boolean).join("\n");
    tip.style.left = `${Math.min(pointer.x + 16, this.canvas.clientWidth - 270)}px`;
    tip.style.top = `${Math.min(pointer.y + 20, this.canvas.clientHeight - tip.offsetHeight - 8)}px`;
  }

  /** @param {PointerEvent} event */
  #move({ pointerId, pointerType, buttons, offsetX: x, offsetY: y }) {
    const press = this.#press;
    if (!buttons || press?.id !== pointerId) return this.#pointAt(pointerType === "touch" ? null : { x, y });
    if (!(press.isDrag ||= Math.hypot(x - press.x, y - press.y) > LEAST_DRAG)) return;
    const perPixel = (1.2 * THREE.MathUtils.degToRad(this.scene.camera.fov)) / this.canvas.clientHeight;
    this.store.walker.turn((x - press.x) * perPixel, (y - press.y) * perPixel);
    Object.assign(press, { x, y });
    this.#pointAt(null);
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const middle = { x: this.canvas.clientWidth / 2, y: this.canvas.clientHeight / 2 };
    const slot = this.#under(this.#pointer ?? middle)?.slot;
    if (event.code in KEYS) this.#held.add(event.code);
    else if (event.key === "n" || event.key === "p") this.store.walkOn(event.key === "n" ? 1 : -1);
    else if (event.key === "Enter" && slot !== undefined) this.store.choose(slot);
    else if (event.key === "f" && slot !== undefined) this.store.flip(slot);
    else return;
    event.preventDefault();
    if (!this.#pointer) this.#pointAt(middle);
    byId("store3d").classList.add("has-moved");
  }

  /** @param {{ x: number, y: number } | null} pointer */
  #pointAt(pointer) {
    this.#pointer = pointer;
    this.refresh();
  }

  /**
   * @param {{ x: number, y: number }} pointer
   * @returns {Target | null}
   */
  #under({ x, y }) {
    const { clientWidth, clientHeight } = this.canvas;
    this.#caster.setFromCamera(
      new THREE.Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight),
      this.scene.camera,
    );
    return this.scene.stock.pick(this.#caster.ray);
  }
}
