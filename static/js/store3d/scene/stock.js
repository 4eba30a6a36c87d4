// What stands on the shelves: packs, labels, section signs and the heat of the slots. And what a ray points at.
/** @import { Store } from "../store.js" */
/** @import { Target, View } from "../types.js" */
/** @import { Quad } from "./atlas.js" */
import { FLIP_SHARE, SIZES, drawLabel, drawPack, drawSign } from "../cards.js";
import { Atlas, upright } from "./atlas.js";
import { Shapes, WORLD, frameOf } from "./shapes.js";
import * as THREE from "./three.js";

const [PACK_FRONT, PACK_BACK] = [-0.07, -0.23];
const HEAT = ["#3d7fd9", "#ffd84d", "#e3261b"].map((colour) => new THREE.Color(colour)); // as .heat-key in store3d.css
const FARTHEST_PICK = 30;

export class Stock extends THREE.Group {
  /** @type {(View | undefined)[]} */
  #onPacks = [];
  #signTexts = "";

  /**
   * @param {Store} store
   * @param {() => void} onChange For when a picture arrives.
   */
  constructor(store, onChange) {
    super();
    this.store = store;
    this.onChange = onChange;
    const { bays, places } = store.config.floor;
    this.frames = bays.map(frameOf);
    this.inverses = this.frames.map((frame) => frame.clone().invert());
    this.packs = new Atlas(places.length, SIZES.pack, { mostPages: 3 });
    this.labels = new Atlas(places.length, SIZES.label, { mostPages: 2 });
    this.signs = new Atlas(bays.length, SIZES.sign);
    this.heat = this.#heat();
    this.outline = outline();
    this.add(this.packs, this.labels, this.signs, this.heat, this.outline);
  }

