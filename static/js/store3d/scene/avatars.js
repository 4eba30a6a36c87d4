// The other shoppers. Their poses come five times a second, and they glide from each to the next.
/** @import { Store } from "../store.js" */
/** @import { Spot } from "../types.js" */
/** @import { Quad } from "./atlas.js" */
import { SIZES, avatarColour, drawTag } from "../cards.js";
import { distance, wrapped } from "../floor-plan.js";
import { EYE_HEIGHT } from "../walker.js";
import { Atlas, upright } from "./atlas.js";
import { Shapes, WORLD, frameOf } from "./shapes.js";
import * as THREE from "./three.js";

const MOST = 48; // the server sends no more
const GLIDE_SECONDS = 0.3; // a little longer than between poses, so that a late one does not stop them
const TELEPORT_DISTANCE = 4;
const PERSONAL_SPACE = 0.5; // nobody is drawn inside it

/** @typedef {{ spot: Spot, from: Spot, to: Spot, done: number, seconds: number, height: number, colour: THREE.Color, tile: number, tag: string }} Figure */

export class Avatars extends THREE.Group {
  /** @type {Map<string, Figure>} */
  figures = new Map();
  #hasChanged = false;
  #tags = new Atlas(MOST, SIZES.tag, { isCutOut: true });
  #bodies = new THREE.InstancedMesh(body(), new THREE.MeshBasicMaterial({ vertexColors: true }), MOST);
  #heads = new THREE.InstancedMesh(head(), new THREE.MeshBasicMaterial({ vertexColors: true }), MOST);
  #shadows = shadows();
  #parts = [this.#bodies, this.#heads, this.#shadows];

