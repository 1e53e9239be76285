// The side panel's three tabs: the design's sliders, the palette, and the prices.

import { setValues, told, withoutValue } from "./changes.js";
import { byFamily, choiceOf, chooser } from "./chooser.js";
import { $, button, html } from "./dom.js";
import { Fields } from "./fields.js";
import { spelled } from "./values.js";

/** @import { Actions, Design, Part, PlantView } from "./types.js" */

export class Panel {
  #listed = "";
  #tab = "design";

  /**
   * @param {Part[]} palette
   * @param {Actions} actions
   */
  constructor(palette, actions) {
    this.actions = actions;
    this.arguments = new Fields($("arguments"), actions.values);
    this.prices = new Fields($("price-fields"), actions.values);
    const choices = byFamily(palette).map((part) => {
      return { ...choiceOf(part), dragged: part.kind, take: () => actions.edit({ do: "add", kind: part.kind }) };
    });
    $("palette").append(chooser("Search the parts", choices));
    for (const tab of $("tabs").querySelectorAll("button")) {
      tab.addEventListener("click", () => {
        actions.select(null);
        this.open(tab.value);
        if (tab.value === "palette") $("palette").querySelector("input")?.select();
      });
    }
    $("blocks").addEventListener("change", () => actions.select($("blocks").value || null));
    $("reset").addEventListener("click", () => {
      this.arguments.show([]);
      actions.change((design) => ({ ...design, arguments: {}, edits: [] }), "All changes are taken back");
    });
    $("plant-name").addEventListener("change", () => actions.edit({ do: "rename", name: $("plant-name").value }));
    $("use-prices").addEventListener("change", () => {
      const prices = $("use-prices").checked ? {} : null;
      actions.change((design) => ({ ...design, prices }), prices ? "The costs are shown" : "The costs are left out");
    });
  }

  /** @param {string} id */
  open(id) {
    this.#tab = id;
    this.showTabs(false);
  }

  /** @param {boolean} isCovered Whether the panel of what is selected lies over that of the tab. */
  showTabs(isCovered) {
    for (const tab of $("tabs").querySelectorAll("button")) {
      tab.ariaPressed = String(tab.value === this.#tab && !isCovered);
      $(/** @type {"design"} */ (tab.value)).hidden = tab.value !== this.#tab;
    }
  }

  /**
   * @param {PlantView} plant
   * @param {Design} design
   */
  show(plant, design) {
    const set = setValues(design.edits);
    const controls = plant.controls.map((each) =>
      each.name in design.arguments ? { ...each, value: design.arguments[each.name] } : each,
    );
    this.arguments.show(controls, ({ name }) => name in design.arguments || set.has(name));
    this.prices.show(plant.prices, ({ name }) => name in (design.prices ?? {}));
    $("default-prices").hidden = plant.has_prices;
    $("use-prices").checked = design.prices !== null;
    $("reset").disabled = !design.edits.length && !Object.keys(design.arguments).length;
    if (document.activeElement !== $("plant-name")) $("plant-name").value = plant.name;
    const chips = [...(plant.has_arguments ? set : [])].map(([path, value]) => {
      const undo = () => this.actions.change((each) => withoutValue(each, path), `${path} is taken back`);
      return html("li", {}, `${path} = ${spelled(value)}`, button("×", undo, { "aria-label": `Take back ${path}` }));
    });
    $("overrides").replaceChildren(...chips);
    const edits = design.edits.filter((edit) => edit.do !== "set");
    $("edits").hidden = !edits.length;
    $("edit-count").textContent = `${edits.length} ${edits.length > 1 ? "edits" : "edit"}`;
    $("edit-list").replaceChildren(...edits.map((edit) => html("li", {}, told(edit))));
    if (JSON.stringify(plant.blocks) === this.#listed) return;
    this.#listed = JSON.stringify(plant.blocks);
    const options = plant.blocks.map((name) => html("option", { value: name }, name));
    $("blocks").replaceChildren(html("option", { value: "" }, "Click a block, or choose one here"), ...options);
  }
}
