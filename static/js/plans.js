// The drawer that explains a cell, arrow keys in the grid, and the menu of a plan.
"use strict";

// A link inside [data-explains] leads to a page of its own, which is shown in the drawer instead.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("[data-explains] a:not([data-leaves])");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const panel = document.getElementById("why-panel");
  panel.replaceChildren();
  await htmx.ajax("GET", link.href, { source: panel, target: panel });
  if (panel.hasChildNodes()) panel.closest("dialog").showModal();
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("dialog.drawer")) target.close(); // only its backdrop is the dialog itself
  document.querySelectorAll("details.dropdown[open]").forEach((menu) => menu.contains(target) || (menu.open = false));
});

document.addEventListener("keydown", ({ key, target }) => {
  const menu = key === "Escape" && target.closest("details.dropdown");
  if (!menu) return;
  menu.open = false;
  menu.querySelector("summary").focus();
});

// A table of a thousand links is one stop for the Tab key, and the arrow keys move within it.
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

for (const table of document.querySelectorAll("table[data-arrow-keys]")) {
  table.querySelectorAll("a").forEach((link) => (link.tabIndex = -1));
  let stop = table.querySelector("td a");
  stop.tabIndex = 0;
  table.addEventListener("focusin", ({ target }) => {
    stop.tabIndex = -1;
    stop = target;
    stop.tabIndex = 0;
  });
  table.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS) || event.altKey) return;
    event.preventDefault();
    const [down, right] = ARROWS[event.key];
    const cell = event.target.closest("td, th");
    table.rows[cell.parentElement.rowIndex + down]?.cells[cell.cellIndex + right]?.querySelector("a")?.focus();
  });
}

// Scroll bars are often invisible, so a grid that is wider than the page says which slots are in view.
const inView = document.getElementById("in-view");
if (inView) {
  const grid = document.querySelector(".shelf-grid");
  const [names, ...slots] = grid.querySelectorAll("thead th");
  const [back, on] = inView.querySelectorAll("button");
  const edges = () => [names.getBoundingClientRect().right, grid.getBoundingClientRect().right];
  const isShown = (slot) => {
    const [{ x, width }, [left, right]] = [slot.getBoundingClientRect(), edges()];
    return x + width / 4 >= left && x + (width * 3) / 4 <= right;
  };
  const describe = () => {
    const [first, last] = [slots.findIndex(isShown), slots.findLastIndex(isShown)];
    const step = (index) => index + Number(inView.dataset.first);
    inView.hidden = grid.scrollWidth <= grid.clientWidth;
    inView.firstElementChild.textContent = `Slots ${step(first)} to ${step(last)} of ${inView.dataset.of}`;
    back.ariaDisabled = grid.scrollLeft < 1;
    on.ariaDisabled = grid.scrollLeft + grid.clientWidth >= grid.scrollWidth - 1;
  };
  inView.addEventListener("click", ({ target }) => {
    if (target.value) grid.scrollBy({ left: target.value * slots.filter(isShown).length * slots[0].offsetWidth });
  });
  grid.addEventListener("scroll", describe);
  new ResizeObserver(describe).observe(grid);
}

// The list is newest first, and a comparison reads from the older plan to the newer.
document.getElementById("compare")?.addEventListener("formdata", ({ formData }) => {
  const ticked = formData.getAll("plan").reverse();
  formData.delete("plan");
  ticked.forEach((plan) => formData.append("plan", plan));
});

// Turning the page of a table far down comes back to that table.
for (const pager of document.querySelectorAll("[data-returns-to]")) {
  pager.querySelectorAll("a").forEach((link) => (link.hash = pager.dataset.returnsTo));
}
