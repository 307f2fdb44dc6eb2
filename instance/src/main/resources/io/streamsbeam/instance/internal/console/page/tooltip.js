// A card beside the box under the pointer, whose content stays current.

import { update } from './dom.js';

const GAP = 10;
const WIDTH = 460;
const LEAST_WIDTH = 260;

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
    const room = roomBeside(anchor);
    const card = this.#card;
    card.style.width = `${Math.min(WIDTH, room.right - room.left)}px`;
    card.style.maxHeight = `${room.bottom - room.top}px`;
    const within = (wanted, least, most) => `${Math.max(least, Math.min(wanted, most))}px`;
    card.style.left = within(anchor.left, room.left, room.right - card.offsetWidth);
    card.style.top = within(anchor.top, room.top, room.bottom - card.offsetHeight);
  }
}

/** The part of the window that the card may cover: at a side of the box, or else above or below it. */
function roomBeside(box) {
  const all = { left: GAP, top: GAP, right: innerWidth - GAP, bottom: innerHeight - GAP };
  const right = all.right - box.right - GAP;
  const left = box.left - GAP - all.left;
  if (right >= Math.max(LEAST_WIDTH, Math.min(WIDTH, left))) return { ...all, left: box.right + GAP };
  if (left >= LEAST_WIDTH) return { ...all, right: box.left - GAP };
  return innerHeight - box.bottom >= box.top ? { ...all, top: box.bottom + GAP } : { ...all, bottom: box.top - GAP };
}
