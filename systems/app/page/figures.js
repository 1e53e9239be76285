// The headline figures and the monthly charts, each beside those of a pinned design.

import { $, axes, figure, html, legendEntry, svg } from "./dom.js";

/** @import { Chart, Figures, Headline, ShownYear } from "./types.js" */

const INK = "#26323c";
/** @type {Record<string, number>} */
const IN_UNIT = { MWh: 1000, t: 1000 };

/**
 * @param {Headline} headline
 * @param {Figures} now
 * @param {Figures} pinned
 */
function difference({ key, value, unit }, now, pinned) {
  const [ours, theirs] = [now.numbers[key], pinned.numbers[key]];
  if (typeof ours !== "number" || typeof theirs !== "number") return "–";
  if (now.against[key] !== pinned.against[key]) return "other reference";
  const isShare = value.endsWith("%");
  const digits = value.match(/\.(\d+)/)?.[1].length ?? 0;
  const change = (ours - theirs) * (isShare ? 100 : 1 / (IN_UNIT[unit] ?? 1));
  const size = figure(Math.abs(change), digits);
  return /[1-9]/.test(size) ? `${change > 0 ? "+" : "−"}${size} ${isShare ? "points" : unit}` : "the same";
}

/**
 * The savings take a second run, and come later. Until then their card keeps its place.
 * @param {ShownYear} year
 */
function withSavings(year) {
  if (!year.has_savings || year.isAppraised) return year.headlines;
  const awaited = { key: "fractional_savings", label: "Savings", value: "…", unit: "", row: "Energy", rank: "stale" };
  return [...year.headlines.slice(0, 1), awaited, ...year.headlines.slice(1)];
}

/**
 * @param {ShownYear} year
 * @param {ShownYear | undefined} pinned
 */
export function showHeadlines(year, pinned) {
  /** @type {Headline[]} */
  const shown = withSavings(year);
  /** @param {Headline} each */
  const card = (each) =>
    html(
      "div",
      { "data-key": each.key, title: each.meaning, class: each.rank },
      html("dt", {}, each.label),
      html("dd", { class: "value" }, each.value, " ", html("small", {}, each.unit)),
      ...(pinned ? [html("dd", { class: "change" }, difference(each, year, pinned))] : []),
    );
  const rows = ["Energy", "Money"].map((row) =>
    html("dl", { "aria-label": row }, ...shown.filter((each) => each.row === row).map(card)),
  );
  $("headlines").replaceChildren(...rows.filter((row) => row.childElementCount));
}

/**
 * For each period, its pieces stacked away from zero.
 * @param {Chart} chart
 * @param {number} size
 */
function stacks(chart, size) {
  return chart.labels.map((_, k) => {
    const ends = [0, 0];
    return chart.bars.map(({ label, colour, values }) => {
      const value = values[k] / size;
      const side = Number(value < 0);
      const from = ends[side];
      ends[side] += value;
      return { label, colour, value, from, to: ends[side] };
    });
  });
}

/**
 * @param {ShownYear} year
 * @param {ShownYear | undefined} pinned
 */
export function showChart(year, pinned) {
  const earlier = pinned ? [pinned.chart, ...pinned.more_charts] : [];
  /** @param {Chart} chart */
  const twin = ({ title, labels }) =>
    earlier.find((each) => each.title === title && String(each.labels) === String(labels));
  const places = year.more_charts.map(({ title }) => ({
    heading: html("h2", {}),
    plot: /** @type {SVGSVGElement} */ (svg("svg", { role: "img", "aria-label": title })),
    legend: html("ul", { class: "legend" }),
  }));
  $("more-charts").replaceChildren(
    ...places.map(({ heading, plot, legend }) =>
      html(
        "section",
        { class: "card" },
        html("div", { class: "heading" }, heading),
        html("div", { class: "plot" }, plot),
        legend,
      ),
    ),
  );
  drawChart(year.chart, twin(year.chart), { heading: $("chart-title"), plot: $("chart"), legend: $("chart-legend") });
  for (const [k, chart] of year.more_charts.entries()) drawChart(chart, twin(chart), places[k]);
}

/**
 * @param {Chart} chart
 * @param {Chart | undefined} pinned
 * @param {{ heading: HTMLElement, plot: SVGSVGElement, legend: HTMLElement }} place
 */
function drawChart(chart, pinned, { heading, plot, legend }) {
  const ours = stacks(chart, chart.size);
  const theirs = pinned ? stacks(pinned, chart.size) : [];
  const load = chart.load.map((value) => value / chart.size);
  // The heading and the legend come first, because the plot gets the height that they leave.
  heading.replaceChildren(`${chart.title} by ${chart.period} `, html("small", {}, chart.unit));
  legend.replaceChildren(
    ...chart.bars.map(({ colour, label }) => legendEntry(colour, "box", label)),
    ...(load.length ? [legendEntry(INK, "line", chart.load_label)] : []),
    ...(theirs.length ? [legendEntry("#f2a90066", "box", "Pinned, in pale")] : []),
  );
  const ends = [0, ...load, ...[...ours, ...theirs].flat().map((piece) => piece.to)];
  const { grid, y, left, width, bottom } = axes(plot, Math.min(...ends), Math.max(...ends), 50);
  const slot = width / chart.labels.length;
  const every = Math.ceil((7 * Math.max(...chart.labels.map((label) => label.length)) + 2) / slot);
  const digits = Math.max(...ends) < 100 ? 1 : 0;

  /**
   * @param {(typeof ours)[number]} pieces
   * @param {string} label
   * @param {number} x
   * @param {number} size
   * @param {string} kind
   */
  function bar(pieces, label, x, size, kind) {
    const rectangles = pieces.map(({ colour, from, to }) =>
      svg("rect", { x, width: size, y: Math.min(y(from), y(to)), height: Math.abs(y(from) - y(to)), fill: colour }),
    );
    const rows = pieces.map((piece) => `${piece.label}: ${figure(Math.abs(piece.value), digits)} ${chart.unit}`);
    return svg("g", { class: kind }, svg("title", {}, [label, ...rows].join("\n")), ...rectangles);
  }

  const marks = chart.labels.flatMap((label, k) => {
    const x = left + slot * (k + 0.14);
    const ghost = theirs.length ? 0.26 * slot : 0;
    const across = { x1: x + ghost - 2, x2: x + 0.72 * slot + 2 };
    return [
      ...(ghost ? [bar(theirs[k], `${label}, pinned`, x, ghost - 1, "pinned")] : []),
      bar(ours[k], label, x + ghost, 0.72 * slot - ghost, "bar"),
      ...(load.length ? [svg("line", { ...across, y1: y(load[k]), y2: y(load[k]), class: "load" })] : []),
      ...(k % every ? [] : [svg("text", { x: x + 0.36 * slot, y: bottom + 16, "text-anchor": "middle" }, label)]),
    ];
  });
  plot.replaceChildren(...grid, ...marks);
}
