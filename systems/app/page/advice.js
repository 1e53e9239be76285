// The advice: a short form, and the ranked options, each of which opens in the editor.

import { isSame } from "./changes.js";
import { $, announce, button, html } from "./dom.js";
import { Fields } from "./fields.js";
import { download, weatherControl } from "./files.js";
import { Refusal, ask, complaint } from "./server.js";

/** @import { Advice, LoadedWeather, Open, Start, Table, Values } from "./types.js" */
/** @import { Memory } from "./history.js" */

/**
 * @param {Table} table
 * @param {string} kind
 * @param {(row: number) => Node} [last] What follows each row.
 */
function tableOf({ headers, rows }, kind, last) {
  const head = html("tr", {}, ...headers.map((text) => html("th", { scope: "col" }, text)), last ? html("td") : "");
  const body = rows.map(([name, ...cells], k) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, name),
      ...cells.map((text) => html("td", {}, text)),
      last ? html("td", {}, last(k)) : "",
    ),
  );
  return html(
    "div",
    { class: `table ${kind}` },
    html("table", {}, html("thead", {}, head), html("tbody", {}, ...body)),
  );
}

/** @param {string[]} texts */
const paragraphs = (texts) => texts.map((text) => html("p", {}, text));

/** @param {string[]} texts */
const warnings = (texts) => texts.map((text) => html("p", { class: "warning" }, text));

/**
 * @param {Start} start
 * @param {Memory} memory
 * @param {Open} open
 */
export function offerAdvice(start, memory, open) {
  /** @type {{ facts: Values, weather: LoadedWeather, isAsked?: boolean, answer?: Advice, answered?: object }} */
  const state = memory.read("advice") ?? { facts: {}, weather: { id: "", name: start.weather, cautions: [] } };
  /** @type {AbortController | undefined} */
  let running;
  /** @param {string | null} message */
  const fail = (message) => ($("advice-error").textContent = message);

  function question() {
    const given = Object.entries(state.facts).filter(([, value]) => value !== null);
    return { facts: Object.fromEntries(given.sort(([a], [b]) => a.localeCompare(b))), weather: state.weather.id };
  }

  const parts = Object.entries(start.form).map(([title, controls], k) => {
    const place = html("div", { class: "fields" });
    $("facts").append(k ? html("details", { class: "more" }, html("summary", {}, title), place) : place);
    const fields = new Fields(place, async (_, values) => {
      change({ facts: { ...state.facts, ...values } });
      return "";
    });
    return { fields, controls };
  });

  /**
   * An answer is shown only beside the facts that it is for, and comes back with them.
   * @param {Partial<typeof state>} changes
   */
  function change(changes) {
    running?.abort();
    memory.write("advice", Object.assign(state, { isAsked: false }, changes));
    for (const { fields, controls } of parts) {
      fields.show(controls.map((each) => ({ ...each, value: state.facts[each.name] ?? each.value })));
    }
    const { id, name, cautions } = state.weather;
    const advice = id ? "" : " If the house is elsewhere, load its weather.";
    $("advice-site").replaceChildren(html("p", {}, `The weather is that of ${name}.${advice}`), ...warnings(cautions));
    const answer = !state.isAsked && isSame(state.answered, question()) && state.answer;
    $("advice-answer").replaceChildren(...(answer ? answerOf(answer) : []));
    $("advice-waiting").hidden = Boolean(answer);
  }

  /** @param {Advice} advice */
  function answerOf({
    id,
    verdict: [first, ...rest],
    cautions,
    ranking,
    sources,
    remarks,
    equipment,
    assumptions,
    notes,
  }) {
    const own = { hasWeather: true, hasPrices: true };
    /** @param {number} k */
    const opener = (k) =>
      button("Open", () => open(sources[k], own).then(fail), { "aria-label": `Open ${ranking.rows[k][0]}` });
    const save = () => download("advice", { advice: id }, "advice.html").then(fail);
    return [
      html("p", { class: "verdict", tabindex: -1 }, html("b", {}, first), " ", rest.join(" ")),
      ...warnings(cautions),
      html(
        "div",
        { class: "heading" },
        html("h2", {}, "The options"),
        button("Download the report", save, { class: "" }),
      ),
      tableOf(ranking, "numbers", opener),
      ...paragraphs(remarks),
      html("h2", {}, "What each option takes"),
      tableOf(equipment, "numbers"),
      ...paragraphs(notes),
      html(
        "details",
        { class: "more" },
        html("summary", {}, "What was assumed"),
        ...assumptions.map((each) => tableOf(each, "words")),
      ),
    ];
  }

  /** @param {LoadedWeather} weather */
  async function useWeather(weather) {
    change({ weather });
    return "";
  }

  async function advise() {
    change({ isAsked: true });
    fail("");
    running = new AbortController();
    const { signal } = running;
    [$("advise").textContent, $("advice-progress").hidden] = ["Cancel", false];
    $("advice-progress").removeAttribute("value");
    /** @param {number} share */
    const onProgress = (share) => share && $("advice-progress").setAttribute("value", String(share));
    announce("The options are being sized.");
    try {
      const answered = question();
      change({ answered, answer: await ask("advice", answered, { signal, onProgress }) });
      $("advice-answer").querySelector("p")?.focus();
    } catch (error) {
      if (!signal.aborted) fail(complaint(error));
      if (error instanceof Refusal) change({}); // but not for a broken connection, which a reload causes
    }
    [running, $("advise").textContent, $("advice-progress").hidden] = [undefined, "Find the best options", true];
  }

  weatherControl($("advice-weather"), useWeather, (message) => ($("advice-weather-error").textContent = message));
  $("advise").addEventListener("click", () => (running ? change({}) : advise()));
  const isReloaded = Object(performance.getEntriesByType("navigation")[0]).type === "reload";
  if (state.isAsked && isReloaded) advise();
  else change({});
}
