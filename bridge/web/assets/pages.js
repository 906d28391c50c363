// The pages work without this. It adds what only a script can do.
"use strict";

/**
 * The clipboard's own interface is there only over HTTPS.
 * @param {string} text
 */
async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const field = document.body.appendChild(document.createElement("textarea"));
  field.value = text;
  field.select();
  document.execCommand("copy");
  field.remove();
}

/** @param {HTMLButtonElement} button */
function offerCopy(button) {
  const words = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    await copy(button.dataset.text ?? button.previousElementSibling?.textContent ?? "");
    button.textContent = button.dataset.done ?? words;
    setTimeout(() => (button.textContent = words), 2000);
  });
}

/** @param {number} minutes */
function clock(minutes) {
  const parts = [Math.floor(minutes / 60) % 24, minutes % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/**
 * A click on a free place books an hour from that half hour.
 * @param {HTMLElement} lanes
 * @param {number} x
 */
function bookAt(lanes, x) {
  const style = getComputedStyle(lanes);
  const [first, last] = ["--b", "--e"].map((name) => 5 * Number(style.getPropertyValue(name)));
  const box = lanes.getBoundingClientRect();
  const from = 30 * Math.floor((first + ((x - box.left) / box.width) * (last - first)) / 30);
  const to = Math.min(from + 60, 24 * 60);
  const home = document.querySelector("a.brand")?.getAttribute("href") ?? "/"; // It may have a prefix.
  location.href = `${home}book?${lanes.dataset.book}&from=${clock(from)}&to=${clock(to)}`;
}

for (const button of document.querySelectorAll("button")) {
  if (button.matches(".copy")) offerCopy(button);
  if (button.matches(".print")) {
    button.hidden = false;
    button.addEventListener("click", () => print());
  }
}

document.addEventListener("click", (event) => {
  const lanes = event.target instanceof Element && event.target.matches(".lane") && event.target.parentElement;
  if (lanes) bookAt(lanes, event.clientX);
});

// On a narrow screen, what matters may be off to the side.
for (const each of document.querySelectorAll(".now, nav [aria-current]")) {
  const frame = each.closest(".chart, nav");
  const { left, width } = each.getBoundingClientRect();
  if (frame) frame.scrollLeft += left + width / 2 - frame.clientWidth / 2;
}
