// All that never changes: floor, walls, ceiling, lamps, plants and the empty shelving.
/** @import { FloorPlan } from "../floor-plan.js" */
/** @import { Config, Floor, Triple } from "../types.js" */
/** @import { Quad } from "./atlas.js" */
import { GREEN, SERIF, fill, write } from "../cards.js";
import { distance } from "../floor-plan.js";
import { Atlas, upright } from "./atlas.js";
import * as finishes from "./finishes.js";
import { Shapes, WORLD, frameOf } from "./shapes.js";
import * as THREE from "./three.js";

const [SHADE, LAMPLIGHT, BRASS] = ["#2a1a08", "#fff3d2", "#b8924a"];
const PANEL_WIDTH = 2.6;
const BOARDS_REPEAT = 2.8; // metres
const GLOBE = new THREE.SphereGeometry(1, 14, 10).toNonIndexed();
const LEAF = new THREE.SphereGeometry(1, 6, 4).translate(0, 1, 0).toNonIndexed();
const POT = new THREE.CylinderGeometry(1, 0.74, 1, 16).toNonIndexed();
const LAMPSHADE = new THREE.SphereGeometry(1, 16, 5, 0, Math.PI * 2, 0, Math.PI / 2).toNonIndexed();
const DISC = new THREE.CylinderGeometry(1, 1, 1, 16).toNonIndexed();

export class Room extends THREE.Group {
  #painted = new Shapes();
  #wooden = new Shapes();
  #washes = new Shapes();
  #random = finishes.seededRandom();

  /**
   * @param {Config} config
   * @param {FloorPlan} plan
   */
  constructor({ floor, colours, store }, plan) {
    super();
    this.floor = floor;
    this.colours = colours;
    this.#addCeiling();
    this.#addLamps(plan);
    this.#addShelving();
    this.add(boardsOf(floor), this.#walls(), this.#nameBoard(store));
    this.add(this.#painted.solid(), this.#wooden.solid(finishes.woodGrain()), this.#washes.translucent());
  }

  #addShelving() {
    const { bays, fixtures, bay_width, bay_depth, shelf_width, standing_off } = this.floor;
    const [edge, inner, back] = [bay_width / 2, shelf_width / 2, 0.045 - bay_depth];
    for (const bay of bays) {
      const [frame, { boxes, levels }] = [frameOf(bay), fixtures[bay.fixture]];
      for (const [material, at, size] of boxes) {
        (material === "oak" ? this.#wooden : this.#painted).box(frame, this.colours[material], at, size);
      }
      for (const { y, headroom } of levels) {
        this.#painted.box(frame, LAMPLIGHT, [0, y + headroom - 0.005, -0.06], [shelf_width, 0.008, 0.02], true);
        this.#washes.wash(
          frame,
          LAMPLIGHT,
          upright(-inner, y + headroom * 0.4, inner, y + headroom, back),
          [0, 0, 0.9, 0.9],
        );
        this.#washes.wash(frame, SHADE, upright(-inner, y, inner, y + headroom * 0.6, back), [0.3, 0.3, 0, 0]);
      }
      this.#washes.wash(frame, SHADE, flat(-edge, -0.06, edge, 0.5), [0.45, 0.45, 0, 0]);
      this.#washes.wash(frame, SHADE, flat(-edge, 0.06 - bay_depth, edge, -bay_depth - 0.4), [0.4, 0.4, 0, 0]);
      for (const [colour, width, height] of /** @type {const} */ ([
        ["#a8583c", 1.36, 3],
        ["#ecdcbf", 1.2, 5],
        ["#b96a4b", 1.14, 7],
      ])) {
        this.#painted.box(frame, colour, [0, 0, standing_off], [bay_width, height / 500, width], true); // a runner
      }
    }
  }

  #addCeiling() {
    const {
      walls: [left, far, right, near],
      height,
    } = this.floor;
    const [x, width] = [(left + right) / 2, right - left];
    this.#painted.box(WORLD, "#efe6d6", [x, height + 0.05, (far + near) / 2], [width, 0.1, near - far], true);
    for (let z = far + 0.9; z < near; z += 1.5) {
      this.#wooden.box(WORLD, "#e3b985", [x, height - 0.07, z], [width, 0.14, 0.11]);
      for (const side of [-0.4, 0.4])
        this.#washes.wash(WORLD, SHADE, flat(left, z, right, z + side, height - 0.01), [0.16, 0.16, 0, 0]);
    }
  }

