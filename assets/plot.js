// One plot of the living picture. Plotly draws its axes, shading and curves. The rows are painted on
// a canvas below, which takes a few milliseconds where Plotly's markers take hundreds.
// Places run from 0 to 1 along each axis, as in the server's scene.

const REACH = { mouse: 7, touch: 14 }; // pixels within which a row is under the pointer
const LEAST_DRAG = 5;
const HIGHLIGHT = "#d55e00";

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function isInside(x, y, outline) {
  let inside = false;
  outline.forEach(([x0, y0], k) => {
    const [x1, y1] = outline.at(k - 1);
    if (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)) inside = !inside;
  });
  return inside;
}

const cornersOf = ([left, right, bottom, top]) => [
  [left, bottom],
  [right, bottom],
  [right, top],
  [left, top],
];

class Plot {
  // `owner` has `tool()`, `pointAt(row, text, place)`, `select(plot, panel, outline)` and `clear()`.
  constructor(element, owner) {
    Object.assign(this, { element, owner, zoom: null, marked: {}, selected: null });
    element.innerHTML = '<canvas></canvas><div class="frame"></div><canvas tabindex="0"></canvas>';
    [this.dots, this.frame, this.surface] = element.children;
    this.surface.setAttribute("role", "application");
    this.surface.onpointerdown = (event) => this.press(event);
    this.surface.onpointermove = (event) => this.move(event);
    this.surface.onpointerup = (event) => this.release(event);
    this.surface.onpointercancel = () => (this.drag = null);
    this.surface.onpointerleave = (event) => event.pointerType === "mouse" && this.leave();
    this.surface.onblur = () => this.leave();
    this.surface.onkeydown = (event) => this.key(event);
  }

  show(title, picture, look, height) {
    if (JSON.stringify(picture.panels[0]?.limits) !== JSON.stringify(this.picture?.panels[0]?.limits)) {
      this.zoom = null;
    }
    Object.assign(this, { title, picture, look, height, marked: {}, cursor: null });
    this.surface.ariaLabel = `${title}. Arrow keys move between regions, and Enter selects the rows.`;
    this.element.classList.toggle("solid", !picture.panels.length);
    this.draw();
  }

  draw() {
    const width = this.element.clientWidth;
    if (!width) return;
    const { figure, panels, is_square: isSquare } = this.picture;
    const layout = structuredClone(figure.layout);
    const { margin } = Object.assign(layout, { width, height: this.height });
    const spare = width - margin.l - margin.r - (this.height - margin.t - margin.b);
    if (isSquare && spare > 0) Object.assign(margin, { l: margin.l + spare / 2, r: margin.r + spare / 2 });
    const [across, down] = [width - margin.l - margin.r, this.height - margin.t - margin.b];
    this.boxes = panels.map((panel, k) => {
      const [x, y] = ["x", "y"].map((letter) => layout[`${letter}axis${k ? k + 1 : ""}`]);
      const view = this.zoom ?? [0, 1, 0, 1];
      if (this.zoom) [x, y].forEach((axis, j) => narrow(axis, panel.limits[j], view.slice(2 * j)));
      const [left, right] = x.domain.map((share) => margin.l + share * across);
      const [bottom, top] = y.domain.map((share) => margin.t + (1 - share) * down);
      return { left, right, bottom, top, view };
    });
    for (const canvas of [this.dots, this.surface]) {
      Object.assign(canvas, { width: width * devicePixelRatio, height: this.height * devicePixelRatio });
      canvas.getContext("2d").scale(devicePixelRatio, devicePixelRatio);
    }
    this.element.style.height = `${this.height}px`;
    layout.template = template(this.element);
    const config = { staticPlot: panels.length > 0, displayModeBar: false };
    // Another λ often leaves the picture as it is.
    const wanted = JSON.stringify([figure.data, layout]);
    if (wanted !== this.drawn) Plotly.react(this.frame, figure.data, layout, config);
    this.drawn = wanted;
    this.paintRows();
    this.paintMarks();
  }

  toPixels({ left, right, bottom, top, view }, x, y) {
    return [
      left + ((x - view[0]) / (view[1] - view[0])) * (right - left),
      bottom + ((y - view[2]) / (view[3] - view[2])) * (top - bottom),
    ];
  }

