// The tapes around their heads, and what the next step does to them.

/** A machine with no more tapes has all of them shown. */
const FEW_TAPES = 8;
const CELL_WIDTH = 27;
/** The heights of a tape with its gap, and of one earlier step below it. */
const [TAPE_HEIGHT, EARLIER_HEIGHT] = [60, 15];
const ENDINGS = {
  halted: "The machine has accepted.",
  rejected: "The machine has rejected.",
  stuck: "The machine is stuck: no rule applies.",
};

class TapePane {
  constructor() {
    /** The leftmost cell in view on each tape. */
    this.lefts = [];
    byId("all-tapes-label").hidden = run.tapes.length <= FEW_TAPES;
    /** For each tape, the moments at which its value changes. An empty text is no value. */
    this.values = run.tapes.map(() => []);
    for (const [moment, tape, text] of run.window.values) this.values[tape].push({ moment, text });
    byId("held").hidden = run.window.values.length === 0;
  }

  draw(replay) {
    const sites = sitesOf(replay.stack);
    const used = this.used(replay);
    const inScope = run.isCompiled && sites.length > 0 ? sites[0].tapes.map(([, tape]) => tape) : [...run.tapes.keys()];
    const pane = byId("tapes");
    const room = pane.clientWidth - (pane.querySelector(".tape-name")?.offsetWidth ?? 92) - 38;
    const count = clamp(Math.floor(room / CELL_WIDTH), 5, run.window.margin);
    const shown = this.shown(sites, [...used, ...inScope]);
    for (const tape of shown) this.lefts[tape] = this.scroll(replay, tape, count);
    const spare = Math.floor(((pane.clientHeight - 4) / run.tapes.length - TAPE_HEIGHT) / EARLIER_HEIGHT);
    const trails = spare >= 2 ? this.trails(replay, spare, count) : [];
    const rows = shown.flatMap((tape) => {
      const kind = used.includes(tape) ? "used" : inScope.includes(tape) ? "" : "aside";
      const row = make("div", `tape ${kind}`, this.name(sites, tape, kind), this.cells(replay, tape, count));
      return trails[tape] ? [row, trails[tape]] : [row];
    });
    pane.replaceChildren(...rows);
    byId("held").textContent = byId("held").title = this.held(replay, sites, shown);
    byId("state").textContent = replay.now.state;
    byId("rule").replaceChildren(...this.sentence(replay, (tape) => code(tapeName(sites, tape))));
  }

  /** Such as "x = 13; z = -2+3i", for the typed tapes that hold a value. */
  held(replay, sites, tapes) {
    const pairs = tapes.map((tape) => [tapeName(sites, tape), this.values[tape].findLast(({ moment }) => moment <= replay.moment)?.text]);
    return pairs.filter(([, text]) => text).map((pair) => pair.join(" = ")).join("; ");
  }

  used({ answer, now: { rule } }) {
    if (answer) return answer.map(({ tape }) => tape);
    return rule ? [...rule.reads, ...[...rule.writes, ...rule.moves].map(([tape]) => tape)] : [];
  }

  /** The step's own tapes, then those of its procedure and its callers while there is room. */
  shown(sites, wanted) {
    if (run.tapes.length <= FEW_TAPES || byId("all-tapes").checked) return [...run.tapes.keys()];
    const nearest = new Set([...wanted, ...sites.flatMap((site) => site.tapes.map(([, tape]) => tape))]);
    return [...nearest].slice(0, FEW_TAPES).sort((a, b) => a - b);
  }

  /** The leftmost cell to show. A tape holds still if all of its head's way fits, or until the head nears an edge. */
  scroll(replay, tape, count) {
    const [head, [low, high]] = [replay.heads[tape], replay.ranges[tape]];
    const spare = count - (high - low + 1);
    if (spare >= 0) return low - Math.min(2, spare >> 1);
    const margin = count >> 2;
    const left = clamp(this.lefts[tape] ?? head - (count >> 1), head - count + 1 + margin, head - margin);
    return clamp(left, low - 1, high + 2 - count);
  }

  /** A tape's name in this procedure, above the one that it was declared with. Out of scope, only that. */
  name(sites, tape, kind) {
    const declared = tapeName([...sites].reverse(), tape);
    const own = kind === "aside" ? declared : tapeName(sites, tape);
    const name = make("div", "tape-name", own, ...(own === declared ? [] : [make("small", "", declared)]));
    name.title = `${own}, on the tape ${run.tapes[tape]}`;
    return name;
  }

  /** For each tape, what it held at the last few steps, the latest first. */
  trails(replay, length, count) {
    const { moment } = replay;
    const trails = run.tapes.map(() => make("div", "trail"));
    for (const trail of trails) trail.style.height = `${length * EARLIER_HEIGHT}px`;
    while (replay.moment > Math.max(0, moment - length)) {
      replay.back();
      const row = (tape) => make("div", "earlier", make("div", "tape-name", grouped(replay.step)), this.cells(replay, tape, count));
      trails.forEach((trail, tape) => trail.append(row(tape)));
    }
    replay.seek(moment);
    return trails;
  }

  cells(replay, tape, count) {
    const [head, left] = [replay.heads[tape], this.lefts[tape]];
    const written = (replay.history.at(-1) ?? []).filter(([each]) => each === tape).map(([, cell]) => cell);
    const cells = Array.from({ length: count }, (_, index) => {
      const at = left + index;
      const symbol = replay.symbol(tape, at);
      const text = run.alphabet[symbol];
      const kind = symbol === 0 ? "blank" : text === "0" ? "" : text === "1" ? "one" : "mark";
      const cell = make("div", `cell ${kind}`, make("span", "", text === "_" && symbol === 0 ? "" : text));
      cell.classList.toggle("long", [...text].length > 2);
      cell.classList.toggle("head", at === head);
      cell.classList.toggle("written", written.includes(at));
      cell.dataset.cell = at;
      cell.title = `cell ${at}: ${text}`;
      return cell;
    });
    return make("div", "cells", ...cells);
  }

  /** Such as "Next: read 1 on x; write 0 on x; move x right." */
  sentence(replay, name) {
    const { answer, now: { rule } } = replay;
    if (replay.moment === replay.last) {
      if (run.onlyHalts && run.window.status === "halted") return ["The machine has halted."];
      return [ENDINGS[run.window.status] ?? "The window ends here, and the machine has not halted."];
    }
    if (answer) return ["Next: an oracle writes its answer on ", ...answer.flatMap(({ tape }) => [" and ", name(tape)]).slice(1), ", in no steps."];
    const symbol = (id) => (id === 0 && run.alphabet[0] === "_" ? "blank" : code(run.alphabet[id]));
    const joined = (items, gap) => items.flatMap((item) => [gap, ...item]).slice(1);
    const clause = (verb, items, end = "") => (items.length > 0 ? [[verb, ...joined(items, ", "), end]] : []);
    const moved = (way) => rule.moves.filter(([, each]) => each === way).map(([tape]) => [name(tape)]);
    const clauses = [
      ...clause("read ", rule.reads.map((tape) => [symbol(replay.symbol(tape, replay.heads[tape])), " on ", name(tape)])),
      ...clause("write ", rule.writes.map(([tape, id]) => [symbol(id), " on ", name(tape)])),
      ...clause("move ", moved(-1), " left"),
      ...clause("move ", moved(1), " right"),
    ];
    const next = run.cases[run.window.cases[replay.moment + 1]].state;
    clauses.push(next === replay.now.state ? ["stay in this state"] : ["go to ", code(next)]);
    return ["Next: ", ...joined(clauses, "; "), "."];
  }
}
