// Many shapes as one mesh, so one draw call. Their light is baked into their colours, which costs a headset nothing.
/** @import { Bay, Triple } from "../types.js" */
import * as THREE from "./three.js";

const CUBE = new THREE.BoxGeometry().toNonIndexed();
const DAYLIGHT = new THREE.Vector3(0.35, 0.6, 0.72).normalize();
export const WORLD = new THREE.Matrix4();

/**
 * From something's own coordinates to the room's.
 * @param {Pick<Bay, "x" | "z" | "angle">} place
 */
export const frameOf = ({ x, z, angle }) => new THREE.Matrix4().makeRotationY(angle).setPosition(x, 0, z);

export class Shapes {
  /** @type {number[]} */ #positions = [];
  /** @type {number[]} */ #colours = [];
  /** @type {number[]} */ #uvs = [];

  /**
   * @param {THREE.BufferGeometry} geometry
   * @param {THREE.Matrix4} frame
   * @param {string} colour
   * @param {{ at?: Triple, size?: Triple, glows?: boolean }} options
   */
  add(geometry, frame, colour, { at = [0, 0, 0], size = [1, 1, 1], glows = false } = {}) {
    const matrix = new THREE.Matrix4()
      .makeScale(...size)
      .setPosition(...at)
      .premultiply(frame);
    const [turning, { r, g, b }] = [new THREE.Matrix3().getNormalMatrix(matrix), new THREE.Color(colour)];
    const { position, normal, uv } = (geometry.index ? geometry.toNonIndexed() : geometry).attributes;
    const [point, facing] = [new THREE.Vector3(), new THREE.Vector3()];
    for (let vertex = 0; vertex < position.count; vertex++) {
      point.fromBufferAttribute(position, vertex).applyMatrix4(matrix);
      facing.fromBufferAttribute(normal, vertex).applyNormalMatrix(turning);
      const nearTheFloor = 0.72 + 0.28 * Math.min(point.y / 1.6, 1);
      const light = glows ? 1 : (0.8 + 0.17 * facing.y + 0.16 * facing.dot(DAYLIGHT)) * nearTheFloor;
      this.#positions.push(point.x, point.y, point.z);
      this.#colours.push(r * light, g * light, b * light, 1);
      const isUpright = size[1] > Math.max(size[0], size[2]); // wood's grain runs the long way
      this.#uvs.push(...(isUpright ? [uv.getY(vertex), uv.getX(vertex)] : [uv.getX(vertex), uv.getY(vertex)]));
    }
  }

  /**
   * @param {THREE.Matrix4} frame
   * @param {string} colour
   * @param {Triple} at
   * @param {Triple} size
   */
  box(frame, colour, at, size, glows = false) {
    this.add(CUBE, frame, colour, { at, size, glows });
  }

  /**
   * A quad of shade or of light, with an opacity at each corner.
   * @param {THREE.Matrix4} frame
   * @param {string | THREE.Color} colour
   * @param {Triple[]} corners
   * @param {number[]} opacities
   */
  wash(frame, colour, corners, opacities) {
    const { r, g, b } = new THREE.Color(colour);
    for (const corner of [0, 1, 2, 0, 2, 3]) {
      this.#positions.push(...new THREE.Vector3(...corners[corner]).applyMatrix4(frame).toArray());
      this.#colours.push(r, g, b, opacities[corner]);
      this.#uvs.push(0, 0);
    }
  }

  /**
   * A round wash on the floor that fades outwards.
   * @param {THREE.Matrix4} frame
   * @param {string} colour
   * @param {number} radius
   * @param {number} opacity
   */
  pool(frame, colour, radius, opacity) {
    /** @type {(step: number) => Triple} */
    const rim = (step) => [radius * Math.cos((step * Math.PI) / 8), 0.012, radius * Math.sin((step * Math.PI) / 8)];
    for (let step = 0; step < 16; step += 2) {
      this.wash(frame, colour, [[0, 0.012, 0], rim(step), rim(step + 1), rim(step + 2)], [opacity, 0, 0, 0]);
    }
  }

  geometry() {
    return new THREE.BufferGeometry()
      .setAttribute("position", new THREE.Float32BufferAttribute(this.#positions, 3))
      .setAttribute("color", new THREE.Float32BufferAttribute(this.#colours, 4))
      .setAttribute("uv", new THREE.Float32BufferAttribute(this.#uvs, 2));
  }

  /** @param {THREE.Texture | null} map */
  solid(map = null) {
    return new THREE.Mesh(this.geometry(), new THREE.MeshBasicMaterial({ vertexColors: true, map }));
  }

  translucent() {
    const sheer = { transparent: true, depthWrite: false, side: THREE.DoubleSide, forceSinglePass: true };
    return new THREE.Mesh(this.geometry(), new THREE.MeshBasicMaterial({ vertexColors: true, ...sheer }));
  }
}