  toPlace({ left, right, bottom, top, view }, [x, y]) {
    return [
      view[0] + ((x - left) / (right - left)) * (view[1] - view[0]),
      view[2] + ((y - bottom) / (top - bottom)) * (view[3] - view[2]),
    ];
  }

  // Calls `visit(row, x, y, panel)` for each drawn row in view, with its pixels.
  eachRow(visit) {
    this.picture.panels.forEach((panel, k) => {
      const box = this.boxes[k];
      panel.rows.forEach((row, i) => {
        const [x, y] = this.toPixels(box, panel.x[i], panel.y[i]);
        if (this.covers(box, [x, y], 1)) visit(row, x, y, panel);
      });
    });
  }

  covers({ left, right, bottom, top }, [x, y], slack = 0) {
    return x >= left - slack && x <= right + slack && y >= top - slack && y <= bottom + slack;
  }

  paintRows() {
    if (!this.boxes) return;
    const pen = this.dots.getContext("2d");
    const { colours, colour_of: colourOf, scales } = this.look;
    pen.clearRect(0, 0, this.dots.width, this.dots.height);
    this.picture.panels.forEach(({ shaded }, k) => {
      // Shading that follows the hand cannot wait for Plotly.
      Object.assign(pen, { globalAlpha: 1, fillStyle: this.look.shade });
      for (const [left, right, bottom, top] of shaded ?? []) {
        const [x0, y0] = this.toPixels(this.boxes[k], left, top).map(Math.round);
        const [x1, y1] = this.toPixels(this.boxes[k], right, bottom).map(Math.round);
        pen.fillRect(x0, y0, x1 - x0, y1 - y0);
      }
    });
    const chosen = [];
    const dot = (x, y, radius) => {
      pen.beginPath();
      pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fill();
    };
    pen.globalAlpha = this.selected ? 0.3 : 0.75;
    this.eachRow((row, x, y, panel) => {
      const radius = Math.min(Math.max((panel.size / 2) * (scales?.[row] ?? 1), 1), 12);
      if (this.selected?.has(row)) chosen.push([x, y, radius + 0.5]);
      else if (panel.has_points) {
        pen.fillStyle = colours[colourOf[row]];
        dot(x, y, radius);
      }
    });
    Object.assign(pen, { globalAlpha: 1, fillStyle: HIGHLIGHT });
    chosen.forEach((place) => dot(...place));
  }

  // What follows the pointer: a ring around a row, a region's border, or a lasso.
  paintMarks(marked = this.marked) {
    this.marked = marked;
    if (!this.boxes) return;
    const pen = this.surface.getContext("2d");
    pen.clearRect(0, 0, this.surface.width, this.surface.height);
    Object.assign(pen, { strokeStyle: getComputedStyle(this.element).color, lineWidth: 2 });
    pen.beginPath();
    if (marked.row !== undefined) {
      this.eachRow((row, x, y) => row === marked.row && pen.arc(x, y, 8, 0, 2 * Math.PI));
    } else if (marked.path) {
      pen.lineWidth = 1;
      marked.path.forEach((corner) => pen.lineTo(...corner));
      pen.closePath();
    }
    pen.stroke();
  }

