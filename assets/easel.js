// A plot whose points can be painted, dragged and erased. Each x and y is a whole number up to TOP.

const TOP = 65535;
const BRUSH = { paint: 10, drag: 26, erase: 18 }; // radius in pixels
const SPACING = 5; // pixels of a stroke between two dabs
const KEY_STEP = 12;

// Two bytes for each x and y, in the base 64 of addresses. `sandbox/points.py` reads the same.
function pack(points) {
  const bytes = points.flat().flatMap((value) => [value >> 8, value & 255]);
  return btoa(String.fromCharCode(...bytes)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function unpack(text) {
  const bytes = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const at = (k) => bytes.charCodeAt(k) * 256 + bytes.charCodeAt(k + 1);
  return Array.from({ length: bytes.length / 4 }, (_, k) => [at(4 * k), at(4 * k + 2)]);
}

// Equal values are nudged apart in a random order. In the order of painting they would make a trend.
function untie(points) {
  for (const axis of [0, 1]) {
    const keyed = points.map((point) => [point[axis] + Math.random(), point]);
    const sorted = keyed.sort((a, b) => a[0] - b[0]).map(([, point]) => point);
    let below = -1;
    sorted.forEach((point, rank) => {
      const highest = TOP - (sorted.length - 1 - rank);
      below = point[axis] = Math.min(Math.max(point[axis], below + 1), highest);
    });
  }
}

class Easel extends Plot {
  // `owner` also has `points`, `most`, `beginChange()`, `follow()` and `endChange()`.
  pixelsOfPoint([x, y]) {
    return this.toPixels(this.boxes[0], x / TOP, y / TOP);
  }

  pointAtPixels(at) {
    return this.toPlace(this.boxes[0], at).map((share) => Math.round(share * TOP));
  }

  isUnderBrush(point, at) {
    const [x, y] = this.pixelsOfPoint(point);
    return Math.hypot(x - at[0], y - at[1]) <= BRUSH[this.owner.tool()];
  }

  press(event) {
    if (event.button || this.stroke) return;
    this.surface.setPointerCapture(event.pointerId);
    this.surface.onpointercancel = (cancelled) => this.release(cancelled);
    this.begin(this.pixelsOf(event), event.pointerId);
  }

  begin(at, pointer) {
    this.owner.beginChange();
    this.stroke = { pointer, at, held: this.owner.points.filter((point) => this.isUnderBrush(point, at)) };
    this.dab(at, 0);
    this.owner.follow();
  }

  move(event) {
    if (this.stroke && event.pointerId !== this.stroke.pointer) return; // a second finger
    this.moveBrush(this.pixelsOf(event));
  }

  moveBrush(at) {
    const { stroke } = this;
    this.showBrush(at);
    if (!stroke) return;
    if (this.owner.tool() === "drag") this.carry(stroke.held, stroke.at, (stroke.at = at));
    // Dabs are spaced along the way, so that a quick stroke leaves as many as a slow one.
    let left = Math.hypot(at[0] - stroke.at[0], at[1] - stroke.at[1]);
    for (; left >= SPACING; left -= SPACING) {
      stroke.at = stroke.at.map((from, axis) => from + ((at[axis] - from) * SPACING) / left);
      this.dab(stroke.at, BRUSH.paint);
    }
    this.owner.follow();
  }

  dab(at, scatter) {
    const { owner } = this;
    if (owner.tool() === "erase") owner.points = owner.points.filter((point) => !this.isUnderBrush(point, at));
    if (owner.tool() !== "paint" || owner.points.length >= owner.most) return;
    const [angle, distance] = [2 * Math.PI * Math.random(), scatter * Math.sqrt(Math.random())];
    const place = [at[0] + distance * Math.cos(angle), at[1] + distance * Math.sin(angle)];
    if (this.covers(this.boxes[0], place)) owner.points.push(this.pointAtPixels(place));
  }

  // The points stop together at an edge, and do not pile up on it.
  carry(held, from, to) {
    const [start, end] = [from, to].map((at) => this.pointAtPixels(at));
    for (const axis of [0, 1]) {
      const values = held.map((point) => point[axis]);
      const way = Math.min(Math.max(end[axis] - start[axis], -Math.min(...values)), TOP - Math.max(...values));
      held.forEach((point) => (point[axis] += way));
    }
  }

  release(event) {
    if (!this.stroke || event.pointerId !== this.stroke.pointer) return;
    this.stroke = null;
    if (event.pointerType === "touch") this.paintMarks({});
    this.owner.endChange();
  }

  showBrush([x, y]) {
    const radius = BRUSH[this.owner.tool()];
    const angles = Array.from({ length: 24 }, (_, k) => (k * Math.PI) / 12);
    this.paintMarks({ path: angles.map((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]) });
  }

  // The arrows move the brush, and it is down while the space bar is.
  key(event) {
    const way = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!way && event.key !== " ") return;
    event.preventDefault();
    this.cursor ??= this.toPixels(this.boxes[0], 0.5, 0.5);
    if (way) this.moveBrush((this.cursor = this.cursor.map((at, axis) => at + KEY_STEP * way[axis])));
    else if (!this.stroke) this.begin(this.cursor);
    this.surface.onkeyup = ({ key }) => key === " " && this.release({});
  }

  leave() {
    this.release({});
    super.leave();
  }
}
