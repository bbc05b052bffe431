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
  const pane = /** @type {HTMLElement} */ (mark.closest("pre"));
  const offset = mark.offsetTop - pane.scrollTop;
  if (offset < 0 || offset > pane.clientHeight - mark.offsetHeight) {
    pane.scrollTop = mark.offsetTop - pane.clientHeight / 2;
  }
}

/** Scrolls a row of graphs, but never the page, to one of them. @param {HTMLElement} graph @returns {void} */
function revealGraph(graph) {
  const row = /** @type {HTMLElement} */ (graph.parentElement);
  const offset = graph.offsetLeft - row.scrollLeft;
  if (offset < 0 || offset > row.clientWidth - graph.offsetWidth) {
    row.scrollLeft = graph.offsetLeft - (row.clientWidth - graph.offsetWidth) / 2;
  }
}

/** @param {Event} event @returns {void} */
function point(event) {
  const target = event.target instanceof Element ? event.target.closest("[data-call]") : null;
  for (const element of lit) element.classList.remove("lit");
  lit = target ? callsOf(target).flatMap((call) => byCall.get(call) ?? []) : [];
  const graph = lit.find((element) => element.classList.contains("graph"));
  if (graph instanceof HTMLElement && !target?.closest(".cards")) revealGraph(graph);
  pointed.hidden = !graph || isInView(graph);
  pointed.replaceChildren(...(graph && !pointed.hidden ? [graph.cloneNode(true)] : []));
  for (const element of lit) {
    element.classList.add("lit");
    if (element instanceof HTMLElement && element.tagName === "MARK" && element.closest("pre") !== target?.closest("pre")) {
      reveal(element);
    }
  }
}

/** Scrolls a tree's pane, but never the page, to a node in it. @param {Element} node @returns {void} */
function revealNode(node) {
  const pane = /** @type {HTMLElement} */ (node.closest(".tree"));
  const view = pane.getBoundingClientRect();
  const box = /** @type {Element} */ (node.querySelector("rect")).getBoundingClientRect();
  if (box.left < view.left || box.right > view.right) {
    pane.scrollLeft += (box.left + box.right - view.left - view.right) / 2;
  }
  if (box.top < view.top || box.bottom > view.bottom) {
    pane.scrollTop += (box.top + box.bottom - view.top - view.bottom) / 2;
  }
}

/**
 * Pointing at a node of a proof tree lights up the same node in the others. Other copies of its
 * step are outlined.
 * @param {Event} event @returns {void}
 */
function pointInTree(event) {
  for (const node of document.querySelectorAll(".tree :is(.lit, .akin)")) node.classList.remove("lit", "akin");
  const target = event.target instanceof Element ? event.target.closest("[data-origin]") : null;
  if (!target) return;
  const copy = target.getAttribute("data-copy");
  const shown = new Set([target.closest(".tree")]);
  const nodes = target.closest(".proof")?.querySelectorAll(`[data-origin="${target.getAttribute("data-origin")}"]`);
  for (const node of nodes ?? []) {
    const isSame = copy === null || (node.getAttribute("data-copy") ?? copy) === copy;
    node.classList.add(isSame ? "lit" : "akin");
    if (isSame && !shown.has(node.closest(".tree"))) {
      shown.add(node.closest(".tree"));
      revealNode(node);
    }
  }
}

for (const pane of document.querySelectorAll(".tree")) {
  revealNode(/** @type {Element} */ (pane.querySelector("g")));
}
for (const element of document.querySelectorAll("[data-call]")) {
  for (const call of callsOf(element)) {
    if (!byCall.has(call)) byCall.set(call, []);
    byCall.get(call)?.push(element);
  }
}
document.addEventListener("pointerover", point);
document.addEventListener("focusin", point);
document.addEventListener("pointerover", pointInTree);
document.addEventListener("focusin", pointInTree);
