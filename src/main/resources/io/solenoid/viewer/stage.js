// The picture: the panes with their labels and legends. All of it is in the saved PNG.
import { coloursOf, css } from "./colours.js";
import { brief, freshContext } from "./dom.js";
import { drawFlat, planeOf } from "./flat.js";
import { drawVolume, hasVolume } from "./volume.js";

/**
 * @typedef {import("./link.js").Pane} Pane
 * @typedef {import("./flat.js").Box} Box
 */

const GAP = 14;
const LABEL = 24;
const LEGEND = 34;

export class Stage {
  /** @type {import("./link.js").Frame | null} */
  frame = null;
  /** The axis across which 3D is sliced, or -1 for the volume. */
  across = -1;
  slice = 0.5;
  camera = { turn: 0.55, tilt: 0.35 };
  /** @type {((context: CanvasRenderingContext2D) => void) | null} what the pointer is drawing */
  sketch = null;
  /** @type {Box[]} */
  #boxes = [];
  #due = false;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  get isDeep() {
    return this.frame?.panes[0]?.size.length === 3;
  }

  get isVolume() {
    return this.isDeep && this.across < 0 && hasVolume();
  }

  get #plane() {
    return this.isDeep ? planeOf(this.across < 0 ? 2 : this.across, this.slice) : planeOf(2, 0.5);
  }

  redraw() {
    if (this.#due) return;
    this.#due = true;
    requestAnimationFrame(() => {
      this.#due = false;
      this.#draw();
    });
  }

  /**
   * The box of the pane under a point.
   * @param {number} x
   * @param {number} y
   */
  boxAt(x, y) {
    return this.#boxes.find(
      (box) => x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height,
    );
  }

  /**
   * A point in a pane's box, as shares of the domain.
   * @param {Box} box
   * @param {number} x
   * @param {number} y
   */
  place(box, x, y) {
    const { right, up, at } = this.#plane;
    const shares = [at, at, at];
    shares[right] = (x - box.x) / box.width;
    shares[up] = 1 - (y - box.y) / box.height;
    return shares.map((share) => Math.max(0, Math.min(share, 1)));
  }

  /**
   * In the number of columns that makes the panes largest.
   * @param {Pane[]} panes
   * @returns {Box[]}
   */
  #arrange(panes) {
    const { clientWidth, clientHeight } = this.canvas;
    const { right, up } = this.#plane;
    const label = panes.some((pane) => pane.label) ? LABEL : 0;
    const layouts = panes.map((_, last) => {
      const [columns, rows] = [last + 1, Math.ceil(panes.length / (last + 1))];
      const room = [
        (clientWidth - GAP) / columns - GAP,
        (clientHeight - GAP) / rows - label - LEGEND,
      ].map((side) => Math.max(side, 8));
      const aspect = this.isVolume ? room[0] / room[1] : panes[0].size[right] / panes[0].size[up];
      const width = Math.min(room[0], room[1] * aspect);
      return { columns, rows, width, height: width / aspect };
    });
    const { columns, rows, width, height } = layouts.reduce((a, b) =>
      Math.min(b.width, b.height) > Math.min(a.width, a.height) ? b : a,
    );
    const tall = label + height + LEGEND;
    return panes.map((_, i) => {
      const row = Math.floor(i / columns);
      const inRow = Math.min(columns, panes.length - row * columns);
      const x = (clientWidth + GAP - inRow * (width + GAP)) / 2 + (i % columns) * (width + GAP);
      return { x, y: (clientHeight + GAP - rows * tall) / 2 + row * tall + label, width, height };
    });
  }

  #draw() {
    const context = freshContext(this.canvas);
    context.fillStyle = "#0b0d17";
    context.fillRect(0, 0, this.canvas.clientWidth, this.canvas.clientHeight);
    const { panes = [], mark = [] } = this.frame ?? {};
    this.#boxes = panes.length > 0 ? this.#arrange(panes) : [];
    this.canvas.classList.toggle("is-turning", this.isVolume);
    panes.forEach((pane, i) => {
      const box = this.#boxes[i];
      if (this.isVolume) {
        drawVolume(context, pane, this.camera, box);
      } else {
        drawFlat(context, pane, this.#plane, box);
        Object.assign(context, { strokeStyle: "#2c3348", lineWidth: 1 });
        context.strokeRect(box.x - 0.5, box.y - 0.5, box.width + 1, box.height + 1);
        if (mark.length > 0) this.#drawMark(context, mark, box);
      }
      drawCaptions(context, pane, box);
    });
    this.sketch?.(context);
    this.canvas.dataset.step = String(this.frame?.step);
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {number[]} mark
   * @param {Box} box
   */
  #drawMark(context, mark, box) {
    const { right, up } = this.#plane;
    context.beginPath();
    context.arc(
      box.x + mark[right] * box.width,
      box.y + (1 - mark[up]) * box.height,
      Math.max(6, 0.04 * box.height),
      0,
      7,
    );
    Object.assign(context, { strokeStyle: "#58d6a0", lineWidth: 2 });
    context.stroke();
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {Box} box
 */
function drawCaptions(context, pane, box) {
  const middle = box.x + box.width / 2;
  Object.assign(context, {
    font: "13px system-ui, sans-serif",
    fillStyle: "#e7e9f0",
    textAlign: "center",
  });
  context.fillText(pane.label, middle, box.y - 8, box.width);
  const [half, y] = [Math.min(90, box.width / 6), box.y + box.height + 18];
  const name = pane.field === "particles" ? "speed" : pane.field;
  Object.assign(context, {
    font: "12px system-ui, sans-serif",
    fillStyle: "#969eb4",
    textAlign: "right",
  });
  context.fillText(
    `${name}   ${pane.scale === "signed" ? brief(-pane.limit) : 0}`,
    middle - half - 8,
    y,
    box.width / 3,
  );
  context.textAlign = "left";
  context.fillText(brief(pane.limit), middle + half + 8, y);
  // The bar is even in the value. An amount's levels are its roots.
  const bar = context.createLinearGradient(middle - half, 0, middle + half, 0);
  for (let level = 0; level <= 1; level += 1 / 16) {
    bar.addColorStop(pane.scale === "amount" ? level * level : level, css(coloursOf(pane), level));
  }
  context.fillStyle = bar;
  context.fillRect(middle - half, y - 8, 2 * half, 8);
}
