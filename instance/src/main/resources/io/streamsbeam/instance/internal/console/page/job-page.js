// One job: ties its graph, chart, metrics and log to the latest reading.

import { ask, attempt, get, jobUrl, poll, Refused } from './api.js';
import { banners } from './banners.js';
import { RateChart } from './chart.js';
import { describeBox, describeJob } from './details.js';
import { phaseBadge, showTemplate, update } from './dom.js';
import { Endings } from './endings.js';
import { Finder } from './finder.js';
import * as format from './format.js';
import { Graph } from './graph.js';
import { LogTail } from './log.js';
import { Probes } from './probes.js';
import { Tooltip } from './tooltip.js';
import { tiles } from './vitals.js';

/** Nothing is drawn before the job is known to exist. */
export function showJob(id, leaving) {
  const gone = new AbortController();
  const signal = AbortSignal.any([leaving, gone.signal]);
  let page;
  document.querySelector('main').replaceChildren();
  poll(async () => {
    try {
      const job = await get(jobUrl(id));
      if (signal.aborted) return;
      page ??= new JobPage(id, signal);
      await page.show(job);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Refused && error.status === 404)) throw error;
      gone.abort();
      document.title = 'No such job · streams-beam';
      showTemplate('no-job').message.textContent = error.message;
    }
  }, signal);
}

class JobPage {
  #url;
  #parts;
  #chart;
  #log;
  #graph;
  #endings;
  #probes;
  #job;

  constructor(id, signal) {
    const url = jobUrl(id);
    const parts = showTemplate('job-page');
    this.#url = url;
    this.#parts = parts;
    this.#chart = new RateChart(parts.plot, signal);
    this.#log = new LogTail(parts.log, `${url}/log`);
    this.#graph = new Graph(parts, `${url}/picture`, new Tooltip(parts.tooltip), () => attempt(() => this.#showSelection()));
    this.#endings = new Endings(parts, url);
    this.#probes = new Probes(parts, url);
    new Finder(parts.find, parts.found, this.#graph);
    Object.assign(parts.download, { href: `${url}/log`, download: `job-${id}.log` });
    parts.enlarge.addEventListener('click', () => this.#log.resize(() => {
      parts.enlarge.textContent = parts.panels.classList.toggle('large-log') ? 'Shrink' : 'Enlarge';
    }));
    // These buttons come and go with each reading.
    parts.page.addEventListener('click', (event) => this.#act(event.target.closest('button')?.dataset ?? {}));
  }

  async show(job) {
    this.#job = job;
    showHeading(this.#parts, job);
    this.#endings.show(job);
    update(this.#parts.banners, ...banners(job));
    update(this.#parts.tiles, ...tiles(job));
    this.#graph.show(job);
    await Promise.all([this.#showSelection(), this.#log.readUpTo(job.logEnd)]);
  }

  #act({ step, sample, flameGraph }) {
    if (step) {
      this.#parts.viewport.scrollIntoView({ block: 'nearest' });
      this.#graph.goTo(Number(step)).then(() => this.#graph.focusSelected());
    }
    if (sample !== undefined) this.#probes.sample(sample);
    if (flameGraph !== undefined) this.#probes.flameGraph(this.#job.id, this.#job.state === 'RUNNING');
  }

  async #showSelection() {
    const box = this.#graph.selected;
    update(this.#parts.details, ...(box ? describeBox(box, this.#job) : describeJob(this.#job)));
    this.#parts.chartSubject.textContent = box ? box.path : 'from all sources';
    const words = ({ takers, givers }) => ({ takers: takers.join(), givers: givers.join() });
    const series = await ask(`${this.#url}/rates`, box ? { input: words(box.input), output: words(box.output) } : {});
    if (box === this.#graph.selected) this.#chart.show(series);
  }
}

function showHeading(parts, job) {
  document.title = `${job.name} · streams-beam`;
  update(parts.name, new Text(job.name));
  parts.name.title = job.name;
  update(parts.state, phaseBadge(job.phase));
  const facts = [
    `Job ${job.id}`,
    `submitted ${format.moment(job.submitted)} by ${job.startedBy}`,
    format.runTime(job),
    job.attempt > 1 && `attempt ${job.attempt}`,
    job.pid && `process ${job.pid}`,
  ];
  update(parts.facts, ...facts.filter(Boolean).map((fact, i) => new Text(i ? `\u00a0\u00a0·  ${fact}` : fact)));
}
