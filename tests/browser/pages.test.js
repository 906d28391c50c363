import assert from "node:assert/strict";
import test from "node:test";
import { Site, checkAccess, fill, follow, miss, press, see } from "./site.js";

test("find a room, book it, move it past a refusal, and cancel it", async (t) => {
  const site = await Site.open(t);
  const page = await site.logIn("bob", "/find");
  await fill(page, { Date: "2030-06-05", From: "10:00", To: "11:00", Seats: "7" });
  await page.getByLabel("video link").check();
  await press(page, "Search");
  await see(page, "2 rooms are free");
  await follow(page, "Book Birch Room");
  await fill(page, { Title: "Kick-off" });
  await press(page, "Book");
  await see(page, "It is booked.");
  assert.match(await site.calendar("bob"), /SUMMARY:Kick-off/);

  await follow(page, "Kick-off");
  await fill(page, { Room: "oak" });
  await press(page, "Move");
  await see(page, /Oak Room is taken on Wed 5 Jun 2030/);
  await press(page, "Oak Room, 14:00–15:00");
  await see(page, "The booking is moved.");
  assert.match(await site.calendar("bob", "oak"), /SUMMARY:Kick-off/);
  assert.doesNotMatch(await site.calendar("bob", "birch"), /Kick-off/);

  await follow(page, "My bookings");
  await follow(page, "Kick-off");
  await press(page, "Cancel the booking");
  await see(page, "It is cancelled.");
  assert.doesNotMatch(await site.calendar("bob", "oak"), /Kick-off/);
});

test("a click in a room's week books a series, of which one date is cancelled", async (t) => {
  const site = await Site.open(t);
  const page = await site.logIn("bob");
  await follow(page, "Cedar Hall");
  await page.locator('[data-book*="2030-06-06"] .lane').click();
  await page.getByText("People, repeats and notes").click();
  await fill(page, { Title: "Choir", From: "13:00", To: "14:00", Repeat: "weekly", Invite: "dana" });
  await press(page, "Book");
  await follow(page, "Choir");
  await press(page, "Cancel this date");
  await see(page, "Thursday 13 June 2030");
  assert.match(await site.calendar("dana"), /EXDATE.*20300606T130000/);
});

test("a room is booked by keyboard alone, and without JavaScript", async (t) => {
  const site = await Site.open(t);
  const address = "/book?room=cedar&date=2030-06-07";
  const page = await site.logIn("bob", address, { javaScriptEnabled: false });
  await page.getByLabel("Title").pressSequentially("Keys");
  await page.keyboard.press("Enter");
  await see(page, "It is booked.");
  await page.keyboard.press("Tab");
  assert.equal(await page.locator(":focus").innerText(), "Skip to the content");
});

test("a visit is planned all or nothing, shown to its visitor, and cancelled", async (t) => {
  const site = await Site.open(t);
  const page = await site.logIn("bob", "/plan");
  const row = (name) => page.getByRole("group", { name });
  const zoe = "zoe@visitor.example";
  await fill(page, { Name: "Zoe Zhang", "Mail address": zoe, Purpose: "Site tour" });
  await fill(page, { "First day": "2030-06-05", "Last day": "2030-06-06" });
  await fill(row("Meeting 1"), { From: "11:00", To: "13:00", Room: "oak", "Lunch in": "terrace" });
  await fill(row("Journey 1"), { Title: "Pick-up", From: "10:30", To: "11:30", Vehicle: "minibus" });
  await press(page, "Book the visit");
  await see(page, "Oak Room is taken");
  assert.doesNotMatch(await site.calendar("bob"), /Site tour|Pick-up/);

  await fill(row("Meeting 1"), { Room: "cedar" });
  await press(page, "+ Another meeting");
  await fill(row("Meeting 2"), { Date: "2030-06-06", From: "09:00", To: "10:00", Room: "cedar" });
  await press(page, "Book the visit");
  await see(page, "no bed on the night of Wed 5 Jun 2030");
  await see(page, "is during a meeting");
  await press(page, "Book it as it is");
  await see(page, "The whole visit is booked.");

  const phone = await site.page(site.link("visit", zoe), { viewport: { width: 375, height: 740 } });
  for (const text of ["Welcome, Zoe Zhang", "Cedar Hall", "Pick-up", "Bob Baker", "footbridge"]) {
    await see(phone, text);
  }
  await phone.getByRole("img", { name: "QR code" }).waitFor();
  const feed = await phone.getByRole("link", { name: "Add to my calendar" }).getAttribute("href");
  assert.match(await (await fetch(feed.replace("webcal", "http"))).text(), /SUMMARY:Pick-up/);

  await press(page, "Cancel the whole visit");
  await see(page, "It is cancelled.");
  assert.doesNotMatch(await site.calendar("bob"), /Site tour|Pick-up/);
});

