// The controls, which tie the replay to the panes.

class Player {
  constructor() {
    this.replay = new Replay(run.window);
    this.panes = [new SourcePane(), new TapePane()];
    this.picture = new Picture((step) => this.goToStep(step));
    /** While playing, the pending animation frame. */
    this.frame = null;

    const actions = {
      restart: () => this.go(0),
      back: () => this.go(this.replay.moment - 1),
      step: () => this.go(this.replay.moment + 1),
      "next-line": () => this.go(this.replay.nextLine()),
      play: () => (this.frame === null ? this.play() : this.go(this.replay.moment)),
    };
    for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
    const keys = { Home: "restart", ArrowLeft: "back", ArrowRight: "step", ArrowDown: "next-line", " ": "play" };
    document.onkeydown = (event) => {
      // A control that has the focus keeps the keys that mean something to it.
      const isTaken = event.target.matches(event.key === " " ? "button, input[type=checkbox], select" : "select, #source");
      if (!keys[event.key] || isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      actions[keys[event.key]]();
    };
    byId("seek").max = this.replay.last;
    byId("seek").oninput = () => this.go(Number(byId("seek").value));
    byId("all-tapes").onchange = () => this.draw();

    const { firstStep, lastStep } = run.window;
    const isWhole = lastStep - firstStep === run.steps;
    byId("range").textContent = isWhole ? `of ${grouped(run.steps)}` : `(window: ${grouped(firstStep)} to ${grouped(lastStep)})`;
    byId("count").style.minWidth = `${grouped(lastStep).length}ch`;
    window.onresize = matchMedia("(prefers-color-scheme: dark)").onchange = () => this.layOut();
    this.layOut();
  }

  layOut() {
    this.picture.draw();
    this.draw();
  }

  draw() {
    const { moment, last, step } = this.replay;
    for (const pane of this.panes) pane.draw(this.replay);
    this.picture.mark(step);
    byId("count").textContent = grouped(step);
    byId("seek").value = moment;
    byId("play").textContent = this.frame === null ? "Play" : "Pause";
    byId("restart").disabled = byId("back").disabled = moment === 0;
    byId("step").disabled = byId("next-line").disabled = moment === last;
  }

  /** Pauses at a moment. */
  go(moment) {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.replay.seek(moment);
    this.draw();
  }

  goToStep(step) {
    while (this.replay.step < step) this.replay.forward();
    while (this.replay.step > step) this.replay.back();
    this.go(this.replay.moment);
  }

  play() {
    if (this.replay.moment === this.replay.last) this.replay.seek(0);
    let [before, due] = [performance.now(), 0.5];
    const tick = (time) => {
      // A tab that was hidden does not catch up on all that it missed.
      due += (clamp(time - before, 0, 200) / 1000) * Number(byId("speed").value);
      before = time;
      const steps = Math.floor(due);
      due -= steps;
      this.replay.seek(this.replay.moment + steps);
      this.frame = this.replay.moment < this.replay.last ? requestAnimationFrame(tick) : null;
      if (steps > 0 || this.frame === null) this.draw();
    };
    this.frame = requestAnimationFrame(tick);
    this.draw();
  }
}

drawHeading();
drawLedger();
drawPhases();
new Player();
