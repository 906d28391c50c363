// Keeps a display up to date. The server says when something has changed, and draws the page.
"use strict";

const patience = 10_000; // The server is heard every 4 seconds.
const retry = 2_000;

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {EventSource | undefined} */
let events;
let heard = Date.now();
let connected = 0;
let behind = false; // There is a change that could not be fetched.
let asked = 0;
let hideRefusal = 0;

/**
 * Whoever uses a keyboard stays where they were.
 * @param {HTMLElement} fresh
 */
function replaceScreen(fresh) {
  const screen = part("screen");
  if (screen.isEqualNode(fresh)) return;
  const place = [...screen.querySelectorAll("button")].findIndex((each) => each.matches(":focus"));
  const scrolled = screen.querySelector(".tiles")?.scrollTop ?? 0;
  screen.replaceWith(fresh);
  fresh.querySelectorAll("button")[place]?.focus();
  fresh.querySelector(".tiles")?.scrollTo(0, scrolled);
}

/** @param {Node} note */
function showRefusal(note) {
  part("refusal").replaceChildren(note);
  clearTimeout(hideRefusal);
  hideRefusal = setTimeout(() => part("refusal").replaceChildren(), 6_000);
}

/**
 * Throws if no display came back, as when a proxy answers for a server that is down.
 * @param {RequestInit} [request]
 */
async function load(request) {
  const turn = ++asked;
  const stop = new AbortController();
  setTimeout(() => stop.abort(), patience);
  const response = await fetch(location.pathname, { ...request, signal: stop.signal });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById("screen");
  const revoked = response.status === 404 && page.querySelector("main .refused");
  if (revoked || (fresh && fresh.dataset.version !== part("screen").dataset.version)) {
    return location.reload();
  }
  if (!fresh) throw new Error(`Status ${response.status}`);
  const refusal = page.querySelector("#refusal .note");
  if (refusal) showRefusal(refusal);
  if (turn === asked) replaceScreen(fresh); // An older answer may be overtaken.
  behind = false;
  hear();
}

function hear() {
  if (!behind) heard = Date.now();
  showConnection();
}

function refresh() {
  load().catch(() => (behind = true));
}

function showConnection() {
  const banner = part("lost");
  const minutes = Math.floor((Date.now() - heard) / 60_000);
  const relative = new Intl.RelativeTimeFormat(document.documentElement.lang);
  const age =
    minutes < 120
      ? relative.format(-Math.max(minutes, 1), "minute")
      : relative.format(-Math.floor(minutes / 60), "hour");
  const words = (banner.dataset.words ?? "")
    .replace("{0}", part("screen").dataset.clock ?? "")
    .replace("{1}", minutes < 1 ? (banner.dataset.now ?? "") : age);
  banner.hidden = Date.now() - heard < patience;
  if (banner.textContent !== words) banner.textContent = words;
}

// A browser gives up on a stream after some errors, and does not notice one that has gone silent.
function connect() {
  events?.close();
  connected = Date.now();
  events = new EventSource(`${location.pathname}?events`);
  events.onmessage = (message) => (message.data === "change" || behind ? refresh() : hear());
  events.onerror = () => {
    events?.close();
    refresh();
  };
}

function tick() {
  const closed = events?.readyState === EventSource.CLOSED;
  if (Date.now() - Math.max(connected, closed ? 0 : heard) > (closed ? retry : patience)) connect();
  showConnection();
}

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (event.target);
  const body = new URLSearchParams([...form.querySelectorAll("input")].map((each) => [each.name, each.value]));
  if (form.classList.contains("busy")) return;
  form.classList.add("busy");
  try {
    await load({ method: "POST", body });
  } catch {
    const note = document.createElement("p");
    note.className = "note";
    note.setAttribute("role", "alert");
    note.textContent = part("refusal").dataset.failed ?? "";
    showRefusal(note);
  }
  form.classList.remove("busy");
});

connect();
setInterval(tick, 500);
