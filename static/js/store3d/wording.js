// What is said of a product, on its shelf, in the list and when it is shown large.
/** @import { View } from "./types.js" */

/**
 * @param {number | null} amount
 * @param {string} currency
 */
export const money = (amount, currency) =>
  amount === null ? "" : currency + amount.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });

/**
 * @param {View} view
 * @param {string} currency
 */
export function priceOf({ price, sale_price }, currency) {
  return sale_price === null ? money(price, currency) : `${money(sale_price, currency)}, was ${money(price, currency)}`;
}

/**
 * Blank if nobody else has it.
 * @param {View} view
 */
export function companyOf({ shared_with, more_sharing }, mostNamed = Infinity) {
  const [names, others] = [shared_with.slice(0, mostNamed), shared_with.slice(mostNamed).length + more_sharing];
  const everyone = others ? [...names, `${others} more`] : names;
  return everyone.length ? `With ${new Intl.ListFormat("en-GB").format(everyone)}` : "";
}

/** @param {number} weight */
export const weightOf = (weight) => `Weight ${Number(weight.toPrecision(3))}`;
