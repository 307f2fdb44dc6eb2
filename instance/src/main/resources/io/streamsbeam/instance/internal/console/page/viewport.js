// Pans and zooms the graph. Panning is the browser's own scrolling.

/** Unasked, the graph is never made smaller than this, so that its text stays readable. */
const READABLE = 0.8;
const LEAST = 0.1;
const MOST = 2;

/** Below this a box is only its name on a solid ground, and a marked one gets a flag. */
const FAR = 0.45;

/** A press that moves fewer pixels than this is a click. */
const DRAG = 4;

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
    frame.addEventListener('pointerdown', (event) => this.#press(event));
  }

  #press(down) {
    const frame = this.#frame;
    const { left, top } = frame.getBoundingClientRect();
    const onScrollBar = down.clientX - left >= frame.clientWidth || down.clientY - top >= frame.clientHeight;
    if (down.button !== 0 || down.pointerType !== 'mouse' || onScrollBar) return;
    const { scrollLeft, scrollTop } = frame;
    const released = new AbortController();
    const { signal } = released;
    frame.addEventListener('pointermove', (move) => {
      const [x, y] = [move.clientX - down.clientX, move.clientY - down.clientY];
      // The capture also takes the click that ends a drag away from the box.
      if (Math.hypot(x, y) >= DRAG) frame.setPointerCapture(move.pointerId);
      if (frame.hasPointerCapture(move.pointerId)) frame.scrollTo(scrollLeft - x, scrollTop - y);
    }, { signal });
    ['pointerup', 'pointercancel'].forEach((end) => addEventListener(end, () => released.abort(), { signal }));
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

  /** Shows as much as stays readable, with this point of the graph near the top. */
  start(point) {
    this.#zoomTo(Math.max(READABLE, this.#fittingScale()));
    this.place(point, { x: this.#middle().x, y: this.#frame.getBoundingClientRect().top + 100 });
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
    this.#scale = Math.min(MOST, Math.max(Math.min(LEAST, this.#fittingScale()), scale));
    this.canvas.classList.toggle('far', this.#scale < FAR);
    this.canvas.style.setProperty('--scale', this.#scale);
    const { width, height } = this.#size;
    Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px`, scale: this.#scale });
    Object.assign(this.#extent.style, { width: `${width * this.#scale}px`, height: `${height * this.#scale}px` });
  }
}
