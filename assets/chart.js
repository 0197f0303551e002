// One Plotly chart. It is redrawn in place, where Streamlit's own would be built afresh.

// Plotly takes every touch for a drag, even on fixed axes. Kept from it, a swipe scrolls the page,
// and the browser still reports a tap as a click.
function keepTouchFromPlotly(event) {
  if (event.target.closest(".draglayer")) event.stopPropagation();
}

function isInView(plot) {
  const { top, bottom } = plot.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}

export default async function ({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector(".chart");
  let drawnWidth = 0;
  // A figure that states its width would be unreadable if squeezed, so on a phone it scrolls.
  plot.style.minWidth = data.width ? `${data.width}px` : "";
  plot.parentElement.style.overflow = data.width ? "auto hidden" : "";

  function draw() {
    if (plot.watcher !== watcher || !plot.clientWidth || plot.clientWidth === drawnWidth) return;
    const figure = JSON.parse(data.figure);
    drawnWidth = plot.clientWidth;
    const layout = { ...figure.layout, template: template(plot), width: drawnWidth };
    // In place, Plotly would keep margins that it widened for another size.
    const isResized = plot.layout && plot.layout.width !== drawnWidth;
    Plotly[isResized ? "newPlot" : "react"](plot, figure.data, layout, data.config);
    plot.removeAllListeners("plotly_click");
    if (data.clickable) {
      plot.on("plotly_click", ({ points }) => setTriggerValue("click", points[0].customdata));
    }
  }

  // What is out of view waits until the rest has been painted.
  const drawSoon = () => (isInView(plot) ? draw() : requestAnimationFrame(() => setTimeout(draw)));
  const watcher = new ResizeObserver(drawSoon);
  plot.watcher?.disconnect();
  plot.watcher = watcher;
  plot.addEventListener("touchstart", keepTouchFromPlotly, { capture: true, passive: true });
  await import(new URL(data.plotly, location.href).href);
  watcher.observe(plot);
  drawSoon();
  return () => watcher.disconnect();
}
