// What the pointer and the keys do on the drawing: select, drag from one open end to another, and drop a part.

import { PART } from "./chooser.js";
import { $, svg } from "./dom.js";

/** @import { Actions, Line, Part } from "./types.js" */

const LEAST_DRAG = 6; // px

/**
 * The data of the drawn thing that an event or a point lies on.
 * @param {EventTarget | null} target
 */
function thingAt(target) {
  const things = "[data-port], [data-to], [data-block], [data-lacking]";
  const found = target instanceof Element && $("schematic").contains(target) ? target.closest(things) : null;
  return found instanceof SVGElement ? found : undefined;
}

/**
 * @param {SVGElement} thing
 * @returns {Line}
 */
const lineOf = ({ dataset: { from = "", to = "", flow } }) => ({ source: from, target: to, isPipe: Boolean(flow) });

/** @param {SVGElement} thing */
const endOf = ({ dataset: { port = "", end = "" } }) => ({ path: port, end });

/**
 * @param {Part[]} palette
 * @param {Actions} actions
 */
export function enablePointing(palette, actions) {
  /**
   * @param {SVGElement | undefined} thing
   * @param {boolean} takesFocus
   */
  function pick(thing, takesFocus) {
    const { port, to, block, lacking } = thing?.dataset ?? {};
    if (thing && port) actions.offer(endOf(thing));
    else actions.select(thing && to ? lineOf(thing) : (block ?? lacking ?? null), takesFocus);
  }
  let wasDragged = false;
  $("schematic").addEventListener("click", ({ target }) => wasDragged || pick(thingAt(target), false));
  $("schematic").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    pick(thingAt(event.target), true);
  });

  $("schematic").addEventListener("pointerdown", (down) => {
    wasDragged = false;
    const stub = thingAt(down.target);
    const picture = stub?.ownerSVGElement;
    if (!stub?.dataset.port || !picture || down.button) return;
    const [own, done] = [endOf(stub), new AbortController()];
    /** @param {PointerEvent} event */
    const place = (event) =>
      new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM()?.inverse());
    const [from, band] = [place(down), picture.appendChild(svg("path", { class: "band" }))];
    const others = [...picture.querySelectorAll("g")].filter(({ dataset }) => dataset.port && dataset.end !== own.end);
    const partners = actions.partners(own).then((found) => {
      const paths = new Set(done.signal.aborted ? [] : found?.map(({ path }) => path));
      for (const other of others) other.classList.toggle("fits", paths.has(endOf(other).path));
      return found ?? [];
    });
    /** @param {PointerEvent} event */
    function move(event) {
      wasDragged ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > LEAST_DRAG;
      band.setAttribute("d", `M${from.x},${from.y} L${place(event).x},${place(event).y}`);
    }
    /** @param {PointerEvent} event */
    async function drop(event) {
      done.abort();
      band.remove();
      for (const other of others) other.classList.remove("fits");
      const target = thingAt(document.elementFromPoint(event.clientX, event.clientY));
      if (!wasDragged || event.type !== "pointerup" || !target || target === stub) return;
      const { lacking, block = lacking, port, end } = target.dataset;
      const fitting = (await partners).filter((each) =>
        block ? each.block === block : each.path === port && end !== own.end,
      );
      if (fitting.length === 1) actions.join(own, fitting[0].path);
      else actions.offer(own, fitting.length ? block : undefined);
    }
    document.addEventListener("pointermove", move, done);
    document.addEventListener("pointerup", drop, done);
    document.addEventListener("pointercancel", drop, done);
  });

  /** @param {SVGElement} [pipe] */
  function aimAt(pipe) {
    for (const each of $("schematic").querySelectorAll(".aimed")) each.classList.remove("aimed");
    if (pipe?.dataset.flow) pipe.classList.add("aimed");
  }
  $("plant").addEventListener("dragleave", () => aimAt());
  $("plant").addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes(PART)) return;
    event.preventDefault();
    aimAt(thingAt(event.target));
  });
  $("plant").addEventListener("drop", (event) => {
    const part = palette.find(({ kind }) => kind === event.dataTransfer?.getData(PART));
    if (!part) return;
    event.preventDefault();
    aimAt();
    const { flow, to } = thingAt(event.target)?.dataset ?? {};
    actions.edit(
      flow && part.ways.length ? { do: "insert", kind: part.kind, before: to } : { do: "add", kind: part.kind },
    );
  });
}
