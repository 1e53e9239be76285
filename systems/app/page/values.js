// A value as the text in its field, and back.

/** @import { Control, Kind, Value } from "./types.js" */

/**
 * In short, for a list of changes.
 * @param {Value | undefined} value
 * @returns {string}
 */
export function spelled(value) {
  if (typeof value === "number") return String(Number(value.toPrecision(Number.isInteger(value) ? 15 : 5)));
  if (Array.isArray(value)) return `[${value.map(spelled).join(", ")}]`;
  if (!value || typeof value !== "object") return String(value ?? "none");
  if (value.daily)
    return `a daily profile from ${spelled(Math.min(...value.daily))} to ${spelled(Math.max(...value.daily))}`;
  return value.points ? writtenOut(value).replaceAll("\n", "; ") : (value.words ?? "a file");
}

/** @param {Value} row */
const line = (row) =>
  [row]
    .flat()
    .map((each) => Number(Number(each).toPrecision(12)))
    .join("  ");

/**
 * @param {Value | undefined} value
 * @returns {string}
 */
export function writtenOut(value) {
  if (value === null || value === undefined) return "";
  if (Array.isArray(value)) return Array.isArray(value[0]) ? value.map(line).join("\n") : line(value);
  if (typeof value !== "object") return spelled(value);
  const { daily, points = {} } = value;
  if (!daily)
    return Object.entries(points)
      .map(([label, row]) => `${label}: ${line(row)}`)
      .join("\n");
  return Array.from({ length: Math.ceil(daily.length / 6) }, (_, k) => line(daily.slice(6 * k, 6 * k + 6))).join("\n");
}

/**
 * 1,5 is one and a half, but 1,500 could be either of two numbers.
 * @param {string} text
 */
const number = (text) => Number(text.replace("−", "-").replace(/^(-?(?:0(?=,)|\d+(?!,\d{3}$))),(\d+)$/, "$1.$2"));

/** @param {string} text */
const numbers = (text) =>
  text
    .split(/,?\s+|[;()[\]]|,$/)
    .filter((each) => each && each !== ",")
    .map(number);

/**
 * What cannot be read goes to the server as it was typed, and comes back with the reason.
 * @param {string} text
 * @param {Kind} kind
 * @param {Control} control
 * @returns {Value}
 */
export function read(text, kind, { optional }) {
  if (/^(none)?$/i.test(text) && optional) return null;
  if (kind === "dates" || kind === "formula") return text;
  const lines = text.split(/\n|(?<=[\])]),/).filter((each) => each.trim());
  const isLabelled = kind === "points" || kind === "sheet";
  const labels = lines.map((each) => each.slice(0, each.indexOf(":") + 1));
  const rows = lines.map((each, k) => numbers(isLabelled ? each.slice(labels[k].length) : each));
  if (!text || !rows.flat().every(Number.isFinite)) return text;
  if (kind === "table") return rows;
  if (kind === "list") return rows.flat();
  if (kind === "daily") return { daily: rows.flat() };
  if (!isLabelled) return Number.isFinite(number(text)) ? number(text) : text;
  const points = Object.fromEntries(labels.map((label, k) => [label.slice(0, -1).trim(), rows[k]]));
  return Object.keys(points).length === rows.length ? { points } : text;
}
