// The source with its current line lit, and the call stack below it.

const KEYWORDS = `accept and assert assume break computes continue else example expect given if inline input interface is
  left let loop machine match moving not of oracle or output proc pub record reject require return right scratch step
  symbol symbols test use var while with`.split(/\s+/);
const TOKEN = /(\/\/.*|"[^"]*"|'.'|\w+)/;

function highlighted(text) {
  return text.split(TOKEN).map((piece, index) => {
    if (index % 2 === 0) return piece;
    if (piece.startsWith("//")) return make("span", "comment", piece);
    if (/^(["'\d]|(blank|true|false)$)/.test(piece)) return make("span", "literal", piece);
    return KEYWORDS.includes(piece) ? make("span", "keyword", piece) : piece;
  });
}

class SourcePane {
  constructor() {
    /** For each file that has been shown, its element and those of its lines. */
    this.built = new Map();
    this.table = run.listing && { name: "transition table", lines: run.listing };
    byId("stack").hidden = !run.isCompiled;
  }

  draw(replay) {
    const sites = sitesOf(replay.stack);
    if (this.table) this.light(this.table, replay.now.line, "lit");
    else if (sites.length > 0) this.light(run.files[sites[0].file], sites[0].line, "lit");
    if (this.stack !== replay.stack) this.drawStack(sites);
    this.stack = replay.stack;
    this.markCaller(this.buttons[0]);
  }

  drawStack(sites) {
    this.buttons = sites.map((site, depth) => {
      const button = make("button", "", `${site.procedure}:${site.line}`);
      button.title = `${run.files[site.file].name}:${site.line}`;
      button.onclick = () => {
        if (this.table) return;
        this.light(run.files[site.file], site.line, depth === 0 ? "lit" : "caller");
        this.markCaller(button);
      };
      return button;
    });
    const trail = [...this.buttons].reverse().flatMap((button) => [" › ", button]).slice(1);
    byId("stack").replaceChildren("Calls ", ...trail);
    byId("stack").scrollTop = byId("stack").scrollHeight;
  }

  markCaller(shown) {
    for (const button of this.buttons) button.classList.toggle("shown", button === shown);
  }

  light(file, number, className) {
    const pane = byId("source");
    const { element, lines } = this.build(file);
    if (pane.firstChild !== element) pane.replaceChildren(element);
    byId("file").textContent = file.name;
    if (this.lit) this.lit.className = "line";
    this.lit = lines.get(number);
    if (!this.lit) return;
    this.lit.classList.add(className);
    // The text holds still for as long as the line is well in view.
    const top = this.lit.offsetTop - pane.scrollTop;
    if (top < 40 || top > pane.clientHeight - 60) pane.scrollTop = this.lit.offsetTop - pane.clientHeight / 2;
  }

  build(file) {
    if (!this.built.has(file)) {
      const element = make("div");
      const lines = new Map();
      for (const [number, text] of file.lines) {
        const line = make("div", "line", ...(run.isCompiled && !this.table ? highlighted(text) : [text]));
        line.dataset.line = number;
        lines.set(number, element.appendChild(line));
      }
      this.built.set(file, { element, lines });
    }
    return this.built.get(file);
  }
}
