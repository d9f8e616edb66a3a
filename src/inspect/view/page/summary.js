// The parts that never change: the heading, the ledger and the list of phases.

const VERDICTS = {
  halted: "accepted",
  rejected: "rejected",
  stuck: "stuck",
  limit: "stopped at a limit",
  interrupted: "interrupted",
};

function drawHeading() {
  document.title = `${run.name}: a Turing machine's run`;
  byId("name").textContent = run.name;
  const onlyHalted = run.onlyHalts && run.status === "halted";
  const verdict = onlyHalted ? `halted in state ${run.state}` : VERDICTS[run.status];
  byId("verdict").textContent = `${verdict} after ${counted(run.steps, "step")}`;
  byId("verdict").className = onlyHalted ? "" : run.status;
  for (const [id, text] of [["summary", run.summary], ["problem", run.problem], ["oracle-notice", run.oracleNotice]]) {
    Object.assign(byId(id), { textContent: text, hidden: !text });
  }
  for (const [title, pairs] of [["Input", run.inputs], ["Output", run.outputs], ["With", run.numbers]]) {
    const values = pairs.map(([name, value]) => make("dd", "", `${name} = ${value}`));
    if (pairs.length > 0) byId("values").append(make("div", "", make("dt", "", title), ...values));
  }
}

function drawLedger() {
  const row = (tag, cells) => make("tr", "", ...cells.map((cell) => make(tag, "", cell)));
  const steps = (count) => [grouped(count), percent(count / Math.max(run.steps, 1))];
  const boxes = run.ledger.map((box) => {
    const about = `${box.oracle ? "an oracle" : box.choice}, up to ${counted(box.maxBits, "bit")}`;
    const name = make("div", "", code(box.name), make("small", "", about));
    if (box.charge) name.append(make("small", "", `charged ${grouped(box.charge.total)} by ${box.charge.formula}`));
    return row("td", [name, grouped(box.calls), ...steps(box.steps)]);
  });
  const outside = boxes.length > 0 ? [row("td", ["outside", "", ...steps(run.stepsOutside)])] : [];
  const heading = row("th", ["", boxes.length > 0 ? "calls" : "", "steps", "share"]);
  byId("ledger").append(heading, ...boxes, ...outside, row("td", ["in all", "", ...steps(run.steps)]));
  const space = `The run used ${counted(run.cells, "cell")} on ${counted(run.tapes.length, "tape")}.`;
  byId("ledger-note").textContent = boxes.length > 0 ? space : `${space} The machine has no black boxes.`;
}

function drawPhases() {
  const { phases, interval } = run.overview;
  const rest = 1 - phases.reduce((sum, phase) => sum + phase.share, 0);
  const all = rest > 0.0005 && phases.length > 0 ? [...phases, { name: "other", share: rest }] : phases;
  all.forEach((phase, index) => {
    const swatch = make("span", "swatch");
    swatch.style.background = phaseColour(index < phases.length ? index : null);
    const share = interval === 1 ? percent(phase.share) : phase.share < 0.01 ? "< 1%" : `≈ ${Math.round(100 * phase.share)}%`;
    const item = make("li", "", swatch, make("b", "", phaseName(phase)), make("span", "", share));
    if (phase.site !== undefined) item.append(make("span", "where", phaseLine(phase)[0]));
    byId("phases").append(item);
  });
  const sampled = interval === 1 ? "" : ` The picture is drawn from one step in about ${grouped(interval)}; the ledger is exact.`;
  const shaded = run.window.lastStep - run.window.firstStep < run.steps ? " The shaded part is the window above." : "";
  byId("picture-note").textContent = `Each lane follows a head, which rises as it moves right.${shaded}${sampled}`;
}
