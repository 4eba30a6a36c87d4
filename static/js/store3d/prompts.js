// What the page puts before the viewer: a product shown large, an offer, and a line of status.
/** @import { Store } from "./store.js" */
/** @import { Prompt, View } from "./types.js" */
import { SIZES, drawPack } from "./cards.js";
import { buttonsFor, byId, element } from "./page.js";

/** In a headset the same prompts go on a panel, which reads `current`. */
export class Prompts {
  /** @type {Prompt | null} */
  large = null;
  /** @type {Prompt | null} */
  offer = null;
  status = "";
  #dialog = /** @type {HTMLDialogElement} */ (byId("store-product"));
  #statusTimer = 0;

  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    this.#dialog.addEventListener("close", () => {
      if (!this.#dialog.open && !store.scene?.headset.isOn) this.large = null;
    });
    this.#dialog.addEventListener("click", ({ target }) => target === this.#dialog && this.showLarge(null));
  }

  get current() {
    return this.large ?? this.offer;
  }

  /** @param {Prompt | null} prompt */
  showLarge(prompt) {
    this.large = prompt;
    if (!prompt || this.store.scene?.headset.isOn) return this.#dialog.close();
    const focused = this.#dialog.open && document.activeElement?.textContent;
    const buttons = buttonsFor(prompt.actions);
    const lines = prompt.lines.map((line) => element("p", {}, line));
    const text = element("div", {}, element("h2", { id: "store-product-name" }, prompt.title), ...lines, buttons);
    this.#dialog.replaceChildren(prompt.view ? this.#pictureOf(prompt.view) : "", text);
    if (!this.#dialog.open) this.#dialog.showModal();
    [...buttons.querySelectorAll("button")].find((button) => button.textContent === focused)?.focus();
  }

  /** @param {Prompt | null} prompt */
  showOffer(prompt) {
    if (prompt?.title === this.offer?.title) return;
    this.offer = prompt;
    const box =
      prompt &&
      element("div", { className: "store-offer" }, element("p", {}, prompt.title), buttonsFor(prompt.actions));
    byId("store-offer").replaceChildren(box ?? "");
  }

  /**
   * @param {string} text
   * @param {number} [seconds] For good, if left out.
   */
  say(text, seconds) {
    clearTimeout(this.#statusTimer);
    if (text !== this.status) byId("store-status").textContent = this.status = text;
    if (seconds) this.#statusTimer = setTimeout(() => this.say(""), seconds * 1000);
  }

  /**
   * A plain image, since that can show even a picture that WebGL may not use.
   * @param {View} view
   */
  #pictureOf(view) {
    const card = element("canvas", { width: SIZES.pack[0] * 2, height: SIZES.pack[1] * 2 });
    const pen = /** @type {CanvasRenderingContext2D} */ (card.getContext("2d"));
    pen.scale(2, 2);
    drawPack(pen, view, null);
    const src = this.store.pictures.addressOf(view);
    if (!src) return card;
    const picture = element("img", {
      alt: "",
      referrerPolicy: "no-referrer",
      src,
      onerror: () => picture.replaceWith(card),
    });
    return picture;
  }
}
