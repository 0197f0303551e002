// The patterns, both plots and the selection. The browser owns what is on show, and tells the server.
// Each wish has a time. The server's own choice counts only once it has heard the latest wish.

const PHONE_SHARE = 0.85; // of the plots' height, where they stand one above the other

// Names in a scene are escaped for Plotly.
const unescaped = (text) => new DOMParser().parseFromString(text, "text/html").body.textContent;
const count = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 1 : 0 });

class LivingPicture {
  constructor(root) {
    this.root = root;
    this.part = (name) => root.querySelector(`.${name}`);
    Object.assign(this, { scenes: {}, sent: {}, chosenTool: null, selected: null });
    this.plots = [...root.querySelectorAll(".plot")].map((element) => new Plot(element, this));
    this.part("all").onchange = ({ target }) => this.choosePattern(target.value);
    this.part("clear").onclick = () => this.clear();
    this.part("cards").onkeydown = (event) => this.stepThroughCards(event);
    for (const button of root.querySelectorAll("[data-tool]")) {
      button.onclick = () => this.chooseTool(button.dataset.tool);
    }
    new ResizeObserver(() => root.clientWidth !== this.width && this.show()).observe(root);
  }

  hear(data, send) {
    if (data.key !== this.data?.key) {
      Object.assign(this, { scenes: {}, others: [], height: null, label: data.shown });
    }
    Object.assign(this, { data, send });
    const isHeard = (name) => (data.heard[name] ?? 0) >= (this.sent[name] ?? 0);
    const before = [this.label, this.scenes[this.label]];
    this.points = data.points;
    this.scenes[data.shown] ??= data.scene;
    if (isHeard("pattern")) this.label = data.shown;
    if (isHeard("log") || !this.log) this.log = data.log;
    if (isHeard("selection")) this.markSelection(data.selected && new Set(data.selected), data.count, data.who);
    this.takeOthers();
    this.listCards();
    if (this.label !== before[0] || this.scenes[this.label] !== before[1]) this.show();
  }

  // The other patterns' scenes come after the first picture, so that it need not wait for them.
  takeOthers() {
    const more = window.beastScenes;
    if (more?.key !== this.data.key) return;
    const wasWaiting = !this.scenes[this.label];
    this.scenes = { ...more.scenes, ...this.scenes };
    if (this.others !== more.all) {
      this.others = more.all;
      const options = more.all.map(({ label, text }) => make("option", { value: label }, text));
      this.part("all").replaceChildren(make("option", { value: "", hidden: true }, "All"), ...options);
    }
    if (wasWaiting) this.show();
  }

  wish(name, value) {
    this.sent[name] = Math.max(Date.now(), (this.sent[name] ?? 0) + 1);
    this.send(name, { ...value, key: this.data.test, time: this.sent[name] });
  }

  listCards() {
    const text = JSON.stringify(this.data.cards);
    if (text === this.listed) return;
    this.listed = text;
    const cards = this.data.cards.map(({ label, title, about, glyph }) => {
      const words = make("span", {}, make("b", {}, title), make("small", {}, about));
      const card = make("button", { role: "radio", value: label }, make("img", { src: glyph, alt: "" }), words);
      card.onclick = () => this.choosePattern(label);
      return card;
    });
    this.part("cards").replaceChildren(...cards);
    this.markCards();
  }

  markCards() {
    const cards = [...this.part("cards").children];
    const shown = cards.find((card) => card.value === this.label);
    for (const card of cards) {
      card.ariaChecked = card === shown;
      card.tabIndex = card === (shown ?? cards[0]) ? 0 : -1;
    }
    this.part("all").value = "";
  }

  stepThroughCards(event) {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const cards = [...this.part("cards").children];
    const next = cards.at((cards.indexOf(event.target) + step) % cards.length);
    next.focus();
    this.choosePattern(next.value);
  }

  choosePattern(label) {
    if (label === this.label) return this.markCards();
    this.label = label;
    this.show();
    this.wish("pattern", { label });
  }

  chooseTool(tool) {
    this.chosenTool = tool === this.chosenTool ? null : tool;
    this.root.dataset.tool = this.chosenTool ?? "";
    for (const button of this.root.querySelectorAll("button[data-tool]")) {
      button.ariaPressed = button.dataset.tool === this.chosenTool;
    }
    for (const plot of this.plots.filter((each) => each.zoom && tool === "zoom")) {
      plot.zoom = null;
      plot.draw();
    }
  }

  tool() {
    return this.chosenTool;
  }

