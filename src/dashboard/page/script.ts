import { Markup } from "../../check/report/page/markup";

/** Keeps the page up to date. The server does all the drawing, and the page works without this. */
export const SCRIPT = new Markup(`
const partsOf = (root) => [...root.querySelectorAll("[data-part]")];
const served = new Map(partsOf(document).map((part) => [part.dataset.part, part.innerHTML]));
let loading;
let isStale = false;
let changes;

function refresh() {
  isStale = true;
  return (loading ??= load());
}

async function load() {
  while (isStale) {
    isStale = false;
    const kept = idsInUse();
    const url = new URL(location.href);
    for (const id of kept) url.searchParams.append("keep", id);
    const text = await fetch(url).then((response) => response.ok && response.text()).catch(() => false);
    // An entry that was opened meanwhile may be missing from this answer.
    if (idsInUse().some((id) => !kept.includes(id))) isStale = true;
    else if (text) show(new DOMParser().parseFromString(text, "text/html"));
  }
  loading = undefined;
}

function idsInUse() {
  const isInUse = (entry) => entry.contains(document.activeElement) || entry.matches("[open], :has(.more[open])");
  // The reads that are folded away are all on the page, and to keep one would move it.
  return [...document.querySelectorAll("section [id]:not(details *)")].filter(isInUse).map(({ id }) => id);
}

function show(fresh) {
  const focused = document.activeElement;
  if (document.querySelector(".transaction[open]"))
    for (const transaction of fresh.querySelectorAll(".transaction")) transaction.open = false;
  for (const part of partsOf(fresh)) {
    const name = part.dataset.part;
    if (served.get(name) === part.innerHTML) continue;
    served.set(name, part.innerHTML);
    update(document.querySelector('[data-part="' + name + '"]'), part);
  }
  // An element loses the focus when it is moved.
  if (focused !== document.activeElement) focused?.focus({ preventScroll: true });
}

// In place, so that the focus, what is open and what is being typed all stay.
function update(node, fresh) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.nodeValue !== fresh.nodeValue) node.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of new Set([...node.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === node.getAttribute(name)) continue;
    if (value === null) node.removeAttribute(name);
    else node.setAttribute(name, value);
    if (name === "value" || name === "checked") node[name] = fresh[name];
  }
  const keyOf = (child) => child.nodeName + (child.id ?? "");
  const unused = new Map([...node.childNodes].map((child) => [keyOf(child), []]));
  for (const child of node.childNodes) unused.get(keyOf(child)).push(child);
  const pairs = [...fresh.childNodes].map((child) => [unused.get(keyOf(child))?.shift(), child]);
  for (const child of [...unused.values()].flat()) child.remove();
  let next = node.firstChild;
  for (const [old, child] of pairs) {
    if (old) update(old, child);
    if (old && old === next) next = next.nextSibling;
    else node.insertBefore(old ?? child, next);
  }
}

async function post(form, fields) {
  const body = new URLSearchParams(fields);
  const response = await fetch(form.action, { method: "POST", body, redirect: "manual" }).catch(() => undefined);
  const isApplied = response?.type === "opaqueredirect";
  const fault = isApplied ? "" : ((await response?.text()) ?? "The node is not answering.");
  await refresh();
  form.querySelector("output").textContent = fault;
  form.elements.outage.checked = form.elements.outage.defaultChecked;
  return isApplied;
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
document.addEventListener("change", ({ target }) => {
  if (target.name === "account") target.form.requestSubmit();
  if (target.name === "outage") post(target.form, { only: "outage", ...(target.checked && { outage: "on" }) });
});
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  event.preventDefault();
  const fields = [...form.querySelectorAll("[type=number]")].map((field) => [field, field.value]);
  if (!(await post(form, new FormData(form, event.submitter)))) return;
  // What was typed may differ from what now holds, though that is as it was.
  for (const [field, typed] of fields) if (field.value === typed) field.value = field.defaultValue;
});
follow();
`);
