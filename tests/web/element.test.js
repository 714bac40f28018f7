import assert from "node:assert/strict";
import { test } from "node:test";
import { Run } from "../../pkg/index.js";
import { eventually, groundAt, press, shows, useBrowser } from "./browser.js";

const site = useBrowser();

const script = () => `<script type="module" src="${site.address}apde-playground.js"></script>`;

test("two elements share one wasm, and disturb neither each other nor their host", async () => {
  const fetched = [];
  const page = await site.foreign(
    `${script()}<style>body { letter-spacing: 9px } p, button { color: red }</style><p class="title">Host</p>
    <apde-playground id="a" problem="g24" seed="4" panels="landscape size" controls="step"></apde-playground>
    <apde-playground id="b" algorithm="de" parameters="population=9 mutation=best/1">x in [0, 6]\nmaximize x(6 - x)</apde-playground>`,
    { before: (page) => page.on("request", (request) => fetched.push(request.url())) },
  );
  const seen = await page.evaluate(async () => {
    const [a, b] = document.querySelectorAll("apde-playground");
    await Promise.all([a.ready, b.ready]);
    const events = [];
    document.addEventListener("step", ({ target, detail }) => events.push(`${target.id}${detail.generation}`));
    await a.seek(7);
    await a.step();
    await b.step(2);
    const [host, inner] = [document.querySelector("p"), a.shadowRoot.querySelector(".chart .title")].map((element) =>
      getComputedStyle(element),
    );
    return {
      events,
      objective: a.state.objective,
      size: b.state.size,
      styles: [host.fontWeight, inner.letterSpacing, inner.color],
    };
  });
  const { objective } = new Run({ problem: "g24", algorithm: "apde-ns", seed: 4, budget: 1600 }).seek(8);
  assert.deepEqual(seen, {
    events: ["a7", "a8", "b2"],
    objective,
    size: 9,
    styles: ["400", "normal", "rgb(28, 35, 48)"],
  });
  assert.equal(fetched.filter((url) => url.endsWith(".wasm")).length, 1);
  assert.deepEqual(
    await page.locator("#a button:visible").evaluateAll((all) => all.map((button) => button.ariaLabel)),
    ["Step"],
  );
  assert.equal(await page.locator("#a .chart:visible").count(), 1);
});

test("an element waits off screen, names a mistake, and gives its memory back when removed", async () => {
  const watchMemory = () => {
    const { instantiate } = WebAssembly;
    WebAssembly.instantiate = async (...args) => (window.instance = await instantiate(...args));
  };
  const page = await site.foreign(
    `${script()}<div style="height: 3000px"></div><apde-playground autoplay></apde-playground>`,
    {
      before: (page) => page.addInitScript(watchMemory),
    },
  );
  const element = page.locator("apde-playground");
  await element.evaluate((figure) => figure.ready);
  await page.waitForTimeout(800);
  assert.equal(await element.evaluate((figure) => figure.state.generation), 0);
  await element.scrollIntoViewIfNeeded();
  await shows(page, ".position", /^[2-9] /);
  await element.evaluate((figure) => figure.setAttribute("seed", "many"));
  await shows(page, ".alert", 'not "many"');

  const sizes = await page.evaluate(async () => {
    const [sizes, kept] = [[], []];
    for (let k = 0; k < 25; k++) {
      const figure = document.createElement("apde-playground");
      for (const [name, value] of Object.entries({ problem: "cec2017/C01", dim: 100, panels: "size" }))
        figure.setAttribute(name, value);
      kept.push(document.body.appendChild(figure));
      await figure.ready;
      figure.remove();
      await new Promise((resolve) => setTimeout(resolve));
      sizes.push(window.instance.exports.memory.buffer.byteLength);
    }
    return sizes;
  });
  assert.ok(sizes[24] < 1.5 * sizes[4], String(sizes));
});

test("ready resolves on an element that is not attached, and waits for one that is about to be", async () => {
  const page = await site.foreign(`<script type="module" src="${site.address}apde-playground.js"></script>`);
  const generations = await page.evaluate(async () => {
    await customElements.whenDefined("apde-playground");
    const [apart, attached] = [0, 1].map(() => document.createElement("apde-playground"));
    attached.setAttribute("problem", "ring");
    const ready = attached.ready;
    document.body.append(attached);
    await Promise.all([apart.ready, ready]);
    return [apart, attached].map(({ state }) => state?.generation ?? "none");
  });
  assert.deepEqual(generations, ["none", 0]);
});

test("both snippets show the experiment that they were copied from", async () => {
  const experiment = {
    problem: "# <b> & co\nx, y in [0, 3]\nmax x*y\nx<y/2",
    seed: 5,
    handling: "penalty",
    generation: 12,
    parameters: { population: 20 },
  };
  const playground = await site.playground(experiment, { permissions: ["clipboard-read", "clipboard-write"] });
  const tally = await playground.locator(".tally").textContent();
  await press(playground, "Share");
  for (const name of ["Embed code", "Iframe code"]) {
    await press(playground, `Copy ${name.toLowerCase()}`);
    await shows(playground, "#copied", `${name} copied`);
    const page = await site.foreign(await playground.evaluate(() => navigator.clipboard.readText()));
    await shows(name === "Embed code" ? page : page.frameLocator("iframe"), ".tally", tally);
  }
});

test("an element keeps its place when moved, its styles in another document, and a seek made before it is attached", async () => {
  const page = await site.foreign(`${script()}<main></main><iframe width="700" height="700"></iframe>`);
  const seen = await page.evaluate(async () => {
    await customElements.whenDefined("apde-playground");
    const figure = document.createElement("apde-playground");
    const [sought, seen] = [figure.seek(9), []];
    await new Promise((resolve) => setTimeout(resolve, 300));
    for (const parent of [document.body, document.querySelector("main"), frames[0].document.body]) {
      parent.append(figure);
      await sought;
      await new Promise((resolve) => setTimeout(resolve, 200));
      seen.push(`${figure.state.generation} ${getComputedStyle(figure.shadowRoot.querySelector(".shell")).padding}`);
    }
    return seen;
  });
  assert.deepEqual(seen, Array(3).fill("9 12px"));
  await page.frameLocator("iframe").getByRole("button", { name: "Step" }).click();
  await shows(page.frameLocator("iframe"), ".position", /^10 /);
});

test("an element follows its host into the dark", async () => {
  const page = await site.foreign(`${script()}<apde-playground></apde-playground>`);
  await eventually(async () => (await groundAt(page, 0.02, 0.5))[1] > 150);
  await page.evaluate(() => (document.documentElement.style.colorScheme = "dark"));
  await eventually(async () => (await groundAt(page, 0.02, 0.5))[1] < 100);
});

test("Share begins its write to the clipboard within the click", async () => {
  const watch = () => (navigator.clipboard.write = async () => (window.writtenDuring = window.event?.type));
  const page = await site.playground({ problem: "loose" }, { before: (page) => page.addInitScript(watch) });
  await press(page, "Share");
  await press(page, "Copy link");
  assert.equal(await page.evaluate(() => window.writtenDuring), "click");
});
