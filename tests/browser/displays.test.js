import assert from "node:assert/strict";
import test from "node:test";
import { Site, checkAccess, fill, follow, miss, press, see } from "./site.js";

const state = (page, name) => page.getByRole("heading", { name, exact: true }).waitFor();

test("at the door: book, extend and end, and calendars see each", async (t) => {
  const site = await Site.open(t);
  const door = await site.page(site.link("display", "cedar"));
  const neighbour = await site.page(site.link("display", "maple"));
  await see(neighbour.locator(".elsewhere"), "Cedar Hall");
  await state(door, "Free");
  await press(door, "Book 30 min");
  await miss(neighbour, "Nearest free room");
  await see(door, /until 10:5\d/);
  await press(door, "Extend 15 min");
  await see(door, /until 11:0\d/);
  assert.match(await site.calendar("bob", "cedar"), /DTEND.*20300604T110\d00/);
  await press(door, "End now");
  await state(door, "Free");
  assert.doesNotMatch(await site.calendar("bob", "cedar"), /DTEND.*20300604T110\d00/);
});

test("a CalDAV booking reaches an open display and the lobby board", async (t) => {
  const site = await Site.open(t);
  const door = await site.page(site.link("display", "cedar", "--read-only"));
  const board = await site.page(site.link("board", "lobby"));
  await site.save("cedar", "Fire drill", "0604T1000", "0604T1100");
  await state(door, "Taken");
  await see(door, "Fire drill");
  await see(board, "Fire drill");
  assert.equal(await door.locator("main button").count(), 0);
});

test("a display says that it has lost the server, and recovers by itself", async (t) => {
  const site = await Site.open(t);
  const door = await site.page(site.link("display", "cedar"));
  await site.kill();
  await press(door, "Book 15 min");
  await see(door, "The server did not answer");
  await see(door, /No connection. This is how it was at 10:2\d/);
  await checkAccess(door);
  await site.restart();
  await site.save("cedar", "After the restart", "0604T1000", "0604T1100");
  await see(door, "After the restart");
  await miss(door, "No connection");
  site.link("display", "cedar", "--rotate");
  await see(door, "This link has expired");
});

test("a display rolls over at midnight", async (t) => {
  const site = await Site.open(t, "22:00:00");
  const door = await site.page(site.link("display", "oak"));
  await see(door, "Tomorrow");
  await site.kill();
  site.clock = Date.parse("2030-06-04T23:59:54Z") - Date.now();
  await site.restart();
  await see(door, "Wednesday 5 June");
  await miss(door, "Tomorrow");
  await see(door, "Contract talks");
});

test("a display works without JavaScript", async (t) => {
  const site = await Site.open(t);
  const door = await site.page(site.link("display", "cedar"), { javaScriptEnabled: false });
  await door.waitForURL(/\?plain$/);
  await press(door, "Book 15 min");
  await state(door, "Taken");
  assert.match((await door.reload()).headers().refresh, /^20; url=.*\?plain$/);
});

test("a notice is drafted, released, selected, queued and deleted", async (t) => {
  const site = await Site.open(t);
  const board = await site.page(site.link("board", "lobby"));
  const editor = await site.logIn("carol", "/notices");
  await follow(editor, "New notice");
  await fill(editor, { Title: "Car park", Text: "- Spaces: {parking}" });
  await press(editor, "Save the draft");
  await see(editor, "Only you can see it");
  assert.doesNotMatch(await (await site.logIn("dana", "/notices")).content(), /Car park/);
  await press(editor, "Release now");
  await press(board, "Car park");
  await see(board, "set by hand");

  await editor.getByLabel("parking").fill("7");
  await editor.keyboard.press("Enter");
  await see(board.locator(".value"), /^7$/);
  await press(board, "All rooms");
  await see(board, "Oak Room");
  await press(board, "Car park");

  await follow(editor, "Car park");
  await fill(editor, { Text: "Closed for repairs, {parking}", Date: "2030-06-04", Time: "15:00" });
  await press(editor, "Release at that time");
  await see(editor, "Goes public at 15:00");
  await see(board, "Spaces");
  await site.kill();
  site.clock += 5 * 3_600_000;
  await site.restart();
  await see(board, "Closed for repairs");
  await see(board, "out of date");

  await follow(editor, "Car park");
  await press(editor, "Delete");
  await see(board, "Oak Room");
});
