// An epidemic, integrated
// Fit the rates of a flu by solving its equations with Runge–Kutta steps.
// The boys in bed at a school of 763 are read from the British Medical Journal of 4 March 1978.
const ILL = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];
const STEPS = 4; // in a day

// The number who are ill, after each step.
function simulate(infection, recovery) {
  const h = 1 / STEPS;
  const k = infection / 763;
  let [S, I] = [762, 1];
  const course = [I];
  while (course.length <= 14 * STEPS) {
    // New cases (a) and the change in I (b), at four trial points.
    const a1 = k * S * I;
    const b1 = a1 - recovery * I;
    const I2 = I + (h / 2) * b1;
    const a2 = k * (S - (h / 2) * a1) * I2;
    const b2 = a2 - recovery * I2;
    const I3 = I + (h / 2) * b2;
    const a3 = k * (S - (h / 2) * a2) * I3;
    const b3 = a3 - recovery * I3;
    const I4 = I + h * b3;
    const a4 = k * (S - h * a3) * I4;
    const b4 = a4 - recovery * I4;
    S -= (h / 6) * (a1 + 2 * a2 + 2 * a3 + a4);
    I += (h / 6) * (b1 + 2 * b2 + 2 * b3 + b4);
    course.push(I);
  }
  return course;
}

export default {
  names: ["infection", "recovery"],
  bounds: [
    [0.5, 4],
    [0.05, 1.5],
  ],
  objective(rates) {
    const course = simulate(...rates);
    const misses = ILL.map((ill, day) => course[(day + 1) * STEPS] - ill);
    return Math.hypot(...misses) / Math.sqrt(14);
  },
  draw(rates, { frame, path, point }) {
    const curve = simulate(...rates).map((I, step) => [step / STEPS, I]);
    frame(0, 0, 14, 380);
    path(curve, { width: 3 });
    ILL.forEach((ill, day) => point(day + 1, ill, { colour: "orange" }));
  },
};
// budget: 1600
// optimum: 1.66923, 0.44345
