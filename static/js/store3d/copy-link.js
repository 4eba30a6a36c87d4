// The button that copies a new link.
import { byId } from "./page.js";

document.getElementById("copy-link")?.addEventListener("click", async () => {
  const field = /** @type {HTMLInputElement} */ (byId("new-link"));
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    byId("copy-link").textContent = "Copied";
  } catch {
    byId("copy-link").textContent = "Now press Ctrl+C"; // there is no clipboard without HTTPS
  }
});
