// One job: ties its graph, chart, metrics and log to the latest reading.

import { ask, attempt, call, get, jobUrl, poll } from './api.js';
import { RateChart } from './chart.js';
import { describeBox, describeJob } from './details.js';
import { showTemplate, stateBadge, update } from './dom.js';
import * as format from './format.js';
import { Graph } from './graph.js';
import { LogTail } from './log.js';
import { ends } from './readings.js';
import { Tooltip } from './tooltip.js';

export function showJob(id, signal) {
  const url = jobUrl(id);
  const parts = showTemplate('job-page');
  const chart = new RateChart(parts.plot, signal);
  const log = new LogTail(parts.log, `${url}/log`);
  const tooltip = new Tooltip(parts.tooltip);
  const graph = new Graph(parts, `${url}/picture`, tooltip, () => attempt(showSelection));
  let job;

  async function showSelection() {
    const box = graph.selected;
    update(parts.details, ...(box ? describeBox(box, job) : describeJob(job)));
    parts.chartSubject.textContent = box ? box.path : 'from all sources';
    const { entries, exits } = box ? ends(box) : {};
    const series = await ask(`${url}/rates`, { entries: entries?.join(), exits: exits?.join() });
    if (box === graph.selected) chart.show(series);
  }

  parts.download.href = `${url}/log`;
  parts.download.download = `job-${id}.log`;
  parts.cancel.addEventListener('click', () => parts.dialog.showModal());
  parts.confirm.addEventListener('click', () => attempt(() => call(url, { method: 'DELETE' })));
  poll(async () => {
    job = await get(url);
    if (signal.aborted) return;
    showHeading(parts, job);
    await Promise.all([graph.show(job), showSelection(), log.readUpTo(job.logEnd)]);
  }, signal);
}

function showHeading(parts, job) {
  document.title = `${job.name} · streams-beam`;
  update(parts.name, new Text(job.name));
  parts.name.title = job.name;
  update(parts.state, stateBadge(job.state));
  const facts = [
    `Job ${job.id}`,
    `submitted ${format.moment(job.submitted)} by ${job.startedBy}`,
    format.runTime(job),
    job.attempt > 1 && `attempt ${job.attempt}`,
    job.pid && `process ${job.pid}`,
  ];
  update(parts.facts, ...facts.filter(Boolean).map((fact, i) => new Text(i ? `  ·  ${fact}` : fact)));
  parts.cancel.hidden = job.ended !== undefined;
  parts.failure.hidden = !job.failure;
  if (job.failure) {
    const { step, message, trace } = job.failure;
    update(parts.failureMessage, new Text(step ? `${step}: ${message}` : message));
    update(parts.failureTrace, new Text(trace || message));
  }
}
