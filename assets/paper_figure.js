// A figure at a size in millimetres. An empty label keeps the figure's own.

const PIXELS_PER_MM = 96 / 25.4; // as browsers and SVG count them
const DPI = 300;
const PREVIEW_DELAY_MS = 200;
const LETTERS_PER_MM = 0.48; // of a title
const LINE = 15; // pixels of a footnote
const STORED = "beast-paper-figure";

const asPlotlyText = (text) => text.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const asPlainText = (text) =>
  new DOMParser().parseFromString(text.replaceAll("<br>", " "), "text/html").body.textContent;

const wrapped = (text, width) =>
  text.match(new RegExp(`\\S.{0,${Math.floor(width)}}(?=\\s|$)|\\S+`, "g")) ?? [];

// The form is built anew with its tab, so what was typed is kept for as long as the browser's tab.
function store(inputs) {
  const states = inputs.map(({ value, checked, placeholder }) => ({ value, checked, placeholder }));
  sessionStorage.setItem(STORED, JSON.stringify(states));
}

function restore(inputs) {
  JSON.parse(sessionStorage.getItem(STORED))?.forEach((state, k) => Object.assign(inputs[k], state));
}

// Panels side by side share one label of x, which is an annotation.
function labelsOf(layout, axis) {
  const names = Object.keys(layout).filter((name) => name.startsWith(axis));
  const titles = names.map((name) => layout[name].title).filter((title) => title?.text);
  return [...titles, ...(layout.annotations ?? []).filter(({ name }) => name === axis)];
}

function edited(data, fields) {
  const figure = JSON.parse(fields.grey.checked ? data.grey : data.colour);
  const { layout } = figure;
  for (const axis of ["xaxis", "yaxis"].filter((name) => fields[name].value)) {
    for (const label of labelsOf(layout, axis)) label.text = asPlotlyText(fields[axis].value);
  }
  if (layout.legend) layout.legend.bgcolor = "rgba(0, 0, 0, 0)"; // white would hide the top tick
  if (fields.heading.value) {
    const place = { x: 0.5, y: 1, yref: "container", yanchor: "top", pad: { t: 8 } };
    const lines = wrapped(fields.heading.value, fields.width.value * LETTERS_PER_MM);
    const room = 8 + 18 * lines.length;
    // Plotly places a title of several lines by the foot of its first.
    place.pad.t += lines.length > 1 ? 11 : 0;
    layout.title = { text: lines.map(asPlotlyText).join("<br>"), font: { size: 14 }, ...place };
    layout.margin.t += room;
    const y = 1 - room / (fields.height.value * PIXELS_PER_MM);
    if (layout.legend) Object.assign(layout.legend, { y, yref: "container", yanchor: "top" });
  }
  const footnote = layout.annotations?.find(({ name }) => name === "footnote");
  if (footnote && !fields.notes.checked) {
    footnote.visible = false;
    layout.margin.b -= LINE * footnote.text.split("<br>").length;
  }
  return { ...figure, layout: { ...layout, paper_bgcolor: "white", font: { ...layout.font, color: "black" } } };
}

function crc32(bytes) {
  let sum = ~0;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum >>> 0;
}

// A browser's PNG does not say its resolution, and a journal's check would take it for 72 dpi.
function withResolution(png) {
  const chunk = new Uint8Array(21);
  const view = new DataView(chunk.buffer);
  view.setUint32(0, 9);
  chunk.set(new TextEncoder().encode("pHYs"), 4);
  for (const offset of [8, 12]) view.setUint32(offset, Math.round(DPI / 0.0254));
  chunk[16] = 1; // per metre
  view.setUint32(17, crc32(chunk.subarray(4, 17)));
  const afterHeader = 33;
  return new Blob([png.subarray(0, afterHeader), chunk, png.subarray(afterHeader)], { type: "image/png" });
}

async function fileOf(data, fields, format) {
  const [width, height] = [fields.width, fields.height].map(({ value }) => value * PIXELS_PER_MM);
  const options = { format, width, height, scale: format === "png" ? DPI / 96 : 1, imageDataOnly: true };
  const image = await Plotly.toImage(edited(data, fields), options);
  if (format === "png") return withResolution(Uint8Array.from(atob(image), (byte) => byte.charCodeAt(0)));
  const svg = new DOMParser().parseFromString(image, "image/svg+xml").documentElement;
  for (const side of ["width", "height"]) svg.setAttribute(side, `${fields[side].value}mm`);
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

export default async function ({ data, parentElement }) {
  await import(new URL(data.plotly, location.href).href);
  const form = parentElement.querySelector(".paper form");
  const preview = parentElement.querySelector(".paper img");
  const [fields, inputs] = [form.elements, [...form.querySelectorAll("input")]];
  if (!form.oninput) restore(inputs);
  for (const axis of ["xaxis", "yaxis"]) {
    const own = asPlainText(labelsOf(JSON.parse(data.colour).layout, axis)[0]?.text ?? "");
    // A label that was typed for another axis would now be false.
    if (fields[axis].placeholder !== own) Object.assign(fields[axis], { placeholder: own, value: "" });
  }

  async function showPreview() {
    if (!form.checkValidity()) return;
    const turn = (form.turn = Symbol());
    const file = await fileOf(data, fields, "svg");
    if (turn !== form.turn) return;
    URL.revokeObjectURL(preview.src);
    preview.src = URL.createObjectURL(file);
  }

  form.oninput = () => {
    store(inputs);
    clearTimeout(form.timer);
    form.timer = setTimeout(showPreview, PREVIEW_DELAY_MS);
  };
  for (const button of form.querySelectorAll("button")) {
    button.onclick = async () => {
      if (!form.reportValidity()) return;
      const href = URL.createObjectURL(await fileOf(data, fields, button.value));
      Object.assign(document.createElement("a"), { href, download: `${data.name}.${button.value}` }).click();
    };
  }
  showPreview();
}
