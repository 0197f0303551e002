// A click on a card shades the two plots at once. The server's figures and words follow.

let ahead = null; // the pattern on show, while the server has not yet answered

function shade(shading, keepColours) {
  for (const [name, path] of Object.entries(shading.paths)) {
    const plot = document.querySelector(`.st-key-chart-${name.replace("_", "-")} .js-plotly-plot`);
    if (!plot) continue;
    Plotly.relayout(plot, { "shapes[0].path": path });
    const counts = plot.querySelectorAll(".legendtext");
    shading.legend.forEach((text, k) => (counts[k].textContent = text));
    if (keepColours) continue;
    const negative = new Set(shading.negative);
    for (const point of plot.querySelectorAll(".scatterlayer .point")) {
      point.style.fill = shading.colours[Number(negative.has(point.__data__.data))];
    }
  }
}

export default function ({ data }) {
  const show = (label) => data.shadings[label] && shade(data.shadings[label], data.keepColours);
  // If the server did not take the click, its plots have not changed, and must come back.
  if (ahead && ahead !== data.shown) show(data.shown);
  ahead = null;

  const clicked = ({ target }) => {
    const cards = [...document.querySelectorAll(".st-key-explore-strip [role=radiogroup] label")];
    const label = data.cards[cards.findIndex((card) => card.contains(target))];
    if (data.shadings[label] && label !== (ahead ?? data.shown)) show((ahead = label));
  };
  document.removeEventListener("click", window.reshade, true);
  document.addEventListener("click", (window.reshade = clicked), true);
  return () => document.removeEventListener("click", clicked, true);
}
