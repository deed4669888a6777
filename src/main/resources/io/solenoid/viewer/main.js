// Joins the link, the stage and the controls.
import { press, showState, wireControls } from "./controls.js";
import { brief, find, make } from "./dom.js";
import { connect } from "./link.js";
import { Plot } from "./plots.js";
import { followPointer } from "./pointer.js";
import { Stage } from "./stage.js";

/** @type {Record<string, string>} */
const HINTS = {
  add: "Drag to add FLUID.",
  push: "Drag to push the FLUID.",
  sphere: "Drag from a centre to draw a ball.",
  box: "Drag from corner to corner to draw a box.",
  move: "Drag an obstacle through the FLUID.",
  release: "Click an obstacle, and the FLUID moves it. Its weight is the slider's mass ratio.",
  erase: "Click an obstacle to remove it.",
  probe: "Click a place, to see where a push now would bring smoke there later.",
  volume: "Drag to turn the view. Choose a tool to work in a slice.",
};

const stage = new Stage(find("#stage", HTMLCanvasElement));
const tools = find("#tools", HTMLElement);
const views = find("#views", HTMLElement);
const link = find("#link", HTMLElement);
const notice = find("#notice", HTMLElement);
const hand = { tool: "add", radius: 0.05 };
const panel = find("#plots", HTMLElement);
const plots = /** @type {const} */ ([
  ["ms", new Plot(panel, "Step time", " ms", "#f9a85a")],
  ["iterations", new Plot(panel, "Solver iterations", "", "#6db8f5")],
  ["divergence", new Plot(panel, "Largest divergence", "", "#58d6a0")],
]);
let fluid = "smoke";
let notices = 0;
/** @type {number[]} when the frames of the last second came */
let arrivals = [];

function showHand() {
  press(tools, (button) => button.dataset.tool === hand.tool && !stage.isVolume);
  press(
    views,
    (button) =>
      Number(button.dataset.view) === (stage.isVolume || stage.across >= 0 ? stage.across : 2),
  );
  find("#depth", HTMLElement).hidden = !stage.isDeep;
  find("#slicing", HTMLElement).hidden = stage.isVolume;
  find("#hint", HTMLElement).textContent = (
    HINTS[stage.isVolume ? "volume" : hand.tool] ?? ""
  ).replace("FLUID", fluid);
  stage.redraw();
}

function showFigures() {
  const { step = 0, time } = stage.frame ?? {};
  arrivals = arrivals.filter((arrival) => performance.now() - arrival < 1000);
  const parts = [
    `step ${step}`,
    time === undefined ? "" : `time ${brief(time)}`,
    `${arrivals.length} fps`,
  ];
  find("#clock", HTMLElement).textContent = parts.filter(Boolean).join("  ·  ");
  for (const [, plot] of plots) plot.draw();
}

const send = connect({
  state(state) {
    showState(state, send);
    fluid = state.liquid ? "liquid" : "smoke";
    if (!state.tools.includes(hand.tool)) hand.tool = state.tools[0] ?? "";
    for (const button of tools.querySelectorAll("button"))
      button.hidden = !state.tools.includes(button.dataset.tool ?? "");
    link.textContent = state.busy || (state.playing === false ? "Paused" : "Live");
    link.classList.toggle("is-calm", !state.busy);
    notice.textContent = state.notice;
    notice.hidden = !state.notice || (notice.hidden && state.notices === notices);
    notices = state.notices;
    showHand();
  },
  frame(frame) {
    const [last, wasDeep] = [stage.frame?.step ?? -1, stage.isDeep];
    stage.frame = frame;
    arrivals.push(performance.now());
    for (const [name, plot] of plots) {
      if (frame.step < last) plot.clear();
      if (frame.step !== last) plot.add(frame[name] ?? 0);
    }
    if (stage.isDeep !== wasDeep) showHand();
    stage.redraw();
    tick();
  },
  lost() {
    link.textContent = "Reconnecting";
    link.classList.remove("is-calm");
  },
});

const tick = followPointer(stage, hand, send);
wireControls(send);
setInterval(showFigures, 100);
notice.onclick = () => (notice.hidden = true);
for (const button of [...tools.querySelectorAll("button"), ...views.querySelectorAll("button")]) {
  button.onclick = () => {
    hand.tool = button.dataset.tool ?? hand.tool;
    stage.across = Number(button.dataset.view ?? (stage.isVolume ? 2 : stage.across));
    showHand();
  };
}
const brush = find("#brush", HTMLInputElement);
brush.oninput = () => (hand.radius = brush.valueAsNumber);
const slice = find("#slice", HTMLInputElement);
slice.oninput = () => {
  stage.slice = slice.valueAsNumber;
  stage.redraw();
};
find("#picture", HTMLElement).onclick = () =>
  make("a", { href: stage.canvas.toDataURL("image/png"), download: "solenoid.png" }).click();
