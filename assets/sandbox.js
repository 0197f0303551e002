// The sandbox. Ranks, shading and each S follow the hand here. The p-values come from the library.

const FOR_PLAY = "These p-values are for play: points that you choose or change are no sample.";
const MOST_UNDONE = 200;

const signed = (value) => String(value).replace("-", "−");

// The product of the picked bits: −1 for each one that is 0 in the level.
function signOf(level, mask) {
  const zeros = (~level & mask).toString(2).replaceAll("0", "").length;
  return zeros % 2 ? -1 : 1;
}

// One variable's ranks from 0, their levels, and the places at which each level begins.
function expand(values, depth) {
  const [n, count] = [values.length, 2 ** depth];
  const order = values.map((_, row) => row).sort((a, b) => values[a] - values[b]);
  const ranks = [];
  order.forEach((row, rank) => (ranks[row] = rank));
  const levels = ranks.map((rank) => Math.floor(((rank + 1) * count - 1) / n));
  const firsts = Array.from({ length: count + 1 }, (_, level) => Math.floor((level * n) / count));
  const between = (rank) => (rank === n ? 1 : rank && (values[order[rank - 1]] + values[order[rank]]) / 2);
  return { ranks, levels, cutsInRanks: firsts.map((rank) => rank / n), cutsInUnits: firsts.map(between) };
}

// Each pattern's S, and the sign of each level of x and of y.
function symmetryStatistics(x, y, patterns, depth) {
  const cells = Array.from({ length: 2 ** depth }, () => Array(2 ** depth).fill(0));
  x.levels.forEach((level, row) => cells[level][y.levels[row]]++);
  return patterns.map((pattern) => {
    const [across, up] = pattern.masks.map((mask) => cells.map((_, level) => signOf(level, mask)));
    let S = 0;
    for (const [i, column] of cells.entries()) {
      for (const [j, count] of column.entries()) S += count * across[i] * up[j];
    }
    return { ...pattern, across, up, S };
  });
}

function spearman(x, y) {
  const n = x.ranks.length;
  const squares = x.ranks.reduce((sum, rank, row) => sum + (rank - y.ranks[row]) ** 2, 0);
  return 1 - (6 * squares) / (n * (n * n - 1));
}

function shadedCells({ across, up }, xCuts, yCuts) {
  return across.flatMap((sign, i) =>
    up.flatMap((other, j) => (sign * other < 0 ? [[xCuts[i], xCuts[i + 1], yCuts[j], yCuts[j + 1]]] : [])),
  );
}

class Sandbox {
  constructor(root) {
    Object.assign(this, { root, brush: "paint", history: [], pinned: null });
    this.part = (name) => root.querySelector(`.${name}`);
    this.plots = [new Easel(this.part("easel"), this), new Plot(this.part("copula"), this)];
    this.slider = root.querySelector("input");
    this.slider.oninput = () => this.setThreshold(this.slider.valueAsNumber);
    this.slider.onchange = () => this.tell();
    this.part("default").onclick = () => {
      this.setThreshold(null);
      this.tell();
    };
    this.part("undo").onclick = () => this.undo();
    root.onkeydown = (event) => (event.ctrlKey || event.metaKey) && event.key === "z" && this.undo();
    for (const button of root.querySelectorAll("[data-brush]")) {
      button.onclick = () => {
        this.brush = button.dataset.brush;
        root.querySelectorAll("[data-brush]").forEach((each) => (each.ariaPressed = each === button));
      };
    }
    new ResizeObserver(() => root.clientWidth !== this.width && this.layOut()).observe(root);
  }

