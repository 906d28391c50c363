// Every page, at three sizes. With SCREENSHOTS set to a folder, it keeps a picture of each.
import assert from "node:assert/strict";
import test from "node:test";
import { Site, checkAccess, fill, press, see, sizes } from "./site.js";

const hostile = `<img src=x onerror=alert(1)>"'&amp;{menu.desk}{}</script>`;

async function addressesOf(site, page) {
  const paths = `/ /room?id=oak /find /book /mine /plan /desk /badge?id=1 /roll-call /reports
    /reports?kind=usage /notices /draft?page=good-to-know /users /links /journal /mail-log /setup /password
    /app-passwords`;
  const named = paths.split(/\s+/).map((each) => [each.replace(/\W+/g, " ").trim() || "rooms", each]);
  return [
    ...named,
    ["booking", await page.getByRole("link", { name: "Supplier audit" }).first().getAttribute("href")],
    ["door taken", site.link("display", "maple")],
    ["door free", site.link("display", "cedar")],
    ["board", site.link("board", "lobby")],
    ["visit", site.link("visit", "vera@visitor.example")],
  ];
}

async function inspect(page, name, scheme) {
  for (const [size, [width, height]] of Object.entries(sizes)) {
    await page.setViewportSize({ width, height });
    const spare = await page.evaluate("innerWidth - document.documentElement.scrollWidth");
    assert.ok(spare >= 0, `${name} scrolls sideways on a ${size}`);
    const clipped = (boxes) => boxes.some((each) => each.scrollHeight > each.clientHeight);
    assert.ok(!(await page.locator(".state").evaluateAll(clipped)), `${name} is cut off on a ${size}`);
    if (size === (scheme === "light" ? "desktop" : "phone")) await checkAccess(page);
    if (process.env.SCREENSHOTS) {
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/${scheme}-${size}/${name}.png` });
    }
  }
}

for (const colorScheme of ["light", "dark"]) {
  test(`${colorScheme} pages fit, are small and have no serious barrier`, async (t) => {
    const site = await Site.open(t);
    await inspect(await site.page("/", { colorScheme }), "login", colorScheme);
    const page = await site.logIn("dana", "/", { colorScheme });
    for (const [name, address] of await addressesOf(site, page)) {
      assert.equal((await page.goto(address)).status(), 200, name);
      const parts = await page.evaluate("performance.getEntries().map((x) => x.decodedBodySize ?? 0)");
      assert.ok(parts.reduce((sum, each) => sum + each) < 100_000, name);
      await inspect(page, name, colorScheme);
    }
    await page.goto("/book?room=oak&date=2030-06-05&from=10:00&to=11:00&title=Review");
    await press(page, "Book");
    await see(page, "Book instead");
    await inspect(page, "refusal", colorScheme);
  });
}

test("hostile text stays text", async (t) => {
  const site = await Site.open(t);
  const door = site.link("display", "cedar");
  const page = await site.logIn("dana", door.replace(/\/display.*/, "/desk"));
  await fill(page, { Name: hostile, "Host's name": "bob" });
  await press(page, "Register and check in");
  await see(page, hostile);
  await page.goto("/draft");
  await fill(page, { Title: hostile, Text: `</textarea>${hostile}` });
  await press(page, "Release now");
  await see(page, hostile);
  const guest = "ATTENDEE:mailto:eve@visitor.example";
  await site.save("cedar", hostile.replace(";", "\\;"), "0604T1000", "0604T1100", guest);
  const links = [door, site.link("board", "lobby"), site.link("visit", "eve@visitor.example")];
  for (const address of ["/", "/room?id=cedar", "/reports", "/desk", "/roll-call", ...links]) {
    await page.goto(address);
    await see(page, hostile);
    assert.equal(await page.locator("img").count(), 0, address);
  }
});
