// Where the viewer stands and looks. Every way of moving changes this, and the camera follows it.
/** @import { FloorPlan } from "./floor-plan.js" */
/** @import { Spot } from "./types.js" */
import { distance, wrapped } from "./floor-plan.js";

export const EYE_HEIGHT = 1.55;
const RESTING_PITCH = -0.16;
const GLIDE_SPEED = 3.5; // metres a second

export class Walker {
  x = 0;
  z = 0;
  yaw = 0;
  eyes = EYE_HEIGHT;
  pitch = RESTING_PITCH;
  /** Otherwise they jump, as they must in a headset. */
  glides = false;
  /** @type {{ from: Spot, to: Spot, pitch: number, seconds: number, done: number } | null} */
  #glide = null;

  /** @param {FloorPlan} plan */
  constructor(plan) {
    this.plan = plan;
    [this.x, this.z, this.yaw] = plan.floor.entrance;
  }

  /** @returns {Spot} */
  get spot() {
    return { x: this.x, z: this.z, yaw: this.yaw };
  }

  /** Where they will be once they have stopped gliding. */
  get destination() {
    return this.#glide?.to ?? this.spot;
  }

  /** As the server takes it. */
  get pose() {
    return [this.x, this.eyes, this.z, wrapped(this.yaw)].map((value) => Math.round(value * 100) / 100);
  }

  /** @param {Spot} to */
  goTo(to) {
    const [from, wantsCalm] = [this.spot, matchMedia("(prefers-reduced-motion: reduce)").matches];
    const seconds = Math.min(0.35 + distance(from, to) / GLIDE_SPEED, 1.4);
    this.#glide = { from, to, pitch: this.pitch, seconds, done: 0 };
    if (!this.glides || wantsCalm || !this.plan.isClearBetween(from, to)) this.advance(seconds);
  }

  /** @param {number} seconds */
  advance(seconds) {
    const glide = this.#glide;
    if (!glide) return;
    glide.done = Math.min(glide.done + seconds / glide.seconds, 1);
    const [{ from, to, pitch }, eased] = [glide, glide.done ** 2 * (3 - 2 * glide.done)];
    this.x = from.x + (to.x - from.x) * eased;
    this.z = from.z + (to.z - from.z) * eased;
    this.yaw = from.yaw + wrapped(to.yaw - from.yaw) * eased;
    this.pitch = pitch + (RESTING_PITCH - pitch) * eased;
    if (glide.done === 1) this.#glide = null;
  }

  /**
   * Slides along whatever is in the way.
   * @param {number} ahead
   * @param {number} right
   */
  step(ahead, right) {
    this.#glide = null;
    const [sin, cos] = [Math.sin(this.yaw), Math.cos(this.yaw)];
    const [x, z] = [this.x + right * cos - ahead * sin, this.z - right * sin - ahead * cos];
    const isStuck = !this.plan.isFree(this); // one can lean into a shelf in a headset, and then take it off
    Object.assign(
      this,
      [
        { x, z },
        { x, z: this.z },
        { x: this.x, z },
      ].find((point) => isStuck || this.plan.isFree(point)),
    );
  }

  /**
   * @param {number} left
   * @param {number} up
   */
  turn(left, up = 0) {
    this.#glide = null;
    this.yaw += left;
    this.pitch = Math.max(-1.1, Math.min(this.pitch + up, 1.1));
  }
}
