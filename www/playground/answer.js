// A result, laid out to be trusted.

import { button, h } from "../common/dom.js";
import { familiesOf } from "../common/families.js";
import { count, short } from "../common/format.js";
import { doubtsOf, isAnswer } from "../figure/answering.js";
import { download } from "../page/page.js";
import { coordinate, valueRows } from "./values.js";

/** @import { Result } from "../api/types.js" */
/** @import { Family } from "../common/families.js" */
/** @import { Subject } from "../figure/subject.js" */

/** The rows that are laid out at a time, so that a large answer does not hold up the page. */
const PAGE_ROWS = 100;

/** A headline, and what it does and does not mean. @param {Result} result @param {boolean} isRunning @param {boolean} isCode */
function verdictOf({ ending, status, proof, instance, widened }, isRunning, isCode) {
  const band = widened === null ? "" : ` only with the equalities widened by ${short(widened, 2)}`;
  const gap = "No feasible point is better by more than a part in a million.";
  if (ending === "optimal")
    return band ? [`Feasible${band}`, `It is optimal within that band. ${gap}`] : ["Proved optimal", gap];
  if (ending === "infeasible")
    return ["Proved impossible", "No point meets every constraint. This is the nearest that was tried."];
  if (ending === "unbounded") return ["No optimum: it is unbounded", "This is only a feasible point on the way."];
  if (ending === "limit")
    return ["No optimum: the best value is a limit", "No point reaches it. This is a feasible point on the way."];
  if (status === "undefined")
    return ["No defined point found", "The objective or a constraint was NaN or infinite at every point tried."];
  if (status === "infeasible")
    return [
      `No feasible point ${isRunning ? "yet" : "found"}`,
      "One may still exist. This is the nearest that was tried.",
    ];
  const bound = proof?.bound ?? null;
  const usual = instance ? "and CEC 2017 has no proof" : "which is no proof that none is better";
  const caveat = isCode ? "and there can be no proof, since code can only be tried a point at a time" : usual;
  const limit =
    bound === null
      ? `It is the best that was seen, ${caveat}.`
      : `Nothing is better than ${short(bound, 7)}${proof?.gap ? `, a gap of ${short(100 * proof.gap, 2)}%` : ""}.`;
  return [isRunning ? "Best so far" : `Feasible point found${band}${proof ? ", but not proved" : ""}`, limit];
}

/** @param {Result["readings"]} doubts */
function doubtSummary([first, ...others]) {
  return `Line ${first.line}: ${first.text}${others.length > 0 ? ` The readings have ${others.length} more like it.` : ""}`;
}

/** The other points that tie, and whether those are all. @param {Result} result */
function tieParts({ optima, ties }) {
  if (!optima || !ties) return [];
  const repeats = Object.entries(ties.periods).map(([name, period]) => `every ${short(period, 7)} in ${name}`);
  const notes = [
    ties.edge ? "A whole edge of points ties." : optima.length > 1 && `${optima.length} points tie.`,
    repeats.length > 0 && `The optima repeat ${repeats.join(", ")}.`,
    ties.complete
      ? "It is proved that there is no other optimum."
      : !ties.edge && optima.length > 1 && "There may be others.",
  ].filter(Boolean);
  const listed = (/** @type {Record<string, number>} */ point) =>
    Object.entries(point)
      .map(([name, value]) => `${name} = ${coordinate(value, 7)}`)
      .join(", ");
  return [
    notes.length > 0 && h("p", { class: "note ties" }, notes.join(" ")),
    optima.length > 1 &&
      table(
        "Other optima",
        optima.slice(1).map((point) => ["also\u00a0at", listed(point)]),
      ),
  ];
}

/** @param {string} label @param {import("../common/dom.js").Child[][]} rows */
function table(label, rows) {
  const body = h("tbody");
  const more = () => {
    const next = rows.slice(body.rows.length, body.rows.length + PAGE_ROWS);
    body.append(
      ...next.map(([head, ...cells]) =>
        h("tr", {}, h("th", { scope: "row" }, head), ...cells.map((cell) => h("td", {}, cell))),
      ),
    );
  };
  more();
  const frame = h("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": label }, h("table", {}, body));
  frame.addEventListener("scroll", () => frame.scrollTop > frame.scrollHeight - 3 * frame.clientHeight && more());
  return frame;
}

/** @param {Result["constraints"][0]} constraint @param {boolean} maximize */
function constraintRow({ text, value, satisfied, active, multiplier }, maximize) {
  const verb = (multiplier ?? 0) > 0 === maximize ? "is worth" : "costs";
  const price = multiplier
    ? h("p", { class: "note" }, `One more unit on the right ${verb} ${short(Math.abs(multiplier), 6)}`)
    : "";
  const amount = short(Math.abs(value ?? NaN), 4);
  return [
    h("div", {}, h("code", {}, text.length > 200 ? `${text.slice(0, 200)}…` : text), price),
    satisfied
      ? active
        ? h("b", { class: "active" }, "active")
        : `met, ${amount} to spare`
      : h("b", { class: "lost" }, `broken by ${amount}`),
  ];
}

