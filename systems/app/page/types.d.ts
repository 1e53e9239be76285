// What the page's scripts take from index.html and from the server. Only `make check` reads this file.

/** The elements of index.html that the scripts use, by id. */
export interface Elements
  extends Record<PlainId, HTMLElement>, Record<ButtonId, HTMLButtonElement>, Record<InputId, HTMLInputElement> {
  "advice-progress": HTMLProgressElement;
  blocks: HTMLSelectElement;
  chart: SVGSVGElement;
  connections: HTMLDetailsElement;
  curves: SVGSVGElement;
  download: HTMLDetailsElement;
  power: SVGSVGElement;
  progress: HTMLProgressElement;
  weather: HTMLDetailsElement;
}

type ButtonId = "pin" | "redo" | "reset" | "undo";

type InputId = "day" | "open-file" | "plant-name" | "rename" | "time" | "use-prices";

type PlainId =
  | "about" | "advice-answer" | "advice-error" | "advice-site" | "advice-title" | "advice-waiting" | "advise"
  | "arguments" | "back" | "basis" | "block" | "block-about" | "block-lacks" | "block-name" | "cautions"
  | "chart-legend" | "chart-title" | "clock" | "close" | "date" | "day-error" | "default-prices" | "delete" | "design"
  | "download-error" | "edit-count" | "edit-list" | "edits" | "electricity" | "empty" | "facts" | "failure" | "fittings"
  | "gallery" | "headlines" | "lack-list" | "lacks" | "lacks-title" | "line" | "losses" | "more-charts" | "name"
  | "new-fittings" | "money-doubts" | "weather-site" | "no-costs" | "no-figures" | "of-block" | "of-parameters" | "of-store" | "open-empty"
  | "overrides" | "palette"
  | "parameters" | "pinned" | "plant" | "play" | "playback" | "ports" | "power-readings" | "price-fields" | "readings"
  | "remarks" | "rename-error" | "scale" | "schematic" | "side" | "start-error" | "start-title" | "status"
  | "advice-weather" | "advice-weather-error" | "more-figures" | "notices" | "tabs" | "to-warnings" | "weather-back"
  | "weather-error" | "weather-file" | "zoom";

export type Attributes = Record<string, string | number | undefined>;

/** The value of an argument or a parameter. Null is Python's None. */
export type Value = number | string | boolean | null | Value[] | Compound;

/** It has one of the first three keys. A file that the server tells of has only its words and notes. */
export interface Compound {
  daily?: number[];
  points?: Record<string, number[]>;
  file?: string;
  words?: string;
  notes?: string[];
}

export type Values = Record<string, Value>;

/** All that the page has chosen: see session.py. */
export interface Design {
  source: string;
  arguments: Values;
  edits: Edit[];
  weather: string;
  prices: Values | null;
}

/** See edits.py. */
export interface Edit
  extends Partial<Record<"kind" | "block" | "name" | "source" | "target" | "before" | "way" | "fitting", string>> {
  do: "add" | "insert" | "join" | "feed" | "cut" | "fit" | "delete" | "rename" | "set";
  value?: unknown;
}

/** It either makes a new design of the present one, or moves so many steps in the history. */
export interface Change {
  apply?(design: Design | undefined): Design;
  steps?: number;
  gesture?: object;
  /** What a screen reader is told. */
  words?: string;
  /** The old and the new name of a block. */
  renamed?: [string, string];
}

/** What a Designer tells the page. */
export interface Listener {
  extra(change: Change): object;
  started(): void;
  changed(plant: PlantView, change: Change): void;
  progressed(share: number): void;
  simulated(year: ShownYear, isPresent: boolean): void;
  refused(answer: Drawn | string): void;
  /** A design of the history cannot be made again. */
  lost(message: string): void;
  settled(): void;
}

/** It gives why the values were refused. */
export type OnValues = (control: Control, values: Values, gesture?: object) => Promise<string | null>;

/** What the panels and the drawing can ask of the editor. */
export interface Actions {
  change(apply: (design: Design) => Design, words: string): Promise<unknown>;
  edit(edit: Edit): Promise<unknown>;
  values: OnValues;
  rename(edit: { block: string; name: string }): Promise<string | null>;
  join(own: End, other: string): Promise<unknown>;
  partners(own: End): Promise<Partner[] | null>;
  offer(own: End, block?: string): Promise<void>;
  select(thing: string | Line | null, takesFocus?: boolean): Promise<void>;
}

/** It gives why the source was refused. One with no weather of its own keeps the weather that was loaded. */
export type Open = (source: string, own?: { hasWeather?: boolean; hasPrices?: boolean }) => Promise<string | null>;

export interface End {
  path: string;
  end: string;
}

/** A pipe or a wire. */
export interface Line {
  source: string;
  target: string;
  isPipe: boolean;
}

