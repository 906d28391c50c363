// The real program on loopback, at a chosen time, and Chromium to look at it.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import axe from "axe-core";
import { chromium } from "playwright-core";

const program = path.resolve(fileURLToPath(import.meta.url), "../../..", process.env.CAVIAR ?? "build/caviar");
const output = (...words) => execFileSync(words[0], words.slice(1), { encoding: "utf8" }).trim();
// Not through the command `faketime`, which fails if a killed process once had the same id.
const faketime = "/usr/$LIB/faketime/libfaketime.so.1";

const browser = await chromium.launch({ executablePath: output("which", "chromium") });
after(() => browser.close());

export const sizes = { phone: [375, 740], tablet: [1024, 768], desktop: [1440, 810] };

/** The demo's site and people, which are fictional. It is Tuesday 4 June 2030, in UTC. */
export class Site {
  static async open(test, time = "10:20:05") {
    const site = new Site();
    site.clock = Date.parse(`2030-06-04T${time}Z`) - Date.now();
    test.after(() => site.close());
    await site.start("demo", "--listen", "127.0.0.1:0");
    return site;
  }

  folder = fs.mkdtempSync(path.join(os.tmpdir(), "caviar-"));
  contexts = [];
  faults = [];

  get env() {
    const clock = { LD_PRELOAD: faketime, FAKETIME: `+${Math.round(this.clock / 1000)}` };
    const own = { TZ: "UTC", TMPDIR: this.folder, CAVIAR_CONFIG: this.config ?? "" };
    return { ...process.env, ...clock, ...own, FAKETIME_DONT_FAKE_MONOTONIC: "1" };
  }

  async start(...words) {
    this.process = spawn(program, words, { env: this.env });
    const ready = words[0] === "demo" ? /CAVIAR_CONFIG=(.*)\n/ : /Serving/;
    let said = "";
    await new Promise((resolve, reject) => {
      const hear = (text) => ready.test((said += text)) && resolve();
      this.process.stdout.on("data", hear);
      this.process.stderr.on("data", hear);
      this.process.on("exit", () => reject(new Error(said)));
    });
    this.config ??= said.match(ready)[1];
    this.url = said.match(/http:\/\/127.0.0.1:\d+/)[0];
  }

  /** The demo leaves its files behind only if it is killed. */
  async kill() {
    if (!this.process.kill("SIGKILL")) return;
    await once(this.process, "exit");
    // What libfaketime removes at an exit. It can start beside a stale semaphore, but not beside memory alone.
    for (const name of ["faketime_shm", "sem.faketime_sem"]) {
      fs.rmSync(`/dev/shm/${name}_${this.process.pid}`, { force: true });
    }
  }

  restart() {
    return this.start("serve", "--listen", new URL(this.url).host);
  }

  /** Changes the configuration, and starts again. */
  async amend(old, replacement) {
    await this.kill();
    fs.writeFileSync(this.config, fs.readFileSync(this.config, "utf8").replace(old, replacement));
    await this.restart();
  }

  async close() {
    await Promise.all(this.contexts.map((each) => each.close()));
    await this.kill();
    this.run("check");
    fs.rmSync(this.folder, { recursive: true });
    assert.deepEqual(this.faults, []);
  }

  run(...words) {
    return execFileSync(program, words, { env: this.env, encoding: "utf8" }).trim();
  }

  link(...words) {
    return this.url + new URL(this.run("link", ...words)).pathname;
  }

  /** A script error, a dialog or a breach of the content security policy fails the test. */
  async page(address, options = {}) {
    const context = await browser.newContext({ baseURL: this.url, ...options });
    this.contexts.push(context);
    const page = await context.newPage();
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => this.faults.push(error.message));
    page.on("dialog", (dialog) => this.faults.push(dialog.message()) && dialog.dismiss());
    page.on("console", (line) => /Security Policy/.test(line.text()) && this.faults.push(line.text()));
    await page.goto(address);
    return page;
  }

  async logIn(name, address = "/", options = {}) {
    const page = await this.page(address, options);
    await fill(page, { Login: name, Password: "caviar" });
    await press(page, "Log in");
    await page.getByRole("button", { name: "Log out" }).waitFor();
    return page;
  }

  dav(user, method, address, body, headers = {}) {
    const Authorization = `Basic ${btoa(`${user}:caviar`)}`;
    const request = { method, body, headers: { Authorization, Connection: "close", ...headers } };
    return fetch(`${this.url}/dav/calendars/${address}`, request);
  }

  /** As a calendar client books. Times are such as 0604T1000. */
  async save(room, title, start, end, ...lines) {
    const uid = crypto.randomUUID();
    const times = [`DTSTART:2030${start}00Z`, `DTEND:2030${end}00Z`];
    const entry = [`UID:${uid}`, "DTSTAMP:20300101T000000Z", `SUMMARY:${title}`, ...times, ...lines];
    const head = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:tests", "BEGIN:VEVENT"];
    const text = [...head, ...entry, "END:VEVENT", "END:VCALENDAR", ""].join("\r\n");
    const type = { "Content-Type": "text/calendar" };
    const answer = await this.dav("alice", "PUT", `${room}/calendar/${uid}.ics`, text, type);
    assert.equal(answer.status, 201, await answer.text());
  }

  /** A calendar as its owner's client gets it. */
  async calendar(user, owner = user) {
    return (await (await this.dav(user, "GET", `${owner}/calendar/`)).text()).replace(/\r\n /g, "");
  }
}

export async function fill(scope, fields) {
  for (const [label, value] of Object.entries(fields)) {
    const control = scope.getByLabel(new RegExp(`^${label}`)).first();
    const isList = await control.evaluate((each) => each.tagName === "SELECT");
    await (isList ? control.selectOption(value) : control.fill(value));
  }
}

export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();
export const follow = (scope, name) => scope.getByRole("link", { name }).first().click();
export const see = (scope, text) => scope.getByText(text).filter({ visible: true }).first().waitFor();
export const miss = (scope, text) => scope.getByText(text).first().waitFor({ state: "hidden" });

export async function checkAccess(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run({ preload: false })");
  const serious = violations.filter((each) => ["serious", "critical"].includes(each.impact));
  const found = serious.map((each) => `${each.id}: ${each.nodes[0].html}`);
  assert.deepEqual(found, [], page.url());
}
