"""The best values of the gallery's code problems, found without this project.

    pip install scipy
    python benches/code_gallery.py
"""

from functools import cache

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import minimize


def tour():
    """By Held and Karp's dynamic programme."""
    towns = np.array([[5, 22, 41, 68, 90, 82, 60, 47, 71, 38, 12, 27], [30, 8, 21, 5, 24, 58, 40, 52, 72, 75, 66, 43]]).T

    @cache
    def rest(at, left):
        way = lambda to: np.linalg.norm(towns[at] - towns[to])
        return min((way(to) + rest(to, left - {to}) for to in left), default=way(0))

    return rest(0, frozenset(range(1, 12)))


def outbreak():
    """With an adaptive integrator."""
    ill = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]

    def error(rates):
        slopes = lambda _, y: [-rates[0] * y[0] * y[1] / 763, rates[0] * y[0] * y[1] / 763 - rates[1] * y[1]]
        course = solve_ivp(slopes, (0, 14), [762, 1], t_eval=range(1, 15), rtol=1e-11, atol=1e-11).y[1]
        return np.sqrt(np.mean((course - ill) ** 2))

    found = minimize(error, [2, 0.5], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-10})
    return found.fun, found.x


def truss():
    """By SLSQP from 20 starts. The literature has 5060.85."""
    joints = np.array([[720, 360], [720, 0], [360, 360], [360, 0], [0, 360], [0, 0]])
    bars = [(4, 2), (2, 0), (5, 3), (3, 1), (2, 3), (0, 1), (4, 3), (5, 2), (2, 1), (3, 0)]
    lengths = np.array([np.linalg.norm(joints[b] - joints[a]) for a, b in bars])
    stretch = np.zeros((10, 6, 2))
    for k, (a, b) in enumerate(bars):
        stretch[k, b] = (joints[b] - joints[a]) / lengths[k]
        stretch[k, a] = -stretch[k, b]
    stretch = stretch.reshape(10, 12)[:, :8]

    def margins(areas):
        moves = np.linalg.solve(stretch.T @ np.diag(1e4 * areas / lengths) @ stretch, [0, 0, 0, -100, 0, 0, 0, -100])
        shares = np.concatenate([1e4 * stretch @ moves / lengths / 25, moves[1::2] / 2])
        return np.concatenate([1 - shares, 1 + shares])

    starts = np.random.default_rng(1).uniform(1, 35, (20, 10))
    limits = {"bounds": [(0.1, 35)] * 10, "constraints": {"type": "ineq", "fun": margins}, "tol": 1e-10}
    ends = [minimize(lambda areas: lengths @ areas / 1e4, start, method="SLSQP", **limits) for start in starts]
    return min(1e3 * end.fun for end in ends if margins(end.x).min() > -1e-8)


def throw():
    """The least root-mean-square miss over all winds from -4 to 4, on a grid of throws, with the module's time step."""
    speed, angle, wind = np.meshgrid(np.arange(14, 24, 0.02), np.radians(np.arange(25, 60, 0.1)), np.linspace(-4, 4, 17))
    x, y, vx, vy = 0 * speed, 0 * speed + 1.5, speed * np.cos(angle), speed * np.sin(angle)
    at_wall = 0 * speed - 1
    while (y > 1e-12).any():
        drag = 0.001 * np.hypot(vx - wind, vy)
        vx, vy = vx - drag * (vx - wind), vy - drag * vy - 9.81 * 0.05
        step = np.where(y + 0.05 * vy > 0, 0.05, -y / vy)
        at_wall = np.where((x < 12) & (x + step * vx >= 12), y + vy * (12 - x) / vx, at_wall)
        x, y = x + step * vx, y + step * vy
    squares = (x - 20) ** 2
    miss = np.where(at_wall[..., 0] >= 6, np.sqrt((squares[..., 1:] + squares[..., :-1]).mean(axis=2) / 2), np.inf)
    best = np.unravel_index(miss.argmin(), miss.shape)
    return miss[best], speed[best][0], np.degrees(angle[best][0])


for problem in [tour, outbreak, truss, throw]:
    print(problem.__name__, problem(), flush=True)
