// The space-time picture: time runs to the right, and each lane follows one head, coloured by phase.

const PALETTE = ["#3f7fdb", "#e8862c", "#3aa766", "#d9534f", "#9367d1", "#1fa8b5", "#d866ab", "#b3a125", "#96684c", "#5c6bc0"];
const phaseColour = (phase) => PALETTE[phase] ?? "#9aa2af";

/** The line of a phase, split into its code and any comment at its end. */
function phaseLine({ site }) {
  const { file, line } = run.sites[site];
  const text = run.files[file].lines.find(([number]) => number === line)?.[1].trim();
  return text?.match(/^(.*?[;{}])\s*\/\/\s*(.*?)\.?$/)?.slice(1) ?? [text ?? `${run.files[file].name}:${line}`];
}

/** A comment on its line names a phase better than the procedure that it calls. */
const phaseName = (phase) => (phase?.site === undefined ? phase?.name : phaseLine(phase)[1] || phase.name);

const FEW_LANES = 10;
const [GUTTER, BAR, ROW, GAP, AXIS] = [128, 24, 16, 7, 22];

class Picture {
  /** `onPick` hears of a click on a step in the window. */
  constructor(onPick) {
    Object.assign(this, run.overview, { canvas: byId("canvas"), showsAll: false });
    for (const lane of this.lanes) {
      Object.assign(lane, { least: Math.min(...lane.low), most: Math.max(...lane.high), name: this.laneName(lane) });
    }
    byId("picture").onmousemove = (event) => this.hover(event);
    byId("picture").onmouseleave = () => (byId("tooltip").hidden = true);
    byId("picture").onclick = (event) => {
      const step = this.stepAt(event);
      if (this.isInWindow(step)) onPick(step);
    };
    byId("more-lanes").hidden = this.lanes.length <= FEW_LANES;
    byId("more-lanes").onclick = () => {
      this.showsAll = !this.showsAll;
      this.draw();
    };
  }

  /** A scratch tape serves many purposes, so it gets the name that it most often has while it moves. */
  laneName({ tape, low, high }) {
    const counts = new Map([[run.tapes[tape], 0]]);
    this.columns.forEach((column, at) => {
      const name = tapeName(sitesOf(column.stack).reverse(), tape);
      const moves = low[at] !== high[at] || low[at] !== low[at + 1];
      if (moves && name !== run.tapes[tape]) counts.set(name, (counts.get(name) ?? 0) + 1);
    });
    return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
  }

  x(step) {
    return GUTTER + ((this.width - GUTTER - 2) * step) / Math.max(run.steps, 1);
  }

  /** Where a column starts. The one past the last is the end of the run. */
  edge(column) {
    return this.x(column === 0 ? 0 : this.columns[column]?.step ?? run.steps);
  }

  draw() {
    this.shown = this.showsAll ? this.lanes : this.lanes.slice(0, FEW_LANES);
    this.laneHeight = clamp(Math.floor(360 / Math.max(this.shown.length, 1)), 42, 280);
    this.rows = [...run.ledger.keys()].filter((row) => !run.ledger[row].oracle);
    this.top = BAR + GAP + this.rows.length * (ROW + GAP);
    this.width = byId("picture").clientWidth;
    const height = this.top + this.shown.length * this.laneHeight + AXIS;
    const scale = window.devicePixelRatio;
    Object.assign(this.canvas, { width: this.width * scale, height: height * scale });
    this.pen = this.canvas.getContext("2d");
    this.pen.scale(scale, scale);
    this.pen.textBaseline = "middle";
    this.style = getComputedStyle(document.body);

    this.drawPhases();
    this.rows.forEach((row, at) => this.drawRow(row, BAR + GAP + at * (ROW + GAP)));
    this.shown.forEach((lane, at) => this.drawLane(lane, this.top + at * this.laneHeight));
    this.drawAxis(height - AXIS);
    const { firstStep, lastStep } = run.window;
    Object.assign(byId("band").style, { left: `${this.x(firstStep)}px`, width: `${this.x(lastStep) - this.x(firstStep)}px` });
    byId("band").hidden = lastStep - firstStep === run.steps;
    const all = this.lanes.length === this.movingTapes ? "all" : "the busiest";
    byId("more-lanes").textContent = this.showsAll ? "Show fewer tapes" : `Show ${all} ${this.lanes.length} tapes that move`;
  }

  mark(step) {
    byId("cursor").style.left = `${this.x(Math.min(step, run.steps))}px`;
  }

  colour(name) {
    return this.style.getPropertyValue(`--${name}`);
  }

  /** Text that is cut to fit a width. */
  write(text, x, y, { colour = this.colour("muted"), size = 11, align = "right", room = GUTTER - 10 } = {}) {
    Object.assign(this.pen, { font: `${size}px ${this.colour("mono")}`, textAlign: align, fillStyle: colour });
    const fits = Math.floor(room / this.pen.measureText("m").width);
    if (text.length > fits && fits < 4) return;
    this.pen.fillText(text.length > fits ? `${text.slice(0, fits - 1)}…` : text, x, y);
  }

