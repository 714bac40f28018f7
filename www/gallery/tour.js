// A tour of twelve towns
// Each town has a key, and is visited in the order of the keys. So DE can search over orderings.
const X = [5, 22, 41, 68, 90, 82, 60, 47, 71, 38, 12, 27];
const Y = [30, 8, 21, 5, 24, 58, 40, 52, 72, 75, 66, 43];

// The first town has no key: the tour starts and ends there.
function route(keys) {
  const order = keys.map((_, k) => k).sort((a, b) => keys[a] - keys[b]);
  return [-1, ...order, -1].map((k) => [X[k + 1], Y[k + 1]]);
}

function length(stops) {
  let total = 0;
  for (let k = 1; k < stops.length; k++) {
    const [from, to] = [stops[k - 1], stops[k]];
    total += Math.hypot(to[0] - from[0], to[1] - from[1]);
  }
  return total;
}

export default {
  names: X.slice(1).map((_, k) => `key[${k + 2}]`),
  bounds: X.slice(1).map(() => [0, 1]),
  objective: (keys) => length(route(keys)),
  draw(keys, { frame, path, circle, label }) {
    const stops = route(keys);
    frame(0, -6, 95, 84);
    path(stops, { width: 3 });
    X.forEach((x, k) => circle(x, Y[k], 1.6, { colour: "orange" }));
    label(47, -5, "length", length(stops));
  },
};
// budget: 22000
