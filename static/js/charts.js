// Draws every chart of templates/charts/chart.html, on load and whenever htmx brings one.
"use strict";

const CHART_CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, typesetMath: false };

const chartResizer = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    const width = Math.round(contentRect.width);
    if (width && width !== target.layout.width) Plotly.relayout(target, { width });
  }
});

async function drawChart(chart) {
  const source = chart.querySelector("script[type='application/json']");
  if (!source) return;
  const { data, layout } = JSON.parse(source.textContent);
  source.remove();
  await Plotly.newPlot(chart, data, { ...layout, width: chart.clientWidth || undefined }, CHART_CONFIG);
  chartResizer.observe(chart);
  chart.classList.add("drawn");
  chart.dispatchEvent(new CustomEvent("chart:drawn", { bubbles: true }));
}

// For templates/charts/redraw.html.
function redrawChart(news) {
  const chart = document.getElementById(news.dataset.redraws);
  const { data, layout } = JSON.parse(news.textContent);
  news.remove();
  Plotly.react(chart, data, { ...layout, width: chart.clientWidth }, CHART_CONFIG);
}

function drawCharts() {
  document.querySelectorAll(".chart").forEach(drawChart);
  document.querySelectorAll("[data-redraws]").forEach(redrawChart);
}

document.addEventListener("DOMContentLoaded", drawCharts);
document.addEventListener("htmx:afterSettle", drawCharts);
document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (!target.classList?.contains("drawn")) return;
  chartResizer.unobserve(target);
  Plotly.purge(target);
});
