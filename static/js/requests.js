// Every request in the background, by htmx or by `backgroundFetch`, says so when it fails.
"use strict";

{
  const notice = /** @type {HTMLElement} */ (document.getElementById("connection-trouble"));
  let hasLostAChange = false; // a refresh that succeeds later must not wipe that news

  /** @param {string} address */
  const isSignIn = (address) => new URL(address, location.href).pathname === document.body.dataset.signIn;

  /**
   * @param {boolean} isChange
   * @param {"signed out" | number} cause A status is 0 if no answer came.
   */
  const showFailure = (isChange, cause) => {
    if (hasLostAChange && !isChange) return;
    hasLostAChange = isChange;
    const outcome = isChange ? "that was not saved" : "this page may be out of date";
    if (cause === "signed out") {
      const link = { href: document.body.dataset.signIn, target: "_blank", textContent: "Sign in, in a new tab" };
      notice.replaceChildren(
        `You were signed out, so ${outcome}. `,
        Object.assign(document.createElement("a"), link),
        ", and try again.",
      );
    } else if (cause === 0) {
      notice.textContent = `The server is not answering, so ${outcome}.`;
    } else {
      notice.textContent = `The server did not take that request, so ${outcome}. Reload the page and try again.`;
    }
    notice.hidden = false;
  };

  /** @param {boolean} isChange */
  const showSuccess = (isChange) => {
    hasLostAChange &&= !isChange;
    notice.hidden = !hasLostAChange;
  };

  // Signing in again replaces the token that the page was drawn with.
  const csrfToken = () =>
    document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ??
    JSON.parse(document.body.getAttribute("hx-headers") ?? "{}")["X-CSRFToken"];

  window.backgroundFetch = async (address, options = {}) => {
    const isChange = (options.method ?? "GET") !== "GET";
    const headers = { "X-CSRFToken": csrfToken(), ...options.headers };
    const answer = await window.fetch(address, { ...options, headers }).catch(() => null);
    if (answer?.ok && !isSignIn(answer.url)) {
      showSuccess(isChange);
      return answer;
    }
    showFailure(isChange, answer?.ok ? "signed out" : (answer?.status ?? 0));
    return null;
  };

  /**
   * @param {string} name
   * @param {(detail: any) => void} listener
   */
  const onHtmx = (name, listener) =>
    document.addEventListener(`htmx:${name}`, (event) => listener(/** @type {CustomEvent} */ (event).detail));

  onHtmx("configRequest", ({ headers, formData }) => {
    headers["X-CSRFToken"] = csrfToken();
    formData.delete("csrfmiddlewaretoken");
  });

  document.addEventListener("formdata", ({ formData }) => {
    if (formData.has("csrfmiddlewaretoken")) formData.set("csrfmiddlewaretoken", csrfToken());
  });

  // By listening to the request itself, since its element may have left the page by the time that it ends.
  onHtmx("beforeSend", ({ xhr, requestConfig }) => {
    const isChange = requestConfig.verb !== "get";
    for (const failure of ["error", "timeout"]) xhr.addEventListener(failure, () => showFailure(isChange, 0));
    xhr.addEventListener("load", () => {
      if (xhr.status >= 400) showFailure(isChange, xhr.status);
      else if (!isSignIn(xhr.responseURL)) showSuccess(isChange);
      else if (isChange || hasLostAChange) showFailure(isChange, "signed out");
      else location.reload(); // nothing is lost, and it leads to signing in and back
    });
  });

  onHtmx("beforeSwap", (detail) => {
    if (isSignIn(detail.xhr.responseURL)) detail.shouldSwap = false;
  });
}
