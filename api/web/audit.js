// The audit of a dropped file.

import { drawLines } from "./charts.js";
import { element } from "./view.js";

/**
 * @typedef {object} Report
 * @property {number} crps
 * @property {number} stages
 * @property {string | null} bit_order
 * @property {boolean} fits_model
 * @property {number | null} noise
 * @property {number} bias
 * @property {number} repeated
 * @property {number} conflicting
 * @property {Record<string, number | null>} crps_needed
 * @property {object | null} options
 * @property {object} layout
 * @property {import("./service.js").Note[]} likely_causes
 * @property {import("./service.js").Note[]} warnings
 * @property {{ known_count: number, accuracy: number, predicted_accuracy: number }[]} learning_curve
 */

const EXAMPLE = {
  stages: 64,
  seed: 1,
  count: 5000,
  noise: 0.05,
  encoding: "hex",
  bit_order: "lsb_first",
};

/**
 * @param {import("./view.js").View} view
 * @param {Report} report
 */
function showReport(view, report) {
  /** @param {number | null} value */
  const whole = (value) => value?.toLocaleString("en") ?? "unknown";
  view.showFigures([
    ["CRPs", whole(report.crps)],
    ["Stages", whole(report.stages)],
    ["Bit order", report.bit_order ?? "unknown"],
    ["One chain fits", report.fits_model ? "yes" : "no"],
    ["Noise", report.noise?.toFixed(3) ?? "unknown"],
    ["Share of ones", report.bias.toFixed(3)],
    ["Repeated readings", whole(report.repeated)],
    ["Read both ways", whole(report.conflicting)],
    ["CRPs to reach 90%", whole(report.crps_needed[90])],
    ["CRPs to reach 95%", whole(report.crps_needed[95])],
    ["CRPs to reach 99%", whole(report.crps_needed[99])],
  ]);
  view.showWarnings(report.warnings);
  view
    .part("causes")
    .replaceChildren(...report.likely_causes.map((cause) => element("li", cause.detail)));
  const points = report.learning_curve;
  drawLines(
    view.part("chart"),
    { title: "Known CRPs", log: true },
    { title: "Held-out accuracy", max: 1 },
    [
      {
        label: "Observed",
        data: points.map((point) => ({ x: point.known_count, y: point.accuracy })),
      },
      {
        label: "Predicted",
        data: points.map((point) => ({ x: point.known_count, y: point.predicted_accuracy })),
      },
    ],
  );
  view.part("options").textContent = report.options
    ? JSON.stringify(report.options)
    : "None: the device is not understood.";
  view.part("layout").textContent = Object.entries(report.layout)
    .map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
    .join(", ");
}

/** @param {import("./view.js").View} view */
export function start(view) {
  const picker = view.control("file");

  /** @param {import("./view.js").Ask} ask */
  async function show(ask) {
    const own = picker.files?.[0];
    const file = own ?? new File([await (await ask("simulate", EXAMPLE)).blob()], "example.json");
    const query = view.control("query").value.trim();
    const report = await (await ask(query ? `audit?${query}` : "audit", file)).json();
    view.part("name").textContent = own ? own.name : "An example: a simulated device";
    showReport(view, report);
  }

  // Anywhere on the page, or a near miss would make the browser open the file.
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, (event) => {
      if (view.section.hidden) return;
      event.preventDefault();
      view.section.classList.toggle("dragging", type === "dragover");
      if (type !== "drop" || !event.dataTransfer?.files.length) return;
      picker.files = event.dataTransfer.files;
      view.run(show);
    });
  }
  view.form.addEventListener("change", () => view.run(show));
  view.run(show);
}
