// Refuses a file that is too large before it is sent, rather than after.
"use strict";

document.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement && target.files && target.dataset.mostBytes)) return;
  const most = Number(target.dataset.mostBytes);
  const size = [...target.files].reduce((sum, file) => sum + file.size, 0);
  target.setCustomValidity(size > most ? `That is over ${(most / 1e6).toLocaleString()} MB. Zip it or split it.` : "");
  target.reportValidity();
});
