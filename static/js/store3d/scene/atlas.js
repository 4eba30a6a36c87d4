// Many small pictures on a few textures, and the quads that show them: one draw call for each texture.
/** @import { Triple } from "../types.js" */
import * as THREE from "./three.js";

const LARGEST_SIDE = 2048; // Meta's advice for a Quest 2
const GUTTER = 4; // pixels, so that neighbours do not bleed into each other from afar

/**
 * @typedef {object} Quad
 * @property {number} tile
 * @property {THREE.Matrix4} frame
 * @property {Triple[]} corners Anticlockwise from the bottom left.
 * @property {number} [light]
 * @property {boolean} [isPlain] It takes the colour of its tile's corner.
 */

/** @type {(left: number, bottom: number, right: number, top: number, z: number) => Triple[]} */
export const upright = (left, bottom, right, top, z) => [
  [left, bottom, z],
  [right, bottom, z],
  [right, top, z],
  [left, top, z],
];

/**
 * @param {number} width
 * @param {number} height
 */
export function blankTexture(width, height) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const texture = Object.assign(new THREE.CanvasTexture(canvas), { colorSpace: THREE.SRGBColorSpace });
  return { texture, pen: /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")) };
}

export class Atlas extends THREE.Group {
  /**
   * Tiles shrink until all fit on `mostPages`.
   * @param {number} count
   * @param {number[]} size What painters take a tile's width and height to be.
   * @param {{ mostPages?: number, isCutOut?: boolean }} options
   */
  constructor(count, size, { mostPages = 1, isCutOut = false } = {}) {
    super();
    const cell = (/** @type {number} */ scale) => size.map((side) => Math.floor(side * scale) + 2 * GUTTER);
    const fit = (/** @type {number} */ scale) => cell(scale).map((side) => Math.floor(LARGEST_SIDE / side));
    let scale = 1;
    while (fit(scale)[0] * fit(scale)[1] * mostPages < count) scale *= 0.97;
    this.size = size;
    this.cell = cell(scale);
    this.columns = Math.min(fit(scale)[0], Math.max(count, 1));
    this.perPage = this.columns * fit(scale)[1];
    this.pages = Array.from({ length: Math.ceil(count / this.perPage) }, (_, page) => {
      const rows = Math.ceil(Math.min(count - page * this.perPage, this.perPage) / this.columns);
      const { texture, pen } = blankTexture(this.columns * this.cell[0], rows * this.cell[1]);
      const material = new THREE.MeshBasicMaterial({ map: texture, vertexColors: true, alphaTest: isCutOut ? 0.5 : 0 });
      const mesh = Object.assign(new THREE.Mesh(new THREE.BufferGeometry(), material), {
        frustumCulled: false,
        visible: false,
      });
      this.add(mesh);
      return { texture, pen, mesh };
    });
  }

  /**
   * @param {number} tile
   * @param {(pen: CanvasRenderingContext2D) => void} painter
   */
  paint(tile, painter) {
    const { page, x, y, width, height } = this.#place(tile);
    const { pen, texture } = page;
    pen.clearRect(x - GUTTER, y - GUTTER, this.cell[0], this.cell[1]);
    for (const spill of [GUTTER, 0]) {
      const box = /** @type {const} */ ([x - spill, y - spill, width + 2 * spill, height + 2 * spill]);
      pen.save();
      pen.beginPath();
      pen.rect(...box);
      pen.clip();
      pen.clearRect(...box);
      pen.setTransform(box[2] / this.size[0], 0, 0, box[3] / this.size[1], box[0], box[1]);
      painter(pen);
      pen.restore();
    }
    texture.needsUpdate = true;
  }

  /** @param {Quad[]} quads In place of those that it showed. */
  setQuads(quads) {
    const point = new THREE.Vector3();
    this.pages.forEach(({ mesh, pen: { canvas } }, number) => {
      const own = quads.filter(({ tile }) => Math.floor(tile / this.perPage) === number);
      const { position, color, uv } = withRoomFor(mesh, own.length * 6).attributes;
      let vertex = 0;
      for (const { tile, frame, corners, light = 1, isPlain } of own) {
        const { x, y, width, height } = this.#place(tile);
        for (const corner of [0, 1, 2, 0, 2, 3]) {
          const [across, down] = isPlain ? [0.02, 0.02] : [Number(corner === 1 || corner === 2), Number(corner < 2)];
          point.set(...corners[corner]).applyMatrix4(frame);
          position.setXYZ(vertex, point.x, point.y, point.z);
          color.setXYZ(vertex, light, light, light);
          uv.setXY(vertex++, (x + across * width) / canvas.width, 1 - (y + down * height) / canvas.height);
        }
      }
      position.needsUpdate = color.needsUpdate = uv.needsUpdate = true;
      mesh.geometry.setDrawRange(0, vertex);
      mesh.visible = vertex > 0;
    });
  }

  /** @param {number} tile */
  #place(tile) {
    const [index, [width, height]] = [tile % this.perPage, this.cell];
    const [x, y] = [(index % this.columns) * width + GUTTER, Math.floor(index / this.columns) * height + GUTTER];
    return {
      page: this.pages[Math.floor(tile / this.perPage)],
      x,
      y,
      width: width - 2 * GUTTER,
      height: height - 2 * GUTTER,
    };
  }
}

/**
 * @param {THREE.Mesh} mesh
 * @param {number} vertices
 */
function withRoomFor(mesh, vertices) {
  if ((mesh.geometry.attributes.position?.count ?? -1) < vertices) {
    mesh.geometry.dispose();
    mesh.geometry = new THREE.BufferGeometry();
    for (const [name, width] of Object.entries({ position: 3, color: 3, uv: 2 })) {
      mesh.geometry.setAttribute(name, new THREE.Float32BufferAttribute(vertices * width, width));
    }
  }
  return mesh.geometry;
}