  hear(data, send) {
    const before = this.data;
    Object.assign(this, { data, send, most: data.limits.most });
    if (data.target !== before?.target) this.pinned = data.target || null;
    if (JSON.stringify(data.starts) !== JSON.stringify(before?.starts)) this.listStarts();
    if (data.edition !== before?.edition) {
      Object.assign(this, data.sketch, { points: unpack(data.sketch.points) });
      this.history = data.earlier.filter((points) => points !== data.sketch.points);
      this.layOut();
    }
    const figures = Object.entries(data.pvalues).map(([test, p]) => make("div", {}, make("dt", {}, test), make("dd", {}, p)));
    this.part("figures").replaceChildren(...figures);
    const usual = figures.length ? "" : `A test needs ${data.limits.fewest} points.`;
    const caveat = make("small", {}, figures.length ? ` ${FOR_PLAY}` : "");
    this.part("judgement").replaceChildren(data.judgement || usual, caveat);
    this.follow();
  }

  listStarts() {
    const buttons = this.data.starts.map(({ name, points, help }) => {
      const onclick = () => {
        this.beginChange();
        this.points = unpack(points);
        this.about = help;
        this.endChange();
      };
      return make("button", { title: help, disabled: points === null, onclick }, name);
    });
    this.part("starts").replaceChildren(...buttons);
  }

  // What changes only with the depth or the window.
  layOut() {
    if (!this.data || !this.root.clientWidth) return;
    this.width = this.root.clientWidth;
    this.plots.forEach((plot, k) => {
      const panel = { rows: [], x: [], y: [], has_points: true, regions: [], size: plot.element.clientWidth < 220 ? 4 : 7 };
      const picture = { figure: this.data.frames[k], panels: [panel], is_square: true };
      plot.show("", picture, { ...this.data.look }, Math.min(plot.element.clientWidth - 4, 350));
    });
    this.plots[0].surface.ariaLabel = "Your points. The arrows move the brush, and the space bar holds it down.";
    Object.assign(this.plots[1].surface, { ariaLabel: "The copula", role: "img", tabIndex: -1 });

    const depths = Object.keys(this.data.patterns).map(Number);
    const chooser = (depth) => make("button", { ariaPressed: depth === this.depth, onclick: () => this.setDepth(depth) }, depth);
    this.part("depths").replaceChildren("Each S, at depth", ...depths.map(chooser));
    const parts = this.data.masks[this.depth].map((mask) => mask.toString(2).padStart(this.depth, "0"));
    this.cells = {};
    const cell = (label) => make("td", {}, (this.cells[label] = make("button", { value: label, onclick: () => this.pin(label) })));
    const lines = parts.map((y) => make("tr", {}, make("th", {}, y), ...parts.map((x) => cell(`${x}-${y}`))));
    const foot = make("tr", {}, ...["y / x", ...parts].map((x) => make("th", {}, x)));
    this.part("map").replaceChildren(...lines.reverse(), foot);
    this.part("bars").replaceChildren(...this.data.patterns[this.depth].map(({ label }) => make("div", { title: label })));
    this.follow();
  }

