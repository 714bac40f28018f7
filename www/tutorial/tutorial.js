// The tutorial's contents, and the buttons that vary a lesson's figure.

import "../element/apde-playground.js";
import { h } from "../common/dom.js";
import { byId, startPage } from "../page/page.js";
import { offerLineage } from "./lineage.js";

for (const lesson of document.querySelectorAll("section")) {
  const [figure] = lesson.getElementsByTagName("apde-playground");
  byId("contents").append(h("li", {}, h("a", { href: `#${lesson.id}` }, lesson.querySelector("h2")?.textContent)));

  if (lesson.id === "lineage") {
    offerLineage(lesson);
    continue;
  }

  // A lesson's listing is its figure's recipe, with the pace that a button gives, or else its problem.
  const listing = lesson.querySelector(".listing")?.textContent ?? "";
  const recipeWith = (/** @type {string} */ pace) => `# Pace: ${pace}\n${listing.replace("pfeas", pace)}`;
  if (lesson.querySelector("[data-pace]")) figure.setAttribute("recipe", recipeWith("pfeas"));
  else if (listing) figure.setAttribute("problem", listing);

  // A button's `data-with` is a query string of attributes. One with no value is removed.
  const variants = [...lesson.querySelectorAll("button")].map((button) => ({
    button,
    attributes: [...new URLSearchParams(button.dataset.with ?? { recipe: recipeWith(button.dataset.pace ?? "") })],
  }));
  const showChosen = () => {
    for (const { button, attributes } of variants) {
      button.ariaPressed = String(attributes.every(([name, value]) => (figure.getAttribute(name) ?? "") === value));
    }
  };
  for (const { button, attributes } of variants) {
    button.addEventListener("click", () => {
      for (const [name, value] of attributes) {
        if (value) figure.setAttribute(name, value);
        else figure.removeAttribute(name);
      }
      showChosen();
    });
  }
  showChosen();
}

await startPage();
