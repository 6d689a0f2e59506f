// Which steps are listed, under which groups. It touches no element.

/** The steps whose row holds `query`, and that pass each of `tests`. */
export function matchingSteps(rows, query, tests) {
  const wanted = query.toLowerCase().trim().replace(/\s+/g, " ");
  const text = ({ groups, name, gist, mark }, step) =>
    [`${step} ${name}`, groups.join(" / "), gist, mark].join("\n").toLowerCase();
  const matches = (row, step) =>
    tests.every((test) => test(row, step)) && (!wanted || text(row, step).includes(wanted));
  return [...rows.keys()].filter((step) => matches(rows[step], step));
}

/** For each step, the groups that hold it, outermost first. A group is a run of one label. */
export function groupsOf(rows) {
  let open = [];
  const uses = new Map();
  return rows.map(({ groups: names }) => {
    let kept = 0;
    while (kept < open.length && open[kept].name === names[kept]) kept++;
    open = open.slice(0, kept);
    for (const name of names.slice(kept)) {
      // By name and not by position, so that a group stays open when steps come and go.
      const path = `${open.at(-1)?.id ?? ""}/${name}`;
      uses.set(path, (uses.get(path) ?? 0) + 1);
      open.push({ name, id: `${path} ${uses.get(path)}` });
    }
    return open;
  });
}

/** The lines of the list: {step, depth}, and {group, depth, steps, isOpen} above a group's steps. */
export function outline(steps, groups, isOpen) {
  const [lines, heads] = [[], new Map()];
  for (const step of steps) {
    let shows = true;
    for (const [depth, group] of groups[step].entries()) {
      if (!heads.has(group)) {
        heads.set(group, { group, depth, steps: [], isOpen: isOpen(group) });
        if (shows) lines.push(heads.get(group));
      }
      heads.get(group).steps.push(step);
      shows &&= heads.get(group).isOpen;
    }
    if (shows) lines.push({ step, depth: groups[step].length });
  }
  return lines;
}
