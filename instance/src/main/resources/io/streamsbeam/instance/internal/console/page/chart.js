// Rates over time, plotted by uPlot.

import * as format from './format.js';
import uPlot from './uPlot.esm.js';

const LEGEND_HEIGHT = 30;

export class RateChart {
  #frame;
  #plot;

  constructor(frame, signal) {
    this.#frame = frame;
    // Functions, so that a change between light and dark shows at the next drawing.
    const colour = (name) => () => getComputedStyle(frame).getPropertyValue(name);
    const axis = {
      stroke: colour('--muted'),
      font: `11px ${getComputedStyle(frame).fontFamily}`,
      ticks: { show: false },
      grid: { stroke: colour('--line'), width: 1 },
    };
    // The legend shows the value under the pointer, and otherwise the latest.
    const legend = (text) => (plot, value, series) => {
      const shown = value ?? plot.data[series]?.at(-1);
      return shown == null ? '–' : text(shown);
    };
    const line = { width: 2, points: { show: false }, value: legend(format.rate) };
    const time = (seconds) => format.timeOfDay(1000 * seconds);
    this.#plot = new uPlot({
      ...this.#size(),
      padding: [10, 28, 0, 0],
      cursor: { y: false, drag: { x: false } },
      scales: { y: { range: (plot, least, most) => [0, Math.max(1, most * 1.15)] } },
      axes: [
        { ...axis, size: 26, space: 80, grid: { show: false }, values: (plot, ticks) => ticks.map(time) },
        { ...axis, size: 48, values: (plot, ticks) => ticks.map(format.compact) },
      ],
      series: [
        { label: 'Time', value: legend(time) },
        { ...line, label: 'In', stroke: colour('--keyed') },
        { ...line, label: 'Out', stroke: colour('--accent'), fill: colour('--accent-wash') },
      ],
    }, [[], [], []], frame);
    const resizes = new ResizeObserver(() => this.#plot.setSize(this.#size()));
    resizes.observe(frame);
    signal.addEventListener('abort', () => {
      resizes.disconnect();
      this.#plot.destroy();
    });
  }

  show(series) {
    const column = (values) => series.millis.map((_, i) => values[i] ?? null);
    this.#frame.classList.toggle('blank', series.millis.length < 2);
    this.#plot.setData([series.millis.map((millis) => millis / 1000), column(series.in), column(series.out)]);
    this.#plot.setLegend({ idx: this.#plot.cursor.idx });
  }

  #size() {
    return { width: this.#frame.clientWidth, height: Math.max(60, this.#frame.clientHeight - LEGEND_HEIGHT) };
  }
}