  drawPhases() {
    this.write("phase", GUTTER - 10, BAR / 2);
    for (let from = 0, to = 1; from < this.columns.length; from = to++) {
      const { phase } = this.columns[from];
      while (this.columns[to]?.phase === phase) to += 1;
      const [left, right] = [this.edge(from), this.edge(to)];
      this.pen.fillStyle = phaseColour(phase);
      this.pen.fillRect(left, 0, right - left + 0.5, BAR);
      const options = { colour: "#fff", align: "center", room: right - left - 8 };
      this.write(phaseName(this.phases[phase]) ?? "", (left + right) / 2, BAR / 2 + 1, options);
    }
  }

  /** The share of the steps that a black box takes. */
  drawRow(row, top) {
    this.write(`in ${run.ledger[row].name}`, GUTTER - 10, top + ROW / 2);
    this.pen.fillStyle = this.colour("page");
    this.pen.fillRect(GUTTER, top, this.width - GUTTER - 2, ROW);
    this.pen.fillStyle = this.colour("muted");
    this.pen.beginPath();
    this.columns.forEach((column, at) => {
      const height = (ROW * column.rows[row]) / 100;
      this.pen.rect(this.edge(at), top + ROW - height, this.edge(at + 1) - this.edge(at), height);
    });
    this.pen.fill();
  }

  drawLane({ name, low, high, least, most }, top) {
    const { pen, laneHeight } = this;
    const y = (cell) => top + laneHeight - 5 - ((laneHeight - 10) * (cell - least)) / (most - least);
    pen.fillStyle = this.colour("edge");
    pen.fillRect(0, top, this.width, 1);
    this.write(name, GUTTER - 10, top + laneHeight / 2 - 7, { colour: this.colour("text"), size: 13 });
    this.write(`${grouped(least)} to ${grouped(most)}`, GUTTER - 10, top + laneHeight / 2 + 9, { size: 10 });
    Object.assign(pen, { lineWidth: this.columns.length < 400 ? 2.5 : 1.2, lineJoin: "round" });
    this.columns.forEach((column, at) => {
      const [left, right] = [this.edge(at), this.edge(at + 1)];
      pen.fillStyle = pen.strokeStyle = phaseColour(column.phase);
      pen.beginPath();
      pen.moveTo(left, y(low[at]));
      pen.lineTo(left, y(high[at]));
      pen.lineTo(right, y(high[at + 1]));
      pen.lineTo(right, y(low[at + 1]));
      pen.closePath();
      pen.fill();
      pen.stroke();
    });
  }

  drawAxis(top) {
    this.pen.fillStyle = this.colour("faint");
    this.pen.fillRect(GUTTER, top, this.width - GUTTER, 1);
    this.write("step", GUTTER - 18, top + 14);
    const rough = Math.max(1, (run.steps * 90) / (this.width - GUTTER));
    const power = 10 ** Math.floor(Math.log10(rough));
    const stride = [1, 2, 5, 10].map((factor) => factor * power).find((each) => each >= rough);
    const short = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
    for (let step = 0; step <= run.steps; step += stride) {
      this.pen.fillRect(this.x(step), top, 1, 5);
      const align = this.x(step) > this.width - 20 ? "right" : "center";
      this.write(short.format(step).replace("B", "G"), this.x(step), top + 14, { align });
    }
  }

  stepAt(event) {
    const x = event.clientX - this.canvas.getBoundingClientRect().left;
    return Math.round(run.steps * clamp((x - GUTTER) / (this.width - GUTTER - 2), 0, 1));
  }

  isInWindow(step) {
    return run.window.firstStep <= step && step <= run.window.lastStep;
  }

  hover(event) {
    const box = this.canvas.getBoundingClientRect();
    const [x, y, step] = [event.clientX - box.left, event.clientY - box.top, this.stepAt(event)];
    const at = Math.max(0, this.columns.findLastIndex((column) => column.step <= step));
    const tooltip = byId("tooltip");
    tooltip.hidden = x < GUTTER || this.columns.length === 0;
    if (tooltip.hidden) return;

    const sites = sitesOf(this.columns[at].stack).reverse();
    const lines = [[make("b", "", `step ${grouped(step)}`), `, ${phaseName(this.phases[this.columns[at].phase]) ?? "other"}`]];
    const lane = this.shown[Math.floor((y - this.top) / this.laneHeight)];
    if (lane) {
      const [low, high] = [grouped(lane.low[at]), grouped(lane.high[at])];
      lines.push([code(tapeName(sites, lane.tape)), low === high ? ` is at cell ${low}` : ` is in cells ${low} to ${high}`]);
    }
    if (run.isCompiled) lines.push([make("span", "note", sites.slice(0, 12).map((site) => site.procedure).join(" › "))]);
    lines.push(this.isInWindow(step) ? ["Click to go there."] : ["To play from here: ", code(`--start ${step}`)]);
    tooltip.replaceChildren(...lines.map((line) => make("div", "", ...line)));
    tooltip.style.left = `${Math.max(0, x > this.width / 2 ? x - tooltip.offsetWidth - 14 : x + 14)}px`;
    tooltip.style.top = `${Math.min(y + 14, box.height - tooltip.offsetHeight)}px`;
  }
}
