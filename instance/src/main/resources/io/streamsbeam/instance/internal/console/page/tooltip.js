// A card beside the box under the pointer, whose content stays current.

import { update } from './dom.js';

const GAP = 10;

export class Tooltip {
  #card;
  #anchor;
  #content;

  constructor(card) {
    this.#card = card;
  }

  show(anchor, content) {
    this.#anchor = anchor;
    this.#content = content;
    this.#card.hidden = false;
    this.refresh();
  }

  hide() {
    this.#card.hidden = true;
  }

  refresh() {
    if (this.#card.hidden) return;
    update(this.#card, ...this.#content());
    const anchor = this.#anchor.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.#card;
    const fitsRight = anchor.right + width + 2 * GAP <= innerWidth;
    const left = fitsRight ? anchor.right + GAP : anchor.left - width - GAP;
    this.#card.style.left = `${Math.max(GAP, left)}px`;
    this.#card.style.top = `${Math.max(GAP, Math.min(anchor.top, innerHeight - height - GAP))}px`;
  }
}
