// Asking the server by a link's secret. It goes in a header, so that it is in no address and no log.

const PATIENCE = 8000; // milliseconds

/** Status 0 means that no answer came. The message is for the shopper. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} [message]
   */
  constructor(status, message = "The store is not answering. Please check your connection.", waitSeconds = 0) {
    super(message);
    this.status = status;
    this.waitSeconds = waitSeconds;
  }

  /** The link opens nothing any more, so there is no use in trying again. */
  get isFinal() {
    return this.status === 403;
  }
}

export class Link {
  /** Mail and chat programs leave stray marks on the end of an address. */
  #given = location.hash.match(/[0-9a-z]+/i)?.[0] ?? "";
  #own = this.#remembered();

  /** Whether a party link has already let this browser in as a guest. */
  get isGuest() {
    return Boolean(this.#own);
  }

  /**
   * A guest who opens the party link again is the same guest, and takes no second place.
   * @param {string} secret Blank to forget it.
   */
  becomeGuest(secret) {
    this.#own = secret;
    try {
      localStorage.setItem("guest", JSON.stringify([this.#given, secret]));
    } catch {
      // without storage it lasts as long as the page
    }
  }

  /**
   * @param {"door" | "join" | "sync" | "event"} route
   * @param {object} body
   * @throws {Refusal}
   */
  async ask(route, body = {}) {
    // Not backgroundFetch, which belongs to the signed-in pages. The callers show each failure.
    const answer = await window
      .fetch(`${route}/`, {
        method: "POST",
        headers: { Authorization: `Bearer ${this.#own || this.#given}`, "Content-Type": "application/json" },
        body: JSON.stringify(body),
        credentials: "omit",
        keepalive: route === "event",
        signal: AbortSignal.timeout(PATIENCE),
      })
      .catch(() => null);
    const said = await answer?.json().catch(() => null);
    if (answer?.ok && said) return said;
    throw said?.message
      ? new Refusal(answer?.status ?? 0, said.message, Number(answer?.headers.get("Retry-After")))
      : new Refusal(0);
  }

  #remembered() {
    try {
      const [party, own] = JSON.parse(localStorage.getItem("guest") ?? "[]");
      return party === this.#given ? String(own) : "";
    } catch {
      return "";
    }
  }
}
