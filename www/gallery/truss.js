// The ten-bar truss
// The lightest bars that keep its sag and stress in bounds. Each design is solved by its stiffness matrix.
// A classic of L. A. Schmit and B. Farshi (1974), in inches and kips. Joints 4 and 5 are on the wall.
const X = [720, 720, 360, 360, 0, 0];
const Y = [360, 0, 360, 0, 360, 0];
const FROM = [4, 2, 5, 3, 2, 0, 4, 5, 2, 3];
const TO = [2, 0, 3, 1, 3, 1, 3, 2, 1, 0];
const LOAD = [0, 0, 0, -100, 0, 0, 0, -100];
const E = 10000;

// A bar's length, and how much each movement of a free joint stretches it.
const BARS = FROM.map((a, k) => {
  const b = TO[k];
  const length = Math.hypot(X[b] - X[a], Y[b] - Y[a]);
  const [c, s] = [(X[b] - X[a]) / length, (Y[b] - Y[a]) / length];
  const moves = [2 * b, 2 * b + 1, 2 * a, 2 * a + 1].filter((i) => i < 8);
  return { length, moves, shares: [c, s, -c, -s] };
});

// Solves K u = load by Gaussian elimination.
function solve(K, load) {
  const u = [...load];
  for (let p = 0; p < 8; p++)
    for (let i = p + 1; i < 8; i++) {
      const factor = K[i][p] / K[p][p];
      for (let j = p; j < 8; j++) K[i][j] -= factor * K[p][j];
      u[i] -= factor * u[p];
    }
  for (let i = 7; i >= 0; i--) {
    for (let j = i + 1; j < 8; j++) u[i] -= K[i][j] * u[j];
    u[i] /= K[i][i];
  }
  return u;
}

function analyse(areas) {
  const K = LOAD.map(() => Array(8).fill(0));
  let weight = 0;
  BARS.forEach(({ length, moves, shares }, k) => {
    const stiffness = (E * areas[k]) / length;
    for (let i = 0; i < moves.length; i++)
      for (let j = 0; j < moves.length; j++)
        K[moves[i]][moves[j]] += stiffness * shares[i] * shares[j];
    weight += 0.1 * areas[k] * length;
  });
  const u = solve(K, LOAD);
  const stress = BARS.map(({ length, moves, shares }) => {
    const stretch = moves.reduce((sum, m, i) => sum + shares[i] * u[m], 0);
    return (E * stretch) / length;
  });
  return { weight, u, stress };
}

export default {
  names: BARS.map((_, k) => `area[${k + 1}]`),
  bounds: BARS.map(() => [0.1, 35]),
  evaluate(areas) {
    const { weight, u, stress } = analyse(areas);
    const strained = stress.map((s) => Math.abs(s) / 25 - 1);
    const sagging = [1, 3, 5, 7].map((i) => Math.abs(u[i]) / 2 - 1);
    return { f: weight, g: [...strained, ...sagging] };
  },
  draw(areas, { frame, rectangle, line, label }) {
    const { weight, u, stress } = analyse(areas);
    // Its sag is drawn 20 times as large.
    const at = (j) => [
      X[j] + 20 * (u[2 * j] ?? 0),
      Y[j] + 20 * (u[2 * j + 1] ?? 0),
    ];
    frame(-30, -130, 790, 530);
    rectangle(-30, -40, 30, 440);
    areas.forEach((area, k) => {
      const colour = stress[k] < 0 ? "orange" : "blue";
      line(...at(FROM[k]), ...at(TO[k]), { width: 0.5 + area / 2.5, colour });
    });
    label(360, -115, "weight", weight);
  },
};
// budget: 20000
