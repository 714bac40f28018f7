// The constraints that one line has made, which differ only in what follows their last "for".

/** @typedef {{ label: string, members: { index: number, label: string }[] }} Family one constraint alone is a family of one */

/** @param {{ text: string }[]} constraints @returns {Family[]} */
export function familiesOf(constraints) {
  /** @type {Map<string | number, Family>} */
  const families = new Map();
  constraints.forEach(({ text }, index) => {
    const [, shared, own = ""] = /^(.+) for ((?:\S+ = |row )-?\d.*)$/.exec(text) ?? [];
    if (!families.has(shared ?? index)) families.set(shared ?? index, { label: shared ?? text, members: [] });
    families.get(shared ?? index)?.members.push({ index, label: own });
  });
  const alone = (/** @type {Family} */ family) => ({ ...family, label: constraints[family.members[0].index].text });
  return [...families.values()].map((family) => (family.members.length > 1 ? family : alone(family)));
}
