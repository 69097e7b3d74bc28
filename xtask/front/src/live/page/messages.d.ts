// The messages that the program sends to the page. Only the type checker reads this file.

export type Flags = [flag: string, text: string][];
export type Choices = [value: string, text: string][];

export interface Course {
  program: string;
  lessons: { name: string; title: string; citation: string; experiments: string[] }[];
  /** Whether the program's own papers have no lesson. */
  opens_on_form: boolean;
}

export interface Term {
  names: string[];
  address: string;
  meaning: string;
}

/** A part of a text. Each of its pictures is given as an address of the full form. */
export interface Passage {
  text: string;
  pictures: string[];
}

export interface Experiment {
  title: string;
  setup: Passage[];
  asks_with_picture: boolean;
  question: string;
  guesses: string[];
  right_guess: number;
  controls: { flag: string; label: string; values: Choices }[];
  notice: Passage[];
  why: Passage[];
}

export interface Claim {
  statement: string;
  ours: string[];
  verdict: string;
  mark: string;
  why: string;
}

export interface Lesson {
  name: string;
  title: string;
  citation: string;
  idea: string;
  diagram: string;
  experiments: Experiment[];
  conclusion: string;
  figure: { svg: string; caption: string; query: string } | null;
  claims: Claim[];
  exercises: { task: string; command: string; query: string | null; answer: string }[];
  /** The address of the manual's page, if the program holds it. */
  derivation: string | null;
  terms: Term[];
  previous: string | null;
  next: string | null;
}

export interface Declared {
  flag: string;
  name: string;
  group: "main" | "more" | "run";
  help: string;
  allowed: string;
  default: string;
  choices: Choices;
  /** Where its slider rests; empty if it has none. */
  stops: number[];
}

export interface Form {
  links: { value: string; text: string }[];
  link: string;
  is_exit: boolean;
  about: string;
  caveats: string;
  has_exit: boolean;
  controls: Declared[];
  /** Those that were asked for, made to fit the last change. */
  flags: Flags;
  /** What that has put back to its default. */
  dropped: string[];
  /** Why these flags cannot run; empty if they can. */
  refusal: string;
  figures: {
    name: string;
    caption: string;
    curves: { label: string; is_exit: boolean; flags: Flags }[];
  }[];
}

/** What a control can be moved to from the present setting. */
export interface Offer {
  flag: string;
  /** Why it does not apply; empty if it does. */
  reason: string;
  stops: number[];
  /** The choices that cannot be made, each with its reason. */
  refused: Choices;
  is_last: boolean;
}

/** A chart as it stands. */
export interface Update {
  state: "running" | "done" | "out-of-time";
  progress: number;
  command: string;
  notes: string[];
  theory_notes: string[];
  title: string;
  screen: {
    svg: string;
    legend: { label: string; sample: string; is_curve: boolean }[];
    /** The points, whose places are shares of the picture. */
    spots: { x: number; y: number; text: string }[];
  };
  gains: { caption: string; header: string[]; rows: string[][] } | null;
  /** Why the form's curves cannot be pinned. */
  pin_refusal: string | null;
  table: string;
  /** The files to save. There is no CSV until the form's own curves have a point. */
  csv: string | null;
  svg: string;
}

/** The first message on a frame. Each of the others is a `Pass`. */
export interface Summary {
  command: string;
  x_name: string;
  xs: number[];
  x: number;
  frame: string;
  /** For each pass its number, its wrong bits, and more. */
  rows: string[][];
  table: string;
}

export interface Pass {
  svg: string;
  panels: { title: string; svg: string; span: number }[];
}
