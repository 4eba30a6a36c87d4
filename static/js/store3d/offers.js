// The one offer that a shopper has before them: a friend's call, the way back from a teleport, or a suggestion.
/** @import { Visit } from "./visit.js" */
/** @import { Prompt, Suggestion } from "./types.js" */

const QUIET_AFTER_AN_ANSWER = 45_000; // milliseconds without a suggestion

export class Offers {
  /** @type {Set<string>} */
  #answeredCalls = new Set();
  #quietUntil = 0;

  /** @param {Visit} visit */
  constructor(visit) {
    this.visit = visit;
    this.store = visit.store;
  }

  /** @param {Suggestion | null} suggestion */
  update(suggestion) {
    this.store.prompts.showOffer(this.#call() ?? this.#wayBack() ?? (suggestion && this.#suggested(suggestion)));
  }

  #call() {
    const caller = this.store.avatars.find(({ id, call }) => call && !this.#answeredCalls.has(`${id} ${call.number}`));
    if (!caller?.call) return null;
    const { id, name, call } = caller;
    const bay = this.store.plan.bayOf(call.slot);
    return this.#offer(
      `${name} calls you over to ${this.store.signAt(bay) || `shelf ${bay + 1}`}.`,
      [`Go to ${name}`, "Not now"],
      (isTaken) => {
        const latest = this.store.avatars.find((avatar) => avatar.id === id)?.call ?? call;
        this.#answeredCalls.add(`${id} ${latest.number}`);
        if (isTaken) this.store.goToFriend(id, latest.slot);
      },
    );
  }

  #wayBack() {
    const { wayBack } = this.visit;
    if (!wayBack) return null;
    return this.#offer("Your own walk is waiting for you.", ["Take me back", "Stay here"], (isTaken) => {
      if (isTaken) this.store.walker.goTo(wayBack);
      this.visit.wayBack = null;
    });
  }

  /** @param {Suggestion} suggestion */
  #suggested({ friend, slot, product }) {
    const { store } = this;
    const name = store.avatars.find(({ id }) => id === friend)?.name;
    const own = store.displays.findIndex(({ views }) => views.some(({ code }) => code === product));
    if (!name || own < 0 || performance.now() < this.#quietUntil) return null;
    const theirs = store.displays.findIndex((display) => display.slot === slot);
    const shared = store.displays[own].views.find(({ code }) => code === product)?.name;
    return this.#offer(
      `${name} is looking at ${shared}, which you have too.`,
      [`Join ${name}`, "Not now"],
      (isTaken) => {
        this.#quietUntil = performance.now() + QUIET_AFTER_AN_ANSWER;
        this.visit.report({ kind: "suggestion" });
        if (!isTaken) return;
        store.goToFriend(friend, theirs);
        store.flipTo(own, product);
        if (own !== theirs) store.showProduct(own); // their own shelf holds something else there
      },
    );
  }

  /**
   * @param {string} title
   * @param {[yes: string, no: string]} labels
   * @param {(isTaken: boolean) => void} onAnswer
   * @returns {Prompt}
   */
  #offer(title, labels, onAnswer) {
    const answer = (/** @type {boolean} */ isTaken) => {
      this.store.prompts.showOffer(null);
      onAnswer(isTaken);
    };
    return { title, lines: [], actions: labels.map((label, place) => ({ label, run: () => answer(place === 0) })) };
  }
}
