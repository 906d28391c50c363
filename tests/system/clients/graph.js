// Drives the stand-in for Graph with Microsoft's own client, and prints what that client saw.
// Arguments: the stand-in's address, a token, and the start and end of the window.
import { Client, PageIterator } from "@microsoft/microsoft-graph-client";

const [baseUrl, token, startDateTime, endDateTime] = process.argv.slice(2);
const client = Client.init({
  baseUrl,
  customHosts: new Set([new URL(baseUrl).hostname]),
  authProvider: (done) => done(null, token),
});
const headers = { Prefer: 'IdType="ImmutableId", outlook.body-content-type="text"' };
const api = (path) => client.api(path).headers(headers);
const room = "/users/oak@example.org";

async function everyPage(request) {
  const events = [];
  const keep = (each) => events.push(each) > 0;
  const pages = new PageIterator(client, await request.get(), keep, { headers });
  await pages.iterate();
  return { events, link: pages.getDeltaLink() };
}

const window = { startDateTime, endDateTime };
const view = await everyPage(api(`${room}/calendarView`).query(window));
const delta = await everyPage(api(`${room}/calendarView/delta`).query(window));
const single = view.events.find((each) => each.subject === "Single");
const { seriesMasterId } = view.events.find((each) => each.type === "occurrence");
const master = await api(`${room}/events/${seriesMasterId}`)
  .select(["recurrence", "cancelledOccurrences", "exceptionOccurrences", "originalStart"])
  .expand("exceptionOccurrences")
  .get();

await api(`${room}/events/${seriesMasterId}/accept`).post({ sendResponse: true });
await api(`${room}/events/${single.id}/decline`).post({ Comment: "Taken", SendResponse: true });
const changes = await everyPage(api(delta.link));

const appointment = { subject: "Busy", start: single.start, end: single.end, transactionId: "1" };
const made = await api(`${room}/events`).post(appointment);
const again = await api(`${room}/events`).post(appointment);
const renamed = await api(`${room}/events/${made.id}`).patch({ subject: "Closed" });
await api(`${room}/events/${made.id}`).delete();
const missing = await api(`${room}/events/${made.id}`)
  .get()
  .catch((error) => [error.statusCode, error.code]);
const rooms = await api("/places/microsoft.graph.room").get();

console.log(
  JSON.stringify({
    types: view.events.map((each) => each.type),
    inDelta: delta.events.length,
    cancelled: master.cancelledOccurrences.length,
    changed: master.exceptionOccurrences.length,
    removed: changes.events.filter((each) => each["@removed"]).map((each) => each.id === single.id),
    madeOnce: made.id === again.id,
    title: renamed.subject,
    missing,
    rooms: rooms.value.map((each) => each.emailAddress),
  }),
);
