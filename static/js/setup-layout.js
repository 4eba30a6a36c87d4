// The heat map: arrow keys move among its tiles, and the one being edited is marked.
"use strict";

document.addEventListener("keydown", (event) => {
  const tile = event.target.closest("a.tile");
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!tile || !step) return;
  event.preventDefault();
  const placesOn = (shelf) => [...shelf.querySelectorAll(".tile")];
  const column = placesOn(tile.parentElement).indexOf(tile);
  const line = ["ArrowUp", "ArrowDown"].includes(event.key)
    ? [...document.querySelectorAll(".shelf")].map((shelf) => placesOn(shelf)[column])
    : [...document.querySelectorAll(".tile")];
  const tiles = line.filter((place) => place?.href);
  tiles[tiles.indexOf(tile) + step]?.focus();
});

document.addEventListener("htmx:beforeRequest", ({ target }) => {
  if (!target.matches("a.tile")) return;
  document.querySelector(".tile[aria-current]")?.removeAttribute("aria-current");
  target.setAttribute("aria-current", "true");
});
