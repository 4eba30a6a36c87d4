// Numbers edited in place, as in a spreadsheet. The server answers with the row as it now is, or with why not.
"use strict";

const isCell = (element) => element.matches?.("input[data-save]");
let lastSave = Promise.resolve();

async function post(cell, value) {
  const headers = JSON.parse(document.body.getAttribute("hx-headers"));
  const body = new URLSearchParams({ field: cell.dataset.field, value });
  try {
    return await (await fetch(cell.dataset.save, { method: "POST", headers, body, keepalive: true })).json();
  } catch {
    return { error: "Not saved. Reload the page and try again." };
  }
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
  const { row, error } = await post(cell, value);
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

document.addEventListener("change", ({ target }) => {
  if (!isCell(target)) return;
  const { value } = target;
  lastSave = lastSave.then(() => save(target, value)); // one at a time, so that answers come in order
});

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
  cell.focus();
  move(cell, step);
});

// A picture that will not load gives way to the initial behind it.
document.addEventListener("error", ({ target }) => target.matches?.(".thumbnail img") && target.remove(), true);

// A part that refreshes itself waits while the user is in one of its fields.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.target.matches("[data-polls]:has(input:focus, select:focus)")) detail.shouldSwap = false;
});
