// Turns a mouse, a pen or a finger on the stage into commands.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{move?: (point: Point) => void, tick?: () => void, end?: () => void}} Gesture
 */

/**
 * @param {import("./stage.js").Stage} stage
 * @param {Point} start
 * @returns {Gesture}
 */
function turning(stage, start) {
  const { turn, tilt } = stage.camera;
  return {
    move: ({ x, y }) => {
      stage.camera = {
        turn: turn - (x - start.x) / 150,
        tilt: Math.max(-1.5, Math.min(tilt + (y - start.y) / 150, 1.5)),
      };
    },
  };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {boolean} round
 * @param {Point} from
 * @param {Point} to
 */
function outline(context, round, from, to) {
  context.beginPath();
  if (round) context.arc(from.x, from.y, Math.hypot(to.x - from.x, to.y - from.y), 0, 7);
  else context.rect(from.x, from.y, to.x - from.x, to.y - from.y);
  Object.assign(context, { fillStyle: "#68718599", strokeStyle: "#e7e9f0", lineWidth: 1.5 });
  context.fill();
  context.stroke();
}

/**
 * @param {import("./stage.js").Stage} stage
 * @param {{tool: string, radius: number}} hand
 * @param {import("./link.js").Send} send
 * @param {Point} start
 * @returns {Gesture}
 */
function begin(stage, { tool, radius }, send, start) {
  if (stage.isVolume) return turning(stage, start);
  const box = stage.boxAt(start.x, start.y);
  if (!box || !tool) return {};
  const place = (/** @type {Point} */ { x, y }) => stage.place(box, x, y);
  let [last, now] = [start, start];
  const move = (/** @type {Point} */ point) => void (now = point);
  if (tool === "add" || tool === "push") {
    const tick = () => {
      if (tool === "add" || now !== last)
        send(tool, { from: place(last), to: place(now), value: radius });
      last = now;
    };
    return { move, tick, end: tick };
  }
  if (tool === "sphere" || tool === "box") {
    stage.sketch = (context) => outline(context, tool === "sphere", start, now);
    return { move, end: () => send("draw", { name: tool, from: place(start), to: place(now) }) };
  }
  send(tool === "move" ? "grab" : tool, { from: place(start) });
  if (tool !== "move") return {};
  const tick = () => {
    if (now !== last) send("drag", { to: place(now) });
    last = now;
  };
  return {
    move,
    tick,
    end: () => {
      tick();
      send("drop");
    },
  };
}

/**
 * Returns what to call at each frame. A gesture speaks once a frame, so it cannot outrun the simulation.
 * @param {import("./stage.js").Stage} stage
 * @param {{tool: string, radius: number}} hand
 * @param {import("./link.js").Send} send
 */
export function followPointer(stage, hand, send) {
  const { canvas } = stage;
  /** @type {Map<number, Gesture>} */
  const gestures = new Map();
  const pointOf = (/** @type {PointerEvent} */ event) => ({ x: event.offsetX, y: event.offsetY });
  let ticked = 0;
  const tick = () => {
    ticked = performance.now();
    gestures.forEach((gesture) => gesture.tick?.());
  };
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    gestures.set(event.pointerId, begin(stage, hand, send, pointOf(event)));
  };
  canvas.onpointermove = (event) => {
    const gesture = gestures.get(event.pointerId);
    if (!gesture) return;
    gesture.move?.(pointOf(event));
    // While it is paused no frame comes by itself.
    if (performance.now() - ticked > 100) tick();
    stage.redraw();
  };
  canvas.onlostpointercapture = (event) => {
    gestures.get(event.pointerId)?.end?.();
    gestures.delete(event.pointerId);
    stage.sketch = null;
    stage.redraw();
  };
  return tick;
}
