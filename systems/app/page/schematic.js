// The plant's schematic: it shows what is selected, and any moment of a day.

import { $, figure, present, svg } from "./dom.js";

/** @import { Day, Drawing, Line, Roles, Series } from "./types.js" */
/** @typedef {{ x: number, y: number, width: number, height: number }} Box */
/** @typedef {{ group: SVGGraphicsElement, body: Box }} DrawnBlock */
/** @typedef {(frame: number) => void} Painter */

/** @type {[number, number[]][]} */
const SCALE = [
  [0, [84, 140, 214]],
  [20, [170, 208, 238]],
  [40, [252, 238, 196]],
  [60, [250, 178, 110]],
  [80, [232, 106, 74]],
  [100, [186, 48, 60]],
];
const LEAST_FLOW = 1e-6; // kg/s
const [ZOOM_STEP, MOST_ZOOM] = [1.5, 2];

/** @param {number} temperature */
export function tint(temperature) {
  const held = Math.min(Math.max(temperature, 0), 100);
  const k = Math.min(Math.floor(held / 20), SCALE.length - 2);
  const [[from, cool], [to, warm]] = [SCALE[k], SCALE[k + 1]];
  const share = (held - from) / (to - from);
  return `rgb(${cool.map((part, i) => Math.round(part + (warm[i] - part) * share))})`;
}

/** @param {number} temperature */
const degrees = (temperature) => `${figure(Math.round(temperature) + 0)}°`;

/** @param {Box[]} boxes */
function around(boxes) {
  const x = Math.min(...boxes.map((box) => box.x));
  const y = Math.min(...boxes.map((box) => box.y));
  const width = Math.max(...boxes.map((box) => box.x + box.width)) - x;
  return { x, y, width, height: Math.max(...boxes.map((box) => box.y + box.height)) - y };
}

/**
 * The shapes and groups of a drawing that match a selector.
 * @param {Element} parent
 * @param {string} selector
 */
const all = (parent, selector) =>
  [...parent.querySelectorAll(selector)].filter((each) => each instanceof SVGGraphicsElement);

export class Schematic {
  /** @type {string | null} */
  key = null;
  /** @type {Map<string, DrawnBlock>} */
  #blocks = new Map();
  /** @type {Painter[]} */
  #painters = []; // each shows one thing at a frame
  /** @type {Element[]} */
  #added = [];
  /** @type {number[]} */
  #scales = []; // one for each step of enlargement, in pixels for a unit of the drawing

  constructor() {
    const tints = SCALE.map(([at]) => tint(at));
    present($("scale").querySelector("i")).style.background = `linear-gradient(to right, ${tints})`;
    for (const each of $("zoom").querySelectorAll("button")) each.addEventListener("click", () => this.zoom(each.value));
  }

