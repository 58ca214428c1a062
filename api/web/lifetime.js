// An eavesdropper's pass probability by authentication, for random and selected challenges.

import { drawLines } from "./charts.js";

/**
 * @typedef {object} Life
 * @property {{ min: number, median: number, max: number }} authentications
 * @property {{ round: number, pass_probability: number, false_reject_probability: number }[]} rounds
 * @property {import("./service.js").Note[]} warnings
 */

const FIELDS = [
  "stages",
  "count",
  "tolerance",
  "max_pass_probability",
  "pool_size",
  "noise",
  "devices",
];

/** @param {Life} life */
function span({ authentications: { min, median, max } }) {
  return min === max ? String(median) : `${median} (${min} to ${max})`;
}

/**
 * @param {string} label
 * @param {Life} life
 */
function curve(label, life) {
  return {
    label,
    data: life.rounds.map((round) => ({ x: round.round, y: round.pass_probability })),
  };
}

/** @param {import("./view.js").View} view */
export function start(view) {
  /** @param {import("./view.js").Ask} ask */
  async function show(ask) {
    const plan = Object.fromEntries(FIELDS.map((name) => [name, view.number(name)]));
    /** @type {Life} */
    const selected = await (await ask("lifetime", { ...plan, policy: "select", seed: 1 })).json();
    const rounds = Math.min(Math.max(selected.rounds.length, 4), 200);
    /** @type {Life} */
    const random = await (
      await ask("lifetime", { ...plan, policy: "random", min_rounds: rounds, seed: 1 })
    ).json();

    const limit = [1, rounds].map((x) => ({ x, y: plan.max_pass_probability }));
    drawLines(
      view.part("chart"),
      { title: "Authentication", whole: true, min: 1, max: rounds },
      { title: "Pass probability", log: true, max: 1 },
      [
        curve("Selected", selected),
        curve("Random", random),
        { label: "Limit", data: limit, plain: true },
      ],
    );
    const rejects = Math.max(0, ...selected.rounds.map((round) => round.false_reject_probability));
    view.showFigures([
      ["Safe rounds, selected", span(selected)],
      ["Safe rounds, random", span(random)],
      ["Worst false rejects, selected", rejects === 0 ? "0" : rejects.toPrecision(2)],
    ]);
    view.showWarnings(selected.warnings);
  }

  view.form.addEventListener("submit", () => view.run(show));
  view.run(show);
}