  /** @param {number[]} slots Those that have changed. */
  update(slots) {
    const { store } = this;
    for (const slot of slots) this.#paint(slot);
    const filled = [...store.displays.keys()].filter((slot) => store.viewAt(slot));
    this.packs.setQuads(filled.flatMap((slot) => this.#packsAt(slot)));
    this.labels.setQuads(filled.map((slot) => this.#labelAt(slot)));
    this.#updateSigns();
    this.heat.visible = store.showsHeat;
  }

  /** @param {number | undefined} slot */
  highlight(slot) {
    this.outline.visible = slot !== undefined;
    if (slot === undefined) return;
    const { plan } = this.store;
    const { y, headroom, label_height } = plan.levelOf(slot);
    this.outline.matrix
      .makeScale(plan.floor.shelf_width, headroom + label_height, 1)
      .setPosition(0, y - label_height, 0.004);
    this.outline.matrix.premultiply(this.frames[plan.bayOf(slot)]);
  }

  /**
   * @param {THREE.Ray} ray
   * @returns {Target | null}
   */
  pick(ray) {
    const { plan } = this.store;
    const { bays, fixtures, bay_width, bay_depth } = plan.floor;
    const [own, hit, box] = [new THREE.Ray(), new THREE.Vector3(), new THREE.Box3()];
    const toFloor = ray.direction.y < 0 ? -ray.origin.y / ray.direction.y : Infinity;
    const { x, z } = ray.at(Math.min(toFloor, FARTHEST_PICK), hit);
    /** @type {Target | null} */
    let target = null;
    let nearest = Math.min(toFloor, FARTHEST_PICK);
    bays.forEach((bay, number) => {
      box.min.set(-bay_width / 2, 0, -bay_depth);
      box.max.set(bay_width / 2, fixtures[bay.fixture].sign_y + 0.18, 0);
      if (!own.copy(ray).applyMatrix4(this.inverses[number]).intersectBox(box, hit)) return;
      const distance = hit.distanceTo(own.origin);
      if (distance < nearest)
        [nearest, target] = [distance, { distance, ...(hit.z > -0.001 && this.#slotAt(number, hit)) }];
    });
    return target ?? (toFloor < FARTHEST_PICK && plan.isFree({ x, z }) ? { distance: toFloor, floor: { x, z } } : null);
  }

  /**
   * @param {number} bay
   * @param {THREE.Vector3} point On its front.
   */
  #slotAt(bay, { x, y }) {
    const { store } = this;
    for (const slot of store.plan.slotsOfBays[bay]) {
      const level = store.plan.levelOf(slot);
      if (y < level.y - level.label_height || y > level.y + level.headroom || !store.viewAt(slot)) continue;
      const isOnButton = y < level.y + 0.02 && x > this.#labelReach(slot) * (1 - 2 * FLIP_SHARE);
      return { slot, flips: isOnButton && store.displays[slot].views.length > 1 };
    }
    return {};
  }

  /** @param {number} slot */
  #paint(slot) {
    const { store } = this;
    const [view, before] = [store.viewAt(slot), this.#onPacks[slot]];
    if (!view) return;
    const shelf = { turn: store.turnAt(slot), turns: store.displays[slot].views.length, note: store.noteAt(slot, 3) };
    this.labels.paint(slot, (pen) => drawLabel(pen, view, { currency: store.config.currency, ...shelf }));
    if (before?.code === view.code && before.picture === view.picture) return;
    this.#onPacks[slot] = view;
    this.packs.paint(slot, (pen) => drawPack(pen, view, null));
    store.pictures.load(view).then((picture) => {
      if (!picture || this.#onPacks[slot] !== view) return;
      this.packs.paint(slot, (pen) => drawPack(pen, view, picture));
      this.onChange();
    });
  }

  /**
   * @param {number} tile
   * @returns {Quad[]}
   */
  #packsAt(tile) {
    const { plan } = this.store;
    const [frame, { y, pack_size, packs }] = [this.frames[plan.bayOf(tile)], plan.levelOf(tile)];
    const [top, front, back] = [y + pack_size, PACK_FRONT, PACK_BACK];
    return packs.flatMap((x) => {
      const [left, right, side] = [x - pack_size / 2, x + pack_size / 2, { tile, frame, isPlain: true }];
      return /** @type {Quad[]} */ ([
        { tile, frame, corners: upright(left, y, right, top, front), light: 1 },
        {
          ...side,
          light: 0.8,
          corners: [
            [left, top, front],
            [right, top, front],
            [right, top, back],
            [left, top, back],
          ],
        },
        {
          ...side,
          light: 0.55,
          corners: [
            [left, y, back],
            [left, y, front],
            [left, top, front],
            [left, top, back],
          ],
        },
        {
          ...side,
          light: 0.55,
          corners: [
            [right, y, front],
            [right, y, back],
            [right, top, back],
            [right, top, front],
          ],
        },
      ]);
    });
  }

  /**
   * Half of its width.
   * @param {number} slot
   */
  #labelReach(slot) {
    const { plan } = this.store;
    return Math.min(plan.floor.shelf_width, (plan.levelOf(slot).label_height * SIZES.label[0]) / SIZES.label[1]) * 0.46;
  }

  /**
   * @param {number} tile
   * @returns {Quad}
   */
  #labelAt(tile) {
    const { plan } = this.store;
    const [{ y, label_height }, reach] = [plan.levelOf(tile), this.#labelReach(tile)];
    const corners = upright(-reach, y - label_height * 0.96, reach, y - label_height * 0.04, -0.002);
    return { tile, frame: this.frames[plan.bayOf(tile)], corners };
  }

  #updateSigns() {
    const { bays, fixtures } = this.store.config.floor;
    const texts = bays.map(
      ({ aisle }, bay) => this.store.signAt(bay) || (/^\w{1,3}$/.test(aisle) ? `Aisle ${aisle}` : aisle),
    );
    if (JSON.stringify(texts) === this.#signTexts) return;
    this.#signTexts = JSON.stringify(texts);
    const distinct = [...new Set(texts)];
    distinct.forEach((text, tile) => this.signs.paint(tile, (pen) => drawSign(pen, text)));
    this.signs.setQuads(
      bays.map(({ fixture }, bay) => {
        const y = fixtures[fixture].sign_y;
        return {
          tile: distinct.indexOf(texts[bay]),
          frame: this.frames[bay],
          corners: upright(-0.595, y - 0.112, 0.595, y + 0.112, -0.012),
        };
      }),
    );
  }

  #heat() {
    const [{ plan, config }, shapes] = [this.store, new Shapes()];
    const [weights = [], edge] = [config.weights, plan.floor.shelf_width / 2];
    const [least, most] = [Math.min(...weights), Math.max(...weights)];
    weights.forEach((weight, slot) => {
      const [{ y, headroom }, heat] = [plan.levelOf(slot), most > least ? (2 * (weight - least)) / (most - least) : 1];
      const colour = heat < 1 ? HEAT[0].clone().lerp(HEAT[1], heat) : HEAT[1].clone().lerp(HEAT[2], heat - 1);
      shapes.wash(
        this.frames[plan.bayOf(slot)],
        colour,
        upright(-edge, y, edge, y + headroom, -0.03),
        [0.75, 0.75, 0.45, 0.45],
      );
    });
    return Object.assign(shapes.translucent(), { visible: false, renderOrder: 1 });
  }
}

/** A unit square, which is scaled to the slot that is pointed at. */
function outline() {
  const shapes = new Shapes();
  for (const x of [-0.5, 0.5]) shapes.box(WORLD, "#ffc83d", [x, 0.5, 0], [0.012, 1, 0.004], true);
  for (const y of [0, 1]) shapes.box(WORLD, "#ffc83d", [0, y, 0], [1.012, 0.022, 0.004], true);
  return Object.assign(shapes.solid(), { visible: false, matrixAutoUpdate: false, frustumCulled: false });
}
