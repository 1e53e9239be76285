// A list to search and choose from: the palette, or the ports that fit.

import { inWords } from "./changes.js";
import { html } from "./dom.js";

/** @import { Choice, Part } from "./types.js" */

export const PART = "application/x-sunloop-part";
const FAMILIES = [
  "your own",
  "collectors",
  "stores",
  "hydraulics",
  "heaters",
  "loads",
  "controls",
  "electricity",
  "circuits",
];

/**
 * Enter in the search field takes the first choice, and the arrow keys move through them.
 * @param {string} label
 * @param {Choice[]} choices
 */
export function chooser(label, choices) {
  const search = html("input", { type: "search", placeholder: label, "aria-label": label, autocomplete: "off" });
  const list = html("div", { class: "choices" });
  const buttons = new Map(choices.map((choice) => [choice, button(choice)]));
  function show() {
    const text = search.value.trim().toLowerCase();
    /** @param {Choice} choice */
    const rank = ({ words, name, about, family }) => {
      const [names, all] = [
        [words, name].map((each) => each.toLowerCase()),
        `${words} ${name} ${about} ${family}`.toLowerCase(),
      ];
      const isFound = text.split(/\s+/).every((word) => all.includes(word));
      return [names.includes(text), names.some((each) => each.includes(text)), isFound].indexOf(true);
    };
    const found = text ? choices.filter((each) => rank(each) >= 0).sort((a, b) => rank(a) - rank(b)) : choices;
    const rows = found.flatMap((choice, k) => [
      !text && choice.family && choice.family !== found[k - 1]?.family ? html("h3", {}, inWords(choice.family)) : "",
      buttons.get(choice) ?? "",
    ]);
    list.replaceChildren(...(rows.length ? rows : [html("p", { class: "hint", role: "status" }, "Nothing fits.")]));
  }
  const element = html("div", { class: "chooser" }, search, list);
  search.addEventListener("input", show);
  element.addEventListener("keydown", (event) => {
    const stops = [search, ...list.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(/** @type {HTMLButtonElement} */ (event.target)) + step]?.focus();
    else if (event.key === "Enter" && event.target === search) {
      stops[1]?.click();
      search.select();
    } else return;
    event.preventDefault();
  });
  show();
  return element;
}

/** @param {Choice} choice */
function button({ words, name, about, dragged, take }) {
  const element = html("button", { "data-choice": name, "data-about": about || undefined, draggable: dragged && "true" });
  element.append(html("b", {}, words), " ", html("code", {}, name), html("small", {}, about ?? ""));
  element.addEventListener("click", take);
  if (dragged) element.addEventListener("dragstart", (event) => event.dataTransfer?.setData(PART, dragged));
  return element;
}

/**
 * Fittings are left out, since a store's own panel offers them.
 * @param {Part[]} palette
 */
export const byFamily = (palette) =>
  FAMILIES.flatMap((family) =>
    palette.filter((part) => part.family === family).sort((a, b) => a.kind.localeCompare(b.kind)),
  );

/** @param {Part} part */
export const choiceOf = ({ kind, family, about }) => ({ words: inWords(kind), name: kind, about, family });
