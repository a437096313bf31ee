import { Markup } from "../../check/report/page/markup";

/** Keeps the page up to date. The server does all the drawing, and the page works without this. */
export const SCRIPT = new Markup(`
const partsOf = (root) => [...root.querySelectorAll("[data-part]")];
const served = new Map(partsOf(document).map((part) => [part.dataset.part, part.innerHTML]));
const opened = new Map();
let [isLoading, isStale, changes] = [false, false];

async function refresh() {
  isStale = true;
  if (isLoading) return;
  isLoading = true;
  while (isStale) {
    isStale = false;
    const response = await fetch(location.href).catch(() => undefined);
    if (response?.ok) swapIn(new DOMParser().parseFromString(await response.text().catch(() => ""), "text/html"));
  }
  isLoading = false;
}

function swapIn(fresh) {
  for (const part of partsOf(fresh)) {
    const name = part.dataset.part;
    if (served.get(name) === part.innerHTML) continue;
    served.set(name, part.innerHTML);
    for (const details of part.querySelectorAll("details[id]")) details.open = opened.get(details.id) ?? details.open;
    document.querySelector('[data-part="' + name + '"]').innerHTML = part.innerHTML;
  }
}

// A browser opens only a few connections to one server, so a page that is out of sight gives its own up.
function follow() {
  changes?.close();
  if (document.hidden) return;
  changes = new EventSource("/changes");
  changes.onmessage = refresh;
  changes.onopen = changes.onerror = ({ type }) => (document.getElementById("offline").hidden = type === "open");
}

document.addEventListener("visibilitychange", follow);
document.addEventListener("click", ({ target }) => {
  const details = target.closest("summary")?.parentElement;
  if (details) opened.set(details.id, !details.open);
});
document.addEventListener("change", ({ target }) => /^(account|outage)$/.test(target.name) && target.form.requestSubmit());
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  event.preventDefault();
  const body = new URLSearchParams(new FormData(form, event.submitter));
  const response = await fetch(form.action, { method: "POST", body, redirect: "manual" }).catch(() => undefined);
  if (response?.type !== "opaqueredirect")
    return void (form.querySelector("output").textContent = (await response?.text()) ?? "The node is not answering.");
  // What was typed may differ from what now holds, though that is as it was.
  served.delete("conditions");
  refresh();
});
follow();
`);
