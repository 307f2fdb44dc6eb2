// What a running job does only when asked: show a step's next elements, and record a flame graph.

import { ask, call } from './api.js';
import { element } from './dom.js';

export class Probes {
  #parts;
  #url;
  #again;
  #asking = new AbortController();

  constructor(parts, url) {
    this.#parts = parts;
    this.#url = url;
    parts.probeAgain.addEventListener('click', () => this.#again());
    parts.probe.addEventListener('close', () => {
      // Elements may be personal data, so the page does not keep them.
      this.#asking.abort();
      parts.probeResult.replaceChildren();
    });
  }

  sample(step) {
    this.#run(`The next elements of ${step}`, 'Waiting for elements, for up to 10 s…', 'Sample again', async (signal) => {
      const { elements } = await ask(`${this.#url}/sample`, { step }, signal);
      return [elements.length ? sampleTable(elements) : element('p', 'empty', 'The step put out nothing in 10 s.')];
    });
  }

  /** A job that has ended gives the last one that was recorded. */
  flameGraph(id, running, seconds = 5) {
    const waiting = running ? `Recording for ${seconds} s…` : 'Reading the last recording…';
    this.#run('Flame graph', waiting, running && 'Record for 30 s', async (signal) => {
      const url = `${this.#url}/flame-graph`;
      await call(`${url}?seconds=${seconds}`, { method: 'POST', signal });
      const frame = Object.assign(element('iframe'), { src: url, title: 'Flame graph' });
      const download = Object.assign(element('a', 'button', 'Download'), { href: url, download: `job-${id}-flame-graph.html` });
      return [frame, download];
    });
    this.#again = () => this.flameGraph(id, running, 30);
  }

  async #run(title, waiting, again, task) {
    const { probe, probeTitle, probeResult, probeAgain } = this.#parts;
    this.#again = () => this.#run(title, waiting, again, task);
    this.#asking.abort();
    this.#asking = new AbortController();
    const { signal } = this.#asking;
    probeTitle.textContent = title;
    Object.assign(probeAgain, { textContent: again, hidden: !again, disabled: true });
    probeResult.replaceChildren(element('p', 'empty', waiting));
    if (!probe.open) probe.showModal();
    const result = await task(signal).catch((error) => [element('p', 'empty refusal', error.message)]);
    if (signal.aborted) return;
    probeResult.replaceChildren(...result);
    probeAgain.disabled = false;
  }
}

function sampleTable(elements) {
  const columns = Object.entries({ value: 'Element', output: 'Output', timestamp: 'Timestamp', window: 'Window' })
    .filter(([field]) => elements.some((one) => one[field] !== undefined));
  return element('table', 'samples',
    element('tr', '', ...columns.map(([, heading]) => element('th', '', heading))),
    ...elements.map((one) => element('tr', '', ...columns.map(([field]) => element('td', field, one[field])))));
}
