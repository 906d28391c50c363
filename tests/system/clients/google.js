// Drives the stand-in for Google Calendar with Google's own client, and prints what that saw.
// Arguments: the stand-in's address, a token, and the id of a calendar.
import { auth, calendar } from "@googleapis/calendar";

const [rootUrl, token, calendarId] = process.argv.slice(2);
const login = new auth.OAuth2();
login.setCredentials({ access_token: token }); // With a ready token, it asks Google for none.
const { events, calendars } = calendar({ version: "v3", rootUrl, auth: login });
const statusOf = (promise) => promise.then((answer) => answer.status).catch((error) => error.status);

async function everyPage(syncToken) {
  const items = [];
  let data = {};
  do {
    const pageToken = data.nextPageToken;
    ({ data } = await events.list({ calendarId, showDeleted: true, syncToken, pageToken }));
    items.push(...data.items);
  } while (data.nextPageToken);
  return { items, token: data.nextSyncToken };
}

function answer(event, responseStatus, comment) {
  const attendees = [{ email: calendarId, responseStatus, comment }];
  return events.patch(
    { calendarId, eventId: event.id, requestBody: { attendeesOmitted: true, attendees } },
    { headers: { "If-Match": event.etag } },
  );
}

const all = await everyPage();
const single = all.items.find((each) => each.summary === "Single");
const series = all.items.find((each) => each.recurrence);
await answer(series, "accepted");
await answer(single, "declined", "Taken");
const stale = await statusOf(answer(single, "accepted"));

const requestBody = { id: "abc01", summary: "Busy", start: single.start, end: single.end };
await events.insert({ calendarId, requestBody });
const again = await statusOf(events.insert({ calendarId, requestBody }));
const ours = { calendarId, eventId: "abc01" };
const renamed = await events.patch({ ...ours, requestBody: { summary: "Closed" } });
await events.delete(ours);
const changes = await everyPage(all.token);

console.log(
  JSON.stringify({
    statuses: all.items.map((each) => each.status).sort(),
    stale,
    again,
    title: renamed.data.summary,
    removed: changes.items.find((each) => each.id === "abc01").status,
    deletedAgain: await statusOf(events.delete(ours)),
    lostState: await statusOf(events.list({ calendarId, syncToken: "old" })),
    accepts: (await calendars.get({ calendarId })).data.autoAcceptInvitations,
  }),
);