  /**
   * An enlarged drawing takes the whole width, and scrolls. The selected block, or else its middle, stays in the middle.
   * @param {string} key "+" enlarges it, "-" takes one step back, and "0" all of them.
   */
  zoom(key) {
    const [place, picture] = [$("schematic"), $("schematic").querySelector("svg")];
    const before = picture?.getScreenCTM();
    if (!picture || !before) return;
    /** @param {Element} element */
    const middleOf = (element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return new DOMPoint(x + width / 2, y + height / 2);
    };
    const kept = middleOf(picture.querySelector(".selected") ?? place).matrixTransform(before.inverse());
    if (key !== "+") this.#scales.splice(key === "-" ? -1 : 0);
    else if (before.a < MOST_ZOOM) this.#scales.push(before.a * ZOOM_STEP);
    this.#arrange();
    if (!this.#scales.length) return;
    const [now, wanted] = [kept.matrixTransform(present(picture.getScreenCTM())), middleOf(place)];
    place.scrollBy(now.x - wanted.x, now.y - wanted.y);
    $("plant").scrollIntoView({ block: "start" });
  }

  #arrange() {
    const { width = 0, height = 0 } = $("schematic").querySelector("svg")?.viewBox.baseVal ?? {};
    const { classList } = present(document.querySelector("main"));
    const isZoomed = classList.toggle("zoomed", this.#scales.length > 0);
    classList.toggle("upright", !isZoomed && width < 1.75 * height);
    $("schematic").style.setProperty("--zoom", String(this.#scales.at(-1) ?? 1));
  }

  /**
   * @param {Drawing} drawing
   * @param {Record<string, string>} inputs A block's badge serves as the open end of this input.
   */
  show({ key, svg: text, captions }, inputs) {
    if (text) this.#replace(text);
    for (const { dataset } of all($("schematic"), "[data-lacking]")) {
      if (Object.hasOwn(inputs, dataset.lacking ?? "")) [dataset.port, dataset.end] = [inputs[dataset.lacking ?? ""], "in"];
    }
    this.key = key;
    for (const [name, caption] of Object.entries(captions)) {
      const place = this.#blocks.get(name)?.group.querySelector(".caption");
      if (place && place.textContent !== caption) place.textContent = caption;
    }
  }

  clear() {
    this.unload();
    this.key = null;
    this.#blocks.clear();
    $("schematic").replaceChildren();
  }

  /** @param {Line} line */
  #drawn({ source, target }) {
    return all($("schematic"), "[data-to]").filter(({ dataset }) => dataset.from === source && dataset.to === target);
  }

  /** @param {Line} line */
  has(line) {
    return this.#drawn(line).length > 0;
  }

  /** @param {string | Line | null} thing */
  select(thing) {
    for (const each of all($("schematic"), ".selected")) each.classList.remove("selected");
    const found = typeof thing === "string" ? [this.#blocks.get(thing)?.group] : thing ? this.#drawn(thing) : [];
    for (const each of found) each?.classList.add("selected");
  }

  /** @param {string} text */
  #replace(text) {
    const picture = present(new DOMParser().parseFromString(text, "image/svg+xml").querySelector("svg"));
    picture.setAttribute("role", "group");
    $("schematic").replaceChildren(picture);
    $("schematic").style.setProperty("--width", `${picture.viewBox.baseVal.width}px`);
    this.#arrange();
    for (const thing of all(picture, "[data-block], [data-to], [data-port]")) {
      thing.setAttribute("tabindex", "0");
      thing.setAttribute("role", "button");
    }
    this.#painters = [];
    this.#blocks.clear();
    for (const group of all(picture, "[data-block]")) {
      const shapes = all(group, "path, circle");
      if (!shapes.length) continue;
      const name = present(group.dataset.block);
      const body = around(shapes.map((shape) => shape.getBBox()));
      const [x, y, width, height] = [body.x - 4, body.y - 4, body.width + 8, body.height + 7];
      group.prepend(svg("rect", { class: "halo", x, y, width, height, rx: Math.min(width, height) < 42 ? 20 : 9 }));
      this.#blocks.set(name, { group, body });
    }
    for (const pipe of all(picture, "[data-flow]")) {
      const line = present(all(pipe, "path[fill=none]:not(.hit)").at(-1));
      line.after(svg("path", { class: "stream", d: present(line.getAttribute("d")) }));
      pipe.dataset.label = present(pipe.querySelector("title")).textContent;
    }
  }

  unload() {
    this.#painters = [];
    $("scale").hidden = true;
    for (const element of this.#added.splice(0)) element.remove();
    for (const each of all($("schematic"), "g")) each.classList.remove("flowing", "still", "running", "on");
    for (const pipe of all($("schematic"), "[data-flow]"))
      present(pipe.firstChild).textContent = pipe.dataset.label ?? "";
    for (const band of all($("schematic"), "[data-layers]")) band.style.fill = band.style.stroke = "";
  }

  /** @param {Day} day */
  load(day) {
    this.unload();
    const picture = $("schematic");
    const signals = all(picture, "[data-signal]");
    this.#painters = [
      ...all(picture, "[data-flow]").map((pipe) => this.#pipe(pipe, day.series)),
      ...signals.map((line) => this.#switch(line, "on", day.switches[line.dataset.signal ?? ""])),
      ...[...this.#blocks].flatMap(([name, block]) => this.#block(block, day.blocks[name] ?? {}, day.series)),
    ].filter((painter) => painter !== undefined);
    $("scale").hidden = !picture.querySelector("[data-layers]");
  }

  /** @param {number} frame */
  paint(frame) {
    for (const painter of this.#painters) painter(frame);
  }

  /**
   * @template {Element} E
   * @param {Element} parent
   * @param {E} element
   */
  #add(parent, element) {
    this.#added.push(parent.appendChild(element));
    return element;
  }

  /**
   * @param {Element} element
   * @param {string} state
   * @param {number[] | undefined} values
   * @returns {Painter | undefined}
   */
  #switch(element, state, values) {
    element.classList.remove(state);
    return values && ((frame) => element.classList.toggle(state, values[frame] > 0));
  }

  /**
   * @param {SVGGraphicsElement} pipe
   * @param {Series} series
   * @returns {Painter | undefined}
   */
  #pipe(pipe, series) {
    const [flows, temperatures] = [series[pipe.dataset.flow ?? ""], series[pipe.dataset.temperature ?? ""]];
    if (!flows) return undefined;
    return (frame) => {
      const flow = flows[frame];
      const flowing = Math.abs(flow) > LEAST_FLOW;
      pipe.classList.toggle("flowing", flowing);
      pipe.classList.toggle("still", !flowing);
      pipe.classList.toggle("backward", flow < 0);
      const state = flowing ? `${Number(flow.toPrecision(3))} kg/s at ${temperatures[frame]} °C` : "no flow";
      present(pipe.querySelector("title")).textContent = `${pipe.dataset.label}: ${state}`;
    };
  }

  /**
   * @param {DrawnBlock} block
   * @param {Roles} roles
   * @param {Series} series
   */
  #block({ group, body }, { layers = [], temperature = [], running = [] }, series) {
    const bands = all(group, "[data-layers]");
    const painters = [this.#switch(group, "running", series[running[0]])];
    if (bands.length && layers.length) {
      painters.push(
        this.#layers(
          group,
          bands,
          layers.map((name) => series[name]),
        ),
      );
    } else if (temperature.length) {
      painters.push(this.#reading(group, body.x + body.width + 2, body.y + 4, series[temperature[0]]));
    }
    return painters;
  }

  /**
   * @param {Element} group
   * @param {number} x
   * @param {number} y
   * @param {number[]} values
   * @returns {Painter}
   */
  #reading(group, x, y, values) {
    const text = this.#add(group, svg("text", { class: "reading", x, y }));
    return (frame) => (text.textContent = degrees(values[frame]));
  }

  /**
   * The drawing has at most ten bands. A gradient with a step for each layer shows them all.
   * @param {Element} group
   * @param {SVGGraphicsElement[]} bands
   * @param {number[][]} layers
   * @returns {Painter}
   */
  #layers(group, bands, layers) {
    const water = around(bands.map((band) => band.getBBox()));
    const [top, bottom, middle] = [water.y, water.y + water.height, water.x + water.width / 2];
    const stops = layers.map((_, k) => [k, k + 1].map((edge) => svg("stop", { offset: edge / layers.length })));
    const id = `layers-${this.#added.length}`;
    const upward = { id, gradientUnits: "userSpaceOnUse", x1: 0, x2: 0, y1: bottom, y2: top };
    this.#add(group, svg("linearGradient", upward, ...stops.flat()));
    for (const band of bands) {
      band.style.fill = `url(#${id})`;
      if (bands.length !== layers.length) band.style.stroke = `url(#${id})`;
    }
    const readings = [this.#reading(group, middle, top + 18, layers[layers.length - 1])];
    if (layers.length > 1) readings.push(this.#reading(group, middle, bottom - 7, layers[0]));
    return (frame) => {
      for (const [k, values] of layers.entries()) {
        for (const stop of stops[k]) stop.setAttribute("stop-color", tint(values[frame]));
      }
      for (const reading of readings) reading(frame);
    };
  }
}