  /** @param {FloorPlan} plan */
  #addLamps(plan) {
    const { bays, height, entrance } = this.floor;
    /** @type {{ x: number, z: number }[]} */
    const hung = [];
    for (const spot of [...bays.map((_, bay) => plan.spotAt(bay)), { x: entrance[0], z: entrance[1] }]) {
      if (hung.some((other) => distance(spot, other) < 2.2)) continue;
      hung.push(spot);
      const [frame, y] = [frameOf({ ...spot, angle: 0 }), height - 0.72];
      this.#painted.box(frame, "#2b2a28", [0, (y + height) / 2, 0], [0.01, height - y, 0.01]);
      this.#painted.add(LAMPSHADE, frame, BRASS, { at: [0, y, 0], size: [0.24, 0.19, 0.24] });
      this.#painted.add(DISC, frame, "#ffe9b5", { at: [0, y, 0], size: [0.232, 0.004, 0.232], glows: true });
      this.#painted.add(GLOBE, frame, "#fffdf4", { at: [0, y - 0.01, 0], size: [0.07, 0.07, 0.07], glows: true });
      this.#washes.pool(frame, LAMPLIGHT, 1.5, 0.22);
    }
  }

  /** Windows down the sides, prints between them, and the middle of the far wall left bare for the name. */
  #walls() {
    const {
      walls: [left, far, right, near],
      height,
    } = this.floor;
    const atlas = new Atlas(5, finishes.WALL_PANEL);
    atlas.paint(0, finishes.plainWall);
    atlas.paint(1, (pen) => finishes.wallWithWindow(pen, 11));
    atlas.paint(2, (pen) => finishes.wallWithPrint(pen, ["#d9813b", "#8fa394", GREEN]));
    atlas.paint(3, (pen) => finishes.wallWithWindow(pen, 977));
    atlas.paint(4, (pen) => finishes.wallWithPrint(pen, ["#e2b33c", "#d79a7c", "#a8583c"]));
    const [x, z] = [(left + right) / 2, (far + near) / 2];
    const sides = [
      { x, z: far, angle: 0, length: right - left },
      { x, z: near, angle: Math.PI, length: right - left },
      { x: left, z, angle: Math.PI / 2, length: near - far },
      { x: right, z, angle: -Math.PI / 2, length: near - far },
    ];
    /** @type {Quad[]} */
    const quads = [];
    for (const { length, ...side } of sides) {
      const [frame, count] = [frameOf(side), Math.round(length / PANEL_WIDTH)];
      this.#washes.wash(frame, SHADE, flat(-length / 2, 0, length / 2, 0.5), [0.28, 0.28, 0, 0]);
      for (let panel = 0; panel < count; panel++) {
        const [from, to] = [panel, panel + 1].map((edge) => (edge / count - 0.5) * length);
        const middle = (from + to) / 2;
        const isBare = side.angle === 0 && Math.abs(middle + this.#nameOffset()) < 2.4 - (count > 2 ? 0.4 : 0);
        const tile = isBare ? 0 : side.angle === 0 ? 1 : 1 + (panel % 4);
        quads.push({ tile, frame, corners: upright(from, 0, to, height, 0), light: side.z === z ? 0.94 : 1 });
        if (tile % 2)
          this.#washes.wash(
            frame,
            "#fffbea",
            [
              [middle - 0.7, 0.01, 0.5],
              [middle + 0.7, 0.01, 0.5],
              [middle + 1.2, 0.01, 2],
              [middle - 0.2, 0.01, 2],
            ],
            [0.35, 0.35, 0, 0],
          );
        else this.#addBench(frame, middle);
        if (panel) this.#addPlant(new THREE.Matrix4().makeTranslation(from, 0, 0.42).premultiply(frame));
      }
    }
    atlas.setQuads(quads);
    return atlas;
  }

  /** From the entrance's line of sight to the middle of the far wall. */
  #nameOffset() {
    const {
      walls: [left, , right],
      entrance,
    } = this.floor;
    return (left + right) / 2 - Math.max(left + 1.8, Math.min(entrance[0], right - 1.8));
  }

  /** @param {string} name */
  #nameBoard(name) {
    const [left, far, right] = this.floor.walls;
    const [atlas, frame] = [
      new Atlas(1, [1200, 300]),
      frameOf({ x: (left + right) / 2 - this.#nameOffset(), z: far, angle: 0 }),
    ];
    atlas.paint(0, (pen) => {
      fill(pen, GREEN, [0, 0, 1200, 300]);
      Object.assign(pen, { strokeStyle: "#d8b873", lineWidth: 4, font: `100px ${SERIF}` }).strokeRect(
        22,
        22,
        1156,
        256,
      );
      const size = Math.max(50, Math.min(130, (100 * 1060) / pen.measureText(name).width));
      write(pen, name, 600, 154, { font: `${size}px ${SERIF}`, width: 1100, colour: "#f7e9c6", align: "center" });
    });
    atlas.setQuads([{ tile: 0, frame, corners: upright(-1.4, 2.15, 1.4, 2.85, 0.062) }]);
    this.#wooden.box(frame, this.colours.oak, [0, 2.5, 0.025], [2.88, 0.78, 0.05]);
    return atlas;
  }

  /**
   * @param {THREE.Matrix4} wall
   * @param {number} x
   */
  #addBench(wall, x) {
    this.#wooden.box(wall, this.colours.oak, [x, 0.39, 0.3], [1.3, 0.05, 0.42]);
    this.#painted.box(wall, "#d7a445", [x, 0.445, 0.3], [1.22, 0.06, 0.38]);
    for (const side of [-0.55, 0.55])
      this.#wooden.box(wall, this.colours.oak, [x + side, 0.185, 0.3], [0.05, 0.37, 0.36]);
    this.#washes.wash(wall, SHADE, flat(x - 0.62, 0, x + 0.62, 0.65), [0.4, 0.4, 0, 0]);
  }

  /** @param {THREE.Matrix4} frame */
  #addPlant(frame) {
    const random = this.#random;
    const tall = 0.8 + random() * 0.45;
    this.#painted.add(POT, frame, random() < 0.5 ? "#c4734e" : "#f1eadb", {
      at: [0, 0.21, 0],
      size: [0.22, 0.42, 0.22],
    });
    this.#painted.add(DISC, frame, "#3b2a1c", { at: [0, 0.42, 0], size: [0.195, 0.01, 0.195] });
    this.#painted.box(frame, "#5c4630", [0, 0.42 + tall / 2, 0], [0.022, tall, 0.022]);
    for (let leaf = 0; leaf < 26; leaf++) {
      const up = leaf / 25;
      const stalk = new THREE.Matrix4().makeRotationFromEuler(
        new THREE.Euler(1.35 - up * 0.9 - random() * 0.3, leaf * 2.4, 0, "YXZ"),
      );
      stalk.setPosition(0, 0.42 + tall * (0.25 + 0.75 * up), 0).premultiply(frame);
      const green = `hsl(${Math.round(105 + random() * 30)}, 36%, ${Math.round(28 + random() * 16)}%)`;
      this.#painted.add(LEAF, stalk, green, { size: [0.085, 0.16 + random() * 0.05, 0.012] });
    }
    this.#washes.pool(frame, SHADE, 0.42, 0.55);
  }
}

/** @type {(left: number, start: number, right: number, end: number, y?: number) => Triple[]} */
const flat = (left, start, right, end, y = 0.01) => [
  [left, y, start],
  [right, y, start],
  [right, y, end],
  [left, y, end],
];

/** @param {Floor} floor */
function boardsOf({ walls: [left, far, right, near] }) {
  const [width, length, map] = [right - left, near - far, finishes.floorboards()];
  map.repeat.set(length / BOARDS_REPEAT, width / BOARDS_REPEAT);
  const boards = new THREE.PlaneGeometry(length, width).rotateX(-Math.PI / 2).rotateY(Math.PI / 2);
  return new THREE.Mesh(
    boards.translate((left + right) / 2, 0, (far + near) / 2),
    new THREE.MeshBasicMaterial({ map }),
  );
}
