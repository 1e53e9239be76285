// Joins the drawing, the panels and the results to the design.

import { told, withEdit, withValues } from "./changes.js";
import { Designer } from "./design.js";
import { $, announce, button, html, present, warningItems } from "./dom.js";
import { offerDownloads, offerWeather } from "./files.js";
import { Inspector } from "./inspector.js";
import { Panel } from "./panel.js";
import { enablePointing } from "./pointing.js";
import { Results } from "./results.js";
import { Schematic } from "./schematic.js";
import { Latest } from "./server.js";

/** @import { Actions, Change, Design, Drawn, Line, Part, PlantView } from "./types.js" */
/** @import { History } from "./history.js" */

/** @param {string | null} message */
function fail(message) {
  $("failure").textContent = message;
  if (message) $("failure").scrollIntoView({ block: "nearest" });
}

let questions = 0;

/**
 * The side panel is marked as busy until the answer has come.
 * @template T
 * @param {Promise<T>} answer
 */
async function awaited(answer) {
  questions++;
  $("side").ariaBusy = "true";
  const found = await answer;
  if (!--questions) $("side").ariaBusy = null;
  return found;
}

/**
 * @param {History} history
 * @param {Part[]} palette
 */
export function openEditor(history, palette) {
  const schematic = new Schematic();
  const results = new Results(schematic, history.memory, fail);
  const [blocks, partners] = [new Latest("block", fail), new Latest("partners", fail)];
  /** @type {PlantView | undefined} */
  let plant;
  /** @type {string | undefined} */
  let source;
  /** @type {Element | null} */
  let opener = null; // where the focus goes back to when the inspector closes

  /**
   * @param {(design: Design) => Design} apply
   * @param {Change} more
   */
  const change = (apply, more) => designer.change({ apply: (design) => apply(present(design)), ...more });

  /** @type {Actions} */
  const actions = {
    change: (apply, words) => change(apply, { words }).then(fail),
    edit: (edit) => actions.change((design) => withEdit(design, edit), told(edit)),
    values: (control, values, gesture) => change((design) => withValues(design, control, values), { gesture }),
    rename({ block, name }) {
      const edit = /** @type {const} */ ({ do: "rename", block, name });
      return change((design) => withEdit(design, edit), { words: told(edit), renamed: [block, name] });
    },
    join: ({ path, end }, other) =>
      actions.edit({ do: "join", source: end === "out" ? path : other, target: end === "out" ? other : path }),
    partners: ({ path, end }) => awaited(partners.ask({ ...designer.present, port: path, end })),
    async offer(port, block) {
      await select(port.path.slice(0, port.path.lastIndexOf(".")));
      $("connections").open = true;
      await inspector.connections.offer(port, block);
    },
    select,
  };
  const [panel, inspector] = [new Panel(palette, actions), new Inspector(palette, actions)];

  const designer = new Designer(history, {
    extra: ({ renamed, steps }) => ({
      drawing: steps === 0 ? null : schematic.key, // one that came while another screen was shown is not measured
      block: renamed?.[0] === inspector.block ? renamed[1] : inspector.block,
    }),
    started: () => document.body.setAttribute("aria-busy", "true"),
    changed: show,
    progressed(share) {
      $("progress").hidden = false;
      if (share) $("progress").value = share;
      else $("progress").removeAttribute("value"); // it is compiling
    },
    simulated(year, isPresent) {
      results.show(year, isPresent);
      const [first] = year.headlines;
      if (isPresent && first) announce(`${first.label}: ${first.value} ${first.unit}`);
    },
    refused(answer) {
      results.clear("There are no figures, because this plant cannot be simulated.");
      if (typeof answer === "string") return void fail(answer);
      draw(answer, "The solver refuses this plant");
      announce(`The solver refuses this plant. ${answer.lacks[0].text}`);
    },
    lost(message) {
      [plant, source] = [undefined, undefined];
      select(null);
      schematic.clear();
      results.clear("There are no figures, because this design cannot be opened.");
      $("lacks").hidden = true;
      $("losses").replaceChildren();
      $("cautions").replaceChildren();
      showSteps();
      fail(message);
    },
    settled() {
      $("progress").hidden = true;
      document.body.removeAttribute("aria-busy");
    },
  });

  /**
   * @param {PlantView} view
   * @param {Change} made
   */
  function show(view, { words, renamed }) {
    const [design, earlier, focused] = [present(designer.present), plant, document.activeElement];
    const isOther = design.source !== source;
    [plant, source, results.arguments] = [view, design.source, view.has_arguments ? view.controls : []];
    fail("");
    document.title = `${view.name} – sunloop`;
    $("name").textContent = view.name;
    if (view.lacks.length) results.clear("The figures appear as soon as the plant is whole.");
    else if (isOther || document.body.classList.contains("no-year")) results.clear("Simulating…");
    else results.outdate();
    if (view.lacks.length || isOther) $("about").textContent = view.weather;
    showWeather(design.weather, view.site);
    $("empty").hidden = view.blocks.length > 0;
    $("losses").replaceChildren(...warningItems(view.losses));
    $("cautions").replaceChildren(...warningItems(view.cautions));
    if (isOther) {
      schematic.zoom("0");
      panel.arguments.show([]);
      panel.open(view.blocks.length ? "design" : "palette");
    }
    panel.show(view, design);
    draw(view, "The plant is not whole yet");
    showSteps();
    const [added] = isOther || renamed ? [] : view.blocks.filter((name) => !earlier?.blocks.includes(name));
    const isKept = view.block && (view.block.name === inspector.block || view.block.name === renamed?.[1]);
    if (isOther) select(null);
    else if (view.block && isKept) inspector.showBlock(view.block, design, view.lacks);
    else if (inspector.line && added) select(added, $("block").contains(focused));
    else if (inspector.line) select(schematic.has(inspector.line) ? inspector.line : null);
    else select(inspector.block && view.blocks.includes(inspector.block) ? inspector.block : null);
    mark(added);
    if (document.activeElement === document.body && focused !== document.body)
      $("blocks").focus({ preventScroll: true });
    const count = view.lacks.length;
    const lacking = count ? [`The plant lacks ${count} ${count > 1 ? "things" : "thing"}.`] : [];
    const losses = view.losses.filter((text) => !earlier?.losses.includes(text));
    if (losses.length) $("losses").scrollIntoView({ block: "nearest" });
    if (words) announce([`${words}.`, ...lacking, ...losses].join(" "));
  }

  /**
   * @param {Drawn} drawn
   * @param {string} title
   */
  function draw({ drawing, lacks }, title) {
    if (plant) plant.lacks = lacks;
    schematic.show(drawing, plant?.inputs ?? {});
    mark();
    const texts = new Map(lacks.map(({ text, block }) => [text, block]));
    $("lacks").hidden = !lacks.length || !plant?.blocks.length;
    $("lacks-title").textContent = title;
    const rows = [...texts].map(([text, block]) =>
      html("li", {}, block ? button(text, () => select(block, true)) : text),
    );
    $("lack-list").replaceChildren(...rows);
  }

  function showSteps() {
    [$("undo").disabled, $("redo").disabled] = [!history.design(-1), !history.design(1)];
  }

  /** @param {string} [added] */
  function mark(added) {
    schematic.select(inspector.line ?? inspector.block ?? added ?? null);
    $("blocks").value = inspector.block ?? "";
    panel.showTabs(Boolean(inspector.line ?? inspector.block));
  }

  /** @param {string | Line | null} thing */
  async function select(thing, takesFocus = false) {
    const hasFocus = $("block").contains(document.activeElement);
    if (thing && !hasFocus) opener = document.activeElement;
    blocks.cancel();
    if (typeof thing === "string") [inspector.block, inspector.line] = [thing, null];
    else if (thing) inspector.showLine(thing);
    else inspector.close();
    mark();
    if (!thing && hasFocus) {
      const isThere = opener?.isConnected && opener !== document.body;
      /** @type {HTMLElement} */ (isThere ? opener : $("blocks")).focus({ preventScroll: true });
    }
    if (typeof thing === "string") {
      const block = await awaited(blocks.ask({ ...designer.present, block: thing }));
      if (!block || !plant) return;
      inspector.showBlock(block, present(designer.present), plant.lacks);
    }
    if (thing && takesFocus) $("block-name").focus();
  }

  /** @param {number} steps */
  const move = (steps) => designer.change({ steps, words: steps < 0 ? "Undone" : "Redone" });
  $("undo").addEventListener("click", () => move(-1));
  $("redo").addEventListener("click", () => move(1));
  $("close").addEventListener("click", () => select(null));
  document.addEventListener("keydown", (event) => {
    const { key, target, ctrlKey, metaKey, shiftKey } = event;
    if (document.body.dataset.screen !== "editor") return;
    if (key === "Escape") return void (inspector.connections.dismiss() || select(null));
    // In a field that holds new text, these keys belong to the field.
    const isText = target instanceof Element && target.matches("textarea, input:not([type=range], [type=checkbox])");
    const isChoice = target instanceof Element && target.matches(".field select");
    const steps = ctrlKey || metaKey ? { z: shiftKey ? 1 : -1, y: 1 }[key.toLowerCase()] : undefined;
    if (steps && !(isText && target === typedIn)) move(steps);
    else if (key === "Delete" && !isText) inspector.remove();
    else if (["+", "-", "0"].includes(key) && !(ctrlKey || metaKey || isText || isChoice)) schematic.zoom(key);
    else return;
    event.preventDefault();
  });
  /** @type {EventTarget | null} */
  let typedIn = null;
  document.addEventListener("input", ({ target }) => (typedIn = Object(target).type === "search" ? null : target));
  document.addEventListener("change", () => (typedIn = null));

  enablePointing(palette, actions);
  const showWeather = offerWeather((weather) => {
    history.memory.write("weather", weather);
    return change((design) => ({ ...design, weather }), { words: "The weather is changed" });
  });
  offerDownloads(() => [plant?.name ?? "plant", designer.present ?? {}]);
  return designer;
}
