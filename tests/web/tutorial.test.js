// Every sentence of the tutorial that says what a figure will show is marked `data-claim`, and held to it here.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Run, solve } from "../../pkg/index.js";
import { eventually, shows, useBrowser } from "./browser.js";

const site = useBrowser();
const firstFeasible = (states) => states.findIndex((state) => state.feasibleRate > 0);
const allFeasible = (states) => states.findIndex((state) => state.feasibleRate === 1);
const sizeAt = (states, share) => states.find((state) => state.evaluations >= share * states.at(-1).evaluations).size;
const share = (states, groups) =>
  states.reduce((sum, state) => sum + groups.reduce((size, k) => size + state.subpopulations[k], 0) / state.size, 0) /
  states.length;

function lessonOf(section) {
  const figure = section.locator("apde-playground");
  const choose = async (variant) => {
    if (variant) await section.getByRole("button", { name: variant, exact: true }).click();
    await figure.evaluate((element) => element.ready);
  };
  return {
    figure,
    async states(variant) {
      await choose(variant);
      return figure.evaluate(async (element) => {
        const states = [];
        for (await element.seek(0); !states.at(-1)?.done; await element.step()) states.push(element.state);
        return states;
      });
    },
    /** The inspector's account of every individual. */
    async trials(variant) {
      await choose(variant);
      return figure.evaluate(({ shadowRoot, state }) =>
        Array.from(
          { length: state.size },
          () => (
            shadowRoot.querySelector('[aria-label="Next individual"]').click(),
            shadowRoot.querySelector(".inspector").textContent
          ),
        ),
      );
    },
    /** The answer, once it is that of the slider at this value. */
    async answerAt(value) {
      await shows(figure, ".goal", "answer");
      const slider = figure.locator(".sliders input");
      const answer = async () =>
        Number(/is ([−\d.]+)/.exec(await figure.locator(".goal").textContent())[1].replace("−", "-"));
      if (value && value !== Number(await slider.inputValue())) {
        const before = await answer();
        await slider.fill(String(value));
        await eventually(async () => (await answer()) !== before);
      }
      // A first answer may yet be bettered.
      await section.page().waitForTimeout(500);
      return answer();
    },
    /** The median of 15 runs of the recipe that a button gives. */
    async median(variant) {
      await choose(variant);
      const [recipe, problem] = await figure.evaluate((own) => [own.getAttribute("recipe"), own.textContent]);
      const ends = Array.from({ length: 15 }, (_, k) => solve({ problem, recipe, budget: 20_000, seed: k + 1 }));
      return ends.map(({ objective }) => objective).sort((a, b) => a - b)[7];
    },
    async ending(label) {
      await figure.evaluate((element) => element.seek(Infinity));
      const value = async (measure) =>
        Number(
          (
            await figure
              .locator("li", { hasText: `${label} ${measure}` })
              .locator("b")
              .textContent()
          ).replaceAll("−", "-"),
        );
      return { objective: await value("objective"), violation: await value("violation") };
    },
  };
}

