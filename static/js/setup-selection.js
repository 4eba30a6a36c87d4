// The bar of templates/setup/parts/product_table.html: counts the ticked products, and waits until there is one.
"use strict";

/** @param {Event} [event] */
function showSelection(event) {
  const form = document.getElementById("selection");
  if (!form) return;
  /** @type {HTMLInputElement[]} */
  const boxes = [...document.querySelectorAll("input")].filter((box) => box.name === "products");
  const page = /** @type {HTMLInputElement} */ (form.querySelector("[data-ticks-all]"));
  const everything = /** @type {HTMLInputElement | null} */ (form.querySelector("[name=everything]"));
  const changed = event?.target;
  if (changed instanceof HTMLInputElement && (changed === page || changed === everything)) {
    for (const box of boxes) box.checked = changed.checked;
  }
  const ticked = boxes.filter((box) => box.checked).length;
  page.checked = ticked === boxes.length;
  if (everything && !page.checked) everything.checked = false;
  const count = everything?.checked ? Number(everything.value) : ticked;
  const actions = /** @type {HTMLFieldSetElement} */ (form.querySelector("fieldset"));
  actions.disabled = !count;
  /** @type {HTMLElement} */ (actions.querySelector("strong")).textContent = `${count.toLocaleString("en")} selected`;
}

document.addEventListener("change", showSelection);
document.addEventListener("htmx:afterSettle", () => showSelection());
showSelection();