/** A family is one row, which opens on its members. @param {Family} family @param {Result["constraints"]} constraints @param {boolean} maximize */
function familyRow({ label, members }, constraints, maximize) {
  if (members.length === 1) return constraintRow(constraints[members[0].index], maximize);
  const all = members.map(({ index, label: text }) => ({ ...constraints[index], text }));
  const [met, active] = [all.filter((each) => each.satisfied).length, all.filter((each) => each.active).length];
  const details = h("details", {}, h("summary", {}, h("code", {}, label)));
  const rows = () =>
    all.sort((a, b) => Number(a.satisfied) - Number(b.satisfied)).map((each) => constraintRow(each, maximize));
  details.addEventListener("toggle", () => details.append(table(`Each of ${label}`, rows())), { once: true });
  const tally = h("b", { class: met < all.length && "lost" }, `${met} of ${all.length} hold`);
  // The state is what tells one answer's table from the next, since the members are not yet laid out.
  details.dataset.state = all.map(({ value, multiplier }) => [value, multiplier]).join();
  return [details, h("div", {}, tally, active > 0 && h("p", { class: "active" }, `${active} active`))];
}

/** They may be many, so they are laid out only when they are asked for. @param {Result} result @param {Subject} subject */
function formulasPart({ formulas, variables }, { problem }) {
  const part = h("details", {}, h("summary", {}, "Named formulas"));
  const csv = () => problem.formulasCsv(Float64Array.from(Object.values(variables))) ?? "";
  const save = button("Download as CSV", () => download("apde-formulas.csv", csv(), "text/csv"));
  part.addEventListener("toggle", () => part.append(table("Named formulas", valueRows(formulas)), save), {
    once: true,
  });
  return part;
}

/** @param {Result} result @param {{ maximize: boolean, isRunning: boolean, subject?: Subject }} context */
export function answerParts(result, { maximize, isRunning, subject }) {
  const { objective, variables, constraints, evaluations, stop, algorithm, seed, instance, proof } = result;
  const [verdict, caution] = verdictOf(result, isRunning, subject?.program !== undefined);
  const doubts = doubtsOf(result);
  const isMet = (/** @type {Family} */ { members }) =>
    Number(members.every(({ index }) => constraints[index].satisfied));
  const standings = familiesOf(constraints).sort((a, b) => isMet(a) - isMet(b));
  const values = valueRows(variables, result.atBound);
  const stopped = {
    budget: "Stopped after its budget of",
    proof: "Took",
    unfinished: isRunning ? "So far," : "Cancelled after",
  }[stop];
  const boxes = proof ? ` and ${count(proof.boxes)} ${proof.boxes === 1 ? "box" : "boxes"}` : "";
  const isTrusted = isAnswer(result) && doubts.length === 0;
  const headline = doubts.length > 0 ? `Check the reading. As it was read: ${verdict.toLowerCase()}` : verdict;
  // A doubtful reading is shown above, with its other meaning.
  const warnings = result.warnings.filter((warning) => result.readings.every(({ text }) => text !== warning));
  return [
    h(
      "div",
      { class: !isTrusted && "alert" },
      h("p", { class: `verdict ${isTrusted ? "won" : "lost"}` }, headline),
      doubts.length > 0 && h("p", {}, doubtSummary(doubts)),
      h("p", { class: isTrusted && "note" }, caution),
    ),
    ...warnings.slice(0, 20).map((warning) => h("p", { class: "alert" }, warning)),
    objective !== null &&
      table("Objective and variables", [[h("b", {}, "objective"), h("b", {}, short(objective, 10))], ...values]),
    subject && !isRunning && Object.keys(result.formulas).length > 0 && formulasPart(result, subject),
    ...tieParts(result),
    objective !== null &&
      constraints.length > 0 &&
      table(
        "Constraints",
        standings.map((family) => familyRow(family, constraints, maximize)),
      ),
    h(
      "p",
      { class: "note" },
      `${stopped} ${count(evaluations)} evaluations${boxes}. ${result.recipe ?? algorithm}, seed ${seed}${instance ? `, ${instance} instance` : ""}.`,
    ),
  ];
}

/** @param {Result} result @param {Result} [minimum] where the text asks for both extremes */
export function downloadResult(result, minimum) {
  const content = minimum ? { maximum: result, minimum } : result;
  download("apde-result.json", `${JSON.stringify(content, null, 2)}\n`, "application/json");
}
