// Drives the page of `tmc view` in Chromium:
//
//     cargo build && node tests/browser/view.mjs
//
// $TMC names another binary. With $SCREENSHOTS set to a folder, each page is also saved there as a picture.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { Chromium } from "./chromium.mjs";

const binary = resolve(process.env.TMC ?? join(process.env.CARGO_TARGET_DIR ?? "target", "release/tmc"));
const folder = mkdtempSync(join(tmpdir(), "tmc-view-"));
const browser = new Chromium(join(folder, "profile"));

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true, maxRetries: 10 });
});

function tmc(status, ...words) {
  const ran = spawnSync(binary, words, { cwd: folder, encoding: "utf8" });
  assert.equal(ran.status, status, ran.error?.message ?? ran.stderr);
  return ran.stdout;
}

/** Opens the page of a run for `drive`, and then requires that it kept quiet and asked for nothing but itself. */
async function view(name, words, drive, { status = 0, ...screen } = {}) {
  const file = join(folder, `${name}.html`);
  tmc(status, "view", ...words, "-o", file);
  const page = await browser.open(file, screen);
  assert.deepEqual(page.complaints, []);
  await drive(page);
  if (process.env.SCREENSHOTS) await page.screenshot(join(process.env.SCREENSHOTS, `${name}.png`));
  assert.ok(await page.ask(() => document.documentElement.scrollWidth <= innerWidth), "the page scrolls sideways");
  assert.deepEqual(page.complaints, []);
  assert.deepEqual(page.requests, [pathToFileURL(file).href]);
  await page.send("Page.close");
}

/** The step, the lit line, and each tape as `tmc trace` would write it. */
function stage(page) {
  return page.ask(() => {
    const cell = ({ textContent, classList }) => (classList.contains("head") ? `[${textContent || "_"}]` : textContent);
    const tape = (row) => `${row.firstChild.firstChild.data} ${[...row.querySelectorAll(".cell")].map(cell).join("")}`;
    const [lit, pane] = [".lit", "#source"].map((selector) => document.querySelector(selector));
    const [line, frame] = [lit, pane].map((element) => element.getBoundingClientRect());
    const isInView = frame.top <= line.top && line.bottom <= frame.bottom;
    const tapes = [...document.querySelectorAll(".tape")].map(tape);
    return [document.getElementById("count").textContent, isInView && lit.textContent.trim(), ...tapes];
  });
}

/** Holds every cell on show to what `tmc run` has on its tapes after as many steps. */
async function assertTapesAgree(page, words) {
  const steps = (await page.text("#count")).replaceAll(",", "");
  const { tapes } = JSON.parse(tmc(3, "run", ...words, "--max-steps", steps, "--show-tapes", "--json"));
  const rows = await page.ask(() =>
    [...document.querySelectorAll(".tape")].map((row) => ({
      head: Number(row.querySelector(".head").dataset.cell),
      cells: [...row.querySelectorAll(".cell")].map((cell) => [Number(cell.dataset.cell), cell.textContent || "_"]),
    })),
  );
  assert.equal(rows.length, tapes.length);
  tapes.forEach(({ name, content, first, head }, index) => {
    // The labels on the control tape may be numbered otherwise in a checked table.
    const cells = rows[index].cells.map(([at, shown]) => [at, name === "call.stack" ? shown : (content[at - first] ?? "_")]);
    assert.deepEqual(rows[index], { head, cells }, `the tape ${name} after ${steps} steps`);
  });
}

const colours = (page) =>
  page.ask(() => {
    const canvas = document.getElementById("canvas");
    const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 8, canvas.width, 1).data.buffer);
    return new Set(pixels.filter((pixel, at) => pixel !== 0 && pixel === pixels[at + 10])).size;
  });

test("step, step back and play", () =>
  view("increment", ["increment", "x=11"], async (page) => {
    const carry = "step x <- 0, right(x);";
    assert.deepEqual(await stage(page), ["0", carry, "x [1]101"]);
    assert.equal(await page.text("#rule"), "Next: read 1 on x; write 0 on x; move x right; stay in this state.");
    await page.click("#step");
    assert.deepEqual(await stage(page), ["1", carry, "x 0[1]01"]);
    await page.press("ArrowRight");
    await page.click("#step");
    assert.deepEqual(await stage(page), ["3", "step left(x);", "x 0[0]11"]);
    const earlier = await page.ask(() => [...document.querySelectorAll(".earlier .cells")].map((row) => row.textContent));
    assert.deepEqual(earlier, ["0001", "0101", "1101"]);
    await page.click("#back");
    assert.deepEqual(await stage(page), ["2", "step x <- 1, left(x);", "x 00[0]1"]);

    await page.click("#play");
    await page.until(() => document.getElementById("step").disabled);
    assert.deepEqual(await stage(page), ["7", "}", "x [0]011"]);
    assert.equal(await page.text("#rule"), "The machine has accepted.");
    assert.equal(await page.text("#play"), "Play");
    await page.click("#restart");
    assert.deepEqual(await stage(page), ["0", carry, "x [1]101"]);
    await page.click("#next-line");
    assert.equal(await page.text("#count"), "2");
    await page.click("#canvas", 0.999);
    assert.equal(await page.text("#count"), "7");
  }));

