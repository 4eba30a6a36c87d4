// The store in 3D. Outside a headset a frame is drawn only when something has changed, which spares a phone's battery.
/** @import { Store } from "../store.js" */
/** @import { Target } from "../types.js" */
import { Avatars } from "./avatars.js";
import { Controls } from "./controls.js";
import { Headset } from "./headset.js";
import { Room } from "./room.js";
import { Stock } from "./stock.js";
import * as THREE from "./three.js";

const HAZE = "#efe4d1";
const [LEAST_HIGH, LEAST_WIDE] = [68, 47]; // degrees of view, which take in a whole bay

export class Scene {
  camera = new THREE.PerspectiveCamera(LEAST_HIGH, 1, 0.1, 200);
  /** What the viewer stands on. A headset moves within it. */
  rig = new THREE.Group().add(this.camera);
  #world = new THREE.Scene();
  #footprint = footprint();
  #marked = "";
  #drawnFrom = "";
  #isStale = true;
  #isSmoothed = false;
  #lastTime = 0;

  /**
   * @param {Store} store
   * @param {WebGL2RenderingContext} context
   */
  constructor(store, context) {
    const canvas = /** @type {HTMLCanvasElement} */ (context.canvas);
    this.store = store;
    this.renderer = new THREE.WebGLRenderer({ canvas, context });
    this.#isSmoothed = Boolean(context.getContextAttributes()?.antialias);
    THREE.Texture.DEFAULT_ANISOTROPY = this.#isSmoothed ? 4 : 1;
    this.stock = new Stock(store, () => (this.#isStale = true));
    this.avatars = new Avatars(store);
    this.controls = new Controls(this);
    this.headset = new Headset(this);
    Object.assign(this.#world, { background: new THREE.Color(HAZE), fog: new THREE.Fog(HAZE, 6, 90) });
    this.#world.add(
      new Room(store.config, store.plan),
      this.stock,
      this.avatars,
      this.rig,
      this.#footprint,
      this.headset.panel,
    );
    store.walker.glides = true;
    this.avatars.update();
    this.resize();
    new ResizeObserver(() => this.resize()).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => (this.#isStale = true));
    this.renderer.setAnimationLoop((time, frame) => this.#frame(time, frame));
  }

  /** @param {number[]} slots Those that have changed. */
  restock(slots) {
    this.stock.update(slots);
    this.#isStale = true;
  }

  /** @param {Target | null} target */
  mark(target) {
    const marked = JSON.stringify([target?.slot, target?.floor]);
    if (marked === this.#marked) return;
    [this.#marked, this.#isStale] = [marked, true];
    this.stock.highlight(target?.slot);
    this.#footprint.visible = Boolean(target?.floor);
    if (target?.floor) this.#footprint.position.set(target.floor.x, 0.02, target.floor.z);
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.renderer.domElement;
    if (this.headset.isOn || !width || !height) return;
    const { degToRad, radToDeg } = THREE.MathUtils;
    const wideEnough = radToDeg(2 * Math.atan((Math.tan(degToRad(LEAST_WIDE / 2)) * height) / width));
    Object.assign(this.camera, {
      aspect: width / height,
      fov: Math.max(LEAST_HIGH, wideEnough),
      zoom: 1,
    }).updateProjectionMatrix();
    this.renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, this.#isSmoothed ? 2 : 1));
    this.#drawnFrom = "";
  }

  /**
   * @param {number} time In milliseconds.
   * @param {XRFrame} [frame]
   */
  #frame(time, frame) {
    const seconds = Math.max(0, Math.min((time - this.#lastTime) / 1000, 0.25));
    this.#lastTime = time;
    const othersMoved = this.avatars.advance(seconds);
    if (frame) this.headset.advance(frame);
    else this.#followWalker(seconds);
    if (!(frame || othersMoved || this.#isStale)) return;
    if (!frame) this.controls.refresh();
    this.avatars.arrange();
    this.renderer.render(this.#world, this.camera);
    this.#isStale = false;
  }

  /** @param {number} seconds */
  #followWalker(seconds) {
    this.controls.advance(seconds);
    this.store.walker.advance(seconds);
    const { x, z, yaw, pitch, eyes } = this.store.walker;
    if (this.#drawnFrom === `${[x, z, yaw, pitch]}`) return;
    [this.#drawnFrom, this.#isStale] = [`${[x, z, yaw, pitch]}`, true];
    this.rig.position.set(x, 0, z);
    this.rig.rotation.y = yaw;
    this.camera.position.set(0, eyes, 0);
    this.camera.rotation.set(pitch, 0, 0);
    this.rig.updateMatrixWorld(true);
  }
}

/** The ring that shows where one would go. */
function footprint() {
  const material = new THREE.MeshBasicMaterial({ color: "#fff", transparent: true, opacity: 0.85 });
  const ring = new THREE.Mesh(new THREE.RingGeometry(0.19, 0.24, 32).rotateX(-Math.PI / 2), material);
  return Object.assign(ring, { visible: false, renderOrder: 2 });
}
