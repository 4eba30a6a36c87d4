// Keeps the page of a live visit up to date. It is patched in place, so that shoppers glide and focus stays put.
"use strict";

const UPDATE_MS = 1000;
const visit = document.getElementById("visit");
const freeze = document.getElementById("freeze");

function patch(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  if (shown.nodeName !== fresh.nodeName || shown.id !== fresh.id) return shown.replaceWith(fresh);
  if (shown.nodeType !== Node.ELEMENT_NODE) return void (shown.nodeValue = fresh.nodeValue);
  for (const name of shown.getAttributeNames()) if (!fresh.hasAttribute(name)) shown.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  const [before, after] = [[...shown.childNodes], [...fresh.childNodes]];
  after.forEach((child, position) => (before[position] ? patch(before[position], child) : shown.append(child)));
  before.slice(after.length).forEach((child) => child.remove());
}

const isFrozen = () => freeze.getAttribute("aria-pressed") === "true";

async function update() {
  const answer = await backgroundFetch(location.href, { headers: { "X-Shown": visit.dataset.moment }, cache: "no-store" });
  if (!answer || answer.status === 204) return;
  const fresh = new DOMParser().parseFromString(await answer.text(), "text/html").getElementById("visit");
  if (!fresh) location.reload();
  else if (!isFrozen()) patch(visit, fresh);
}

async function follow() {
  while (visit.dataset.moment) {
    await new Promise((wake) => setTimeout(wake, UPDATE_MS));
    if (!document.hidden && !isFrozen()) await update().catch(() => {}); // an answer cut short is asked for again
  }
}

freeze?.addEventListener("click", () => freeze.setAttribute("aria-pressed", !isFrozen()));
follow();
