// One shopper's store on a page: what stands on its shelves, who is there, and what the viewer can do.
// The list and the 3D scene both show this, and call it. The pages' own scripts feed it.
/** @import { Scene } from "./scene/scene.js" */
/** @import { Action, Avatar, Config, Display, Spot, Target, View } from "./types.js" */
import { FloorPlan } from "./floor-plan.js";
import { FriendList } from "./friend-list.js";
import { byId, element } from "./page.js";
import { Pictures } from "./pictures.js";
import { Prompts } from "./prompts.js";
import { ShelfList } from "./shelf-list.js";
import { Walker } from "./walker.js";
import { companyOf, priceOf, weightOf } from "./wording.js";

/**
 * @typedef {object} Role What differs between a shopper and a manager.
 * @property {(slot: number) => void} choose
 * @property {() => Action[]} menu What a headset offers in place of the page's buttons.
 * @property {(from: Spot) => void} [teleported]
 */

export class Store {
  /** @type {Display[]} */
  displays = [];
  /** @type {Avatar[]} */
  avatars = [];
  /** @type {Scene | null} */
  scene = null;
  showsHeat = false;
  /** @type {Map<number, string>} The product that each slot was flipped to. */
  #flipped = new Map();

  /**
   * @param {Config} config
   * @param {Role} role
   */
  constructor(config, role) {
    this.config = config;
    this.role = role;
    this.plan = new FloorPlan(config.floor);
    this.walker = new Walker(this.plan);
    this.pictures = new Pictures(config.pictures);
    this.prompts = new Prompts(this);
    this.list = new ShelfList(this);
    this.friends = new FriendList(this);
    byId("store-list-toggle").onclick = () => this.#showList(byId("store-list").hidden);
    byId("store-previous").onclick = () => this.walkOn(-1);
    byId("store-next").onclick = () => this.walkOn(1);
  }

  /** A headset's browser may hide the page while its wearer is in the store. */
  get isOutOfSight() {
    return document.hidden && !this.scene?.headset.isOn;
  }

  /** Falls back on the list. */
  async open3d() {
    const canvas = /** @type {HTMLCanvasElement} */ (byId("store-canvas"));
    const context = canvas.getContext("webgl2", { antialias: hasGraphicsCard(), alpha: false });
    const module = context && this.config.has_three && (await import("./scene/scene.js").catch(console.warn));
    if (context && module) {
      this.scene = new module.Scene(this, context);
      this.#redraw([...this.displays.keys()]);
      return;
    }
    const cause = context ? "The 3D view could not be loaded" : "This browser cannot show 3D";
    byId("store-list").prepend(element("p", { className: "help" }, `${cause}, so here are the shelves as a list.`));
    byId("store3d").classList.add("list-only");
    this.#showList(true);
  }

  /** @param {Display[]} displays */
  show(displays) {
    const before = this.displays;
    this.displays = displays;
    const slots = [...this.config.floor.places.keys()];
    this.#redraw(slots.filter((slot) => JSON.stringify(before[slot]) !== JSON.stringify(displays[slot])));
  }

  /** @param {Avatar[]} avatars */
  showAvatars(avatars) {
    this.avatars = avatars;
    this.friends.update();
    this.scene?.avatars.update();
  }

  /** @param {boolean} isOn */
  showHeat(isOn) {
    this.showsHeat = isOn;
    this.#redraw([...this.config.floor.places.keys()]);
  }

