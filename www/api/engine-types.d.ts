// The data that passes between the engine and this project's own pages. It mirrors the Rust types of the same names.

import type { Reading, Result, Settings } from "./types.js";

export interface Options extends Omit<Settings, "parameters"> {
  numbers: [string, number][];
  choices: [string, string][];
}

export interface Variable {
  name: string;
  lower: number;
  upper: number;
  integer: boolean;
  levels: number[];
}

export interface Slider {
  name: string;
  value: number;
  lower: number;
  upper: number;
  whole: boolean;
  place: [number, number];
}

export type ProofBox = [sides: number[], fate: "infeasible" | "worse" | "left"];

export interface Shape {
  variables: Variable[];
  constraints: { text: string; equality: boolean; place: [number, number] | null }[];
  maximize: boolean;
  instance: string | null;
  notes: string[];
  readings: Reading[];
  imported: boolean;
  sliders: Slider[];
  design: string | null;
}

export interface Recipe {
  name: string;
  label: string;
  base: string;
  idle: string[];
  sliders: Slider[];
}

export interface Equation {
  remark: string;
  word: string;
  head: MathNode;
  sign: string;
  cases: [value: MathNode, condition: MathNode | null][];
  start: MathNode | null;
  number: string;
}

type DesignMark =
  | { path: string; fill?: number; stroke?: number; width?: number; opacity: number }
  | { text: string; at: number[]; align: number; colour: number; quiet: boolean };

export interface DesignPicture {
  ghosts: string[];
  layers: [under: DesignMark[], over: DesignMark[]];
}

export interface Algorithm {
  id: string;
  name: string;
  family: string;
  summary: string;
  groups: string[];
  editable: boolean;
  parameters: { name: string; label: string; usual: number; choices: string[] }[];
}

/** Its variables are a map, since a plain object would lose one named `__proto__`. */
export interface Solution extends Omit<Result, "variables" | "optima" | "ties" | "formulas"> {
  variables: Map<string, number>;
  formulas: Map<string, number>;
  optima: Map<string, number>[] | null;
  ties: { complete: boolean; edge: boolean; periods: Map<string, number> } | null;
}

export interface Snapshot {
  ids: Uint32Array;
  groups: Uint8Array;
  objectives: Float64Array;
  violations: Float64Array;
  best: Float64Array;
}

export interface Score {
  objective: number;
  violation: number;
}

export interface Trace {
  mutation: {
    name: string;
    state: string | null;
    donors: { role: string; point: number[]; archived: boolean }[];
    terms: { label: string; weight: number; plus: number; minus: number }[];
    mutant: number[];
    opaque: boolean;
  };
  crossover: "binomial" | "exponential" | "none";
  control: { f: number; cr: number };
  taken: boolean[];
  point: number[];
  selection: {
    parent: Score;
    trial: Score;
    criterion: "undefined" | "violation" | "objective" | "epsilon" | "penalty" | "fitness" | "ruling" | "tie";
    won: boolean;
    kept: boolean;
  } | null;
}

export type MathNode = [tag: string, text: string, children: MathNode[]];

export interface Axis {
  from: number;
  to: number;
  spacing?: "linear" | "whole" | "percent" | "log" | "floored";
  label?: string;
}

export interface Series {
  label?: string;
  colour: number;
  x: number[];
  y: number[];
  width?: number;
  fill?: number;
  floor?: number[];
  dots?: number;
  dashed?: boolean;
  right?: boolean;
}

export interface Band {
  from: number;
  to: number;
  colour: number;
  opacity: number;
  label?: string;
}

export interface Chart {
  size: number[];
  margins: number[];
  ink: number;
  grid?: boolean;
  title?: string;
  x: Axis;
  y: Axis;
  right?: Axis;
  bands?: Band[];
  series?: Series[];
}

export interface Scene {
  axes: number[];
  window: number[];
  anchor: number[];
  tolerance: number;
  size: number[];
  cell: number;
  scale: number;
  ramp: number[];
  paper: number;
  ink: number;
}

export interface Row {
  algorithm: string;
  problem: string;
  dim: number;
  seed: number;
  objective: number | null;
  violation: number | null;
  evaluations: number;
  seconds: number;
  instance: string;
  settings: string;
  maximize: boolean;
  objective_10: number | null;
  violation_10: number | null;
  objective_50: number | null;
  violation_50: number | null;
  format: number;
}

export interface Curves {
  objective: (number | null)[];
  violation: (number | null)[];
  size: number[];
}

export interface Preset {
  id: string;
  title: string;
  problems: number[];
  dims: number[];
  runs: number;
  timing: boolean;
}

export interface Table {
  kind: string;
  title: string;
  note: string;
  columns: string[];
  rows: { text: string; best: boolean; published: boolean }[][];
}
