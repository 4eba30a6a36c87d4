// Who else is here, as buttons that lead to them.
/** @import { Store } from "./store.js" */
import { avatarColour } from "./cards.js";
import { byId, element } from "./page.js";

const MOST_LISTED = 8;

export class FriendList {
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();

  /** @param {Store} store */
  constructor(store) {
    this.store = store;
  }

  update() {
    const listed = this.store.avatars.filter(({ name }) => name).slice(0, MOST_LISTED);
    for (const [id, row] of this.#rows) {
      if (listed.some((avatar) => avatar.id === id)) continue;
      row.remove();
      this.#rows.delete(id);
    }
    for (const avatar of listed) {
      const row = this.#rows.get(avatar.id) ?? this.#add(avatar.id, avatar.colour);
      const [name, place] = row.querySelectorAll("span");
      const said = avatar.away ? `${avatar.name} (away)` : avatar.name;
      const where = `, at shelf ${this.store.plan.bayNear(this.store.spotOf(avatar)) + 1}. Go there`;
      if (name.textContent !== said) name.textContent = said;
      if (place.textContent !== where) place.textContent = where;
    }
  }

  /**
   * @param {string} id
   * @param {number} colour
   */
  #add(id, colour) {
    const texts = [element("span"), element("span", { className: "visually-hidden" })];
    const row = element(
      "li",
      {},
      element("button", { type: "button", onclick: () => this.store.goToFriend(id) }, ...texts),
    );
    row.style.setProperty("--tint", avatarColour(colour));
    this.#rows.set(id, byId("store-friends").appendChild(row));
    return row;
  }
}
