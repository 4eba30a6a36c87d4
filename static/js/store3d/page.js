// Small helpers for the page. Users' text only ever goes in as text.
/** @import { Action } from "./types.js" */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

export const readConfig = () => JSON.parse(byId("store-config").textContent ?? "");

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * The first stands out.
 * @param {Action[]} actions
 */
export function buttonsFor(actions) {
  const buttons = actions.map(({ label, run, href }, place) => {
    const className = place ? "button" : "button primary";
    return href
      ? element("a", { className, href, target: "_blank", rel: "noopener noreferrer" }, label)
      : element("button", { className, type: "button", onclick: run }, label);
  });
  return element("div", { className: "actions" }, ...buttons);
}