  pixelsOf(event) {
    const { left, top } = this.surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  // The row or the region at these pixels.
  find(at, pointerType) {
    const panel = this.boxes.findIndex((box) => this.covers(box, at, 4));
    if (panel < 0) return {};
    let [row, least] = [undefined, REACH[pointerType] ?? REACH.mouse];
    this.eachRow((each, x, y, { has_points: isDrawn }) => {
      const distance = Math.hypot(x - at[0], y - at[1]);
      if (isDrawn && distance < least) [row, least] = [each, distance];
    });
    const [x, y] = this.toPlace(this.boxes[panel], at);
    const region = this.picture.panels[panel].regions.find(
      ([left, right, bottom, top]) => x >= left && x <= right && y >= bottom && y <= top,
    );
    return { panel, row, region };
  }

  tell({ panel, row, region }, at) {
    const { left, top } = this.surface.getBoundingClientRect();
    this.owner.pointAt(row, region?.slice(4), at && [left + at[0], top + at[1]]);
    if (region && row === undefined) {
      const box = this.boxes[panel];
      const within = (x, y) => [
        Math.min(Math.max(x, box.left), box.right),
        Math.min(Math.max(y, box.top), box.bottom),
      ];
      const path = cornersOf(region).map((corner) => within(...this.toPixels(box, ...corner)));
      this.paintMarks({ path });
    }
  }

  leave() {
    this.cursor = null;
    this.owner.pointAt();
  }

  press(event) {
    const at = this.pixelsOf(event);
    const panel = this.boxes.findIndex((box) => this.covers(box, at, 12));
    this.drag = panel < 0 || event.button ? null : { panel, path: [at] };
    if (this.drag) this.surface.setPointerCapture(event.pointerId);
  }

  move(event) {
    const at = this.pixelsOf(event);
    const { drag } = this;
    if (!drag) return this.tell(this.find(at, event.pointerType), at);
    if (Math.hypot(at[0] - drag.path.at(-1)[0], at[1] - drag.path.at(-1)[1]) < LEAST_DRAG) return;
    if (drag.path.length === 1) this.owner.pointAt();
    drag.path.push(at);
    const [start] = drag.path;
    const box = cornersOf([start[0], at[0], start[1], at[1]]);
    this.paintMarks({ path: this.owner.tool() === "zoom" ? box : drag.path });
  }

  release(event) {
    const { drag } = this;
    this.drag = null;
    if (!drag) return;
    const places = drag.path.map((at) => this.toPlace(this.boxes[drag.panel], at));
    this.paintMarks({});
    if (places.length > 1 && this.owner.tool() === "zoom") this.zoomTo(places[0], places.at(-1));
    else if (places.length > 2) this.owner.select(this, drag.panel, places);
    else this.choose(this.find(drag.path[0], event.pointerType), drag.path[0]);
  }

  choose(found, at) {
    this.tell(found, at);
    if (found.region) this.owner.select(this, found.panel, cornersOf(found.region));
    else if (found.row === undefined) this.owner.clear();
  }

  zoomTo(from, to) {
    const ends = [0, 1].flatMap((j) => [Math.min(from[j], to[j]), Math.max(from[j], to[j])]);
    if (ends[0] < ends[1] && ends[2] < ends[3]) this.zoom = ends;
    this.draw();
  }

  key(event) {
    const places = this.picture.panels.flatMap(({ regions }, panel) =>
      regions.map((region) => {
        const middle = [(region[0] + region[1]) / 2, (region[2] + region[3]) / 2];
        return { panel, region, at: this.toPixels(this.boxes[panel], ...middle) };
      }),
    );
    const way = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (way && places.length) {
      const from = this.cursor?.at;
      // The nearest region that way, where a step aside counts double.
      const cost = ({ at }) => {
        const [x, y] = [at[0] - from[0], at[1] - from[1]];
        const ahead = x * way[0] + y * way[1];
        return ahead > 0.5 ? ahead + 2 * Math.abs(x * way[1] + y * way[0]) : Infinity;
      };
      const nearer = (best, place) => (cost(place) < cost(best) ? place : best);
      this.cursor = from ? places.reduce(nearer, this.cursor) : places[0];
      this.tell(this.cursor, this.cursor.at);
    } else if (["Enter", " "].includes(event.key) && this.cursor) this.choose(this.cursor, this.cursor.at);
    else if (event.key === "Escape") this.owner.clear();
    else return;
    event.preventDefault();
  }

  rowsWithin(panel, outline) {
    const { rows, x, y } = this.picture.panels[panel];
    return rows.filter((_, i) => isInside(x[i], y[i], outline));
  }
}

// Gives an axis the range from one place to another.
function narrow(axis, [low, high], [from, to]) {
  const ends = [from, to].map((share) => low + share * (high - low));
  const written = (moment) => new Date(moment).toISOString().slice(0, -1);
  axis.range = axis.type === "date" ? ends.map(written) : ends;
  delete axis.dtick;
}
