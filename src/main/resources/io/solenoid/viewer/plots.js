// Small plots of the last steps.
import { brief, freshContext, make } from "./dom.js";

const KEPT = 240;

export class Plot {
  /** @type {number[]} */
  #values = [];
  #canvas = make("canvas");
  #output = make("output");

  /**
   * @param {HTMLElement} parent
   * @param {string} name
   * @param {string} unit
   * @param {string} colour
   */
  constructor(parent, name, unit, colour) {
    this.unit = unit;
    this.colour = colour;
    parent.append(
      make("div", { className: "plot" }, make("span", {}, name), this.#output, this.#canvas),
    );
  }

  clear() {
    this.#values = [];
  }

  /** @param {number} value */
  add(value) {
    if (this.#values.push(value) > KEPT) this.#values.shift();
  }

  /** From 0 to the largest value in sight. */
  draw() {
    const context = freshContext(this.#canvas);
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const top = Math.max(...this.#values, Number.MIN_VALUE);
    const left = KEPT - this.#values.length;
    this.#output.textContent = brief(this.#values.at(-1) ?? 0) + this.unit;
    context.beginPath();
    this.#values.forEach((value, i) =>
      context.lineTo(((left + i) / (KEPT - 1)) * width, height - 1 - (value / top) * (height - 4)),
    );
    Object.assign(context, {
      strokeStyle: this.colour,
      fillStyle: `${this.colour}22`,
      lineWidth: 1.3,
      lineJoin: "round",
    });
    context.stroke();
    context.lineTo(width, height);
    context.lineTo((left / (KEPT - 1)) * width, height);
    context.fill();
  }
}
