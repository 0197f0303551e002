// The figures set their own colours, all but those that follow the page's theme.
function template(plot) {
  const page = getComputedStyle(plot);
  const theme = (name) => page.getPropertyValue(`--st-${name}`).trim();
  const faded = (alpha) => `rgba(${page.color.match(/\d+/g).slice(0, 3)},${alpha})`;
  const small = { color: faded(0.75), size: 11.25 };
  const title = { font: { color: faded(0.75), size: 13 } };
  const axis = { title, tickfont: small, gridcolor: faded(0.1), zerolinecolor: faded(0.1) };
  return {
    layout: {
      font: { ...small, family: theme("font") },
      title: { font: { color: page.color, weight: 600 }, xanchor: "left", x: 0, pad: { l: 4 } },
      legend: { font: { color: page.color }, valign: "top" },
      xaxis: { ...axis, showgrid: false, zeroline: false, automargin: true },
      yaxis: { ...axis, automargin: true },
      coloraxis: { colorbar: { title, tickfont: small, len: 0.75, y: 0.57, xpad: 20 } },
      hoverlabel: { bgcolor: theme("background-color"), bordercolor: faded(0.2), font: small },
      modebar: { bgcolor: "rgba(0,0,0,0)", color: faded(0.4), activecolor: faded(0.8) },
    },
  };
}
