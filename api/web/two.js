// Heat maps for two known CRPs, and the members of the chosen bin.

import { drawHeatMap } from "./heatmap.js";
import { element } from "./view.js";

/** @typedef {import("./one.js").Bin} Bin */
/** @typedef {import("./view.js").Ask} Ask */

const LISTED = 8n;
const DOWNLOADED = 100000n;

/**
 * A challenge whose phi differs from the all-zero one's in gap / 2 places after the first, and in
 * the first too if the gap is odd.
 * @param {number} stages
 * @param {number} gap
 */
function challengeAt(stages, gap) {
  /** @param {number} place */
  const flipped = (place) => (place === 0 ? gap % 2 === 1 : place <= gap / 2);
  return Array.from({ length: stages }, (_, i) => Number(flipped(i) !== flipped(i + 1))).join("");
}

/** @param {import("./view.js").View} view */
export function start(view) {
  /** @type {{ known: object[], bins: Bin[], calls: import("./service.js").Call[], redraws: (() => void)[] }} */
  const table = { known: [], bins: [], calls: [], redraws: [] };
  let chosen = 0;

  /** @param {bigint} most */
  function membersRequest(most) {
    const size = BigInt(table.bins[chosen].size);
    const offset = table.bins.slice(0, chosen).reduce((sum, bin) => sum + BigInt(bin.size), 0n);
    return { known: table.known, offset: String(offset), limit: Number(size < most ? size : most) };
  }

  /** @param {Ask} ask */
  async function showBin(ask) {
    const bin = table.bins[chosen];
    const lines = (await (await ask("bins/members", membersRequest(LISTED))).text())
      .trim()
      .split("\n");
    const members = lines.slice(0, -1).map((line) => JSON.parse(line).challenge);
    view.part("members").textContent =
      members.join("\n") + (BigInt(bin.size) > LISTED ? "\n…" : "");
    view.part("download").textContent =
      BigInt(bin.size) > DOWNLOADED ? "Download the first 100,000" : "Download all";
    view.showFigures([
      ["ρ13", bin.rho[0].toFixed(3)],
      ["ρ23", bin.rho[1].toFixed(3)],
      ["Accuracy", bin.accuracy.toFixed(3)],
      ["Shannon entropy", bin.shannon_entropy.toFixed(3)],
      ["Min-entropy", bin.min_entropy.toFixed(3)],
      ["Challenges", BigInt(bin.size).toLocaleString("en")],
    ]);
  }

  /** @param {number} index */
  function choose(index) {
    chosen = index;
    table.redraws.forEach((redraw) => redraw());
    view.run(showBin, table.calls);
  }

  /** Snaps the slider to a correlation that exists, and returns its gap. */
  function snapGap() {
    const stages = view.number("stages");
    const gap = Math.max(
      1,
      Math.min(2 * stages - 1, Math.round((1 - view.number("rho12")) * stages)),
    );
    Object.assign(view.control("rho12"), {
      step: String(1 / stages),
      value: String(1 - gap / stages),
    });
    view.part("rho12").textContent = (1 - gap / stages).toFixed(3);
    return gap;
  }

  /** @param {Ask} ask */
  async function showMaps(ask) {
    const [stages, gap] = [view.number("stages"), snapGap()];
    const known = [
      { challenge: challengeAt(stages, 0), response: view.number("first") },
      { challenge: challengeAt(stages, gap), response: view.number("second") },
    ];
    /** @type {{ bins: Bin[] }} */
    const { bins } = await (await ask("bins", { known })).json();
    // phi_1 halves the lattice's step in one direction or the other.
    const [along, across] = gap % 2 ? [1 / stages, 0.5 / stages] : [0.5 / stages, 1 / stages];
    const lattice = { along, across, chosen: () => chosen, choose };
    const entropy =
      view.control("entropy").value === "min_entropy" ? "min_entropy" : "shannon_entropy";
    const maps = /** @type {const} */ ([
      ["accuracy", "accuracy"],
      ["entropy", entropy],
      ["size", "log2_size"],
    ]);
    chosen = Math.floor(bins.length / 3);
    const redraws = maps.map(([part, member]) => {
      const cells = bins.map((bin) => ({ x: bin.rho[0], y: bin.rho[1], value: bin[member] }));
      return drawHeatMap(view.part(part), member.replace("_", " "), cells, lattice);
    });
    Object.assign(table, { known, bins, redraws, calls: [...view.calls] });
    await showBin(ask);
  }

  /** @param {Ask} ask */
  async function download(ask) {
    const href = URL.createObjectURL(
      await (await ask("bins/members", membersRequest(DOWNLOADED))).blob(),
    );
    Object.assign(element("a"), { href, download: "members.ndjson" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  view.part("download").addEventListener("click", () => view.run(download, table.calls));
  view.control("rho12").addEventListener("input", snapGap);
  view.form.addEventListener("change", () => view.run(showMaps));
  view.run(showMaps);
}
