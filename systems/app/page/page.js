// Starts the page, and shows one of its three screens. The address's fragment says which.

import { offerAdvice } from "./advice.js";
import { $ } from "./dom.js";
import { openEditor } from "./editor.js";
import { History, Memory, designOf } from "./history.js";
import { ask, complaint } from "./server.js";
import { offerStart, showGallery } from "./start.js";

/** @import { Design, Open, Start } from "./types.js" */

/**
 * @param {string} what
 * @param {string} why
 */
function leftOut(what, why) {
  $("failure").textContent = `The plant is open, but without ${what}. ${why}`;
  return "";
}

/** @param {Start} start */
function begin(start) {
  const memory = new Memory(start.run);
  const history = new History(memory, start.has_plant ? [designOf("")] : []);
  const designer = openEditor(history, start.palette);

  /**
   * Opening a plant is a step like any other, so undo brings back the one before. It takes over the
   * last weather that was loaded and the present prices, unless it has its own.
   * @type {Open}
   */
  async function open(source, { hasWeather = false, hasPrices = false } = {}) {
    const from = location.hash;
    const weather = hasWeather ? "" : (memory.read("weather") ?? "");
    const prices = hasPrices ? null : (history.design()?.prices ?? null);
    showScreen("editor"); // a drawing can be measured only while it is shown
    document.body.classList.add("opening");
    /** @param {{ weather?: string, prices?: Design["prices"] }} carried */
    const attempt = (carried) =>
      designer.change({ apply: () => ({ ...designOf(source), ...carried }), words: "The plant is open" });
    let refusal = await attempt({ weather, prices });
    // The server may have dropped a file of theirs, and that must not keep every plant shut.
    if (refusal && prices && !(await attempt({ weather }))) refusal = leftOut("your prices", refusal);
    if (refusal && weather && !(await attempt({ prices }))) refusal = leftOut("your weather", refusal);
    if (refusal && weather && prices && !(await attempt({}))) refusal = leftOut("your weather and prices", refusal);
    document.body.classList.remove("opening");
    if (refusal) showScreen(screenOf(from));
    else window.history.pushState(null, "", location.pathname + location.search);
    return refusal;
  }

  /** @param {string} hash */
  const screenOf = (hash) =>
    hash === "#advice" ? "advice" : hash === "#start" || !history.design() ? "start" : "editor";

  /** @param {"start" | "advice" | "editor"} screen */
  function showScreen(screen) {
    const isFirst = !document.body.dataset.screen;
    document.body.dataset.screen = screen;
    $("back").hidden = !history.design();
    if (screen === "start") showGallery(open);
    if (screen !== "editor") document.title = "sunloop";
    if (!isFirst) $(screen === "editor" ? "name" : `${screen}-title`).focus();
  }

  function follow() {
    showScreen(screenOf(location.hash));
    if (document.body.dataset.screen === "editor") designer.change({ steps: 0 });
  }

  offerStart(open);
  offerAdvice(start, memory, open);
  addEventListener("popstate", follow);
  follow();
}

try {
  begin(await ask("start", {}));
} catch (error) {
  document.body.dataset.screen = "editor";
  $("failure").textContent = complaint(error);
}
