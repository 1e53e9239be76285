// Elements are made only here, and text goes in only as text.

/** @import { Attributes, Elements } from "./types.js" */

/**
 * Something that the page or its drawing must have.
 * @template T
 * @param {T | null | undefined} thing
 */
export function present(thing) {
  if (thing === null || thing === undefined) throw new Error("A part of the page is missing.");
  return thing;
}

/**
 * @template {keyof Elements} Id
 * @param {Id} id
 */
export const $ = (id) => /** @type {Elements[Id]} */ (present(document.getElementById(id)));

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * @param {string} words
 * @param {() => unknown} action
 * @param {Attributes} attributes
 */
export function button(words, action, attributes = {}) {
  const element = html("button", { class: "quiet", ...attributes }, words);
  element.addEventListener("click", action);
  return element;
}

/** @param {string[]} texts */
export const warningItems = (texts) => texts.map((text) => html("li", { class: "warning" }, text));

/**
 * Tells a screen reader what has happened.
 * @param {string} words
 */
export function announce(words) {
  $("status").append(html("p", {}, words));
  while ($("status").childElementCount > 4) $("status").firstChild?.remove();
}

/** @param {number} value */
export const figure = (value, digits = 0) =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }).replace("-", "−");

/**
 * @param {string} colour
 * @param {"box" | "line"} shape
 * @param {(Node | string)[]} words
 */
export function legendEntry(colour, shape, ...words) {
  const swatch = html("i", { class: shape });
  swatch.style.color = colour;
  return html("li", {}, swatch, ...words);
}

/**
 * The frame of a chart that fills its parent: it draws the grid, and gives the scale of heights.
 * @param {SVGSVGElement} picture
 * @param {number} lowest
 * @param {number} highest
 * @param {number} margin
 */
export function axes(picture, lowest, highest, margin) {
  const { clientWidth: width, clientHeight: height } = present(picture.parentElement);
  const rough = (highest - lowest || 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(lowest / step);
  const last = Math.max(Math.ceil(highest / step), first + 1);
  const top = 8;
  const bottom = height - 20;
  /** @param {number} value */
  const y = (value) => bottom - ((value / step - first) / (last - first)) * (bottom - top);
  const grid = [];
  for (let k = first; k <= last; k++) {
    const level = y(k * step);
    const label = figure(k * step + 0, Math.max(0, -Math.floor(Math.log10(step))));
    grid.push(svg("line", { x1: margin, x2: width, y1: level, y2: level, class: k ? "grid" : "grid zero" }));
    grid.push(svg("text", { x: margin - 6, y: level + 4, "text-anchor": "end" }, label));
  }
  picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
  return { grid, y, top, bottom, left: margin, width: width - margin };
}
