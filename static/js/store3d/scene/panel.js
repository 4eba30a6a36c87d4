// A headset shows no page, so prompts and status go on a panel that stands in the room.
/** @import { Store } from "../store.js" */
/** @import { Action, Prompt } from "../types.js" */
import { CREAM, GREEN, INK, SANS, SERIF, SIZES, drawPack, fill, linesOf, write } from "../cards.js";
import { distance, wrapped } from "../floor-plan.js";
import { blankTexture } from "./atlas.js";
import * as THREE from "./three.js";

const [WIDTH, HEIGHT, MARGIN, PICTURE, BUTTON_HEIGHT] = [1024, 768, 32, 400, 80]; // pixels
const METRES_WIDE = 1;
const DISTANCE = 1.2; // at which the smallest text is 1.5° high

export class Panel extends THREE.Mesh {
  /** @type {{ action: Action, box: number[] }[]} */
  buttons = [];
  /** @type {Prompt | null} */
  #prompt = null;
  #status = "";
  /** @type {Action | undefined} */
  #hovered;
  /** @type {HTMLImageElement | null} */
  #picture = null;
  #bottom = 0;

  /** @param {Store} store */
  constructor(store) {
    const { texture, pen } = blankTexture(WIDTH, HEIGHT);
    const material = new THREE.MeshBasicMaterial({ map: texture, transparent: true, depthTest: false, fog: false });
    super(new THREE.PlaneGeometry(METRES_WIDE, (METRES_WIDE * HEIGHT) / WIDTH), material);
    this.store = store;
    this.texture = texture;
    this.pen = pen;
    this.renderOrder = 10;
    this.visible = false;
  }

  /** Each frame. It stays where it is, unless the viewer has gone or turned away from it. */
  update() {
    const { prompts, walker, pictures } = this.store;
    const [prompt, isNew] = [prompts.current, prompts.current !== this.#prompt || prompts.status !== this.#status];
    const isLeftBehind =
      distance(this.position, walker) > DISTANCE * 1.6 || Math.abs(wrapped(this.rotation.y - walker.yaw)) > 1.2;
    if (prompt !== this.#prompt || !this.visible || isLeftBehind) {
      const lowered = prompts.large ? 0.15 : 0.7; // what was not asked for stays below the line of sight
      this.position.set(
        walker.x - DISTANCE * Math.sin(walker.yaw),
        walker.eyes - lowered,
        walker.z - DISTANCE * Math.cos(walker.yaw),
      );
      this.rotation.set(-lowered / 2, walker.yaw, 0, "YXZ");
      this.updateMatrixWorld();
    }
    this.visible = Boolean(prompt || prompts.status);
    if (!isNew) return;
    [this.#prompt, this.#status, this.#picture] = [prompt, prompts.status, null];
    this.#draw();
    if (!prompt?.view) return;
    pictures.load(prompt.view).then((picture) => {
      if (this.#prompt !== prompt) return;
      this.#picture = picture;
      this.#draw();
    });
  }

  /**
   * Null if the ray misses it.
   * @param {THREE.Raycaster} caster
   */
  pick(caster) {
    const [hit] = this.visible && this.#prompt ? caster.intersectObject(this) : [];
    if (!hit?.uv) return null;
    const [x, y] = [hit.uv.x * WIDTH, (1 - hit.uv.y) * HEIGHT];
    const button = this.buttons.find(
      ({ box: [left, top, width, height] }) => x > left && x < left + width && y > top && y < top + height,
    );
    return y > this.#bottom ? null : { distance: hit.distance, action: button?.action };
  }

  /** @param {Action | undefined} action */
  hover(action) {
    if (action === this.#hovered) return;
    this.#hovered = action;
    this.#draw();
  }

  #draw() {
    const [{ pen }, prompt] = [this, this.#prompt];
    pen.clearRect(0, 0, WIDTH, HEIGHT);
    this.buttons = [];
    this.#bottom = prompt ? this.#drawButtons(prompt.actions, this.#drawText(prompt)) : 0;
    if (this.#status) {
      const top = Math.min(this.#bottom + 10, HEIGHT - 64);
      fill(pen, INK, [MARGIN, top, WIDTH - 2 * MARGIN, 64], 32);
      write(pen, this.#status, WIDTH / 2, top + 34, {
        font: `32px ${SANS}`,
        width: WIDTH - 120,
        colour: "#fff",
        align: "center",
      });
    }
    pen.globalCompositeOperation = "destination-over";
    fill(pen, CREAM, [0, 0, WIDTH, this.#bottom], 32);
    pen.globalCompositeOperation = "source-over";
    this.texture.needsUpdate = true;
  }

  /**
   * @param {Prompt} prompt
   * @returns {number} Where it ends.
   */
  #drawText({ title, lines, view }) {
    const { pen } = this;
    const left = view ? PICTURE + 2 * MARGIN : MARGIN;
    const width = WIDTH - MARGIN - left;
    if (view) {
      pen.setTransform(PICTURE / SIZES.pack[0], 0, 0, PICTURE / SIZES.pack[1], MARGIN, MARGIN);
      drawPack(pen, view, this.#picture);
      pen.resetTransform();
    }
    let y = MARGIN;
    [title, ...lines].forEach((text, place) => {
      const size = place ? 32 : 44;
      const font = (pen.font = place ? `${size}px ${SANS}` : `600 ${size}px ${SERIF}`);
      for (const line of linesOf(pen, text, width, place ? 2 : 3)) {
        write(pen, line, left, y + size * 0.6, { font, width });
        y += size * 1.2;
      }
      y += 14;
    });
    return Math.max(y, view ? PICTURE + MARGIN + 14 : 0) + 10;
  }

  /**
   * @param {Action[]} actions
   * @param {number} top
   * @returns {number} Where they end.
   */
  #drawButtons(actions, top) {
    const [{ pen }, font] = [this, `600 32px ${SANS}`];
    let left = MARGIN;
    for (const action of actions) {
      pen.font = font;
      const width = Math.min(pen.measureText(action.label).width + 64, WIDTH - 2 * MARGIN);
      if (left + width > WIDTH - MARGIN) [left, top] = [MARGIN, top + BUTTON_HEIGHT + 14];
      const [box, isHovered] = [[left, top, width, BUTTON_HEIGHT], action === this.#hovered];
      fill(pen, isHovered ? "#ffc83d" : GREEN, box, BUTTON_HEIGHT);
      write(pen, action.label, left + 32, top + BUTTON_HEIGHT / 2 + 2, {
        font,
        width: width - 60,
        colour: isHovered ? INK : CREAM,
      });
      this.buttons.push({ action, box });
      left += width + 14;
    }
    return top + BUTTON_HEIGHT + MARGIN;
  }
}
