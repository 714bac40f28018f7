// The data of the public API.

/** Bounds and counts, for a problem that is evaluated outside the engine. */
export interface Outline {
  /** What the variables are called: x1, x2, and so on unless given. */
  names?: readonly string[];
  /** Each variable's lower and upper bound, which may be infinite. */
  bounds: readonly (readonly [number, number])[];
  /** The variables that are whole numbers, counted from 0. */
  integers?: readonly number[];
  /** How many values of g each point has. */
  inequalities?: number;
  /** How many values of h each point has. */
  equalities?: number;
  maximize?: boolean;
}

export type PointFunction = (x: number[]) => number;

/** A width is in pixels, up to 40. A colour may be a number, which runs from blue at 0 through grey to orange at 1. */
export interface Style {
  width?: number;
  colour?: "blue" | "orange" | "green" | "pink" | "red" | "grey" | "black" | number;
}

type Points = readonly (readonly number[])[];

/** What `draw` draws with. `y` points up. */
export interface Shapes {
  circle(x: number, y: number, radius: number, style?: Style): void;
  rectangle(left: number, bottom: number, width: number, height: number, style?: Style): void;
  line(x1: number, y1: number, x2: number, y2: number, style?: Style): void;
  point(x: number, y: number, style?: Style): void;
  /** Each of the points is a pair of x and y. */
  polygon(points: Points, style?: Style): void;
  path(points: Points, style?: Style): void;
  /** `at` gives a pair of x and y, or the y of a graph. */
  curve(from: number, to: number, at: (t: number) => number | readonly number[], style?: Style): void;
  label(x: number, y: number, words: string, value?: number, style?: Style): void;
  label(x: number, y: number, words: string, style: Style): void;
  /** Fixes the view, which otherwise fits the best design. */
  frame(left: number, bottom: number, width: number, height: number): void;
}

interface Drawable {
  /** Says how a point looks, in a figure. It never affects a result. */
  draw?: (x: number[], shapes: Shapes) => void;
}

/** A problem with a function for its objective, and one for each constraint. */
export interface FunctionProblem extends Drawable, Omit<Outline, "inequalities" | "equalities"> {
  objective: PointFunction;
  /** Each must be 0 or less. */
  inequalities?: readonly PointFunction[];
  /** Each must be 0. */
  equalities?: readonly PointFunction[];
  evaluate?: undefined;
}

/** A problem with one function for all its values. Unless its constraints are counted, an extra call counts them. */
export interface OneFunction extends Drawable, Outline {
  /** NaN alone marks a point that failed. */
  evaluate: (x: number[]) => Values | number;
  objective?: undefined;
}

/** A problem given as JavaScript functions, in either form. */

export type CodeProblem = FunctionProblem | OneFunction;

/** One point's objective, inequalities and equalities. NaN marks a point that could not be evaluated. */
export interface Values {
  f: number;
  g?: readonly number[];
  h?: readonly number[];
}

export interface ToldValues extends Values {
  /** The point that they are for. With it, a result may come in any order, or unasked. */
  x?: ArrayLike<number>;
}

export interface Settings {
  /** `apde-ns-plus` unless given. */
  algorithm?: string;
  /** An algorithm as text, or the name of an example. Its sliders are set by `parameters`. */
  recipe?: string;
  /** 1 unless given. One seed gives the same run, bit for bit, everywhere. */
  seed?: number;
  /** A point to evaluate first, with a value for each variable in their order. It need not be feasible. */
  start?: readonly number[];
  /** Evaluations to spend: 20,000 for each variable unless given. */
  budget?: number;
  /** How far from 0 an equality may be. Unless given, `apde-ns-plus` allows only rounding, and the others 1e-4. */
  tolerance?: number;
  /** Replaces the algorithm's own constraint handling. */
  handling?: "rules" | "epsilon" | "epsilon-fixed" | "penalty";
  /** The level that ε starts from. */
  epsilon?: number;
  /** The algorithm's own parameters, by name. */
  parameters?: Readonly<Record<string, number | string>>;
  /** Seeks a proof, for a typed problem, and stops as soon as there is one. */
  prove?: boolean;
  /** Multiplies the work that the search of a typed problem, and its proof, may take. From 1, the default, to 1,000. */
  effort?: number;
}