  show() {
    if (!this.data || !this.root.clientWidth) return;
    const scene = this.scenes[this.label];
    this.markCards();
    this.root.ariaBusy = !scene;
    if (!scene) return;
    this.width = this.root.clientWidth;
    this.root.dataset.pattern = this.label;
    const [first, ...others] = Object.keys(scene.pictures);
    const titles = [first, others.includes(this.chosenPicture) ? this.chosenPicture : others[0]];
    // One height for all patterns of a test, so that nothing below them moves.
    this.height ??= Math.max(...titles.map((title) => scene.pictures[title].figure.layout.height));
    const isStacked = this.plots[0].element.clientWidth > 0.9 * this.width;
    const look = { ...scene, scales: this.points.scales };
    this.plots.forEach((plot, k) => {
      const picture = scene.pictures[titles[k]];
      plot.selected = this.selected;
      plot.show(titles[k], picture, look, Math.round(this.height * (isStacked ? PHONE_SHARE : 1)));
      // A long legend stands in the place of the note, where it has the whole width.
      const keys = [...(k ? [] : scene.keys), ...picture.keys].map(legendEntry);
      const isBelow = k > 0 && keys.length > 2;
      this.root.querySelectorAll(".keys")[k].replaceChildren(...(isBelow ? [] : keys));
      this.root.querySelectorAll(".note")[k].replaceChildren(...(isBelow ? keys : [picture.note]));
    });
    this.listChoices(others, titles[1], scene.pictures[titles[1]].logs);
    this.part("sentence").textContent = scene.sentence;
    const figures = scene.figures.map(({ label, value, help, link }) => {
      const term = make("dt", {}, make("a", { href: link, target: "_blank" }, label));
      return make("div", { title: help }, term, make("dd", {}, value));
    });
    this.part("figures").replaceChildren(...figures);
    this.pointAt();
  }

  listChoices(titles, shown, logs) {
    const choice = (text, isOn, onclick) => make("button", { ariaPressed: isOn, onclick }, text);
    const pictures = titles.map((title) =>
      choice(title, title === shown, () => {
        this.chosenPicture = title;
        this.show();
      }),
    );
    const scales = logs.map((name) => {
      const toggle = () => {
        this.log = this.log.includes(name) ? this.log.filter((each) => each !== name) : [...this.log, name];
        this.wish("log", { names: this.log });
      };
      return Object.assign(choice(`log ${name}`, this.data.log.includes(name), toggle), { title: `A log axis for ${name}` });
    });
    const buttons = [...(titles.length > 1 ? pictures : []), ...scales];
    const hadFocus = this.part("choices").contains(document.activeElement) && document.activeElement.textContent;
    this.part("choices").replaceChildren(...buttons);
    buttons.find((button) => button.textContent === hadFocus)?.focus();
  }

  // Lights a row up in both plots, and says what is under the pointer. Without arguments, nothing is.
  pointAt(row, counts, at) {
    this.plots.forEach((plot) => plot.paintMarks({ row }));
    const lines = [];
    if (row !== undefined) {
      const values = Object.entries(this.points.values).map(([name, texts]) => `${name}: ${texts[row]}`);
      lines.push(make("b", {}, this.points.names[row]), ...values);
    }
    if (counts) {
      const expected = counts[1] < 0 ? "" : `, ${count(counts[1])} expected`;
      lines.push(make("small", {}, `This region: ${count(counts[0])} ${this.data.units}${expected}`));
    }
    const tip = this.part("tip");
    tip.replaceChildren(...lines.map((line) => make("div", {}, line)));
    tip.hidden = !lines.length;
    if (!lines.length) return;
    const { left, top, width } = this.root.getBoundingClientRect();
    const x = Math.min(at[0] - left + 14, width - tip.offsetWidth);
    Object.assign(tip.style, { left: `${Math.max(x, 0)}px`, top: `${at[1] - top - tip.offsetHeight - 12}px` });
  }

  select(plot, panel, outline) {
    this.markSelection(new Set(plot.rowsWithin(panel, outline)));
    this.wish("selection", { label: this.root.dataset.pattern, picture: plot.title, panel, outline });
  }

  clear() {
    if (!this.selected) return;
    this.markSelection(null);
    this.wish("selection", {});
  }

  // `total` and `who` come from the server, which also knows the rows that are not drawn.
  markSelection(rows, total, who) {
    const isSame = rows?.size === this.selected?.size && [...(rows ?? [])].every((row) => this.selected.has(row));
    this.selected = rows;
    Object.assign(this.part("who"), { textContent: who ?? "", title: who ?? "" });
    this.part("clear").hidden = !rows;
    this.part("clear").textContent = total === undefined ? "Clear" : `Clear ${count(total ?? 0)} selected`;
    for (const plot of isSame ? [] : this.plots) {
      plot.selected = rows;
      plot.paintRows();
    }
  }
}

function legendEntry({ name, colour, outline, shape }) {
  const swatch = make("i", { className: shape });
  Object.assign(swatch.style, { background: colour, borderColor: outline ?? colour });
  return make("span", {}, swatch, unescaped(name));
}

export default async function ({ data, parentElement, setStateValue }) {
  const given = JSON.parse(data.json);
  if (data.is_more) {
    window.beastScenes = given;
    document.querySelector(".living")?.picture?.takeOthers();
    return;
  }
  const root = parentElement.querySelector(".living");
  root.latest = given; // two answers may wait for Plotly at once
  await import(new URL(data.plotly, location.href).href);
  (root.picture ??= new LivingPicture(root)).hear(root.latest, setStateValue);
}
