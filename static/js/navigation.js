// Moving between client pages in place: history, focus, and what to do when a request fails.
// The other parts of client.js build on the names here. Everything also works without them.
const $ = (selector) => document.querySelector(selector);
const $$ = (selector) => [...document.querySelectorAll(selector)];
const on = (names, listener, target = document) =>
  names.split(" ").forEach((name) => target.addEventListener(name, listener));
const announce = (text) => ($("#announcer").textContent = text);
const tell = (name) => document.dispatchEvent(new Event(name));
const loadedBy = performance.getEntriesByType("navigation")[0]?.type;
const loadedMain = $("#main");

// htmx notes the page's address, which is a secret, in storage. History is handled here instead.
try {
  sessionStorage.removeItem("htmx-current-path-for-history");
} catch {}

// The visit key lives in the history entry, so Back keeps it and a copied address does not.
function remember(address, method) {
  const url = new URL(address, location);
  url.searchParams.delete("visit");
  history[method]({ visit: $("#filters [name=visit]")?.value }, "", url);
}

function reloadMain() {
  tell("pencilin:leaving");
  const url = new URL(location);
  if (history.state?.visit) url.searchParams.set("visit", history.state.visit);
  htmx.ajax("GET", url.pathname + url.search, { source: document.body });
}

let shownStep;
function arrived() {
  shownStep = location.pathname + $("#main").dataset.step;
  tell("pencilin:page");
}

on("DOMContentLoaded", () => {
  if ($("#main").dataset.url) remember($("#main").dataset.url, "replaceState");
  arrived();
});
on("popstate", reloadMain, window);
on("pageshow", (event) => event.persisted && reloadMain(), window);

on("htmx:afterSettle", ({ target, detail }) => {
  if (target.id !== "main") return;
  const url = new URL(target.dataset.url || detail.xhr.responseURL, location);
  const moved = url.pathname + target.dataset.step !== shownStep;
  const asked = detail.requestConfig.elt !== document.body;
  remember(url, moved && asked ? "pushState" : "replaceState");
  if (moved) scrollTo(0, 0);
  ($("#main :is([autofocus], [data-autofocus])") || $("[data-focus]") || target).focus();
  arrived();
});

// htmx forgets which button was pressed if focus moves while the request waits its turn.
on("htmx:configRequest", ({ detail }) => {
  const button = detail.triggeringEvent?.submitter;
  if (button?.name) detail.parameters[button.name] = button.value;
});

// The second half of a double click must not land on the page that the first half brought.
let clickedPage;
document.addEventListener("click", (event) => {
  if (event.detail < 2) clickedPage = $("#main");
  if (clickedPage !== $("#main")) {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);

on("click", (event) => {
  const link = event.target.closest("#error-summary a");
  const field = link && document.getElementById(link.getAttribute("href").slice(1));
  if (!field) return;
  event.preventDefault();
  field.focus();
  field.scrollIntoView({ block: "center" });
});

let retry;
on("htmx:sendError htmx:timeout htmx:responseError", ({ detail }) => {
  const { elt, triggeringEvent: cause } = detail.requestConfig;
  if (elt.matches("[data-quiet]")) return;
  retry = () => {
    if (elt === document.body || !elt.isConnected) reloadMain();
    else if (elt.requestSubmit) elt.requestSubmit(cause.submitter);
    else elt.click();
  };
  const words = $(`[data-cause="${detail.xhr.status}"]`) || $("[data-cause=other]");
  for (const one of $$("[data-cause]")) one.hidden = one !== words;
  $("#failure").hidden = false;
  $("#failure button").focus();
});
on("htmx:beforeSend", ({ target }) => {
  if (target.matches("[data-quiet]")) return;
  if ($("#failure").matches(":focus-within")) $("#main").focus({ preventScroll: true });
  $("#failure").hidden = true;
});
on("click", () => retry(), $("#failure button"));
