// Files in and out, and the two menus for them.

import { $, html } from "./dom.js";
import { complaint, post, upload } from "./server.js";

/** @import { LoadedWeather } from "./types.js" */

/** @param {Element | null} [except] */
function closeMenus(except) {
  for (const menu of [$("weather"), $("download")]) menu.open &&= menu === except;
}

/**
 * @param {HTMLInputElement} input
 * @param {(file: File) => void} take
 */
export function onFile(input, take) {
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    input.value = ""; // so that the same file can be chosen again once it is mended
    if (file) take(file);
  });
}

/** The part of its row that a time stamp marks. */
export function stampChoice() {
  const places = ["", "start", "middle", "end"].map((each) => html("option", { value: each }, each || "as stated"));
  return html("select", { name: "stamp" }, ...places);
}

/**
 * The control for a weather file and its site. It gives a function that forgets the file.
 * @param {HTMLElement} place
 * @param {(weather: LoadedWeather) => Promise<string | null>} use It gives why the weather was refused.
 * @param {(message: string) => void} tell It is told why the file was refused, or "".
 */
export function weatherControl(place, use, tell) {
  const picker = html("input", { type: "file" });
  const examples = { Latitude: "47.1", Longitude: "15.4", "Time zone": "1" };
  const labels = Object.entries(examples).map(([words, placeholder]) =>
    html("label", {}, words, html("input", { name: words.toLowerCase().replace(" ", ""), placeholder })),
  );
  const stamp = stampChoice();
  const site = html("div", { class: "site", hidden: "" }, ...labels, html("label", {}, "Stamp of a row is its", stamp));
  const fields = [...site.querySelectorAll("input"), stamp];
  place.append(
    html("label", { class: "file" }, "Load a weather file", picker),
    html("p", { class: "hint" }, "EPW, TMY, PVGIS and the like need nothing more. Your own table needs its site, too."),
    site,
  );
  /** @type {File | undefined} */
  let file;
  /**
   * A site that was typed for one file must not override what the next one states.
   * @param {File} [chosen]
   */
  function choose(chosen) {
    file = chosen;
    for (const input of fields) input.value = "";
    site.hidden = !file;
  }
  async function load() {
    if (!file) return;
    const query = Object.fromEntries(fields.map((input) => [input.name, input.value.trim()]));
    place.ariaBusy = "true";
    tell((await upload("weather", file, query).then(use).catch(complaint)) ?? "");
    place.ariaBusy = null;
  }
  onFile(picker, (chosen) => {
    choose(chosen);
    load();
  });
  site.addEventListener("change", load);
  return () => choose();
}

/**
 * It gives a function that is told of the weather in use. After an undo, that may not be what the fields describe.
 * @param {(weather: string) => Promise<string | null>} use It gives why the weather was refused.
 */
export function offerWeather(use) {
  let [loaded, inUse] = ["", ""];
  /** @param {string} message */
  function tell(message) {
    $("weather-error").textContent = message;
    $("weather").open = Boolean(message) || Boolean($("weather").querySelector(".site:focus-within"));
  }
  /** @param {LoadedWeather} weather */
  function take({ id }) {
    loaded = id;
    return use(id);
  }
  const forget = weatherControl($("weather-file"), take, tell);
  $("weather-back").addEventListener("click", async () => tell((await use("")) ?? ""));
  /**
   * @param {string} id
   * @param {string} site
   */
  return (id, site) => {
    if (id !== inUse && id !== loaded) forget();
    [inUse, $("weather-site").textContent, $("weather-back").hidden] = [id, `In use: ${site}`, !id];
  };
}

/**
 * Gives why it failed, or "".
 * @param {string} kind
 * @param {object} question
 * @param {string} name
 */
export async function download(kind, question, name) {
  try {
    const href = URL.createObjectURL(await (await post(`download/${kind}`, question)).blob());
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    return "";
  } catch (error) {
    return complaint(error);
  }
}

/** @param {() => [string, object]} subject The plant's name, and its design. */
export function offerDownloads(subject) {
  for (const button of $("download").querySelectorAll("button")) {
    button.addEventListener("click", async () => {
      const [[name, design], { file = "", ending }] = [subject(), button.dataset];
      [$("download-error").textContent, button.disabled] = ["", true];
      const refusal = await download(file, design, `${name.replace(/[^\p{L}\p{N}_-]+/gu, "_")}.${ending}`);
      [$("download-error").textContent, $("download").open, button.disabled] = [refusal, Boolean(refusal), false];
      if (!refusal) $("download").querySelector("summary")?.focus();
    });
  }
}

document.addEventListener("pointerdown", ({ target }) => {
  if (target instanceof Element) closeMenus(target.closest(".menu"));
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus());
