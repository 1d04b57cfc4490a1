// Keeps the page's ages true while it stays open, and loads each new version.
const MINUTE = 60000;

function age(since) {
  const minutes = Math.max(Math.floor((Date.now() - since) / MINUTE), 0);
  if (minutes < 120) return minutes === 1 ? "1 minute" : `${minutes} minutes`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} hours` : `${Math.floor(minutes / 1440)} days`;
}

function showAges() {
  for (const each of document.querySelectorAll("[data-since]")) {
    each.textContent = `, ${age(Date.parse(each.dataset.since))} ago`;
  }
  for (const each of document.querySelectorAll("[data-shown-after]")) {
    each.hidden = Date.now() <= Date.parse(each.dataset.shownAfter);
  }
}

// Reloading from a server that is down would leave the browser's error page on the wall for good.
async function reloadIfPossible() {
  if (location.protocol === "file:") return location.reload();
  const reply = await fetch(location.href, { cache: "no-store" }).catch(() => null);
  if (reply && reply.ok) location.reload();
}

showAges();
setInterval(showAges, MINUTE / 4);
setInterval(reloadIfPossible, MINUTE);
