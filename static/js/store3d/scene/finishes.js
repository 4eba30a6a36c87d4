// The room's surfaces, painted on canvases so that there is nothing to download.
/** @import { Pen } from "../cards.js" */
import { fill } from "../cards.js";
import { blankTexture } from "./atlas.js";
import * as THREE from "./three.js";

export const WALL_PANEL = [480, 640];
const [PLASTER, DADO] = ["#efe4d1", "#8fa394"];

/** The same numbers each time, so that friends see the same room. */
export function seededRandom(seed = 7) {
  return () => (seed = (seed * 16807) % 2147483647) / 2147483647;
}

/**
 * @param {CanvasGradient} gradient
 * @param {string[]} colours Evenly spaced.
 */
function blend(gradient, ...colours) {
  colours.forEach((colour, stop) => gradient.addColorStop(stop / (colours.length - 1), colour));
  return gradient;
}

/**
 * @param {Pen} pen
 * @param {number[]} box
 * @param {() => number} random
 */
function grain(pen, [x, y, width, height], random) {
  for (let streak = 0; streak < height / 2; streak++) {
    pen.fillStyle = `rgb(95 58 24 / ${random() * 0.09})`;
    pen.fillRect(
      x + (random() - 0.5) * width * 0.3,
      y + random() * (height - 2),
      width * (0.5 + random() * 0.5),
      0.6 + random() * 1.6,
    );
  }
}

/** Nearly white, to be tinted. */
export function woodGrain() {
  const { texture, pen } = blankTexture(256, 128);
  fill(pen, "#fff", [0, 0, 256, 128]);
  grain(pen, [0, 0, 256, 128], seededRandom());
  return texture;
}

export function floorboards() {
  const [{ texture, pen }, random] = [blankTexture(1024, 1024), seededRandom()];
  for (let y = 0; y < 1024; y += 64) {
    const start = random() * 512;
    const tones = [0, 1].map(() => `hsl(${31 + random() * 4} ${38 + random() * 7}% ${62 + random() * 8}%)`);
    for (const board of [-1, 0, 1]) {
      const box = [start + board * 512, y, 512, 64];
      fill(pen, tones[Math.abs(board)], box);
      grain(pen, box, seededRandom(y + 1 + Math.abs(board)));
      fill(pen, "rgb(80 50 22 / 35%)", [box[0], y, 2, 64]);
    }
    fill(pen, "rgb(80 50 22 / 35%)", [0, y, 1024, 1.5]);
  }
  texture.wrapS = texture.wrapT = THREE.RepeatWrapping;
  return texture;
}

/**
 * Plaster over painted panelling.
 * @param {Pen} pen
 */
export function plainWall(pen) {
  const [width, height] = WALL_PANEL;
  fill(pen, blend(pen.createLinearGradient(0, 0, 0, 460), "#d9cab1", PLASTER, PLASTER, "#e7dac4"), [
    0,
    0,
    width,
    height,
  ]);
  fill(pen, blend(pen.createLinearGradient(0, 470, 0, height), DADO, "#75897b"), [0, 470, width, 170]);
  for (let x = 0; x < width; x += 24) fill(pen, "rgb(30 50 40 / 14%)", [x, 470, 2, 170]);
  fill(pen, "rgb(30 40 30 / 18%)", [0, 474, width, 5]);
  fill(pen, "#f4eee0", [0, 464, width, 10]);
  fill(pen, "#e6dfcf", [0, height - 20, width, 20]);
}

/**
 * A framed print under a spotlight.
 * @param {Pen} pen
 * @param {string[]} colours Of its sun and its two hills.
 */
export function wallWithPrint(pen, [sun, farHill, nearHill]) {
  plainWall(pen);
  fill(
    pen,
    blend(pen.createRadialGradient(240, 200, 10, 240, 240, 220), "rgb(255 250 232 / 95%)", "rgb(255 250 232 / 0%)"),
    [0, 0, 480, 464],
  );
  Object.assign(pen, { shadowColor: "rgb(60 40 10 / 35%)", shadowBlur: 12, shadowOffsetY: 6 });
  fill(pen, "#a97c4b", [160, 200, 160, 200]);
  pen.shadowColor = "transparent";
  fill(pen, "#fdfaf2", [166, 206, 148, 188]);
  fill(pen, "#f3e3c8", [182, 222, 116, 156]);
  pen.clip();
  fill(pen, sun, [232, 246, 44, 44], 22);
  fill(pen, farHill, [130, 300, 160, 160], 80);
  fill(pen, nearHill, [205, 326, 170, 160], 80);
}

/**
 * An arched window on a garden.
 * @param {Pen} pen
 * @param {number} seed
 */
export function wallWithWindow(pen, seed) {
  const [random, pane, arch] = [seededRandom(seed), [100, 92, 280, 356], [140, 140, 0, 0]];
  plainWall(pen);
  Object.assign(pen, { shadowColor: "#fffdf2", shadowBlur: 50 });
  fill(pen, "#fbf7ec", [86, 78, 308, 386], [154, 154, 0, 0]);
  pen.shadowColor = "transparent";
  fill(pen, blend(pen.createLinearGradient(0, 92, 0, 420), "#a9d1ee", "#dcedf5", "#fdf8e6"), pane, arch);
  pen.clip();
  for (const [top, lightness] of [
    [320, 80],
    [365, 70],
    [410, 60],
  ]) {
    for (let bush = 0; bush < 36; bush++) {
      const size = 26 + random() * 44;
      const colour = `hsl(${85 + random() * 30} 32% ${lightness + random() * 6}% / 70%)`;
      fill(pen, colour, [70 + random() * 320, top + random() * 50 - size / 2, size, size], size);
    }
  }
  for (const x of [191, 285]) fill(pen, "#33423c", [x, 92, 4, 356]);
  for (const y of [228, 336]) fill(pen, "#33423c", [100, y, 280, 4]);
  pen.beginPath();
  pen.roundRect(pane[0], pane[1], pane[2], pane[3], arch);
  Object.assign(pen, { strokeStyle: "#33423c", lineWidth: 14 }).stroke();
}
