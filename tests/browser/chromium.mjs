// Drives headless Chromium through the DevTools protocol on a pipe. It needs nothing but Node.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const FLAGS = [
  "--headless",
  "--remote-debugging-pipe",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND",
  // Chromium will not start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

export class Chromium {
  /** `profile` is an empty folder. The binary is $CHROMIUM, or else `chromium` on the PATH. */
  constructor(profile) {
    const stdio = ["ignore", "ignore", "ignore", "pipe", "pipe"];
    this.process = spawn(process.env.CHROMIUM ?? "chromium", [...FLAGS, `--user-data-dir=${profile}`], { stdio });
    this.pending = new Map();
    this.pages = new Map();
    this.sent = 0;
    let partial = "";
    this.process.stdio[4].setEncoding("utf8").on("data", (text) => {
      const messages = (partial + text).split("\0");
      partial = messages.pop();
      for (const message of messages) this.receive(JSON.parse(message));
    });
    this.exited = once(this.process, "exit").finally(() => {
      for (const { reject } of this.pending.values()) reject(new Error("Chromium has ended"));
    });
  }

  send(method, params = {}, sessionId = undefined) {
    const id = ++this.sent;
    this.process.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    return new Promise((resolve, reject) => this.pending.set(id, { resolve, reject }));
  }

  receive({ id, result, error, method, params, sessionId }) {
    if (method) return this.pages.get(sessionId)?.hear(method, params);
    const { resolve, reject } = this.pending.get(id);
    this.pending.delete(id);
    return error ? reject(new Error(error.message)) : resolve(result);
  }

  async open(file, { width = 1360, height = 900, scheme = "light" } = {}) {
    const { targetId } = await this.send("Target.createTarget", { url: "about:blank" });
    const { sessionId } = await this.send("Target.attachToTarget", { targetId, flatten: true });
    const page = new Page((method, params) => this.send(method, params, sessionId));
    this.pages.set(sessionId, page);
    for (const domain of ["Page", "Runtime", "Log", "Network"]) await page.send(`${domain}.enable`);
    await page.send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
    await page.send("Emulation.setEmulatedMedia", { features: [{ name: "prefers-color-scheme", value: scheme }] });
    await page.send("Page.navigate", { url: pathToFileURL(file).href });
    await page.until(() => location.protocol === "file:" && document.readyState === "complete");
    return page;
  }

  async close() {
    this.send("Browser.close").catch(() => {});
    await this.exited;
  }
}

class Page {
  constructor(send) {
    this.send = send;
    /** Exceptions, dialogs, and anything on the console. */
    this.complaints = [];
    this.requests = [];
  }

  hear(method, params) {
    if (method === "Network.requestWillBeSent") this.requests.push(params.request.url);
    if (/exceptionThrown|consoleAPICalled|entryAdded|javascriptDialogOpening/.test(method)) {
      this.complaints.push(JSON.stringify(params));
    }
  }

  /** The result of a function that is run in the page. */
  async ask(question, ...values) {
    const expression = `(${question})(...${JSON.stringify(values)})`;
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", { expression, returnByValue: true });
    if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
    return result.value;
  }

  async until(question, ...values) {
    const deadline = Date.now() + 60_000;
    while (!(await this.ask(question, ...values))) {
      if (Date.now() > deadline) throw new Error(`the page never got to ${question}`);
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }

  text(selector) {
    return this.ask((selector) => document.querySelector(selector).textContent, selector);
  }

  /** Moves the mouse to a point of an element, given as shares of its width and height. */
  async point(selector, across = 0.5, down = 0.5) {
    const find = (selector, across, down) => {
      const element = document.querySelector(selector);
      element.scrollIntoView({ block: "nearest" });
      const box = element.getBoundingClientRect();
      return { x: box.left + across * box.width, y: box.top + down * box.height };
    };
    const point = await this.ask(find, selector, across, down);
    await this.send("Input.dispatchMouseEvent", { type: "mouseMoved", ...point });
    return point;
  }

  async click(selector, across, down) {
    const point = await this.point(selector, across, down);
    for (const type of ["mousePressed", "mouseReleased"]) {
      await this.send("Input.dispatchMouseEvent", { type, ...point, button: "left", clickCount: 1 });
    }
  }

  async press(key) {
    for (const type of ["keyDown", "keyUp"]) await this.send("Input.dispatchKeyEvent", { type, key });
  }

  /** Sets a slider or a menu. */
  set(selector, value) {
    const change = (selector, value) => {
      const element = document.querySelector(selector);
      element.value = value;
      element.dispatchEvent(new Event("input"));
    };
    return this.ask(change, selector, value);
  }

  async screenshot(file) {
    const { data } = await this.send("Page.captureScreenshot", { captureBeyondViewport: true });
    writeFileSync(file, Buffer.from(data, "base64"));
  }
}
