// The window of the run: applies the recorded rules to the tapes, and takes them back.

class Replay {
  constructor(recorded) {
    this.recorded = recorded;
    /** A moment comes before each step or answer of an oracle, and one comes at the end. */
    this.moment = 0;
    this.last = recorded.cases.length - 1;
    this.step = recorded.firstStep;
    this.heads = recorded.tapes.map((tape) => tape.head);
    this.cells = recorded.tapes.map((tape) => new Map(tape.cells.map((symbol, at) => [tape.first + at, symbol])));
    this.answers = new Map(recorded.answers.map(([moment]) => [moment, []]));
    for (const [moment, tape, word] of recorded.answers) this.answers.get(moment).push({ tape, word });
    /** For each moment passed, the [tape, cell, symbol] that it overwrote. */
    this.history = [];
    /** For each tape, the leftmost and rightmost cell that its head visits in the window. */
    this.ranges = this.heads.map((head) => [head, head]);
    while (this.moment < this.last) {
      const { moves } = this.now.rule;
      this.forward();
      for (const [tape] of moves) {
        const [[low, high], head] = [this.ranges[tape], this.heads[tape]];
        this.ranges[tape] = [Math.min(low, head), Math.max(high, head)];
      }
    }
    this.seek(0);
  }

  /** The state, and its rule that applies. */
  get now() {
    return run.cases[this.recorded.cases[this.moment]];
  }

  get stack() {
    return this.recorded.stacks[this.moment];
  }

  /** What an oracle is about to write, if one is. */
  get answer() {
    return this.answers.get(this.moment);
  }

  symbol(tape, cell) {
    return this.cells[tape].get(cell) ?? 0;
  }

  seek(moment) {
    const target = clamp(moment, 0, this.last);
    while (this.moment < target) this.forward();
    while (this.moment > target) this.back();
  }

  forward() {
    const { answer, now: { rule } } = this;
    const writes = answer
      ? answer.flatMap(({ tape, word }) => word.map((symbol, at) => [tape, this.heads[tape] + at, symbol]))
      : rule.writes.map(([tape, symbol]) => [tape, this.heads[tape], symbol]);
    this.history.push(writes.map(([tape, cell]) => [tape, cell, this.symbol(tape, cell)]));
    this.write(writes);
    this.move(1);
    this.moment += 1;
  }

  back() {
    this.moment -= 1;
    this.move(-1);
    this.write(this.history.pop());
  }

  write(writes) {
    for (const [tape, cell, symbol] of writes) this.cells[tape].set(cell, symbol);
  }

  move(direction) {
    if (this.answer) return;
    for (const [tape, way] of this.now.rule.moves) this.heads[tape] += direction * way;
    this.step += direction;
  }

  /** The next moment that is on another line, and not inside a call from this one. */
  nextLine() {
    const from = run.stacks[this.stack];
    const isWithin = (stack) => stack.length >= from.length && from.every((site, at) => site === stack.at(at - from.length));
    let moment = this.moment + 1;
    while (!run.listing && moment < this.last && isWithin(run.stacks[this.recorded.stacks[moment]])) moment += 1;
    return moment;
  }
}
