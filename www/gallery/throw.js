// A throw in the wind
// Land the ball on the mark, over the wall. Each throw meets other gusts, so the objective is noisy.
// The best value that a run sees is a lucky one: the least true miss is 2.0.
const WALL = { x: 12, height: 6 };
const MARK = 20;
const DT = 0.05;

// The ball's path through the air, which drags on it.
function flight(speed, angle, wind) {
  let [x, y] = [0, 1.5];
  let vx = speed * Math.cos((angle * Math.PI) / 180);
  let vy = speed * Math.sin((angle * Math.PI) / 180);
  const path = [[x, y]];
  while (y > 0) {
    const drag = 0.02 * Math.hypot(vx - wind, vy) * DT;
    vx -= drag * (vx - wind);
    vy -= drag * vy + 9.81 * DT;
    const dt = vy < 0 ? Math.min(DT, -y / vy) : DT;
    x += vx * dt;
    y = dt < DT ? 0 : y + vy * dt;
    path.push([x, y]);
  }
  return path;
}

// Its height where it passes the wall.
function heightAtWall(path) {
  const k = path.findIndex(([x]) => x >= WALL.x);
  if (k < 0) return path.at(-1)[0] - WALL.x;
  const [[x0, y0], [x1, y1]] = [path[k - 1], path[k]];
  return y0 + ((y1 - y0) * (WALL.x - x0)) / (x1 - x0);
}

// One gust from each quarter of the range -4 to 4.
const gusts = () => [-4, -2, 0, 2].map((w) => w + 2 * Math.random());

export default {
  names: ["speed", "angle"],
  bounds: [
    [10, 30],
    [15, 80],
  ],
  evaluate([speed, angle]) {
    const ends = gusts().map((wind) => flight(speed, angle, wind).at(-1));
    const miss = Math.hypot(...ends.map(([x]) => x - MARK)) / 2;
    const height = heightAtWall(flight(speed, angle, -4));
    return { f: miss, g: [WALL.height - height] };
  },
  draw([speed, angle], { frame, rectangle, path, point }) {
    frame(0, -1, 27, 16);
    rectangle(0, -1, 27, 1);
    rectangle(WALL.x - 0.2, 0, 0.4, WALL.height);
    point(MARK, 0, { width: 5, colour: "orange" });
    for (const wind of [-3, 3]) path(flight(speed, angle, wind));
  },
};
// budget: 1600