export interface Options extends Settings {
  /** Problem text, a gallery name, `cec2017/C07`, or functions. */
  problem: string | CodeProblem;
  /** The dimension of a CEC 2017 problem. */
  dim?: number;
}

export interface AskTellOptions extends Settings {
  problem: Outline;
  /** How many points each `ask` gives, until the budget has fewer left. Without it, the algorithm chooses. */
  workers?: number;
}

/** A run after one generation. */
export interface State {
  /** 0 is the first population. */
  generation: number;
  evaluations: number;
  size: number;
  feasibleRate: number;
  /** Such as `explore`, `balance` or `exploit`. */
  stage: string;
  /** A sentence on what the algorithm is doing. Its wording may change between releases. */
  reason: string;
  /** Four sizes, which sum to `size`. */
  subpopulations: number[];
  /** Of the best point so far, unless every point has been undefined. */
  objective: number | null;
  violation: number | null;
  /** The means over the generation's trials, if it made any. */
  f: number | null;
  cr: number | null;
  /** The population's spread, over its spread at the start. */
  diversity: number;
  /** The violation that is forgiven for now, under an ε method. */
  epsilon: number | null;
  done: boolean;
}

/** A state, with the best point so far. */
export interface Step extends State {
  best: { objective: number | null; violation: number | null; point: number[] };
}

/** As `apde solve --json` prints it. */
export interface Result {
  format: number;
  status: "feasible" | "infeasible" | "undefined";
  objective: number | null;
  variables: Record<string, number>;
  violation: number | null;
  constraints: {
    text: string;
    value: number | null;
    satisfied: boolean;
    active: boolean;
    /** How fast the best objective changes as the right side rises, where that is known. */
    multiplier: number | null;
  }[];
  evaluations: number;
  stop: "budget" | "unfinished" | "proof";
  algorithm: string;
  seed: number;
  instance: "built-in" | "official" | null;
  warnings: string[];
  /** The variables that rest on one of their own finite bounds. */
  atBound: string[];
  /** No feasible point beats `bound`. It is null unless a proof was asked for and the problem is typed. */
  proof: { status: "optimal" | "infeasible" | "open"; bound: number | null; gap: number | null; boxes: number } | null;
  /** The choices that were made in reading the text. */
  readings: Reading[];
  /** What the result amounts to. With `unbounded` and `limit` there is no optimum, and the point is one on the way. */
  ending: "optimal" | "best-found" | "infeasible" | "none-found" | "unbounded" | "limit";
  /** The band that the equalities were widened to, where the answer depends on one that was not asked for. */
  widened: number | null;
  /** Under `prove`, the distinct points found that tie for best, at most 20. The first is `variables`. */
  optima: Record<string, number>[] | null;
  /** Under `prove`: whether it is proved that there are no others, whether a whole edge ties, and how they repeat. */
  ties: { complete: boolean; edge: boolean; periods: Record<string, number> } | null;
  /** The value of each `let` that depends on the variables or has indices, by a name such as `s[3]`, if it is defined. */
  formulas: Record<string, number>;
  /** The name of the recipe that changed the algorithm, and after an `@` a hash of its rules. */
  recipe: string | null;
}

/** A choice that was made in reading problem text. Lines and columns count characters from 1. */
export interface Reading {
  text: string;
  line: number;
  column: number;
  length: number;
  /** An edit for each of its other meanings. */
  fixes: Fix[];
}

/** An edit that removes a mistake, or takes another meaning: the text at its place, which may be empty or run over lines, becomes `text`. */
export interface Fix {
  label: string;
  place: { line: number; column: number; length: number };
  text: string;
}

/** What a mistake in problem text throws. Lines and columns count characters from 1. */
export interface TextError extends Error {
  line: number;
  column: number;
  length: number;
  /** Where there are several, they are the different things that it may mean. */
  fixes: Fix[];
  /** Further mistakes, which do not depend on this one. */
  others?: TextError[];
}