export interface Choice {
  words: string;
  name: string;
  about?: string;
  family?: string;
  /** The kind of part, if it can be dragged onto the drawing. */
  dragged?: string;
  take(): unknown;
}

export interface RequestOptions {
  query?: Record<string, string>;
  signal?: AbortSignal;
  onProgress?: (share: number) => void;
}

/** The server's answer for each path: see answers.py. */
export interface Answers {
  "upload/weather": LoadedWeather;
  "upload/profile": Compound;
  "upload/plant": { id: string; has_weather: boolean };
  start: Start;
  gallery: Record<string, { name: string; title: string; about: string; svg: string }[]>;
  plant: PlantView;
  block: BlockView;
  partners: Partner[];
  year: Year | Drawn;
  savings: Figures;
  day: Day;
  advice: Advice;
}

export interface LoadedWeather {
  id: string;
  name: string;
  cautions: string[];
}

export interface Start {
  run: string;
  has_plant: boolean;
  weather: string;
  palette: Part[];
  form: Record<string, Control[]>;
}

export interface Part {
  kind: string;
  family: string;
  about: string;
  ways: string[];
}

export interface Lack {
  block: string;
  text: string;
}

export interface Drawn {
  drawing: Drawing;
  lacks: Lack[];
}

export interface PlantView extends Drawn {
  name: string;
  weather: string;
  /** The weather with its coordinates. */
  site: string;
  blocks: string[];
  losses: string[];
  cautions: string[];
  /** For each block that lacks signals, the first of those inputs. */
  inputs: Record<string, string>;
  has_arguments: boolean;
  controls: Control[];
  has_prices: boolean;
  prices: Control[];
  block: BlockView | null;
}

export interface BlockView {
  name: string;
  kind: string;
  about: string;
  is_group: boolean;
  controls: Control[];
  ports: Port[];
  fittings: Record<string, string> | null;
}

export interface Port extends End {
  end: "in" | "out";
  kind: "fluid" | "signal";
  meaning: string;
  unit: string;
  wired: string[];
  is_needed: boolean;
  is_free: boolean;
  control: Control | null;
}

export interface Partner {
  path: string;
  block: string;
  meaning: string;
}

export interface Table {
  headers: string[];
  rows: string[][];
}

export interface Advice extends Record<"verdict" | "cautions" | "sources" | "remarks" | "notes", string[]> {
  id: string;
  ranking: Table;
  equipment: Table;
  assumptions: Table[];
}

export type Kind =
  | "number" | "whole" | "switch" | "choice" | "dates" | "list" | "table" | "points" | "fluid" | "formula" | "daily"
  | "sheet" | "file" | "fixed";

export interface Control {
  key: string;
  name: string;
  block: string;
  kind: Kind;
  forms: Kind[];
  optional: boolean;
  unit: string;
  meaning: string;
  choices: string[] | null;
  slider?: Reach | null;
  value: Value;
  idle?: boolean;
}

export interface Reach {
  low: number;
  high: number;
  step: number;
}

export interface Headline {
  key: string;
  label: string;
  value: string;
  unit: string;
  meaning?: string;
  row: string;
  /** "deciding", "alarming" or "further". The page sets "stale" while it waits for the value. */
  rank: string;
}

export interface Figures {
  headlines: Headline[];
  numbers: Record<string, number | null>;
  explanation: string;
  basis: string;
  no_costs: string;
  /** The warnings that bear on the costs. */
  doubts: string[];
  /** For each figure that has a reference, the words for that reference. */
  against: Record<string, string>;
  prices: string[];
  warnings: string[];
}

export interface Year extends Figures {
  about: string;
  has_savings: boolean;
  chart: Chart;
  more_charts: Chart[];
  is_saved: boolean;
  days: number;
  notes: string[];
}

/** A year on the page, with its design. It is appraised once its savings have come. */
export interface ShownYear extends Year {
  design: Design;
  isAppraised?: boolean;
}

export interface Chart {
  title: string;
  load_label: string;
  period: string;
  labels: string[];
  unit: string;
  /** The kWh in one unit. */
  size: number;
  bars: { label: string; colour: string; values: number[] }[];
  load: number[];
}

export interface Drawing {
  key: string;
  captions: Record<string, string>;
  /** Null if the page has this drawing already. */
  svg: string | null;
}

/** A value for each frame of a day, by the name of the series. */
export type Series = Record<string, number[]>;

/** The names of the series that a block shows. */
export interface Roles {
  layers?: string[];
  temperature?: string[];
  running?: string[];
}

export interface Day {
  date: string;
  seconds: number[];
  series: Series;
  switches: Series;
  blocks: Record<string, Roles>;
  curves: Record<string, string>;
  power: Series;
  charge: number[];
  sun: number[];
  air: number[];
}