  /** @param {Store} store */
  constructor(store) {
    super();
    this.store = store;
    this.#bodies.setColorAt(0, new THREE.Color());
    for (const mesh of this.#parts) this.add(Object.assign(mesh, { count: 0, frustumCulled: false }));
    this.add(this.#tags);
  }

  update() {
    const avatars = this.store.avatars.slice(0, MOST);
    for (const id of this.figures.keys()) {
      if (!avatars.some((avatar) => avatar.id === id)) this.#hasChanged = this.figures.delete(id);
    }
    for (const avatar of avatars) {
      const to = this.store.spotOf(avatar);
      const figure = this.figures.get(avatar.id) ?? this.#add(avatar.id, to);
      const [colour, tag] = avatar.away
        ? ["#b4b0a6", avatar.name && `${avatar.name} (away)`]
        : [avatarColour(avatar.colour), avatar.name];
      if (tag !== figure.tag || !figure.colour.equals(new THREE.Color(colour))) {
        this.#tags.paint(figure.tile, (pen) => drawTag(pen, tag, colour));
        Object.assign(figure, { tag, colour: new THREE.Color(colour) });
        this.#hasChanged = true;
      }
      figure.height = Math.max(0.75, Math.min((avatar.pose?.[1] ?? EYE_HEIGHT) / EYE_HEIGHT, 1.2));
      if (distance(to, figure.to) || to.yaw !== figure.to.yaw) {
        const from = distance(to, figure.spot) > TELEPORT_DISTANCE ? to : figure.spot;
        Object.assign(figure, { from, to, done: 0, seconds: avatar.pose ? GLIDE_SECONDS : 1 });
      }
    }
  }

  /**
   * @param {number} seconds Since the last frame.
   * @returns {boolean} Whether there is anything new to draw.
   */
  advance(seconds) {
    let hasChanged = this.#hasChanged;
    for (const figure of this.figures.values()) {
      if (figure.done === 1) continue;
      const { from, to } = figure;
      const share = (figure.done = Math.min(figure.done + seconds / figure.seconds, 1));
      figure.spot = {
        x: from.x + (to.x - from.x) * share,
        z: from.z + (to.z - from.z) * share,
        yaw: from.yaw + wrapped(to.yaw - from.yaw) * share,
      };
      hasChanged = true;
    }
    this.#hasChanged = false;
    return hasChanged;
  }

  /** Before drawing. Name tags turn to the viewer, and grow with distance so that they stay readable. */
  arrange() {
    const viewer = this.store.walker;
    const shown = [...this.figures.values()].filter(({ spot }) => distance(spot, viewer) > PERSONAL_SPACE);
    /** @type {Quad[]} */
    const tags = [];
    shown.forEach(({ spot, height, colour, tile, tag }, instance) => {
      const matrix = frameOf({ ...spot, angle: spot.yaw }).scale(new THREE.Vector3(height, height, height));
      for (const mesh of this.#parts) mesh.setMatrixAt(instance, matrix);
      this.#bodies.setColorAt(instance, colour);
      const frame = frameOf({ ...spot, angle: Math.atan2(viewer.x - spot.x, viewer.z - spot.z) });
      const [reach, y] = [Math.min(0.1 + distance(spot, viewer) * 0.075, 0.9), 1.72 * height];
      if (tag)
        tags.push({
          tile,
          frame,
          corners: upright(-reach, y, reach, y + (2 * reach * SIZES.tag[1]) / SIZES.tag[0], 0),
        });
    });
    for (const mesh of this.#parts) {
      Object.assign(mesh, { count: shown.length, visible: shown.length > 0 }).instanceMatrix.needsUpdate = true;
    }
    if (this.#bodies.instanceColor) this.#bodies.instanceColor.needsUpdate = true;
    this.#tags.setQuads(tags);
  }

  /**
   * @param {string} id
   * @param {Spot} spot
   */
  #add(id, spot) {
    const taken = new Set([...this.figures.values()].map(({ tile }) => tile));
    const tile = [...Array(MOST).keys()].find((free) => !taken.has(free)) ?? 0;
    /** @type {Figure} */
    const figure = {
      spot,
      from: spot,
      to: spot,
      done: 0,
      seconds: GLIDE_SECONDS,
      height: 1,
      colour: new THREE.Color(),
      tile,
      tag: "",
    };
    this.figures.set(id, figure);
    return figure;
  }
}

/** White where it takes the shopper's colour. It faces −z. */
function body() {
  const shapes = new Shapes();
  const outline = [
    [0, 0.74],
    [0.16, 0.75],
    [0.185, 0.82],
    [0.175, 1.05],
    [0.19, 1.24],
    [0.15, 1.34],
    [0.06, 1.385],
    [0, 1.39],
  ];
  shapes.add(
    new THREE.LatheGeometry(
      outline.map(([x, y]) => new THREE.Vector2(x, y)),
      18,
    ),
    WORLD,
    "#fff",
    { size: [1, 1, 0.72] },
  );
  for (const side of [-1, 1]) {
    shapes.add(new THREE.CapsuleGeometry(0.048, 0.42, 4, 10).rotateZ(side * 0.1), WORLD, "#e6e6e6", {
      at: [side * 0.222, 1.05, 0],
    });
    shapes.add(new THREE.CapsuleGeometry(0.07, 0.7, 4, 10), WORLD, "#6b6b74", { at: [side * 0.082, 0.43, 0] });
  }
  const cap = new THREE.SphereGeometry(0.143, 18, 8, 0, Math.PI * 2, 0, Math.PI * 0.52).rotateX(0.5);
  shapes.add(cap, WORLD, "#d0d0d0", { at: [0, 1.535, 0] });
  return shapes.geometry();
}

/** With the hands and shoes, which keep their own colours too. */
function head() {
  const [shapes, ball, wood] = [new Shapes(), new THREE.SphereGeometry(1, 16, 12), "#f6e3c6"];
  shapes.add(ball, WORLD, wood, { at: [0, 1.525, 0], size: [0.135, 0.142, 0.135] });
  shapes.add(new THREE.TorusGeometry(0.036, 0.005, 4, 10, 2).rotateZ(-Math.PI / 2 - 1), WORLD, "#2b2a28", {
    at: [0, 1.505, -0.128],
  });
  for (const side of [-1, 1]) {
    shapes.add(ball, WORLD, "#2b2a28", { at: [side * 0.046, 1.54, -0.124], size: [0.012, 0.017, 0.008] });
    shapes.add(ball, WORLD, wood, { at: [side * 0.25, 0.77, 0], size: [0.043, 0.052, 0.043] });
    shapes.add(ball, WORLD, "#fff", { at: [side * 0.082, 0.045, -0.035], size: [0.072, 0.05, 0.125] });
  }
  return shapes.geometry();
}

function shadows() {
  const shapes = new Shapes();
  shapes.pool(WORLD, "#2a1a08", 0.42, 0.55);
  const { geometry, material } = shapes.translucent();
  return Object.assign(new THREE.InstancedMesh(geometry, material, MOST), { renderOrder: 1 });
}
