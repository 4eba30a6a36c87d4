// A manager's pages: walking through a plan, previewing a layout, and watching a visit. Nothing here is recorded.
/** @import { Action, Config, Display, Seen } from "./types.js" */
import { byId, element, pause, readConfig } from "./page.js";
import { Store } from "./store.js";

const WATCH_EVERY = 250; // milliseconds

/** @type {Config & { displays?: Display[], source?: string, why?: string, live?: boolean }} */
const config = readConfig();
const chooser = /** @type {HTMLSelectElement | null} */ (document.getElementById("shopper"));
const heat = /** @type {HTMLInputElement} */ (byId("heat"));
let shown = chooser?.value ?? ""; // whose shelves these are, which lags behind the chooser

export const store = new Store(config, { choose, menu });

/** @param {number} slot */
function choose(slot) {
  const headset = store.scene?.headset;
  const explainOnScreen = async () => {
    store.prompts.showLarge(null);
    await headset?.stop();
    explain(slot);
  };
  if (config.why && !headset?.isOn) explain(slot);
  else store.showProduct(slot, config.why ? [{ label: "Why, pin or hide", run: explainOnScreen }] : []);
}

/**
 * plans.js shows what the link leads to in its drawer.
 * @param {number} slot
 */
function explain(slot) {
  const query = new URLSearchParams({ shopper: shown, slot: store.displays[slot].slot, view: `${store.turnAt(slot)}` });
  Object.assign(byId("why-link"), { search: `${query}` }).click();
}

/** @returns {Action[]} */
function menu() {
  const nextShopper = () => {
    if (!chooser) return;
    chooser.selectedIndex = (chooser.selectedIndex + 1) % chooser.length;
    chooser.dispatchEvent(new Event("change"));
    store.prompts.say(`As seen by ${chooser.selectedOptions[0].text}`, 3);
  };
  return [
    ...(chooser?.length ? [{ label: "Next shopper", run: nextShopper }] : []),
    { label: "Heat", run: () => heat.click() },
  ];
}

/** @param {Record<string, string>} query */
async function ask(query) {
  const answer = await backgroundFetch(`${config.source}?${new URLSearchParams(query)}`);
  return answer?.json().catch(() => null);
}

async function switchShopper() {
  const shopper = chooser?.value ?? "";
  const search = `${new URLSearchParams({ shopper })}`;
  history.replaceState(null, "", `?${search}`);
  if (config.live) return;
  const answer = await ask({ shopper });
  if (!answer || shopper !== chooser?.value) return;
  shown = shopper;
  store.show(answer.displays);
  Object.assign(byId("scene-download"), { search });
}

/** @param {HTMLSelectElement} chooser */
async function watch(chooser) {
  for (let held = "", isLive = true; isLive; await pause(WATCH_EVERY)) {
    if (store.isOutOfSight) continue;
    /** @type {Seen & { live: boolean, people: [code: string, label: string][] | null } | null} */
    const seen = await ask({ shopper: chooser.value, held, count: `${chooser.length}` });
    if (!seen) {
      await pause(2000);
      continue;
    }
    const chosen = chooser.value;
    if (seen.people)
      chooser.replaceChildren(
        ...seen.people.map(([value, text]) => element("option", { value, text, selected: value === chosen })),
      );
    if (seen.displays) store.show(seen.displays);
    store.showAvatars(seen.avatars);
    [held, isLive] = [seen.key, seen.live];
  }
  store.prompts.say("This visit has ended.");
}

heat.onchange = () => {
  store.showHeat(heat.checked);
  byId("heat-key").hidden = !heat.checked;
};
heat.checked = false; // a browser may restore it on a reload
chooser?.addEventListener("change", switchShopper);
if (config.why) Object.assign(byId("scene-download"), { search: `${new URLSearchParams({ shopper: shown })}` });
store.show(config.displays ?? []);
if (config.live && chooser) watch(chooser);
await store.open3d();
