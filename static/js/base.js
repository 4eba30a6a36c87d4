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

// htmx is silent when a request fails, and the user would take their change for saved.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const notice = document.getElementById("connection-trouble");
  if (detail.successful) notice.hidden = true;
});
for (const trouble of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(trouble, () => {
    const notice = document.getElementById("connection-trouble");
    notice.textContent = "The server did not take that request. Reload the page and try again.";
    notice.hidden = false;
  });
}

// A part that refreshes itself waits while something is pressed, or the click would land on a button that has gone.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const polls = detail.requestConfig.elt.matches("[hx-trigger^='every']");
  if (polls && document.querySelector(":is(a, button, input):active")) detail.shouldSwap = false;
});

// Once the session has ended, every answer is the sign-in page, which must not be drawn inside this one.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (new URL(detail.xhr.responseURL).pathname !== document.body.dataset.signIn) return;
  detail.shouldSwap = false;
  location.reload();
});