test("the desk checks visitors in and out, and has a badge and a roll call", async (t) => {
  const site = await Site.open(t);
  const page = await site.logIn("carol", "/desk");
  await page.getByRole("searchbox").fill("yilmaz");
  await press(page, "Search");
  await miss(page, "Xia Xu");
  await press(page, "Check in");
  await see(page.locator(".badge"), "Yusuf Yilmaz");
  await page.emulateMedia({ media: "print" });
  await miss(page, "Back to the desk");
  await page.emulateMedia({ media: "screen" });
  await follow(page, "Back to the desk");
  await fill(page, { Name: "Wanda West", "Host's name": "archer" });
  await press(page, "Register and check in");
  await see(page.locator(".badge"), "Visiting Alice Archer");
  await follow(page, "Back to the desk");
  await press(page.getByRole("listitem").filter({ hasText: "Xia Xu" }), "Check out");
  await follow(page, "Roll call");
  await see(page, "Wanda West");
  assert.deepEqual(await page.locator("tbody th").allInnerTexts(), ["Wanda West", "Yusuf Yilmaz"]);
});

test("an administrator adds a user, who changes their password", async (t) => {
  const site = await Site.open(t);
  const page = await site.logIn("dana", "/users");
  await fill(page, { Login: "erin", "Mail address": "erin@example.org", Password: "first one" });
  await press(page, "Add");
  await see(page, "erin@example.org");
  await press(page, "Log out");
  await fill(page, { Login: "erin", Password: "first one" });
  await press(page, "Log in");
  await follow(page, "erin");
  await see(page, `${site.url}/dav/calendars/erin/calendar/`);
  await follow(page, "Change my password");
  await fill(page, { Present: "first one", "New password": "second one" });
  await fill(page, { "New password again": "second one" });
  await press(page, "Change my password");
  await see(page, "Your password is changed.");
  const asErin = (password) => ({ Authorization: `Basic ${btoa(`erin:${password}`)}` });
  const status = async (password) =>
    (await site.dav("erin", "GET", "erin/calendar/", undefined, asErin(password))).status;
  assert.deepEqual([await status("first one"), await status("second one")], [401, 200]);
});

test("an administrator makes and revokes a link, reads the journal and downloads a report", async (t) => {
  const site = await Site.open(t);
  const page = await site.logIn("dana", "/links");
  await fill(page, { Kind: "sign", For: "birch" });
  await press(page, "Add");
  const link = await page.locator("td code").innerText();
  assert.equal((await fetch(link)).status, 200);
  await press(page, "Revoke");
  await see(page, "The link no longer works.");
  assert.equal((await fetch(link)).status, 404);
  await follow(page, "Journal");
  await see(page, "Book-Conf-Room");
  await follow(page, "Reports");
  await follow(page, "Catering");
  await see(page, "one vegetarian");
  const [download] = await Promise.all([page.waitForEvent("download"), follow(page, "Download CSV")]);
  assert.equal(download.suggestedFilename(), "catering-2030-06-04.csv");
});

test("a request is approved by a manager, and checked in to at the door", async (t) => {
  const site = await Site.open(t);
  await site.amend('id = "cedar",', 'id = "cedar", approval = true, check_in_minutes = 10,');
  const door = await site.page(site.link("display", "cedar"));
  const page = await site.logIn("bob", "/book?room=cedar&date=2030-06-04&from=10:25&to=11:00");
  await fill(page, { Title: "Rehearsal" });
  await press(page, "Book");
  await see(page, "until a manager has approved it");
  const manager = await site.logIn("dana", "/approvals");
  await see(manager, "Rehearsal");
  await checkAccess(manager);
  if (process.env.SCREENSHOTS) await manager.screenshot({ path: `${process.env.SCREENSHOTS}/approvals.png` });
  await press(manager, "Approve");
  await see(manager, "No request is waiting");
  assert.match(await site.calendar("bob"), /CN=Cedar Hall.*PARTSTAT=ACCEPTED/);
  await press(door, "Check in");
  await miss(door, "Check in");
  site.run("close", "oak", "--from", "2030-06-04", "--to", "2030-06-04", "--reason", "Painting");
  await page.goto("/");
  await see(page, "Painting");
  await checkAccess(page);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/closure.png` });
});
