// The end of a job's log. It follows new lines unless the reader has scrolled up.

import { call } from './api.js';

const KEPT_BYTES = 200_000;

export class LogTail {
  #view;
  #url;
  #position = 0;
  #decoder = new TextDecoder();

  constructor(view, url) {
    this.#view = view;
    this.#url = url;
  }

  async readUpTo(end) {
    if (end <= this.#position) return;
    const start = Math.max(this.#position, end - KEPT_BYTES);
    const response = await call(`${this.#url}?position=${start}`);
    let text = this.#decoder.decode(await response.arrayBuffer(), { stream: true });
    const view = this.#view;
    const following = this.#isFollowing();
    if (start > this.#position) {
      view.replaceChildren();
      text = `(The download has the earlier lines.)${text.slice(Math.max(0, text.indexOf('\n')))}`;
    }
    this.#position = Number(response.headers.get('Streams-Beam-Position'));
    view.append(text);
    while (view.childNodes.length > 1 && view.textContent.length > 2 * KEPT_BYTES) view.firstChild.remove();
    if (following) view.scrollTop = view.scrollHeight;
  }

  /** Makes a change to the pane's size, and keeps its end in view if it was. */
  resize(change) {
    const following = this.#isFollowing();
    change();
    if (following) this.#view.scrollTop = this.#view.scrollHeight;
    this.#view.scrollIntoView({ block: 'nearest' });
  }

  #isFollowing() {
    return this.#view.scrollHeight - this.#view.scrollTop - this.#view.clientHeight < 30;
  }
}
