// Pointing at anything that belongs to a call lights up all else that does.
"use strict";

/** @type {Map<string, Element[]>} */
const byCall = new Map();
/** @type {Element[]} */
let lit = [];
const pointed = /** @type {HTMLElement} */ (document.getElementById("pointed"));

/** @param {Element} element @returns {string[]} */
function callsOf(element) {
  return (element.getAttribute("data-call") ?? "").split(" ");
}

/** @param {Element} element @returns {boolean} */
function isInView(element) {
  const box = element.getBoundingClientRect();
  return !element.closest("details:not([open])") && box.top >= 0 && box.bottom <= innerHeight;
}

/** Scrolls a pane, but never the page, to a mark in it. @param {HTMLElement} mark @returns {void} */
function reveal(mark) {
  const pane = /** @type {HTMLElement} */ (mark.parentElement);
  const offset = mark.offsetTop - pane.scrollTop;
  if (offset < 0 || offset > pane.clientHeight - mark.offsetHeight) {
    pane.scrollTop = mark.offsetTop - pane.clientHeight / 2;
  }
}

/** @param {Event} event @returns {void} */
function point(event) {
  const target = event.target instanceof Element ? event.target.closest("[data-call]") : null;
  for (const element of lit) element.classList.remove("lit");
  lit = target ? callsOf(target).flatMap((call) => byCall.get(call) ?? []) : [];
  const graph = lit.find((element) => element.classList.contains("graph"));
  pointed.hidden = !graph || isInView(graph);
  pointed.replaceChildren(...(graph && !pointed.hidden ? [graph.cloneNode(true)] : []));
  for (const element of lit) {
    element.classList.add("lit");
    if (element instanceof HTMLElement && element.tagName === "MARK" && element.parentElement !== target?.parentElement) {
      reveal(element);
    }
  }
}

for (const element of document.querySelectorAll("[data-call]")) {
  for (const call of callsOf(element)) {
    if (!byCall.has(call)) byCall.set(call, []);
    byCall.get(call)?.push(element);
  }
}
document.addEventListener("pointerover", point);
document.addEventListener("focusin", point);