  // Paints once in a frame, however many events come.
  follow() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this.cells) this.paint();
    });
  }

  paint() {
    untie(this.points);
    const n = this.points.length;
    const values = [0, 1].map((axis) => this.points.map((point) => point[axis] / TOP));
    const [x, y] = values.map((each) => expand(each, this.depth));
    const patterns = symmetryStatistics(x, y, this.data.patterns[this.depth], this.depth);
    const strongest = patterns.reduce((best, each) => (Math.abs(each.S) > Math.abs(best.S) ? each : best));
    const shown = patterns.find(({ label }) => this.isPinned(label)) ?? strongest;

    const rows = this.points.map((_, row) => row);
    const ranks = [x, y].map((each) => each.ranks.map((rank) => (rank + 0.5) / n));
    const colourOf = rows.map((row) => Number(shown.across[x.levels[row]] * shown.up[y.levels[row]] > 0));
    [[values, "cutsInUnits"], [ranks, "cutsInRanks"]].forEach(([places, cuts], k) => {
      const shaded = n < 2 ? [] : shadedCells(shown, x[cuts], y[cuts]);
      Object.assign(this.plots[k].picture.panels[0], { rows, x: places[0], y: places[1], shaded });
      this.plots[k].look.colour_of = colourOf;
      this.plots[k].paintRows();
    });
    this.paintSums(patterns, shown, n);

    const which = `${shown === strongest ? "The strongest, " : ""}Λ = ${shown.label}, “${shown.titles[Math.sign(shown.S) + 1]}”`;
    const sum = `S = ${(n + shown.S) / 2} unshaded − ${(n - shown.S) / 2} shaded = ${signed(shown.S)}`;
    const full = n >= this.most ? " The sandbox is full: erase some to paint more." : "";
    const told = `${which}: ${sum}. Spearman's ρ = ${signed(spearman(x, y).toFixed(3))}, of ${n} points.${full} ${this.about ?? ""}`;
    this.part("sentence").textContent = n < 2 ? "Paint in the left plot, or start from a shape." : told;
    this.part("undo").disabled = !this.history.length;
    this.part("answer").ariaBusy = JSON.stringify(this.sketch()) !== JSON.stringify(this.data.sketch);
  }

  paintSums(patterns, shown, n) {
    // The paper's λ = √(pD·ln 2 / 8n), for p = 2 variables.
    const threshold = this.threshold ?? Math.min(Math.sqrt((this.depth * Math.LN2) / (4 * n)), 1);
    patterns.forEach(({ label, S }, k) => {
      const size = n && Math.abs(S) / n;
      const [cell, bar] = [this.cells[label], this.part("bars").children[k]];
      Object.assign(cell, { textContent: signed(S), ariaPressed: label === shown.label, title: `Λ = ${label}` });
      cell.style.background = `rgba(${S < 0 ? "47, 126, 216" : "125, 133, 144"}, ${0.9 * size})`;
      bar.style.transform = `scaleY(${size})`;
      bar.className = size > threshold ? "past" : "";
    });
    this.part("bars").style.setProperty("--threshold", `${100 * threshold}%`);
    this.slider.value = threshold;
    this.root.querySelector("output").textContent = threshold.toFixed(3);
    this.part("default").disabled = this.threshold === null;
  }

  // A pattern stays pinned at other depths, where its label has more or fewer trailing zeros.
  isPinned(label) {
    const trimmed = (text) => text?.replace(/0+\b/g, "");
    return trimmed(label) === trimmed(this.pinned);
  }

  pin(label) {
    this.pinned = this.isPinned(label) ? null : label;
    this.follow();
  }

  setDepth(depth) {
    this.depth = depth;
    this.layOut();
    this.part("depths").querySelector("[aria-pressed=true]").focus();
    this.tell();
  }

  setThreshold(threshold) {
    this.threshold = threshold;
    this.follow();
  }

  beginChange() {
    this.history = [...this.history.slice(-MOST_UNDONE), pack(this.points)];
    this.about = null;
  }

  endChange() {
    if (this.history.at(-1) === pack(this.points)) this.history.pop();
    this.tell();
  }

  undo() {
    if (!this.history.length || this.plots[0].stroke) return;
    Object.assign(this, { points: unpack(this.history.pop()), about: null });
    this.tell();
  }

  sketch() {
    return { points: pack(this.points), depth: this.depth, threshold: this.threshold };
  }

  tell() {
    untie(this.points);
    this.send("sketch", { ...this.sketch(), edition: this.data.edition });
    this.follow();
  }

  // What a plot asks of its owner. A row under the pointer lights up in both.
  tool() {
    return this.brush;
  }

  pointAt(row) {
    this.plots.forEach((plot) => plot.paintMarks({ row }));
  }

  select() {}

  clear() {}
}

export default async function ({ data, parentElement, setStateValue }) {
  const root = parentElement.querySelector(".sandbox");
  root.latest = JSON.parse(data.json); // two answers may wait for Plotly at once
  await import(new URL(data.plotly, location.href).href);
  (root.sandbox ??= new Sandbox(root)).hear(root.latest, setStateValue);
}
