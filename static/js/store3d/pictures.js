// Products' pictures, loaded so that WebGL may use them: one without CORS would spoil its whole atlas.
/** @import { View } from "./types.js" */

const MOST_KEPT = 400;

export class Pictures {
  /** @type {Map<string, Promise<HTMLImageElement | null>>} */
  #loading = new Map();

  /** @param {string} uploads The address of uploaded pictures. */
  constructor(uploads) {
    this.uploads = uploads;
  }

  /** @param {View} view */
  addressOf({ picture, image }) {
    return picture ? `${this.uploads}?key=${picture}` : image;
  }

  /**
   * Null if it has none, or it cannot be had.
   * @param {View} view
   */
  async load(view) {
    const address = this.addressOf(view);
    if (!address) return null;
    if (!this.#loading.has(address)) {
      if (this.#loading.size === MOST_KEPT) this.#loading.delete([...this.#loading.keys()][0]);
      // A plain <img> on another page may have cached an answer without the CORS header.
      const uncached = `${address.split("#")[0]}${address.includes("?") ? "&" : "?"}cors=1`;
      this.#loading.set(
        address,
        fetched(address).then((picture) => picture ?? fetched(uncached)),
      );
    }
    return this.#loading.get(address) ?? null;
  }
}

/**
 * @param {string} src
 * @returns {Promise<HTMLImageElement | null>}
 */
function fetched(src) {
  return new Promise((resolve) => {
    const picture = Object.assign(new Image(), { crossOrigin: "anonymous", referrerPolicy: "no-referrer", src });
    picture.onload = () => resolve(picture.width && picture.height ? picture : null);
    picture.onerror = () => resolve(null);
  });
}
