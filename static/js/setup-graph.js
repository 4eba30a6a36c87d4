// A click on a shopper in the friendship graph shows their friendships.
"use strict";

document.addEventListener("chart:drawn", ({ target }) => {
  target.on("plotly_click", ({ points: [{ customdata: shopper }] }) => {
    location.search = new URLSearchParams({ shopper });
  });
});
