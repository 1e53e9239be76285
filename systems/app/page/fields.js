// One argument, parameter or price: its label, its value, a slider if it is a number, and the place for its error.

import { inWords } from "./changes.js";
import { html, svg } from "./dom.js";
import { onFile, stampChoice } from "./files.js";
import { complaint, upload } from "./server.js";
import { read, spelled, writtenOut } from "./values.js";

/** @import { Control, Kind, OnValues, Reach, Value, Values } from "./types.js" */

/** @type {Partial<Record<Kind, string>>} */
const FORMS = { number: "A number", list: "A list", table: "A table", daily: "A daily profile", file: "A file" };
/** @type {Partial<Record<Kind, string>>} */
const FORMATS = {
  list: "Put spaces between the numbers.",
  table: "Write one row on each line, or paste them from a spreadsheet.",
  points: "Write one point on each line, as in A7/W35: 8000 4.5",
  sheet:
    "Write a name, a colon and a number on each line: drop (Pa) and flow (kg/s), or kv (m³/h), and volume (m³). " +
    "A drop may have its exponent and temperature (°C).",
  daily: "The numbers are for equal parts of the day, from midnight. Give 24 for the hours.",
  formula: "Each name in it becomes an input.",
};
const NO_FILE = "This does not change the file that is in use. Choose the file again, to read it with these options.";
let count = 0;

/** @param {Control} control */
export const pathOf = ({ key }) => key.slice(key.indexOf(":") + 1);

/** @param {string | null} choice */
function choiceInWords(choice) {
  if (choice === null) return "(empty)";
  const words = inWords(choice);
  return words.toLowerCase() === choice.toLowerCase() ? words : `${words} (${choice})`;
}

export class Field {
  /** @type {{ value: Value } | undefined} */
  refused;
  #isTyping = false;
  #waiting = 0;
  #id = `field-${count++}`;
  #body = html("div");
  #error = html("p", { class: "error", id: `${this.#id}-error`, role: "alert" });
  /** @type {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement | HTMLOutputElement} */
  #input = html("output");
  /** @type {HTMLInputElement | undefined} */
  #slider;
  /** @type {HTMLSelectElement | undefined} */
  #forms;
  #bars = svg("svg", { class: "bars", preserveAspectRatio: "none", "aria-hidden": "true" });
  #notes = html("p", { class: "hint", role: "status" });