const CLAIMS = {
  "first-trial": async ({ figure }) =>
    /The trial wins.*objective decides/.test(await figure.locator(".inspector").textContent()),
  "steps-shrink": async ({ states }) => (await states()).at(-1).diversity < 0.01,
  async islands({ states, figure }) {
    const all = await states();
    const run = new Run({ problem: "islands", algorithm: "de", parameters: { population: 30 }, budget: 2100 });
    const { objective, point } = run.seek(Infinity).best;
    assert.equal(objective, all.at(-1).objective);
    const [x, y] = point;
    const onShore = Math.abs(Math.sin(1.3 * x + 0.4 * y) + Math.cos(1.5 * y - 0.5 * x) - 0.9) < 1e-3;
    await shows(figure, ".tally", /best 1\.775/);
    return onShore && all[0].feasibleRate < 0.5 && all[20].feasibleRate === 1;
  },
  rules: async ({ states }) =>
    (await states("Feasibility rules")).every(
      (state, k, all) => k === 0 || state.feasibleRate >= all[k - 1].feasibleRate,
    ),
  async epsilon({ states }) {
    const all = await states("Shrinking ε");
    return all.some((state, k) => state.feasibleRate < all[k - 1]?.feasibleRate) && all.at(-1).feasibleRate === 1;
  },
  async penalty({ states }) {
    const [rules, epsilon, penalty] = [
      await states("Feasibility rules"),
      await states("Shrinking ε"),
      await states("Penalty"),
    ].map(allFeasible);
    return penalty > 0 && penalty < rules && penalty < epsilon;
  },
  hair: async ({ states }) => firstFeasible(await states()) > 20,
  async "wide-band"({ states }) {
    const [narrow, wide] = [await states("Tolerance 0.0001"), await states("Tolerance 0.05")];
    return (
      firstFeasible(wide) === 0 && [narrow, wide].map((all) => all.at(-1).objective.toFixed(2)).join() === "0.75,0.70"
    );
  },
  loose: async ({ states }) =>
    (await states("Loose")).every(({ size, evaluations }) => Math.abs(size - (48 - (42 * evaluations) / 1600)) < 1.5),
  async tight({ states }) {
    const all = await states("Tight");
    const found = all[firstFeasible(all)];
    return (
      found.evaluations > 0.6 * all.at(-1).evaluations &&
      found.size === sizeAt(all, 0.5) &&
      sizeAt(all, 0.88) < found.size - 5
    );
  },
  async impossible({ states }) {
    const all = await states("Impossible");
    return sizeAt(all, 0.5) === sizeAt(all, 0.88) && sizeAt(all, 0.9) === all[0].size / 6;
  },
  async "paper-pace"({ states }) {
    const all = await states("pfeas");
    return sizeAt(all, 0.5) === all.at(-1).size && sizeAt(all, 0.5) < 0.6 * all[0].size;
  },
  "full-pace": async ({ states }) =>
    (await states("1 - pfeas")).every(
      ({ size, evaluations }) => Math.abs(size - (48 - (42 * evaluations) / 1600)) < 1.5,
    ),
  async "negative-pace"({ states }) {
    const all = await states("2pfeas - 1");
    return sizeAt(all, 0.5) < 30 && all.at(-1).size > 42;
  },
  async exploitation({ trials, figure }) {
    const pbest = (await trials("Nothing feasible yet")).filter((text) => text.includes("current-to-pbest"));
    const { feasibleRate, stage } = await figure.evaluate((element) => element.state);
    return (
      feasibleRate === 0 &&
      stage === "balance" &&
      pbest.length > 0 &&
      pbest.every((text) => text.includes("x + F (pbest − x)F ="))
    );
  },
  exploration: async ({ trials }) =>
    (await trials("Nothing feasible yet")).some((text) => text.includes("+ cc·rdiv (a − b)")),
  balance: async ({ trials }) =>
    (await trials("After a feasible point")).every((text) => text.includes("in the balance state")),
  async shares({ states }) {
    const all = await states("Two variables");
    const leaders = new Set(
      all.slice(1).map(({ subpopulations }) => subpopulations.indexOf(Math.max(...subpopulations))),
    );
    return new Set(all[0].subpopulations).size === 1 && leaders.size === 4;
  },
  exponential: async ({ states }) => share(await states("Twenty variables"), [1, 3]) > 0.55,
  async lineage({ median }) {
    const medians = [];
    for (const step of ["DE", "jDE", "pbest", "SHADE", "L-SHADE"]) medians.push(Math.round(await median(step)));
    return `${medians}` === "37,6,5,3,2";
  },
  "idle-step": async ({ median }) => Math.abs((await median("APDE-NS's size")) - (await median("L-SHADE"))) < 1e-3,
  async poor({ ending }) {
    const { objective, violation } = await ending("A");
    return violation === 0 && objective > 1000;
  },
  async plus({ ending }) {
    const { objective, violation } = await ending("B");
    return violation === 0 && objective < 0.001;
  },
  async chain({ figure }) {
    // With a tension H across, link k from the middle rises by (k − ½)/√(H² + (k − ½)²). H = 1.2273 spans 4.
    const rises = [0.5, 1.5, 2.5].map((load) => load / Math.hypot(1.2273, load));
    const { objective, violation } = await figure.evaluate(
      async (element) => (await element.seek(Infinity), element.state),
    );
    const [sag, heights] = [rises[0] + rises[1] + rises[2], rises[0] + 3 * rises[1] + 5 * rises[2]];
    return Math.round(sag) === 2 && violation === 0 && Math.abs(objective + heights) < 0.02;
  },
  async drag({ figure }) {
    const { objective, violation } = await figure.evaluate(async (own) => (await own.seek(Infinity), own.state));
    const { default: problem } = await import(
      `data:text/javascript,${encodeURIComponent(await figure.getAttribute("problem"))}`
    );
    const { variables, objective: own } = solve({ problem, algorithm: "apde-ns", budget: 1600 });
    return violation === 0 && Math.round(objective) === 18 && own === objective && variables.angle < 0.77;
  },
  async price({ answerAt }) {
    return (await answerAt(10)) === 12.5 && Math.abs((await answerAt(10.5)) - (await answerAt(9.5)) - 2.5) < 1e-6;
  },
  async wall({ answerAt }) {
    const [before, at, after, far] = [await answerAt(13), await answerAt(14), await answerAt(15), await answerAt(20)];
    return at - before < 3.5 && after - at === 3.5 && far - after === 17.5;
  },
  async needle({ states, answerAt }) {
    return Math.abs((await states()).at(-1).objective) < 1e-6 && (await answerAt()) < -3;
  },
  proved: async ({ figure }) => /[1-9]\d* worse0 left/.test(await figure.locator(".proof-bar").textContent()),
};

test("each figure shows what the prose says it will", async () => {
  const page = await site.open("tutorial.html");
  const names = await page.locator("[data-claim]").evaluateAll((claims) => claims.map((claim) => claim.dataset.claim));
  assert.deepEqual(names, Object.keys(CLAIMS));
  const untrue = [];
  for (const name of names) {
    const section = page.locator("section", { has: page.locator(`[data-claim="${name}"]`) });
    await section.locator(".position").filter({ hasText: /\d/ }).waitFor();
    if (!(await CLAIMS[name](lessonOf(section)))) untrue.push(name);
  }
  assert.deepEqual(untrue, []);
});

test("each figure opens in the playground as it stands", async () => {
  const page = await site.open("tutorial.html");
  const figures = await page.locator("section apde-playground").all();
  assert.equal(figures.length, 14);
  for (const figure of figures) {
    const link = figure.locator("a[href]");
    await link.waitFor();
    const other = await site.open(await link.getAttribute("href"));
    await shows(other, ".tally", await figure.locator(".tally").textContent());
    await other.context().close();
  }
});

test("a listing keeps its indentation", async () => {
  const page = await site.open("tutorial.html");
  assert.match(await page.locator(".listing", { hasText: "function flight" }).textContent(), /\n {4}points\.push/);
});

test("it opens with a figure that moves", async () => {
  const page = await site.open("tutorial.html");
  await shows(page, "#opening .position", /^[2-9]/);
  const { y, height } = await page.locator("#opening .design").first().boundingBox();
  assert.ok(y + height < 800, "it is in the first screen");
});
