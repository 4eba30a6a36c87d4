// Numbers edited in place, as in a spreadsheet. The server answers with the row as it now is, or with why not.
"use strict";

const isCell = (element) => element.matches?.("input[data-save]");
let lastSave = Promise.resolve();

async function post(cell, value) {
  const body = new URLSearchParams({ field: cell.dataset.field, value, shown: cell.defaultValue });
  const answer = await backgroundFetch(cell.dataset.save, { method: "POST", body, keepalive: true });
  return (await answer?.json().catch(() => null)) ?? { error: "Not saved. Press Enter here to try again." };
}

function showError(cell, message) {
  cell.parentElement.querySelector(".cell-error")?.remove();
  cell.setAttribute("aria-invalid", Boolean(message));
  if (!message) return;
  const note = Object.assign(document.createElement("span"), { className: "cell-error", textContent: message });
  note.setAttribute("role", "alert");
  cell.after(note);
}

async function save(cell, value) {
  const { row, error, stored } = await post(cell, value);
  if (stored !== undefined) cell.defaultValue = stored; // someone got there first: Enter insists, Escape gives way
  showError(cell, error);
  const status = document.getElementById("cell-status");
  status.textContent = error ? "" : `✓ Saved: ${cell.getAttribute("aria-label")}`;
  if (error) return;
  // Only what follows from the value is replaced, since the user may be typing elsewhere in the row by now.
  const saved = Object.assign(document.createElement("template"), { innerHTML: row }).content;
  const derived = saved.querySelectorAll("[data-derived]");
  cell.closest("tr").querySelectorAll("[data-derived]").forEach((old, index) => old.replaceWith(derived[index]));
  const untouched = cell.value === value;
  cell.defaultValue = saved.querySelector(`[data-field="${cell.dataset.field}"]`).defaultValue;
  if (untouched) cell.value = cell.defaultValue;
  cell.animate({ backgroundColor: ["#bfe6cd", "transparent"] }, 900);
}

function move(cell, step) {
  const column = [...cell.closest("tbody").querySelectorAll(`[data-field="${cell.dataset.field}"]`)];
  column[column.indexOf(cell) + step]?.focus();
}

function saveInTurn(cell) {
  const { value } = cell;
  showError(cell, "");
  lastSave = lastSave.then(() => save(cell, value)); // one at a time, so that answers come in order
}

document.addEventListener("change", ({ target }) => isCell(target) && saveInTurn(target));

document.addEventListener("focusin", ({ target }) => {
  if (isCell(target)) target.select();
});

document.addEventListener("keydown", (event) => {
  const cell = event.target;
  if (!isCell(cell)) return;
  if (event.key === "Escape") {
    cell.value = cell.defaultValue;
    showError(cell, "");
    cell.select();
  }
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: event.shiftKey ? -1 : 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  cell.blur(); // which saves, in the last row too
  if (event.key === "Enter" && cell.getAttribute("aria-invalid") === "true") saveInTurn(cell);
  cell.focus();
  move(cell, step);
});

// A picture that will not load gives way to the initial behind it.
document.addEventListener("error", ({ target }) => target.matches?.(".thumbnail img") && target.remove(), true);

// A part that refreshes itself waits while the user is in one of its fields.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.target.matches("[data-polls]:has(input:focus, select:focus)")) detail.shouldSwap = false;
});
