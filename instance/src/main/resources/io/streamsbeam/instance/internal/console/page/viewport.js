// Pans and zooms the graph. Panning is the browser's own scrolling.

/** Unasked, the graph is never made smaller than this, so that its text stays readable. */
const READABLE = 0.8;
const LEAST = 0.03;
const MOST = 2;

export class Viewport {
  #frame;
  #extent;
  #size = { width: 1, height: 1 };
  #scale = 1;

  constructor(frame) {
    this.#frame = frame;
    this.#extent = frame.firstElementChild;
    this.canvas = this.#extent.firstElementChild;
    frame.addEventListener('wheel', (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-event.deltaY / 400), { x: event.clientX, y: event.clientY });
    });
    frame.addEventListener('pointermove', (event) => {
      const dragging = event.buttons === 1 && event.pointerType === 'mouse';
      if (dragging) frame.scrollBy(-event.movementX, -event.movementY);
    });
  }

  resize(size) {
    this.#size = size;
    this.#zoomTo(this.#scale);
  }

  zoomBy(factor, around = this.#middle()) {
    const canvas = this.canvas.getBoundingClientRect();
    const point = { x: (around.x - canvas.left) / this.#scale, y: (around.y - canvas.top) / this.#scale };
    this.#zoomTo(this.#scale * factor);
    this.place(point, around);
  }

  /** Shows the whole graph. */
  fit() {
    this.#zoomTo(this.#fittingScale());
  }

  /** Shows as much as stays readable, from the top, around this horizontal position. */
  start(x) {
    this.#zoomTo(Math.max(READABLE, this.#fittingScale()));
    this.place({ x, y: 0 });
    this.#frame.scrollTop = 0;
  }

  /** Brings a point of the graph to the middle, at a readable size. */
  focus(point) {
    this.#zoomTo(Math.max(READABLE, this.#scale));
    this.place(point);
  }

  /** Scrolls so that a point of the graph is at this position in the window. */
  place(point, position = this.#middle()) {
    const canvas = this.canvas.getBoundingClientRect();
    this.#frame.scrollBy(
      canvas.left + point.x * this.#scale - position.x,
      canvas.top + point.y * this.#scale - position.y);
  }

  #middle() {
    const frame = this.#frame.getBoundingClientRect();
    return { x: frame.left + frame.width / 2, y: frame.top + frame.height / 2 };
  }

  #fittingScale() {
    const { offsetWidth: width, offsetHeight: height } = this.#frame;
    return Math.min(1, (width - 2) / this.#size.width, (height - 2) / this.#size.height);
  }

  #zoomTo(scale) {
    this.#scale = Math.min(MOST, Math.max(LEAST, scale));
    const { width, height } = this.#size;
    Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px`, scale: this.#scale });
    Object.assign(this.#extent.style, { width: `${width * this.#scale}px`, height: `${height * this.#scale}px` });
  }
}
