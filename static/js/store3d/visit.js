// A shopper's part in a live visit: it keeps the store in step with the server, and reports their walk.
/** @import { Link } from "./link.js" */
/** @import { Action, Config, Spot, Synced } from "./types.js" */
import { distance } from "./floor-plan.js";
import { Refusal } from "./link.js";
import { Offers } from "./offers.js";
import { pause } from "./page.js";
import { Store } from "./store.js";

// In milliseconds.
const SYNC_EVERY = 200;
const SYNC_WHILE_HIDDEN = 2000;
const LONGEST_RETRY = 4000;
const CALL_LASTS = 20_000;
const GLANCE = 300;
const LONG_LOOK = 2500;

const LOST = "The connection is lost. Trying again…";

export class Visit {
  /** @type {Spot | null} Where to go back to after a teleport, which is no step of the walk. */
  wayBack = null;
  /** @type {object | null} A new one for each time that they come in. */
  #stay = null;
  #held = "";
  #reached = 0;
  /** @type {object[]} */
  #unsent = [];
  #call = { slot: 0, number: Math.floor(Math.random() * 9000), until: 0 };
  /** @type {{ bay: number | null, since: number }} */
  #looking = { bay: null, since: 0 };
  #landing = { x: 0, z: 0 };

  /**
   * @param {Config} config
   * @param {Link} link
   * @param {(message: string, mayReturn: boolean) => void} onEnd
   */
  constructor(config, link, onEnd) {
    this.link = link;
    this.onEnd = onEnd;
    this.store = new Store(config, {
      choose: (slot) => this.#open(slot),
      menu: () => this.actions,
      teleported: (from) => {
        this.#landing = this.store.walker.destination;
        if (distance(from, this.#landing) > 0.1) this.wayBack ??= from;
      },
    });
    this.offers = new Offers(this);
  }

  /** @returns {Action[]} */
  get actions() {
    const { plan, walker } = this.store;
    return [
      { label: "Call friends", run: () => this.#callTo(plan.slotsOfBays[plan.bayNear(walker.destination)][0]) },
      { label: "Leave", run: () => this.leave() },
    ];
  }

  /**
   * @param {string} name A guest's.
   * @throws {Refusal}
   */
  async enter(name) {
    const { secret } = await this.link.ask("join", { name });
    if (secret) this.link.becomeGuest(secret);
    this.#keepInStep((this.#stay = {}));
  }

  leave() {
    if (!this.#stay) return;
    // If this is lost, the server shows them out once they have been silent for a while.
    this.link.ask("event", { kind: "left" }).catch(() => null);
    this.#end("You have left the store. Thank you for coming.", true);
  }

  /**
   * Events go in order, and wait out a lost connection.
   * @param {object} event
   */
  report(event) {
    this.#unsent.push(event);
  }

  /** @param {object} stay */
  async #keepInStep(stay) {
    for (let failures = 0; this.#stay === stay;) {
      const started = performance.now();
      let every = this.store.isOutOfSight ? SYNC_WHILE_HIDDEN : SYNC_EVERY;
      try {
        this.#noteWhatIsFaced();
        await this.#sync(stay);
        if (this.store.prompts.status === LOST) this.store.prompts.say("You are back.", 2);
        failures = 0;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (this.#stay !== stay) return;
        if (error.isFinal || error.status === 409) return this.#end(error.message, !error.isFinal);
        if (++failures > 1) this.store.prompts.say(LOST);
        every = Math.max(Math.min(SYNC_EVERY * 2 ** failures, LONGEST_RETRY), error.waitSeconds * 1000);
      }
      await pause(every - (performance.now() - started));
    }
  }

  /** @param {object} stay */
  async #sync(stay) {
    const { slot, number, until } = this.#call;
    const call = performance.now() < until ? [slot, number] : null;
    /** @type {Synced} */
    const now = await this.link.ask("sync", { pose: this.store.walker.pose, call, held: this.#held });
    if (this.#stay !== stay) return;
    if (!now.inside) return void (await this.link.ask("join")); // they were silent for so long that they were shown out
    const isArriving = !this.#held;
    this.#held = now.key;
    this.#reached = Math.max(this.#reached, now.reached);
    if (now.displays) this.store.show(now.displays);
    this.store.showAvatars(now.avatars);
    if (isArriving) this.store.makeRoom();
    this.offers.update(now.suggestion);
    if (this.#unsent.length) await this.#sendNext();
  }

  async #sendNext() {
    try {
      await this.link.ask("event", this.#unsent[0]);
    } catch (error) {
      if (error instanceof Refusal && error.status === 429) return; // it can wait, and friends keep moving
      if (!(error instanceof Refusal && [400, 409].includes(error.status))) throw error;
    }
    this.#unsent.shift();
  }

  /** Reaching a bay settles all before it too, so any but the next takes more than a glance across the aisle. */
  #noteWhatIsFaced() {
    const { plan, walker, displays } = this.store;
    if (this.wayBack && distance(walker.destination, this.#landing) > 1) this.wayBack = null; // they walk on from there
    if (this.#reached >= displays.length) return;
    const [next, now] = [plan.bayOf(this.#reached), performance.now()];
    const passed = plan.isAbreast(walker, next) ? next : null;
    const bay = this.wayBack || this.store.isOutOfSight ? null : (plan.bayFaced(walker.spot) ?? passed);
    if (bay !== this.#looking.bay) this.#looking = { bay, since: now };
    if (bay === null || now - this.#looking.since < (bay === next ? GLANCE : LONG_LOOK)) return;
    this.#reach(plan.slotsOfBays[bay][0]);
  }

  /** @param {number} slot */
  #reach(slot) {
    const last = this.store.plan.lastBeside(slot);
    if (last < this.#reached) return;
    this.#reached = last + 1;
    this.report({ kind: "reached", slot: this.store.displays[last].slot });
  }

  /** @param {number} slot */
  #open(slot) {
    const { store } = this;
    if (!this.wayBack) this.#reach(slot);
    this.report({ kind: "opened", product: store.viewAt(slot)?.code });
    store.showProduct(slot, [{ label: "Call friends over", run: () => this.#callTo(slot) }]);
  }

  /** @param {number} slot */
  #callTo(slot) {
    const { prompts, avatars } = this.store;
    this.#call = { slot, number: (this.#call.number + 1) % 9000, until: performance.now() + CALL_LASTS };
    prompts.showLarge(null);
    prompts.say(
      avatars.some(({ name }) => name) ? "You have called your friends." : "None of your friends is here yet.",
      3,
    );
  }

  /**
   * @param {string} message
   * @param {boolean} mayReturn
   */
  #end(message, mayReturn) {
    const { store } = this;
    [this.#stay, this.#held, this.#reached, this.#unsent, this.wayBack] = [null, "", 0, [], null];
    store.scene?.headset.stop();
    store.prompts.showLarge(null);
    store.prompts.showOffer(null);
    store.prompts.say("");
    store.show([]);
    store.showAvatars([]);
    this.onEnd(message, mayReturn);
  }
}
