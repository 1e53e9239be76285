// What a change makes of a design, and the words for it.

import { spelled } from "./values.js";

/** @import { Control, Design, Edit, Value, Values } from "./types.js" */

/**
 * Values that follow each other share one edit for each block, so that a slider does not lengthen the list.
 * @param {Design} design
 * @param {Edit} edit
 * @returns {Design}
 */
export function withEdit(design, edit) {
  const edits = [...design.edits];
  for (let k = edits.length - 1; ["set", "feed"].includes(edit.do) && edits[k]?.do === edit.do; k--) {
    const old = edits[k];
    if (old.block !== edit.block || old.target !== edit.target) continue;
    edits.splice(k, 1);
    const value = edit.do === "set" ? { ...Object(old.value), ...Object(edit.value) } : edit.value;
    return { ...design, edits: [...edits, { ...edit, value }] };
  }
  return { ...design, edits: [...edits, edit] };
}

/**
 * The values are those of controls of one scope and block, by their paths.
 * @param {Design} design
 * @param {Control} control
 * @param {Values} values
 * @returns {Design}
 */
export function withValues(design, { key, block }, values) {
  const [scope, entries] = [key.split(":")[0], Object.entries(values)];
  if (scope === "arguments") return { ...design, arguments: { ...design.arguments, ...values } };
  if (scope === "inputs") {
    const [target, value] = entries[0];
    return withEdit(design, { do: "feed", target, value });
  }
  if (scope === "prices") {
    const prices = Object.entries({ ...design.prices, ...values }).filter(([, value]) => value !== null);
    return { ...design, prices: Object.fromEntries(prices) };
  }
  const value = Object.fromEntries(entries.map(([path, each]) => [path.slice(block.length + 1), each]));
  return withEdit(design, { do: "set", block, value });
}

/**
 * The path that a parameter of the edit at `k` has after the later edits. It has none if its part was deleted.
 * @param {Edit[]} edits
 * @param {number} k
 * @param {string} parameter
 */
function pathNow(edits, k, parameter) {
  let { block } = edits[k];
  for (const later of edits.slice(k + 1)) {
    if (later.block !== block) continue;
    if (later.do === "rename") block = later.name;
    if (later.do === "delete" && (!later.fitting || parameter.startsWith(`${later.fitting}.`))) return undefined;
  }
  return `${block}.${parameter}`;
}

/**
 * The parameters that were set, by their present paths.
 * @param {Edit[]} edits
 * @returns {Map<string, Value>}
 */
export function setValues(edits) {
  const values = new Map();
  for (const [k, edit] of edits.entries()) {
    for (const [name, value] of edit.do === "set" ? Object.entries(Object(edit.value)) : []) {
      const path = pathNow(edits, k, name);
      if (path) values.set(path, value);
    }
  }
  return values;
}

/**
 * @param {Design} design
 * @param {string} path
 * @returns {Design}
 */
export function withoutValue(design, path) {
  const edits = design.edits.flatMap((edit, k) => {
    if (edit.do !== "set") return [edit];
    const rest = Object.entries(Object(edit.value)).filter(([name]) => pathNow(design.edits, k, name) !== path);
    return rest.length ? [{ ...edit, value: Object.fromEntries(rest) }] : [];
  });
  return { ...design, edits };
}

const SPELLINGS = new Map(Object.entries({ co2: "CO₂", hdkr: "Hay, Davies, Klucher, Reindl" }));

/** @param {string} kind A name such as StratifiedTank or pumped_loop. */
export function inWords(kind) {
  if (SPELLINGS.has(kind)) return String(SPELLINGS.get(kind));
  const parts = kind.replace("user:", "").split(/_|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/);
  const text = parts.map((part) => (/^[A-Z]{2}|Fresnel/.test(part) ? part : part.toLowerCase())).join(" ");
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {Edit} edit */
export function told({ do: action, kind = "", block, name, source, target, before, fitting, value }) {
  const words = {
    add: () => `${inWords(kind)} added`,
    insert: () => `${inWords(kind)} put in before ${before}`,
    join: () => `${source} joined to ${target}`,
    feed: () => `${target} fed with ${spelled(/** @type {Value} */ (value))}`,
    cut: () => `${target} cut off`,
    fit: () => `${inWords(kind)} fitted to ${block}`,
    delete: () => `${block}${fitting ? `.${fitting}` : ""} deleted`,
    rename: () => `${block ?? "The plant"} renamed to ${name}`,
    set: () => `${block} changed`,
  };
  return words[action]();
}

/**
 * Their words cannot tell, since two files or two profiles may read the same.
 * @param {unknown} one
 * @param {unknown} other
 */
export const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/**
 * A price may have the name of a parameter, as collector.area has.
 * @param {Design} design
 * @returns {[string, Value][]}
 */
const pricesOf = ({ prices }) => Object.entries(prices ?? {}).map(([name, value]) => [`under Prices, ${name}`, value]);

/**
 * @param {Design} earlier
 * @param {Design} later
 * @param {Control[]} controls They have the values that hold where a design gives none.
 */
export function differences(earlier, later, controls) {
  if (earlier.source !== later.source) return ["it is another plant"];
  const [old, now] = [earlier, later].map(({ edits }) => edits.filter((edit) => edit.do !== "set"));
  let shared = 0;
  while (shared < old.length && isSame(old[shared], now[shared])) shared++;
  const [undone, added] = [old.slice(shared), now.slice(shared)];
  /**
   * @param {Design} design
   * @param {Edit[]} others Those of the other design, so that a renamed block has one name in both.
   */
  const valuesOf = (design, others) =>
    new Map([...Object.entries(design.arguments), ...setValues([...design.edits, ...others]), ...pricesOf(design)]);
  const [before, after] = [valuesOf(earlier, added), valuesOf(later, added.length ? [] : undone)];
  const usual = new Map(controls.map(({ name, value }) => [name, value]));
  const values = [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const pair = [before, after].map((each) => (each.has(name) ? each.get(name) : usual.get(name)));
    if (isSame(pair[0], pair[1])) return [];
    const [from, to] = pair.map((value) => (value === undefined ? "as at first" : spelled(value)));
    return [from === to ? `${name} changed` : `${name} ${from} → ${to}`];
  });
  return [...values, ...undone.map((edit) => `without “${told(edit)}”`), ...added.map(told)];
}
