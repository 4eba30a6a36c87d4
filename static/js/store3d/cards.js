// The printed matter of the shop, drawn on a 2D canvas: packs, shelf labels, signs and name tags.
/** @import { View } from "./types.js" */
import { money } from "./wording.js";

/** @typedef {CanvasRenderingContext2D} Pen */

export const SERIF = 'Georgia, "Liberation Serif", "Noto Serif", serif';
export const SANS = 'system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
export const [INK, CREAM, GREEN] = ["#22302c", "#fbf6ea", "#24493f"];
/** The sizes that each is drawn at, before it is scaled to its place. */
export const SIZES = { pack: [320, 320], label: [680, 66], sign: [512, 96], tag: [320, 72] };
/** The share of a label's width, at its right, that flips the views. */
export const FLIP_SHARE = 0.15;

const RED = "#b3261e";
const CARD_COLOURS = ["#dfe8dc", "#f2dccb", "#d9e4ea", "#f3e7c3", "#e7dbe6", "#e9e2d3"];
const AVATAR_COLOURS = ["#d9603b", "#2f7fb8", "#d9a021", "#7a5bb5", "#2f9c7a", "#cf5a8c", "#6f8f2f", "#4b5fc4"];

/** @param {number} number */
export const avatarColour = (number) => AVATAR_COLOURS[number % AVATAR_COLOURS.length];

/**
 * Cut short where it would not fit.
 * @param {Pen} pen
 * @param {string} text
 * @param {number} width
 * @param {number} most
 */
export function linesOf(pen, text, width, most) {
  const lines = [];
  let rest = [...text.replace(/\s+/g, " ").trim()];
  while (rest.length && lines.length < most) {
    let end = 1;
    while (end < rest.length && pen.measureText(rest.slice(0, end + 1).join("")).width <= width) end++;
    const [isCut, space] = [end < rest.length, rest.lastIndexOf(" ", end)];
    if (isCut && lines.length === most - 1)
      return [
        ...lines,
        `${rest
          .slice(0, end - 1)
          .join("")
          .trim()}…`,
      ];
    if (isCut && space > 0) end = space;
    lines.push(rest.slice(0, end).join(""));
    rest = rest.slice(rest[end] === " " ? end + 1 : end);
  }
  return lines;
}

/**
 * One line, centred on y.
 * @param {Pen} pen
 * @param {string} text
 * @param {number} x
 * @param {number} y
 * @param {{ font: string, width: number, colour?: string, align?: CanvasTextAlign }} style
 * @returns {number} Its width.
 */
export function write(pen, text, x, y, { font, width, colour = INK, align = "left" }) {
  Object.assign(pen, { font, fillStyle: colour, textAlign: align, textBaseline: "middle" });
  const [line = ""] = pen.measureText(text).width <= width ? [text] : linesOf(pen, text, width, 1);
  pen.fillText(line, x, y);
  return pen.measureText(line).width;
}

/**
 * @param {Pen} pen
 * @param {string | CanvasGradient} colour
 * @param {number[]} box Left, top, width and height.
 * @param {number | number[]} radius
 */
export function fill(pen, colour, [x, y, width, height], radius = 0) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.roundRect(x, y, width, height, radius);
  pen.fill();
}

/**
 * The picture if there is one, else a name card.
 * @param {Pen} pen
 * @param {View} view
 * @param {HTMLImageElement | null} picture
 */
export function drawPack(pen, view, picture) {
  const [side] = SIZES.pack;
  if (picture) {
    const scale = side / Math.max(picture.width, picture.height);
    const [width, height] = [picture.width * scale, picture.height * scale];
    fill(pen, "#fff", [0, 0, side, side]);
    pen.drawImage(picture, (side - width) / 2, (side - height) / 2, width, height);
    return;
  }
  const hash = [...view.code].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 9973, 0);
  fill(pen, CARD_COLOURS[hash % CARD_COLOURS.length], [0, 0, side, side]);
  Object.assign(pen, { strokeStyle: GREEN, lineWidth: 2 }).strokeRect(16, 16, side - 32, side - 32);
  const [width, words] = [side - 64, view.name.split(/\s+/)];
  const fits = (/** @type {number} */ size) => {
    pen.font = `600 ${size}px ${SERIF}`;
    return (
      words.every((word) => pen.measureText(word).width <= width) &&
      linesOf(pen, view.name, width, 9).length * size <= 165
    );
  };
  const size = [54, 46, 40, 34].find(fits) ?? 29;
  const font = (pen.font = `600 ${size}px ${SERIF}`);
  linesOf(pen, view.name, width, 5).forEach((line, row, { length }) => {
    write(pen, line, side / 2, 152 + (row - (length - 1) / 2) * size * 1.14, {
      font,
      width,
      colour: GREEN,
      align: "center",
    });
  });
  const small = (view.brand || view.category).toUpperCase();
  if (small) fill(pen, GREEN, [side / 2 - 20, 254, 40, 2]);
  write(pen, small, side / 2, 278, { font: `600 17px ${SANS}`, width, colour: GREEN, align: "center" });
}

/**
 * @param {Pen} pen
 * @param {View} view
 * @param {{ currency: string, turn: number, turns: number, note: string }} shelf `turn` of its `turns` views is shown.
 */
export function drawLabel(pen, view, { currency, turn, turns, note }) {
  const [width, height] = SIZES.label;
  let right = width - 14;
  fill(pen, CREAM, [0, 0, width, height]);
  if (turns > 1) {
    const button = width * FLIP_SHARE;
    fill(pen, GREEN, [width - button, 0, button, height]);
    write(pen, `${turn + 1}/${turns} ›`, width - button / 2, 34, {
      font: `600 26px ${SANS}`,
      width,
      colour: CREAM,
      align: "center",
    });
    right -= button;
  }
  const [price, colour] = view.sale_price === null ? [view.price, INK] : [view.sale_price, RED];
  right -=
    write(pen, money(price, currency), right, 35, { font: `700 32px ${SANS}`, width: 260, colour, align: "right" }) +
    12;
  if (view.sale_price !== null) {
    const was = write(pen, money(view.price, currency), right, 37, {
      font: `20px ${SANS}`,
      width: 140,
      align: "right",
    });
    fill(pen, INK, [right - was, 35, was, 1.5]);
    right -= was + 12;
  }
  write(pen, view.name, 14, note ? 21 : 35, { font: `600 26px ${SANS}`, width: right - 14 });
  write(pen, note, 14, 50, { font: `600 20px ${SANS}`, width: right - 14, colour: "#0b6e5f" });
}

/**
 * @param {Pen} pen
 * @param {string} text
 */
export function drawSign(pen, text) {
  const [width, height] = SIZES.sign;
  fill(pen, GREEN, [0, 0, width, height]);
  const font = `${text.length > 18 ? 36 : 52}px ${SERIF}`;
  write(pen, text, width / 2, height / 2 + 2, { font, width: width - 24, colour: "#f7e9c6", align: "center" });
}

/**
 * @param {Pen} pen
 * @param {string} name
 * @param {string} colour
 */
export function drawTag(pen, name, colour) {
  const [[width, height], font] = [SIZES.tag, `600 36px ${SANS}`];
  pen.font = font;
  const pill = Math.min(pen.measureText(name).width + 84, width - 4);
  const left = (width - pill) / 2;
  fill(pen, "#fff", [left, 4, pill, height - 8], height);
  fill(pen, colour, [left + 18, height / 2 - 12, 24, 24], 12);
  write(pen, name, left + 54, height / 2 + 2, { font, width: pill - 72 });
}
