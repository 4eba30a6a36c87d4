// Where things are on the floor, and where one can stand. It needs no WebGL.
/** @import { Bay, Floor, Spot } from "./types.js" */

const BODY_RADIUS = 0.28;
const OFF_THE_WALLS = 0.85; // plants and benches stand along them
const READING_DISTANCE = 2.6;

/** @param {number} angle */
export const wrapped = (angle) => Math.atan2(Math.sin(angle), Math.cos(angle));

/**
 * @param {{ x: number, z: number }} one
 * @param {{ x: number, z: number }} other
 */
export const distance = (one, other) => Math.hypot(one.x - other.x, one.z - other.z);

export class FloorPlan {
  /** @param {Floor} floor */
  constructor(floor) {
    this.floor = floor;
    /** @type {number[][]} */
    this.slotsOfBays = floor.bays.map(() => []);
    floor.places.forEach(([bay], slot) => this.slotsOfBays[bay].push(slot));
  }

  /** @param {number} slot */
  bayOf(slot) {
    return this.floor.places[slot][0];
  }

  /** @param {number} slot */
  levelOf(slot) {
    const [bay, level] = this.floor.places[slot];
    return this.floor.fixtures[this.floor.bays[bay].fixture].levels[level];
  }

  /**
   * The last of the slots that follow this one in the walk without leaving its bay.
   * @param {number} slot
   */
  lastBeside(slot) {
    while (this.floor.places[slot + 1]?.[0] === this.bayOf(slot)) slot++;
    return slot;
  }

  /** @param {{ x: number, z: number }} point */
  isFree(point) {
    const { walls, bays, bay_width, bay_depth } = this.floor;
    const [left, far, right, near] = walls;
    if (Math.min(point.x - left, right - point.x, point.z - far, near - point.z) < OFF_THE_WALLS) return false;
    return bays.every((bay) => {
      const { across, out } = seenFrom(bay, point);
      return Math.abs(across) > bay_width / 2 + BODY_RADIUS || out > BODY_RADIUS || out < -bay_depth - BODY_RADIUS;
    });
  }

  /**
   * @param {{ x: number, z: number }} from
   * @param {{ x: number, z: number }} to
   */
  isClearBetween(from, to) {
    const steps = Math.ceil(distance(from, to) / BODY_RADIUS);
    const along = Array.from({ length: steps }, (_, step) => (step + 1) / steps);
    return along.every((share) =>
      this.isFree({ x: from.x + (to.x - from.x) * share, z: from.z + (to.z - from.z) * share }),
    );
  }

  /**
   * Facing a bay, and beside whoever is there already.
   * @param {number} number
   * @param {{ x: number, z: number }[]} taken
   * @returns {Spot}
   */
  spotAt(number, taken = []) {
    const { x, z, angle } = this.floor.bays[number];
    const spots = [0, 0.4, -0.4, 0.8, -0.8].map((aside) => {
      const [yaw, off] = [angle + aside, this.floor.standing_off];
      return { x: x + off * Math.sin(yaw), z: z + off * Math.cos(yaw), yaw };
    });
    return this.#firstFree(spots, taken);
  }

  /**
   * The spot itself, or if that is taken one behind it, from where those who are there can be seen.
   * @param {Spot} spot
   * @param {{ x: number, z: number }[]} taken
   */
  spotNear(spot, taken) {
    const behind = [0.6, -0.6, 1.2, -1.2, 0].map((aside) => {
      const bearing = spot.yaw + aside;
      return { ...spot, x: spot.x + 1.4 * Math.sin(bearing), z: spot.z + 1.4 * Math.cos(bearing) };
    });
    return this.#firstFree([spot, ...behind], taken);
  }

  /**
   * @param {Spot[]} spots
   * @param {{ x: number, z: number }[]} taken
   */
  #firstFree(spots, taken) {
    return spots.find((spot) => taken.every((other) => distance(spot, other) > 0.55) && this.isFree(spot)) ?? spots[0];
  }

  /**
   * @param {{ x: number, z: number }} point
   * @param {number} bay
   */
  isAbreast(point, bay) {
    const { across, out } = seenFrom(this.floor.bays[bay], point);
    return Math.abs(across) <= this.floor.bay_width / 2 && out > 0 && out < READING_DISTANCE;
  }

  /**
   * The bay that someone stands near and looks at, if any.
   * @param {Spot} spot
   */
  bayFaced(spot) {
    let [faced, nearest] = [/** @type {number | null} */ (null), READING_DISTANCE];
    this.floor.bays.forEach((bay, number) => {
      const [{ across, out }, turned] = [seenFrom(bay, spot), spot.yaw - bay.angle];
      const range = out / Math.cos(turned);
      if (
        out > 0 &&
        range > 0 &&
        range < nearest &&
        Math.abs(across - range * Math.sin(turned)) <= this.floor.bay_width / 2
      ) {
        [faced, nearest] = [number, range];
      }
    });
    return faced;
  }

  /**
   * The bay that someone faces, or else the one whose viewing spot is closest.
   * @param {Spot} spot
   */
  bayNear(spot) {
    const distances = this.floor.bays.map((bay) => {
      const { across, out } = seenFrom(bay, spot);
      return Math.round(10 * Math.hypot(across, out - this.floor.standing_off));
    });
    return this.bayFaced(spot) ?? distances.indexOf(Math.min(...distances));
  }
}

/**
 * How far a point lies to the right of a bay's middle, and out from its front.
 * @param {Bay} bay
 * @param {{ x: number, z: number }} point
 */
function seenFrom(bay, point) {
  const [x, z, sin, cos] = [point.x - bay.x, point.z - bay.z, Math.sin(bay.angle), Math.cos(bay.angle)];
  return { across: x * cos - z * sin, out: x * sin + z * cos };
}
