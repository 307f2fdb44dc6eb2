// The live graph. The instance lays it out; this draws it, folds it and follows the pointer.

import { ask, attempt, Refused } from './api.js';
import { describeBox } from './details.js';
import { svgElement } from './dom.js';
import { isPressed } from './readings.js';
import { makeArrow, makeBox, showFigures } from './shapes.js';
import { Viewport } from './viewport.js';

export class Graph {
  /** The box that was clicked last, if any. */
  selected;

  #url;
  #tooltip;
  #onSelect;
  #viewport;
  #job;
  #boxes = new Map();
  #arrows = new Map();
  #drawing = false;
  #queue = Promise.resolve();

  constructor(parts, url, tooltip, onSelect) {
    this.#url = url;
    this.#tooltip = tooltip;
    this.#onSelect = onSelect;
    this.#viewport = new Viewport(parts.viewport);
    const onClick = (part, action) => part.addEventListener('click', action);
    onClick(parts.unfold, () => this.#redraw(() => ({ all: true }), () => this.#showStart()));
    onClick(parts.fold, () => this.#redraw(() => ({}), () => this.#showStart()));
    onClick(parts.zoomIn, () => this.#viewport.zoomBy(1.25));
    onClick(parts.zoomOut, () => this.#viewport.zoomBy(0.8));
    onClick(parts.fit, () => this.#viewport.fit());
    parts.viewport.addEventListener('scroll', () => tooltip.refresh());
  }

  get steps() {
    return this.#job.steps;
  }

  /** A layout may take long, and the rest of the page does not wait for it. */
  show(job) {
    this.#job = job;
    if (this.#boxes.size === 0 && job.steps.length > 0 && !this.#drawing) this.#redraw(() => ({}), () => this.#showStart());
    this.#showFigures();
  }

  /** Selects the step at this position in the plan, and unfolds what hides it. */
  goTo(step) {
    const itsBox = () => this.#box((box) => !box.composite && box.steps[0] === step);
    return this.#inTurn(async () => {
      if (!itsBox()) {
        this.#draw(await ask(this.#url, { open: this.#openIds().join(), reveal: `${step}` }).catch((error) => {
          // With all that is open already, it would be too many boxes.
          if (error instanceof Refused) return ask(this.#url, { reveal: `${step}` });
          throw error;
        }));
      }
      const box = itsBox();
      this.#select(box);
      this.#viewport.focus({ x: box.corner.x + box.width / 2, y: box.corner.y + box.height / 2 });
    });
  }

  /** Gives the keyboard's focus to the selected box, and tells whether there is one. */
  focusSelected() {
    this.#boxes.get(this.selected)?.focus({ preventScroll: true });
    return this.selected !== undefined;
  }

  #redraw(folding, then) {
    this.#inTurn(async () => {
      this.#draw(await ask(this.#url, folding()));
      then();
    });
  }

  /** Changes to the picture take turns, since each builds on the one before. */
  #inTurn(change) {
    this.#drawing = true;
    this.#queue = this.#queue.then(() => attempt(change)).then(() => { this.#drawing = false; });
    return this.#queue;
  }

  #draw(picture) {
    this.#tooltip.hide();
    this.#boxes = new Map(picture.boxes.map((box) => [box, this.#makeShape(box)]));
    this.#arrows = new Map(picture.arrows.map((arrow) => [arrow, makeArrow(arrow)]));
    const lines = svgElement('svg', { width: picture.width, height: picture.height }, ...this.#arrows.values());
    this.#viewport.canvas.replaceChildren(...this.#boxes.values(), lines);
    this.#viewport.resize(picture);
    this.#showFigures();
    this.#select(this.#box((box) => box.id === this.selected?.id));
  }

  #makeShape(box) {
    const shape = makeBox(box);
    const handle = box.open ? shape.querySelector('.title') : shape;
    const describe = () => describeBox(box, this.#job, { brief: true });
    const select = () => this.#select(box === this.selected ? undefined : box);
    handle.addEventListener('pointerenter', (event) => event.pointerType !== 'touch' && this.#tooltip.show(handle, describe));
    handle.addEventListener('pointerleave', () => this.#tooltip.hide());
    handle.addEventListener('click', (event) => (event.target.matches('.toggle') ? this.#toggle(box) : select()));
    handle.addEventListener('dblclick', (event) => box.composite && !event.target.matches('.toggle') && this.#toggle(box));
    shape.addEventListener('keydown', (event) => event.key === 'Enter' && event.target === shape && select());
    return shape;
  }

  #showFigures() {
    this.#boxes.forEach((shape, box) => box.open || showFigures(shape, box, this.#job));
    const pressed = (reader) => isPressed(this.#job.steps[reader], this.#job);
    this.#arrows.forEach((shape, { partitioning, readers }) =>
      shape.classList.toggle('pressed', partitioning !== 'FUSED' && readers.some(pressed)));
    this.#tooltip.refresh();
  }

  #select(chosen) {
    this.selected = chosen;
    this.#boxes.forEach((shape, box) => shape.classList.toggle('selected', box === chosen));
    this.#onSelect();
  }

  /** Folds or unfolds a composite, whose corner stays where it is on the screen. */
  #toggle(box) {
    const { x, y } = this.#boxes.get(box).getBoundingClientRect();
    const others = () => this.#openIds().filter((id) => id !== box.id);
    this.#redraw(() => ({ open: (box.open ? others() : [...others(), box.id]).join() }), () => {
      const drawn = this.#box((other) => other.id === box.id);
      this.#viewport.place(drawn.corner, { x, y });
      this.#boxes.get(drawn).querySelector('.toggle').focus({ preventScroll: true });
    });
  }

  #showStart() {
    const fed = new Set([...this.#arrows.keys()].map((arrow) => arrow.to));
    const closed = [...this.#boxes.keys()].filter((box) => !box.open);
    const [first] = closed.sort((a, b) => fed.has(a.id) - fed.has(b.id) || a.corner.y - b.corner.y);
    this.#viewport.start({ x: first.corner.x + first.width / 2, y: first.corner.y });
  }

  #box(test) {
    return [...this.#boxes.keys()].find(test);
  }

  #openIds() {
    return [...this.#boxes.keys()].filter((box) => box.open).map((box) => box.id);
  }
}