test("pause holds the run, and the call stack leads to the caller", () =>
  view("palindrome", ["palindrome", `w=${"abba".repeat(4)}`], async (page) => {
    await page.set("#speed", 4);
    await page.click("#play");
    await page.until(() => Number(document.getElementById("count").textContent) >= 2);
    await page.click("#play");
    const paused = await stage(page);
    await new Promise((resolve) => setTimeout(resolve, 600));
    assert.deepEqual(await stage(page), paused);
    assert.equal(await page.text("#file"), "std/word.tm");
    await page.click("#stack button");
    assert.equal((await page.text(".caller")).trim(), "word.append(w, mirror);");
    await page.click("#next-line");
    assert.deepEqual((await stage(page)).slice(0, 2), ["16", "step left(x);"]);
    await page.set("#seek", 40);
  }));

for (const oracles of [[], ["--oracle", "M,M_small"]]) {
  const words = ["transpose_via_mul", "a=[[1,2,3],[4,5,6]]", ...oracles];
  test(`a window in the middle of a long run ${oracles.join(" ")}`, () =>
    view(`transpose${oracles.length}`, [...words, "--call", "M:2"], async (page) => {
      const { steps, ledger } = JSON.parse(tmc(0, "run", ...words, "--json"));
      assert.equal(await page.text("#verdict"), `accepted after ${steps.toLocaleString("en-US")} steps`);
      assert.ok((await page.text("#ledger")).includes(ledger.M.calls.toLocaleString("en-US")));
      assert.equal((await page.text("#oracle-notice")).includes("oracle"), oracles.length > 0);
      assert.match(await page.text("#phases"), /Step 2.*Step 3.*Step 4.*Step 5/);
      assert.ok((await colours(page)) >= 4);

      const first = await stage(page);
      assert.match(first[1], /^M\(/);
      await page.click("#all-tapes");
      for (const moment of [20000, 4321, 12345]) {
        await page.set("#seek", moment);
        await assertTapesAgree(page, words);
      }
      await page.click("#all-tapes");
      await page.click("#restart");
      assert.deepEqual((await stage(page)).slice(0, 2), first.slice(0, 2));
      await page.set("#seek", 40);
      await page.point("#canvas", 0.8, 0.4);
      assert.match(await page.text("#tooltip"), /--start \d+/);
    }, { scheme: oracles.length > 0 ? "dark" : "light" }));
}

test("a machine with no source shows its table", () =>
  view("beaver", ["1RB1LB_1LA0LC_1RZ1LD_1RD0RA"], async (page) => {
    assert.equal(await page.text("#verdict"), "halted in state Z after 107 steps");
    await page.set("#seek", 107);
    const [, , tape] = await stage(page);
    assert.equal(tape.match(/1/g).length, 13);
    await page.click("#back");
    assert.match((await stage(page))[1], /→ Z$/);
  }));

test("a stuck machine, on a narrow screen", () => {
  writeFileSync(join(folder, "stuck.tm"), 'machine m {\ninput x: nat;\nstep right(x);\nassert x is 0, "too big";\n}');
  return view("stuck", ["stuck.tm", "x=3"], async (page) => {
    assert.equal(await page.text("#problem"), "assertion failed: too big");
    await page.click("#step");
    assert.deepEqual(await stage(page), ["1", 'assert x is 0, "too big";', "x 1[1]"]);
  }, { status: 1, width: 420 });
});

const MARKUP = "</script><!--<script><img src=x onerror=document.body.remove()>&amp;/* DATA */$'";
const assertInert = async (page) =>
  assert.deepEqual(await page.ask(() => [document.scripts.length, document.images.length]), [2, 0]);

test("markup in a machine file stays text", () => {
  const rules = [{ read: [null], write: [[0, "</script>"]], move: [[0, "R"]], next: 1 }];
  const states = [{ name: MARKUP, reads: [0], rules }, { name: "</SCRIPT >", halt: "accept" }];
  const machine = { format: "tmc-machine", version: 1, alphabet: ["_", "</script>"], tapes: ["</script>"], start: 0, states };
  writeFileSync(join(folder, "<b>.json"), JSON.stringify({ ...machine, inputs: [], outputs: [] }));
  return view("markup-table", ["<b>.json"], async (page) => {
    assert.equal(await page.text("#state"), MARKUP);
    await page.click("#step");
    assert.deepEqual(await stage(page), ["1", "state '</SCRIPT >' accepts", "</script> </script>[_]"]);
    await page.point("#canvas", 0.5, 0.5);
    await assertInert(page);
  });
});

test("markup in a program stays text", () => {
  const line = `step w <- '<', right(w); // ${MARKUP}`;
  writeFileSync(join(folder, "<i>.tm"), `/// ${MARKUP}\nmachine m {\ninput w: word of '<' | '/';\n${line}\n}`);
  return view("markup-program", ["<i>.tm", "w=/<"], async (page) => {
    assert.equal(await page.text("#summary"), MARKUP);
    assert.equal(await page.text("#file"), "<i>.tm");
    assert.deepEqual(await stage(page), ["0", line, "w [/]<"]);
    await assertInert(page);
  });
});