  /** @param {number} slot */
  turnAt(slot) {
    return Math.max(this.displays[slot]?.views.findIndex(({ code }) => code === this.#flipped.get(slot)) ?? 0, 0);
  }

  /**
   * @param {number} slot
   * @returns {View | undefined}
   */
  viewAt(slot) {
    return this.displays[slot]?.views[this.turnAt(slot)];
  }

  /**
   * The small print under a product's name.
   * @param {number} slot
   * @param {number} [mostNamed]
   */
  noteAt(slot, mostNamed) {
    const [view, weight] = [this.viewAt(slot), this.showsHeat ? this.config.weights?.[slot] : undefined];
    return [weight !== undefined && weightOf(weight), view && companyOf(view, mostNamed)].filter(Boolean).join(" · ");
  }

  /** @param {number} bay */
  signAt(bay) {
    return [...new Set(this.plan.slotsOfBays[bay].map((slot) => this.displays[slot]?.sign).filter(Boolean))].join(
      " · ",
    );
  }

  /**
   * One without a pose came by another client, and stands at the slot that they reached.
   * @param {Avatar} avatar
   * @returns {Spot}
   */
  spotOf({ id, pose, slot }) {
    if (pose) return { x: pose[0], z: pose[2], yaw: pose[3] };
    const bay = this.plan.bayOf(slot ?? 0);
    const there = this.avatars.filter((other) => !other.pose && this.plan.bayOf(other.slot ?? 0) === bay);
    const place = there.findIndex((other) => other.id === id);
    const { x, z, angle } = this.config.floor.bays[bay];
    const [yaw, off] = [angle + [-0.5, 0.5, -0.95, 0.95, 0][place % 5], 1.15 + 0.5 * (Math.floor(place / 5) % 3)];
    return { x: x + off * Math.sin(yaw), z: z + off * Math.cos(yaw), yaw };
  }

  /** @param {Target | null} target */
  act(target) {
    if (target?.floor) this.walker.goTo({ ...target.floor, yaw: this.walker.yaw });
    else if (target?.slot !== undefined) this[target.flips ? "flip" : "choose"](target.slot);
  }

  /** @param {number} slot */
  choose(slot) {
    if (this.viewAt(slot)) this.role.choose(slot);
  }

  /** @param {number} slot */
  flip(slot) {
    const views = this.displays[slot]?.views ?? [];
    if (views.length > 1) this.flipTo(slot, views[(this.turnAt(slot) + 1) % views.length].code);
  }

  /**
   * @param {number} slot
   * @param {string} product
   */
  flipTo(slot, product) {
    this.#flipped.set(slot, product);
    this.#redraw([slot]);
  }

  /**
   * @param {number} slot
   * @param {Action[]} own Beside those that every product has.
   */
  showProduct(slot, own = []) {
    const view = this.viewAt(slot);
    if (!view) return;
    const flip = () => {
      this.flip(slot);
      this.choose(slot);
    };
    const actions = [
      ...(/^https?:\/\//i.test(view.url) ? [{ label: "See it in the shop", href: view.url }] : []),
      ...(this.displays[slot].views.length > 1 ? [{ label: "Next view", run: flip }] : []),
      ...own,
      { label: "Close", run: () => this.prompts.showLarge(null) },
    ];
    const about = [view.brand, view.category].filter(Boolean).join(" · ");
    const lines = [priceOf(view, this.config.currency), about, this.noteAt(slot)].filter(Boolean);
    this.prompts.showLarge({ title: view.name, lines, view, actions });
  }

  /** @param {number} bay */
  goToBay(bay) {
    if (this.plan.bayFaced(this.walker.destination) !== bay) this.walker.goTo(this.plan.spotAt(bay, this.#taken));
  }

  /** Steps aside from whoever stands on the same spot, as everyone does who has just come in. */
  makeRoom() {
    Object.assign(this.walker, this.plan.spotNear(this.walker.spot, this.#taken));
  }

  get #taken() {
    return this.avatars.map((avatar) => this.spotOf(avatar));
  }

  /**
   * To the next bay of the walk or the one before. Someone who faces none first turns to the nearest.
   * @param {1 | -1} direction
   */
  walkOn(direction) {
    const [here, { length }] = [this.walker.destination, this.config.floor.bays];
    const faced = this.plan.bayFaced(here);
    if (length)
      this.goToBay(faced === null ? this.plan.bayNear(here) : Math.max(0, Math.min(faced + direction, length - 1)));
    if (faced === length - 1 && direction === 1) this.prompts.say("That was the last shelf.", 3);
    byId("store3d").classList.add("has-moved");
  }

  /**
   * @param {string} id
   * @param {number} [slot] What they want to show. Otherwise wherever they are.
   */
  goToFriend(id, slot) {
    const [friend, from] = [this.avatars.find((avatar) => avatar.id === id), this.walker.destination];
    const bay = slot === undefined ? friend && this.plan.bayNear(this.spotOf(friend)) : this.plan.bayOf(slot);
    if (bay === undefined) return;
    this.goToBay(bay);
    this.role.teleported?.(from);
    if (!this.scene) this.list.bays[bay].section.scrollIntoView({ block: "nearest" });
  }

  /** @param {number[]} slots */
  #redraw(slots) {
    this.list.update(slots);
    this.scene?.restock(slots);
  }

  /** @param {boolean} isShown */
  #showList(isShown) {
    byId("store-list").hidden = !isShown;
    byId("store-list-toggle").ariaExpanded = String(isShown);
  }
}

/** Without one, as on a remote desktop, smoothing would cost most of each frame. */
function hasGraphicsCard() {
  const probe = element("canvas").getContext("webgl2");
  const name = probe?.getParameter(
    probe.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? probe.RENDERER,
  );
  probe?.getExtension("WEBGL_lose_context")?.loseContext();
  return !/swiftshader|llvmpipe|basic render/i.test(name);
}
