// The gallery's problems that are code. Each is a module that Node can import, and that the page runs as text.

import outbreak from "./outbreak.js?text";
import throwing from "./throw.js?text";
import tour from "./tour.js?text";
import truss from "./truss.js?text";

export const CODE_HEADING = "Written as JavaScript";

/** @type {[name: string, text: string][]} */
export const CODE_PROBLEMS = [
  ["tour", tour],
  ["truss", truss],
  ["outbreak", outbreak],
  ["throw", throwing],
];
