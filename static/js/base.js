// Behaviour that any page can ask for with an attribute, since inline scripts are forbidden.
"use strict";

// <form data-confirm="Question?"> asks first.
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

// The second half of a double click would start a second plan, or remove the row that has moved under the pointer.
document.addEventListener("click", (event) => {
  if (event.detail > 1 && event.target.closest("form[method=post] button")) event.preventDefault();
});

// <select data-submit> sends its form when it changes.
document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit]")) event.target.form.requestSubmit();
});

// <button data-print> prints the page.
document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
});

// A part that refreshes itself waits while something is pressed, or the click would land on a button that has gone.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const polls = detail.requestConfig.elt.matches("[hx-trigger^='every']");
  if (polls && document.querySelector(":is(a, button, input):active")) detail.shouldSwap = false;
});

// Whatever scrolls must be within reach of the keyboard, and whether it does depends on the window.
function makeScrollersFocusable() {
  for (const box of document.querySelectorAll("main :is(div, section, table, ul, ol)")) {
    const overflows = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
    if (overflows && !box.hasAttribute("tabindex") && /auto|scroll/.test(getComputedStyle(box).overflow)) box.tabIndex = 0;
  }
}
new ResizeObserver(makeScrollersFocusable).observe(document.body);
document.addEventListener("htmx:afterSettle", makeScrollersFocusable);