  /**
   * @param {Control} control
   * @param {(value: Value, gesture?: object) => Promise<string | null>} send It gives why the value was refused.
   */
  constructor(control, send) {
    this.control = control;
    this.send = send;
    this.kind = control.kind;
    const [, words, rest = ""] = control.meaning.replaceAll("`", "").match(/^(.*?)(?:[;:] (.*))?$/s) ?? [];
    const label = html("label", { for: this.#id }, words, " ", html("code", {}, control.name));
    const hint = [
      rest && `${rest[0].toUpperCase()}${rest.slice(1)}.`,
      control.idle && "It has no effect as the block is wired.",
    ];
    this.element = html("div", { class: "field", "data-key": control.key }, label);
    if (control.forms.length) {
      const options = control.forms.map((kind) => html("option", { value: kind }, FORMS[kind] ?? kind));
      this.#forms = html("select", { class: "forms", "aria-label": `Kind of value for ${control.name}` }, ...options);
      this.#forms.addEventListener("change", () => this.#build(control.forms[this.#forms?.selectedIndex ?? 0]));
      this.element.append(this.#forms);
    }
    this.element.append(this.#body, this.#error, html("p", { class: "hint" }, hint.filter(Boolean).join(" ")));
    this.#build(control.kind);
  }

  /** @param {Kind} kind */
  #build(kind) {
    const { control } = this;
    this.kind = kind;
    if (this.#forms) this.#forms.value = kind;
    this.#input = this.#newInput();
    this.#input.id = this.#id;
    this.#input.setAttribute("aria-describedby", this.#error.id);
    this.#slider = control.slider && ["number", "whole"].includes(kind) ? this.#newSlider(control.slider) : undefined;
    const unit = html("span", { class: "unit" }, control.unit);
    const row = html("div", { class: `row ${kind}` }, this.#slider ?? "", this.#input, unit);
    const more = kind === "daily" ? this.#bars : kind === "file" ? this.#chooser() : "";
    this.#body.replaceChildren(row, more, this.#notes, html("p", { class: "hint" }, FORMATS[kind] ?? ""));
    this.complain("");
    this.#show(kind === control.kind ? control.value : null);
    if (kind !== control.kind && control.value !== null)
      this.#notes.textContent = `Until you give one, the value is still ${spelled(control.value)}.`;
  }

  /**
   * @param {Value} value
   * @param {object} [gesture]
   */
  async #change(value, gesture) {
    this.#waiting++;
    const refusal = await this.send(value, gesture);
    if (--this.#waiting || refusal === null) return;
    this.complain(refusal);
    if (refusal) this.refused = { value };
    else if (!gesture) this.#refresh();
  }

  #newInput() {
    const { kind } = this;
    const { key, choices, optional, value } = this.control;
    if (kind === "fixed" || kind === "file") return html("output");
    if (kind === "switch") {
      const box = html("input", { type: "checkbox" });
      box.addEventListener("change", () => this.#change(box.checked));
      return box;
    }
    if (kind === "choice" || kind === "fluid") {
      const options = [...new Set([...(optional ? [null] : []), ...(choices ?? []), /** @type {string} */ (value)])];
      const rows = options.map((each) => html("option", { value: each ?? "" }, choiceInWords(each)));
      const list = html("select", {}, ...rows);
      list.addEventListener("change", () => this.#change(options[list.selectedIndex]));
      return list;
    }
    const isNone = optional && !key.startsWith("facts:"); // a fact that is left empty is assumed
    const typed = { placeholder: isNone ? "none" : undefined, autocomplete: "off", spellcheck: "false" };
    const hasLines = ["table", "points", "sheet", "daily"].includes(kind);
    const input = hasLines
      ? html("textarea", { ...typed, rows: 4, wrap: "off" })
      : html("input", { ...typed, type: "text" });
    input.addEventListener("input", () => (this.#isTyping = true));
    input.addEventListener("blur", () => (this.#isTyping = false));
    input.addEventListener("change", () => {
      this.#isTyping = false;
      this.#change(read(input.value.trim(), kind, this.control));
    });
    return input;
  }

  /** @param {Reach} reach */
  #newSlider({ low, high, step }) {
    const slider = html("input", { type: "range", min: low, max: high, step, "aria-label": this.control.name });
    let gesture = {};
    slider.addEventListener("change", () => (gesture = {}));
    slider.addEventListener("input", () => {
      this.#input.value = slider.value;
      slider.classList.remove("unset");
      this.#change(slider.valueAsNumber, gesture);
    });
    return slider;
  }

  #chooser() {
    const picker = html("input", { type: "file", "aria-label": `CSV or xlsx file for ${this.control.name}` });
    const options = {
      Column: html("input", { name: "column", placeholder: "the only one" }),
      "Time zone": html("input", { name: "timezone", placeholder: "as stated" }),
      "Stamp of a row is its": stampChoice(),
      "Multiply by": html("input", { name: "factor", placeholder: "1" }),
    };
    /** @type {File | undefined} */
    let file;
    const load = async () => {
      if (!file) return this.complain(this.control.kind === "file" ? NO_FILE : "");
      const query = Object.fromEntries(Object.values(options).map(({ name, value }) => [name, value.trim()]));
      try {
        await this.#change(await upload("profile", file, { ...query, unit: this.control.unit }));
      } catch (error) {
        this.complain(complaint(error));
      }
    };
    onFile(picker, (chosen) => {
      for (const each of file ? Object.values(options) : []) each.value = ""; // they were for the earlier file
      file = chosen;
      load();
    });
    for (const each of Object.values(options)) each.addEventListener("change", load);
    const labels = Object.entries(options).map(([words, input]) => html("label", {}, words, input));
    return html("div", { class: "upload" }, picker, ...labels);
  }

  /** @param {Control} control The same one, with the value that now holds. */
  update(control) {
    const isNew = JSON.stringify(control.value) !== JSON.stringify(this.control.value);
    this.control = control;
    if (isNew && !this.#waiting) this.complain("");
    if (isNew || this.kind === control.kind) this.#refresh();
  }

  #refresh() {
    if (this.#waiting || this.#isTyping || this.refused) return;
    if (this.kind === this.control.kind) this.#show(this.control.value);
    else this.#build(this.control.kind);
  }

  /** @param {Value} value */
  #show(value) {
    const [input, slider] = [this.#input, this.#slider];
    if (this.kind === "switch" && "checked" in input) input.checked = Boolean(value);
    else input.value = Object(value).words ?? writtenOut(value);
    this.#notes.textContent = (Object(value).notes ?? []).join(" ").replace(/`(\w+)`/g, "“$1”");
    /** @type {number[]} */
    const daily = Object(value).daily ?? [];
    const most = Math.max(...daily.map(Math.abs)) || 1;
    this.#bars.setAttribute("viewBox", `0 -1 ${daily.length || 1} 1`);
    this.#bars.replaceChildren(
      ...daily.map((each, k) => svg("rect", { x: k, y: -each / most, width: 0.85, height: Math.max(each / most, 0) })),
    );
    if (!slider) return;
    const [low, high, step] = [slider.min, slider.max, slider.step].map(Number);
    slider.classList.toggle("unset", value === null);
    if (value === null) slider.value = String((low + high) / 2);
    if (typeof value !== "number") return;
    if (value > high) slider.max = String(value);
    if (value < low) slider.min = spelled(Math.floor(value / step) * step);
    slider.value = String(value);
  }

  /** @param {string} message */
  complain(message) {
    if (!message) this.refused = undefined;
    this.#error.textContent = message;
    this.#input.setAttribute("aria-invalid", String(Boolean(message)));
  }
}

/** A list of fields. They are kept while they are the same ones, since one of them may be in the user's hand. */
export class Fields {
  /** @type {Map<string, Field>} */
  #fields = new Map();

  /**
   * @param {HTMLElement} place
   * @param {OnValues} onValues
   */
  constructor(place, onValues) {
    this.place = place;
    this.onValues = onValues;
  }

  /**
   * @param {Control[]} controls
   * @param {(control: Control) => boolean} isChanged
   */
  show(controls, isChanged = () => false) {
    const shapes = new Map(
      controls.map((each) => [JSON.stringify([each.key, each.idle, each.meaning, each.unit]), each]),
    );
    for (const [shape, field] of this.#fields) {
      if (!shapes.has(shape) && this.#fields.delete(shape)) field.element.remove();
    }
    let before;
    for (const [shape, control] of shapes) {
      /** @type {Field} */
      const field =
        this.#fields.get(shape) ?? new Field(control, (value, gesture) => this.#send(control, value, gesture));
      if (this.#fields.has(shape)) field.update(control);
      else if (before) before.after(field.element);
      else this.place.prepend(field.element);
      this.#fields.set(shape, field);
      field.element.classList.toggle("changed", isChanged(control));
      before = field.element;
    }
  }

  /**
   * Some parameters are valid only together, as a table and its rows. So those that were refused are tried again.
   * @param {Control} control
   * @param {Value} value
   * @param {object} [gesture]
   */
  async #send(control, value, gesture) {
    const own = { [pathOf(control)]: value };
    /** @type {Values} */
    const others = {};
    for (const { control: other, refused } of gesture || !control.block ? [] : this.#fields.values()) {
      if (refused && other.block === control.block && other.key !== control.key) others[pathOf(other)] = refused.value;
    }
    if (Object.keys(others).length && !(await this.onValues(control, { ...others, ...own }))) return "";
    return this.onValues(control, own, gesture);
  }
}
