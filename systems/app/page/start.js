// The start page: an empty plant, a file to open, and the gallery.

import { $, button, html } from "./dom.js";
import { onFile } from "./files.js";
import { ask, complaint, upload } from "./server.js";

/** @import { Open } from "./types.js" */

/** @param {string | null} message */
function fail(message) {
  $("start-error").textContent = message;
  if (message) $("start-error").scrollIntoView({ block: "nearest" });
}

/** @param {Open} open */
export function offerStart(open) {
  $("open-empty").addEventListener("click", () => open("empty").then(fail));
  onFile($("open-file"), async (file) => {
    try {
      const { id, has_weather } = await upload("plant", file);
      fail(await open(id, { hasWeather: has_weather }));
    } catch (error) {
      fail(complaint(error));
    }
  });
}

/** @param {Open} open */
export async function showGallery(open) {
  if ($("gallery").childElementCount) return;
  try {
    const groups = Object.entries(await ask("gallery", {})).flatMap(([use, layouts]) => {
      const cards = layouts.map(({ name, title, about, svg }) => {
        const card = button("", () => open(name).then(fail), { class: "card", "data-layout": name });
        const picture = html("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: "" });
        card.append(picture, html("span", {}, html("b", {}, title), " ", html("code", {}, name)), html("small", {}, about));
        return card;
      });
      return [html("h2", {}, use), html("div", { class: "cards" }, ...cards)];
    });
    $("gallery").replaceChildren(...groups);
  } catch (error) {
    fail(complaint(error));
  }
}
