// The year on the page: its figures, its day and its savings. Those of an earlier design are greyed out, or gone.

import { differences } from "./changes.js";
import { $, html, warningItems } from "./dom.js";
import { showChart, showHeadlines } from "./figures.js";
import { Playback } from "./playback.js";
import { Latest } from "./server.js";

/** @import { Control, ShownYear } from "./types.js" */
/** @import { Memory } from "./history.js" */
/** @import { Schematic } from "./schematic.js" */

const REST = 200; // ms without a change, after which the day and the savings follow

export class Results {
  /** @type {Control[]} */
  arguments = [];
  /** @type {ShownYear | undefined} */
  #year;
  /** @type {ShownYear | undefined} */
  #pinned;
  #isPresent = false;
  /** @type {number | undefined} */
  #resting;

  /**
   * @param {Schematic} schematic
   * @param {Memory} memory
   * @param {(message: string) => void} onError
   */
  constructor(schematic, memory, onError) {
    this.schematic = schematic;
    this.memory = memory;
    this.#pinned = memory.read("pinned");
    this.days = new Latest("day", (message) => ($("day-error").textContent = message));
    this.savings = new Latest("savings", onError);
    this.playback = new Playback(schematic, () => this.#loadDay());
    $("pin").addEventListener("click", () => {
      this.#pinned = this.#pinned ? undefined : this.#year;
      memory.write("pinned", this.#pinned);
      this.#draw();
    });
    /** @param {boolean} isOpen */
    const unfold = (isOpen) => {
      $("more-figures").ariaExpanded = String($("headlines").classList.toggle("unfolded", isOpen));
      $("more-figures").textContent = isOpen ? "Fewer figures" : "More figures";
      memory.write("unfolded", isOpen);
    };
    unfold(Boolean(memory.read("unfolded")));
    $("more-figures").addEventListener("click", () => unfold($("more-figures").ariaExpanded !== "true"));
    $("to-warnings").addEventListener("click", () => $("notices").focus());
    const resized = new ResizeObserver(([{ contentRect }]) => {
      if (!this.#year || !contentRect.width) return;
      showChart(this.#year, this.#pinned);
      this.playback.draw();
    });
    for (const plot of document.querySelectorAll(".plot")) resized.observe(plot);
  }

  /** The design has changed. */
  outdate() {
    clearTimeout(this.#resting);
    this.days.cancel();
    this.savings.cancel();
    this.playback.unload();
    this.#mark(false);
  }

  /** @param {string} why What stands in place of the figures. */
  clear(why) {
    this.outdate();
    this.#year = undefined;
    $("no-figures").textContent = why;
    $("headlines").replaceChildren();
    this.#draw();
  }

  /**
   * @param {ShownYear} year
   * @param {boolean} isPresent Otherwise a slider has moved on since.
   */
  show(year, isPresent) {
    this.#year = year;
    this.#mark(isPresent);
    $("about").textContent = year.about + (year.is_saved ? ". This is the saved result." : "");
    this.playback.days = year.days;
    this.#draw();
    if (isPresent) this.#resting = setTimeout(() => this.#follow(year), REST);
  }

  /** @param {boolean} isPresent */
  #mark(isPresent) {
    this.#isPresent = isPresent;
    document.body.classList.toggle("outdated", !isPresent);
    $("pin").disabled = !isPresent && !this.#pinned;
  }

  /** @param {ShownYear} year */
  async #follow(year) {
    await this.#loadDay();
    if (!year.has_savings || year !== this.#year || !this.#isPresent) return;
    const answer = await this.savings.ask(year.design);
    if (!answer) return;
    Object.assign(year, answer, { isAppraised: true });
    if (year === this.#pinned) this.memory.write("pinned", year);
    this.#draw();
  }

  async #loadDay() {
    $("day-error").textContent = "";
    const day = this.#isPresent && (await this.days.ask({ ...this.#year?.design, day: this.playback.dayNumber }));
    if (day) this.playback.load(day);
  }

  #draw() {
    const [year, pinned] = [this.#year, this.#pinned];
    document.body.classList.toggle("no-year", !year);
    $("pin").setAttribute("aria-pressed", String(Boolean(pinned)));
    $("pin").textContent = pinned ? "Unpin" : "Pin to compare";
    if (!year) return;
    showChart(year, pinned);
    showHeadlines(year, pinned);
    $("remarks").replaceChildren(
      ...warningItems(year.warnings),
      ...(year.explanation ? [html("li", {}, year.explanation)] : []),
      ...folded("Prices and their sources", year.prices),
      ...folded("Notes on the weather", year.notes),
    );
    const count = $("notices").querySelectorAll(".warning").length;
    [$("to-warnings").hidden, $("to-warnings").textContent] = [!count, `${count} warning${count > 1 ? "s" : ""} ↓`];
    [$("basis").hidden, $("basis").textContent, $("pinned").hidden] = [!year.basis, year.basis, !pinned];
    $("no-costs").textContent = year.no_costs;
    $("money-doubts").replaceChildren(...warningItems(year.doubts));
    if (!pinned) return;
    const changes = differences(pinned.design, year.design, this.arguments);
    if (pinned.about !== year.about) changes.push(`the pinned one ran in ${pinned.about}`);
    else if (pinned.design.weather !== year.design.weather) changes.push("other weather");
    const words = changes.join("; ") || "nothing has changed yet.";
    $("pinned").replaceChildren(html("b", {}, "Against the pinned design: "), words);
  }
}

/**
 * @param {string} title
 * @param {string[]} lines
 */
function folded(title, lines) {
  const details = html("details", {}, html("summary", {}, title), ...lines.map((line) => html("p", {}, line)));
  return lines.length ? [html("li", {}, details)] : [];
}
