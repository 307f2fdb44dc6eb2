// The buttons that end a job. Each asks first, and its dialog stays until the instance has agreed.

import { call, NoAnswer } from './api.js';

const PATIENCE_MILLIS = 10_000;

const ENDINGS = {
  drain: {
    verb: 'Drain',
    done: 'drained',
    effect: 'Its sources stop, every window and timer fires, and it ends as done.',
    request: ['POST', '/drain'],
    barredIn: ['RESTARTING', 'DRAINING', 'STOPPING', 'CANCELLING'],
  },
  stop: {
    verb: 'Stop',
    done: 'stopped',
    effect: 'It takes a last checkpoint and ends. streams-beam resume goes on from there, and repeats nothing.',
    request: ['POST', '/stop'],
    barredIn: ['DRAINING', 'STOPPING', 'CANCELLING'],
  },
  cancel: {
    verb: 'Cancel',
    done: 'cancelled',
    effect: 'It ends at once. Windows that are still open do not fire.',
    request: ['DELETE', ''],
    barredIn: ['CANCELLING'],
  },
};

export class Endings {
  #parts;
  #url;
  #chosen;

  constructor(parts, url) {
    this.#parts = parts;
    this.#url = url;
    Object.entries(ENDINGS).forEach(([name, ending]) => parts[name].addEventListener('click', () => this.#ask(ending)));
    parts.confirm.addEventListener('click', () => this.#send(this.#chosen));
  }

  show(job) {
    for (const [name, { barredIn }] of Object.entries(ENDINGS)) {
      this.#parts[name].hidden = job.ended !== undefined;
      this.#parts[name].disabled = barredIn.includes(job.phase);
    }
  }

  #ask(ending) {
    const { question, effect, refusal, confirm, dialog } = this.#parts;
    this.#chosen = ending;
    question.textContent = `${ending.verb} this job?`;
    effect.textContent = ending.effect;
    refusal.textContent = '';
    confirm.textContent = `${ending.verb} job`;
    dialog.showModal();
  }

  async #send({ request: [method, path], done }) {
    const { refusal, confirm, dialog } = this.#parts;
    refusal.textContent = '';
    confirm.disabled = true;
    try {
      await call(this.#url + path, { method, signal: AbortSignal.timeout(PATIENCE_MILLIS) });
      dialog.close();
    } catch (error) {
      // A frozen instance has the request in its socket, and reads it when it wakes.
      const pending = error instanceof NoAnswer && error.cause.name === 'TimeoutError';
      refusal.textContent = `Not ${done}${pending ? ' yet' : ''}. ${error.message}`
        + (pending ? ' It may still act on the request when it wakes.' : '');
      if (!dialog.open && dialog.isConnected) dialog.showModal();
    } finally {
      confirm.disabled = false;
    }
  }
}
