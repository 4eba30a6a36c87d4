// Behaviour that any page can ask for with an attribute, since inline scripts are forbidden.
"use strict";

// <form data-confirm="Question?"> asks first.
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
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
