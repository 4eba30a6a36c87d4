// The public page: the door, and behind it the visit.
import { Link, Refusal } from "./link.js";
import { byId, element, pause, readConfig } from "./page.js";
import { Visit } from "./visit.js";

const link = new Link();
const button = /** @type {HTMLButtonElement} */ (byId("door-enter"));
const guestName = /** @type {HTMLInputElement} */ (byId("guest-name"));

/** @type {Visit | undefined} */
export let visit;

/**
 * @param {string} message
 * @param {boolean} mayEnter
 */
function showDoor(message, mayEnter) {
  document.body.classList.add("at-door");
  byId("store3d").inert = true;
  byId("door-message").textContent = message;
  button.hidden = !mayEnter;
  if (!mayEnter) byId("door-guest").hidden = true;
}

/** What the link opens, or null if nothing. */
async function knock() {
  for (;;) {
    try {
      return await link.ask("door");
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.isFinal && link.isGuest) {
        link.becomeGuest(""); // the party link itself may still be good
        continue;
      }
      showDoor(error.message, false);
      if (error.isFinal) return null;
      await pause(Math.max(error.waitSeconds, 3) * 1000);
    }
  }
}

/** @param {Visit} visit */
async function enter(visit) {
  button.disabled = true;
  try {
    await visit.enter(guestName.value);
    document.body.classList.remove("at-door");
    byId("store3d").inert = guestName.required = false;
    byId("door-guest").hidden = true;
    byId("store-canvas").focus();
    visit.store.scene?.headset.startIfWorn();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    showDoor(error.message, !error.isFinal);
  } finally {
    button.disabled = false;
  }
}

addEventListener("hashchange", () => location.reload());
addEventListener("pagehide", () => visit?.leave());
byId("door").addEventListener("submit", (event) => {
  event.preventDefault();
  if (visit) enter(visit);
});

const door = await knock();
if (door) {
  document.title = byId("store-name").textContent = byId("door-store").textContent = door.store;
  visit = new Visit({ ...readConfig(), ...door }, link, showDoor);
  for (const { label, run } of visit.actions)
    byId("store-actions").append(element("button", { type: "button", onclick: run }, label));
  await visit.store.open3d();
  byId("door-guest").hidden = !(guestName.required = door.party);
  showDoor(`Welcome${door.name && `, ${door.name}`}. Come in and look around with your friends.`, true);
}
