// The shelves as a plain list, for screen readers and for browsers without WebGL.
/** @import { Store } from "./store.js" */
import { byId, element } from "./page.js";
import { priceOf } from "./wording.js";

/** Its rows stay while their text changes, so that a re-plan does not take the focus away. */
export class ShelfList {
  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    const { plan } = store;
    this.rows = plan.floor.places.map((_, slot) => {
      const parts = {
        name: element("button", { type: "button", className: "link", onclick: () => store.choose(slot) }),
        price: element("span"),
        note: element("small", { className: "muted" }),
        flip: element("button", { type: "button", className: "link small", onclick: () => store.flip(slot) }),
      };
      parts.name.addEventListener("focus", () => store.goToBay(plan.bayOf(slot)));
      return { row: element("li", { hidden: true }, ...Object.values(parts)), ...parts };
    });
    this.bays = plan.slotsOfBays.map((slots) => {
      const heading = element("h2");
      return {
        heading,
        section: element("div", {}, heading, element("ol", {}, ...slots.map((slot) => this.rows[slot].row))),
      };
    });
    byId("store-list").append(...this.bays.map(({ section }) => section));
  }

  /** @param {number[]} slots Those that have changed. */
  update(slots) {
    const { store } = this;
    for (const slot of slots) {
      const [{ row, name, price, note, flip }, view] = [this.rows[slot], store.viewAt(slot)];
      row.hidden = !view;
      if (!view) continue;
      const turns = store.displays[slot].views.length;
      name.textContent = view.name;
      price.textContent = priceOf(view, store.config.currency);
      note.textContent = store.noteAt(slot);
      flip.textContent = `Next view (${store.turnAt(slot) + 1} of ${turns})`;
      flip.hidden = turns < 2;
    }
    this.bays.forEach(({ heading, section }, bay) => {
      heading.textContent = [`Shelf ${bay + 1}`, store.signAt(bay)].filter(Boolean).join(": ");
      section.hidden = store.plan.slotsOfBays[bay].every((slot) => !store.viewAt(slot));
    });
  }
}
