// The Lab page: it plans runs, hands them to a pool of workers, and shows what they add up to.

import { engine } from "../api/engine.js";
import { isCode, openTask } from "../code/program.js";
import { fill, h, messageOf, setText } from "../common/dom.js";
import { count, sentence } from "../common/format.js";
import { Latest } from "../common/latest.js";
import { decodeLink, encodeLink } from "../common/link.js";
import { toCsv } from "../page/csv.js";
import { isRecipe } from "../page/drafts.js";
import { offerOfficialData } from "../page/official-data.js";
import { byId, copy, download, notify, startPage, textOfFile } from "../page/page.js";
import { breathe, cellsOf, forget, keep, recall, rowsOf } from "./cells.js";
import { Curves } from "./curves.js";
import { PlanForm } from "./plan-form.js";
import { checkPlan } from "./plan-link.js";
import { Pool } from "./pool.js";
import { distinct, keepImported, readRows, recallImported } from "./rows.js";
import { showTables } from "./tables.js";
import { nameRecipes, withTitles } from "./titles.js";

/** @import { Cell } from "./cells.js" */
/** @import { Job } from "./pool.js" */

const REDRAW_INTERVAL_MS = 2000;
const NOT_KEPT = "This browser would not keep the runs. Export them before you leave.";
/** @type {Record<string, [string, string]>} */
const FILES = { csv: ["csv", "text/csv"], markdown: ["md", "text/markdown"], latex: ["tex", "application/x-tex"] };

class Lab {
  #form = new PlanForm(() => this.#replan());
  #curves = new Curves();
  #study = new engine.Study();
  /** @type {Cell[]} */
  #cells = [];
  /** Runs that were made elsewhere. @type {import("../api/engine-types.js").Row[]} */
  #imported = [];
  /** @type {Pool | undefined} */
  #pool;
  /** @type {Promise<import("./plan-form.js").Plan | undefined>} the plan, once it is checked and its kept runs are in */
  #planned = Promise.resolve(undefined);
  #plannings = new Latest();
  #drawn = Promise.resolve();
  #redrawIsDue = false;
  /** The runs on their way to storage. @type {Promise<unknown>[]} */
  #writes = [];

