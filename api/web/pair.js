// Two challenges whose bits can be clicked.

import { element } from "./view.js";

/**
 * @param {number[]} bits
 * @returns {number[]} phi_1 to phi_n
 */
function phi(bits) {
  return bits.map((_, stage) => (bits.slice(stage).filter(Boolean).length % 2 ? -1 : 1));
}

/** @param {import("./view.js").View} view */
export function start(view) {
  /** @type {Record<string, number[]>} */
  const challenges = { known: [], target: [] };

  function showBits() {
    const known = phi(challenges.known);
    for (const [name, bits] of Object.entries(challenges)) {
      phi(bits).forEach((sign, stage) => {
        const button = view.part(name).children[stage];
        const differs = sign !== known[stage];
        button.setAttribute("aria-pressed", String(bits[stage] === 1));
        button.setAttribute(
          "aria-label",
          `Stage ${stage + 1}, phi ${sign}${differs ? ", differs" : ""}`,
        );
        button.replaceChildren(
          element("span", String(bits[stage]), "bit"),
          element("span", sign > 0 ? "+" : "−", differs ? "phi differs" : "phi"),
        );
      });
    }
  }

  function update() {
    showBits();
    const [anchor, challenge] = [challenges.known.join(""), challenges.target.join("")];
    const question = {
      known: [{ challenge: anchor, response: view.number("response") }],
      challenge,
    };
    return view.run(async (ask) => {
      const alike = await (await ask("similarity", { anchor, challenge })).json();
      const guess = await (await ask("predict", question)).json();
      const entropy = await (await ask("entropy", question)).json();
      view.showFigures([
        ["Similarity factor", String(alike.similarity_factor)],
        ["Correlation ρ", alike.rho.toFixed(3)],
        ["P(same response)", alike.similarity.toFixed(3)],
        ["Best guess", String(guess.response_bit)],
        ["Its accuracy", guess.accuracy.toFixed(3)],
        ["Min-entropy (bits)", entropy.min_entropy.toFixed(3)],
      ]);
    });
  }

  function reset() {
    const example = Array.from(
      { length: view.number("stages") },
      (_, stage) => (0x6b2d >> (stage % 16)) & 1,
    );
    challenges.known = example;
    challenges.target = example.map((bit, stage) => (stage === 2 ? 1 - bit : bit));
    for (const [name, bits] of Object.entries(challenges)) {
      const buttons = bits.map((_, stage) => {
        const button = element("button");
        button.addEventListener("click", () => {
          bits[stage] ^= 1;
          update();
        });
        return button;
      });
      view.part(name).replaceChildren(...buttons);
    }
    update();
  }

  view.control("stages").addEventListener("change", reset);
  view.control("response").addEventListener("change", update);
  reset();
}
