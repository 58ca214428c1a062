// Line charts. Series differ in dash and marker as well as in colour (Okabe and Ito's palette).

/** @type {typeof import("chart.js").Chart} */
export const Chart = Reflect.get(window, "Chart");
Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.color = "#1b2430";
Chart.defaults.font.family = "system-ui, sans-serif";

const STYLES = /** @type {const} */ ([
  ["#0072b2", [], "circle"],
  ["#d55e00", [7, 4], "triangle"],
  ["#009e73", [2, 3], "rect"],
  ["#000000", [10, 3, 2, 3], "rectRot"],
]);

/** @typedef {{ label: string, data: { x: number, y: number }[], plain?: boolean }} Series */
/** @typedef {{ title: string, log?: boolean, whole?: boolean, min?: number, max?: number }} Axis */

/** @param {Axis} axis */
export function scale({ title, log, whole, min, max }) {
  /** @param {string | number} value */
  const powersOfTen = (value) => (/^1e/.test(Number(value).toExponential()) ? String(value) : null);
  return {
    type: /** @type {"linear"} */ (log ? "logarithmic" : "linear"),
    title: { display: true, text: title },
    ticks: log ? { callback: powersOfTen } : { precision: whole ? 0 : undefined },
    min,
    max,
  };
}

/**
 * Clears a canvas of its last chart, and names the next for screen readers.
 * @param {HTMLElement} part
 * @param {string} description
 */
export function freshCanvas(part, description) {
  const canvas = /** @type {HTMLCanvasElement} */ (part);
  Chart.getChart(canvas)?.destroy();
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", description);
  return canvas;
}

/**
 * @param {HTMLElement} part
 * @param {Axis} x
 * @param {Axis} y
 * @param {Series[]} series
 */
export function drawLines(part, x, y, series) {
  const names = series.map((line) => line.label).join(", ");
  new Chart(freshCanvas(part, `${names}: ${y.title} against ${x.title}`), {
    type: "line",
    data: {
      datasets: series.map(({ label, data, plain }, i) => ({
        label,
        data,
        borderColor: STYLES[i][0],
        backgroundColor: STYLES[i][0],
        borderDash: [...STYLES[i][1]],
        borderWidth: 2,
        order: -i, // dashes over solid lines, where they coincide
        clip: 6,
        pointStyle: STYLES[i][2],
        pointRadius: plain || data.length > 40 ? 0 : 3.5,
      })),
    },
    options: {
      scales: { x: scale(x), y: scale(y) },
      interaction: { mode: "nearest", intersect: false },
      plugins: {
        legend: {
          display: series.length > 1,
          reverse: true,
          labels: { boxHeight: 0, boxWidth: 32 },
        },
      },
    },
  });
}
