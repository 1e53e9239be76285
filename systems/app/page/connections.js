// A block's ports in its panel: what each is wired to, and the buttons that join, cut or feed it.

import { chooser } from "./chooser.js";
import { button, html } from "./dom.js";
import { Field } from "./fields.js";

/** @import { Actions, BlockView, Port } from "./types.js" */

/** @param {{ path: string, end: string }} port */
const idOf = ({ path, end }) => `${end}:${path}`;

export class Connections {
  /** @type {Map<string, Field>} */
  #fields = new Map();
  #shape = "";
  #unused = html("details", { class: "more" });

  /**
   * @param {HTMLElement} place
   * @param {Actions} actions
   */
  constructor(place, actions) {
    this.place = place;
    this.actions = actions;
  }

  /** @param {BlockView} block */
  show({ name, ports }) {
    const shape = JSON.stringify(ports.map((port) => ({ ...port, control: port.control?.value === null })));
    if (shape === this.#shape) {
      for (const port of ports) if (port.control) this.#fields.get(idOf(port))?.update({ ...port.control, slider: null });
      return;
    }
    const inHand = this.place.contains(document.activeElement) && document.activeElement?.closest("li")?.dataset.port;
    this.#shape = shape;
    this.#fields.clear();
    /** @param {Port} port */
    const isShown = (port) => port.kind === "fluid" || port.is_needed || port.wired.length || isFed(port);
    /** @param {Port[]} some */
    const rows = (some) => html("ul", {}, ...some.map((port) => this.#row(name, port)));
    const unused = ports.filter((port) => !isShown(port)).sort((a, b) => a.end.localeCompare(b.end));
    this.#unused.replaceChildren(html("summary", {}, `Other signals (${unused.length})`), rows(unused));
    this.place.replaceChildren(rows(ports.filter(isShown)), unused.length ? this.#unused : "");
    const next = inHand ? (this.place.querySelector(".needed") ?? this.#rowOf(inHand)) : undefined;
    const field = /** @type {HTMLElement | null | undefined} */ (next?.querySelector("textarea, [type=text]"));
    (field ?? next?.querySelector("button"))?.focus();
  }

  /** @param {string} id */
  #rowOf(id) {
    const row = [...this.place.querySelectorAll("li")].find((each) => each.dataset.port === id);
    if (row && this.#unused.contains(row)) this.#unused.open = true;
    return row;
  }

  /**
   * Lists the ports that this end can be joined to: those of one block, or of all.
   * @param {{ path: string, end: string }} port
   * @param {string} [block]
   */
  async offer(port, block) {
    const found = (await this.actions.partners(port))?.filter((each) => !block || each.block === block);
    const row = this.#rowOf(idOf(port));
    if (!found || !row) return;
    const choices = found.map(({ path, meaning }) => {
      return { words: meaning, name: path, take: () => this.actions.join(port, path) };
    });
    this.dismiss();
    row
      .appendChild(chooser(port.end === "in" ? "Feed it from…" : "Lead it to…", choices))
      .querySelector("input")
      ?.focus();
  }

  /** Whether a list was open. */
  dismiss() {
    const list = this.place.querySelector(".chooser");
    list?.parentElement?.querySelector("button")?.focus();
    list?.remove();
    return Boolean(list);
  }

  /**
   * @param {string} block
   * @param {Port} port
   */
  #row(block, port) {
    const { path, end, kind, meaning, unit, wired, control } = port;
    const role = { fluid: { in: "Inlet", out: "Outlet" }, signal: { in: "Input", out: "Output" } }[kind][end];
    const title = html("p", {}, html("b", {}, role), " ", html("code", {}, path.slice(block.length + 1)));
    const buttons = html("div", { class: "buttons" });
    const row = html("li", { "data-port": idOf(port), class: port.is_needed ? "needed" : undefined });
    row.append(
      html("div", { class: "line" }, title, buttons),
      html("p", { class: "hint" }, meaning, unit && `, in ${unit}`),
    );
    /** @param {string} target */
    const cut = (target) =>
      button("Cut", () => this.actions.edit({ do: "cut", target }), { "aria-label": `Cut what feeds ${target}` });
    const feed = () => {
      if (!control || this.#fields.has(idOf(port))) return;
      const field = new Field({ ...control, slider: null }, (value) => this.actions.values(control, { [path]: value }));
      this.#fields.set(idOf(port), field);
      row.append(field.element);
    };
    const joining = { "aria-label": `Join the ${role.toLowerCase()} ${path}` };
    if (port.is_free) buttons.append(button("Join", () => this.offer(port), joining));
    if (isFed(port)) {
      buttons.append(cut(path));
      feed();
    } else if (control) {
      const onClick = () => {
        feed();
        /** @type {HTMLElement | null} */ (row.querySelector("[type=text]"))?.focus();
      };
      buttons.append(button("Value", onClick, { "aria-label": `Feed ${path} with a value or a profile` }));
    }
    for (const other of wired) {
      const words = html("p", {}, end === "in" ? "from " : "to ", html("code", {}, other));
      row.append(html("div", { class: "line wire" }, words, cut(end === "in" ? path : other)));
    }
    return row;
  }
}

/** @param {Port} port */
const isFed = ({ control }) => control !== null && control.value !== null;
