// One individual's trial, in words.

import { fill, h, iconButton } from "../common/dom.js";
import { apart, short } from "../common/format.js";

/** @import { Trace, Variable } from "../api/engine-types.js" */

const MAX_NAMED = 6;

/** @param {number[]} point */
function coordinates(point) {
  return `(${point
    .slice(0, 3)
    .map((value) => short(value, 4))
    .join(", ")}${point.length > 3 ? ", …" : ""})`;
}

/** @param {Trace} trace @param {Variable[]} variables */
function crossoverText({ crossover, control, taken, point, mutation }, variables) {
  const names = variables.filter((_, k) => taken[k]).map(({ name }) => name);
  const which = names.length > MAX_NAMED ? `${names.length} of ${taken.length} variables` : names.join(", ");
  const rest = names.length < taken.length ? " from the mutant, and the rest from the parent" : " from the mutant";
  const moved = point.some((value, k) => taken[k] && value !== mutation.mutant[k])
    ? " It was then moved to an allowed value."
    : "";
  return crossover === "none"
    ? `None: the trial is the mutant.${moved}`
    : `${crossover}, CR = ${short(control.cr, 2)}: takes ${which}${rest}.${moved}`;
}

/** @param {NonNullable<Trace["selection"]>} selection */
function selectionText({ parent, trial, criterion, won, kept }) {
  const against = (/** @type {"objective" | "violation"} */ measure) =>
    apart(trial[measure], parent[measure]).join(" against the parent's ");
  const reasons = {
    undefined: won ? "the parent is undefined" : "it is undefined",
    tie: "it ties with the parent, and a tie goes to the trial",
    violation: `violation decides, ${against("violation")}`,
    objective: `${trial.violation === 0 && parent.violation === 0 ? "both are feasible, so " : ""}the objective decides, ${against("objective")}`,
    epsilon: `both are within ε, so the objective decides, ${against("objective")}`,
    ruling: `the recipe's rule decides (objective ${against("objective")}; violation ${against("violation")})`,
    fitness: `the recipe's fitness decides (objective ${against("objective")}; violation ${against("violation")})`,
    penalty: `the penalised objective decides (objective ${against("objective")}; violation ${against("violation")})`,
  };
  const fate =
    won === kept
      ? ""
      : won
        ? " It still misses the cut for the next population."
        : " The next population holds this point all the same.";
  return `${reasons[criterion]}.${fate}`;
}

/** @param {Trace} trace @param {Variable[]} variables */
function account(trace, variables) {
  const { name, state, donors, terms, mutant, opaque } = trace.mutation;
  const formula = [
    donors[0]?.role,
    ...terms.map(({ label, plus, minus }) => `${label} (${donors[plus].role} − ${donors[minus].role})`),
  ].join(" + ");
  const weights = [...new Set(terms.map(({ label, weight }) => `${label} = ${short(weight, 2)}`))].join(", ");
  const entry = (/** @type {string} */ term, /** @type {(Node | string)[]} */ ...parts) => [
    h("dt", {}, term),
    h("dd", {}, ...parts),
  ];
  const outcome =
    trace.selection &&
    h(
      "b",
      { class: trace.selection.won ? "won" : "lost" },
      trace.selection.won ? "The trial wins: " : "The trial loses: ",
    );
  return h(
    "dl",
    {},
    ...entry(
      "Mutation",
      `${name}${state ? `, in the ${state} state` : ""}`,
      opaque ? " rule" : h("code", {}, formula),
      weights,
    ),
    ...entry(
      "Donors",
      donors
        .map(
          ({ role, point, archived }) =>
            `${role}\u00a0${coordinates(point).replaceAll(" ", "\u00a0")}${archived ? " from the archive" : ""}`,
        )
        .join(", "),
    ),
    ...entry("Mutant", coordinates(mutant)),
    ...entry("Crossover", crossoverText(trace, variables)),
    ...entry("Trial", coordinates(trace.point)),
    ...entry(
      "Selection",
      ...(outcome && trace.selection
        ? [outcome, selectionText(trace.selection)]
        : ["The budget runs out before this trial."]),
    ),
  );
}

export class Inspector {
  #title = h("p", { class: "title" });
  #body = h("div", { "aria-live": "polite" });

  /** @param {{ shift: (by: number) => void, close: () => void }} listener */
  constructor({ shift, close }) {
    const buttons = [
      iconButton("previous", "Previous individual", () => shift(-1)),
      iconButton("next", "Next individual", () => shift(1)),
      iconButton("close", "Close the inspector", close),
    ];
    this.element = h(
      "div",
      { class: "inspector", role: "group", "aria-label": "Inspector", tabindex: 0, hidden: true },
      h("div", { class: "bar" }, this.#title, ...buttons),
      this.#body,
    );
  }

  /** @param {string} title @param {Trace[] | undefined} traces @param {Variable[]} variables */
  show(title, traces, variables) {
    fill(this.#title, title);
    if (!traces) return fill(this.#body, h("progress", { "aria-label": "Evaluating its trial" }));
    const idle = h(
      "p",
      {},
      "It makes no trial in the next generation. Only a differential evolution does, and not at every step.",
    );
    fill(this.#body, ...(traces.length > 0 ? traces.map((trace) => account(trace, variables)) : [idle]));
  }
}