  constructor() {
    offerOfficialData(() => this.#replan());
    byId("run").addEventListener("click", () => this.#run());
    byId("cancel").addEventListener("click", () => this.#pool?.stop());
    byId("views").addEventListener("change", () => this.#redraw());
    byId("forget").addEventListener(
      "click",
      () =>
        confirm("Forget the runs in these tables?") &&
        Promise.all([forget(this.#cells), keepImported([])]).then(() => this.#replan()),
    );
    for (const element of byId("exports").querySelectorAll("button")) {
      const { exports } = element.dataset;
      if (exports) element.addEventListener("click", () => this.#export(exports));
    }
    const files = byId("files", "input");
    byId("add-files").addEventListener("click", () => files.click());
    files.addEventListener("change", () => this.#take([...(files.files ?? [])]).then(() => (files.value = "")));
    byId("share-plan").addEventListener("click", () => this.#share().catch((error) => this.#refuse(error)));
    addEventListener("hashchange", () => this.#visit());
    byId("paper-plan").addEventListener("click", () => {
      this.#form.widenToPaper();
      this.#run();
    });
    const isTest = location.search === "?run";
    this.#planned = this.#visit();
    if (isTest) this.#run();
  }

  async #visit() {
    try {
      notify("");
      if (location.hash.length > 1) this.#form.write(await decodeLink(location.hash, checkPlan));
      // From here the plan is the visitor's to change, and a reload must not undo that.
      history.replaceState(null, "", location.pathname);
    } catch (error) {
      notify(messageOf(error));
    }
    return this.#replan();
  }

  async #share() {
    const link = encodeLink(this.#form.shared).then((fragment) => new URL(fragment, location.href).href);
    const copied = await copy(link);
    Object.assign(byId("plan-link", "input"), { value: await link, hidden: false }).select();
    setText(byId("status"), copied ? "The plan's link is copied." : "Copy the plan's link from the field above.");
  }

  /** A CSV file holds runs, and any other a problem or a recipe. @param {File[]} files */
  async #take(files) {
    notify("");
    for (const file of files) {
      try {
        const text = await (/\.csv$/i.test(file.name) ? file.text() : textOfFile(file));
        if (/\.csv$/i.test(file.name)) {
          if (!(await keepImported(distinct([...(await recallImported()), ...readRows(text)])))) notify(NOT_KEPT);
        } else if (isRecipe(text)) this.#form.addRecipe(text);
        else {
          (await openTask({ problem: text })).free();
          const mark = isCode(text) ? "//" : "#";
          this.#form.addProblem(
            text.trimStart().startsWith(mark) ? text : `${mark} ${file.name.replace(/\s/g, " ")}\n${text}`,
          );
        }
      } catch (error) {
        notify(`${file.name}: ${messageOf(error)}`);
      }
    }
    await this.#replan();
  }

  /** Every run in the tables, whoever made it. */
  get #rows() {
    return distinct([...this.#cells.flatMap(rowsOf), ...this.#cells.flatMap(({ older }) => older), ...this.#imported]);
  }

  get #percent() {
    return Number(byId("percent", "select").value);
  }

  #replan() {
    this.#pool?.stop();
    return (this.#planned = this.#plannings.start((isSuperseded) => this.#plan(isSuperseded)));
  }

  /** @param {() => boolean} isSuperseded */
  async #plan(isSuperseded) {
    try {
      const plan = this.#form.read();
      const cells = await cellsOf(plan);
      this.#imported = await recallImported();
      const study = new engine.Study();
      for (const cell of plan.timing ? [] : cells) {
        if (isSuperseded()) break;
        study.expect(cell.planned);
        await recall(cell);
        for (const { row } of cell.runs.values()) study.add(row);
      }
      if (isSuperseded()) {
        study.free();
        return undefined;
      }
      for (const row of plan.timing ? [] : [...cells.flatMap(({ older }) => older), ...this.#imported]) study.add(row);
      nameRecipes(study, cells);
      this.#study.free();
      [this.#study, this.#cells] = [study, cells];
      this.#curves.offer(cells, this.#imported);
      setText(byId("refusal"), "");
      this.#showTally();
      this.#redraw();
      return plan;
    } catch (error) {
      if (!isSuperseded()) this.#refuse(error);
      return undefined;
    }
  }

  /** @param {unknown} error */
  #refuse(error) {
    setText(byId("refusal"), sentence(messageOf(error)));
    if (/data file/.test(messageOf(error))) byId("official-data", "details").open = true;
  }

  #showTally() {
    const [finished, total] = [
      this.#cells.flatMap(rowsOf).length,
      this.#cells.reduce((sum, { seeds }) => sum + seeds.length, 0),
    ];
    setText(
      byId("status"),
      finished === 0 ? `${count(total)} runs planned.` : `${count(finished)} of ${count(total)} runs finished.`,
    );
  }

  /** Seed by seed, so that every table has a first figure early. @returns {Job[]} */
  #scoringJobs() {
    return this.#cells[0].seeds.flatMap((seed) =>
      this.#cells
        .filter(({ runs }) => !runs.has(seed))
        .map((cell) => ({
          weight: cell.planned.evaluations * (cell.planned.dim + 10),
          work: async (runner) => {
            const [row, curves] =
              (await runner.run("measure", { ...cell.task, settings: { ...cell.task.settings, seed } })) ?? [];
            if (!row || !curves) return;
            this.#study.add(row);
            this.#writes.push(keep(cell, row, curves).then((isKept) => isKept || notify(NOT_KEPT)));
          },
        })),
    );
  }

  /** @returns {Job[]} */
  #timingJobs() {
    return [...new Set(this.#cells.map(({ planned }) => planned.dim))].flatMap((dim) => {
      const [cells, means] = [this.#cells.filter(({ planned }) => planned.dim === dim), [0, 0]];
      return cells.map((cell, k) => ({
        weight: dim + 10,
        work: async (runner) => {
          const times = await runner.run("overhead", cell.task);
          times?.forEach((seconds, which) => (means[which] += seconds / cells.length));
          if (times && k === cells.length - 1) this.#study.time(dim, means[0], means[1]);
        },
      }));
    });
  }

  async #run() {
    let plan = await this.#planned;
    if (plan?.timing) plan = await this.#replan();
    if (!plan || this.#pool) return;
    // Timings are taken one at a time, so that they do not compete.
    this.#pool = plan.timing ? new Pool(this.#timingJobs(), 1) : new Pool(this.#scoringJobs(), plan.workers);
    this.#showRunning(true);
    setText(byId("status"), "Starting…");
    const report = (/** @type {number} */ share, /** @type {string} */ status) => {
      byId("progress", "progress").value = share;
      setText(byId("status"), status);
      this.#redraw(REDRAW_INTERVAL_MS);
    };
    await this.#pool.run(report).catch((error) => this.#refuse(error));
    // Once it says that the runs are finished, the page may be left.
    await Promise.all(this.#writes.splice(0));
    this.#pool = undefined;
    await this.#redraw();
    this.#showRunning(false);
    if (plan.timing) setText(byId("status"), "Timings are taken afresh each time, and are not kept.");
    else this.#showTally();
  }

  /** @param {boolean} running */
  #showRunning(running) {
    const focused = document.activeElement?.matches("#run, #cancel");
    byId("run").hidden = byId("forget").hidden = running;
    byId("cancel").hidden = byId("progress").hidden = !running;
    byId("progress", "progress").value = 0;
    if (focused) byId(running ? "cancel" : "run").focus({ preventScroll: true });
  }

  /** Redraws wait their turn, and several that are waiting make one. @param {number} [rest] how long to wait afterwards */
  #redraw(rest = 0) {
    if (this.#redrawIsDue) return this.#drawn;
    this.#redrawIsDue = true;
    const drawn = this.#drawn.then(() => {
      this.#redrawIsDue = false;
      return this.#draw();
    });
    this.#drawn = drawn.then(() => new Promise((resolve) => setTimeout(resolve, this.#pool ? rest : 0)));
    return drawn;
  }

  async #draw() {
    const tables = this.#study.tables(this.#percent, byId("kind", "select").value).map(withTitles);
    const [timed, scored] = [tables[0]?.kind === "overhead", this.#rows.length > 0];
    byId("empty").hidden = timed || scored;
    byId("results").hidden = byId("exports").hidden = !timed && !scored;
    byId("curves").hidden = byId("views").hidden = !scored;
    const sentences = scored && !timed ? this.#study.verdict() : [];
    const lead = (/** @type {string} */ text) => text.slice(0, text.indexOf(":") + 1);
    fill(
      byId("sentences"),
      ...sentences.map((text) => h("li", {}, h("b", {}, lead(text)), text.slice(lead(text).length))),
    );
    byId("verdict").hidden = sentences.length === 0;
    byId("paper-plan").hidden = !this.#form.isShortTest;
    await breathe();
    const isRanking = (/** @type {{ kind: string }} */ { kind }) =>
      ["summary", "significance", "overhead"].includes(kind);
    await showTables(
      byId("rankings"),
      tables.filter((table) => isRanking(table) && table.rows.length > 0),
    );
    await showTables(
      byId("tables"),
      tables.filter((table) => !isRanking(table) && table.rows.length > 0),
    );
    await breathe();
    if (scored) this.#curves.draw();
  }

  /** @param {string} format */
  #export(format) {
    if (format === "runs") {
      const names = /** @type {(keyof Cell["planned"])[]} */ (Object.keys(this.#cells[0].planned));
      return download(
        "apde-runs.csv",
        toCsv([names, ...this.#rows.map((row) => names.map((name) => row[name]))]),
        "text/csv",
      );
    }
    const [extension, type] = FILES[format];
    download(`apde-tables.${extension}`, this.#study.render(this.#percent, format), type);
  }
}

if (await startPage()) new Lab();
