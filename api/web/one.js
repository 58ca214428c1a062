// What one known CRP reveals, and the avalanche curve.

import { drawLines } from "./charts.js";

/**
 * @typedef {object} Bin
 * @property {number[]} similarity_factors
 * @property {number[]} rho
 * @property {number} p_one
 * @property {number} accuracy
 * @property {number} shannon_entropy
 * @property {number} min_entropy
 * @property {string} size
 * @property {number} log2_size
 */

/** @param {import("./view.js").View} view */
export function start(view) {
  /** @param {import("./view.js").Ask} ask */
  async function show(ask) {
    const stages = view.number("stages");
    const device = { stages, noise: view.number("noise"), xor: view.number("xor") };
    const avalanche = await (
      await ask("avalanche", { ...device, width: view.number("width") })
    ).json();
    /** @type {{ bins: Bin[] }} */
    const { bins } = await (await ask("bins", { ...device, anchor: "0x0" })).json();
    const mean = await (await ask("expected", { ...device, known_count: 1 })).json();

    /**
     * @param {string} label
     * @param {Exclude<keyof Bin, "similarity_factors" | "rho" | "size">} member
     */
    const curve = (label, member) => ({
      label,
      data: bins.map((bin) => ({ x: bin.similarity_factors[0], y: bin[member] })),
    });
    const factor = { title: "Similarity factor", min: 0, max: stages };
    drawLines(view.part("metrics"), factor, { title: "Probability, or bits", min: 0, max: 1 }, [
      curve("Similarity", "p_one"),
      curve("Accuracy", "accuracy"),
      curve("Shannon entropy", "shannon_entropy"),
      curve("Min-entropy", "min_entropy"),
    ]);
    drawLines(view.part("sizes"), factor, { title: "Challenges (log₂)", min: 0 }, [
      curve("Bin size", "log2_size"),
    ]);
    /** @type {number[]} */
    const flips = avalanche.flip_probability;
    drawLines(
      view.part("avalanche"),
      { title: "First stage flipped", whole: true, min: 1, max: flips.length },
      { title: "P(response flips)", min: 0, max: 1 },
      [{ label: "Flip probability", data: flips.map((y, i) => ({ x: i + 1, y })) }],
    );
    view.showFigures([
      ["Mean accuracy", mean.accuracy.toFixed(4)],
      ["Mean Shannon entropy", mean.shannon_entropy.toFixed(4)],
      ["Mean min-entropy", mean.min_entropy.toFixed(4)],
    ]);
  }

  view.form.addEventListener("change", () => view.run(show));
  view.run(show);
}
