// The controls round the stage. They show the server's state, and send what a person changes.
import { brief, find, make } from "./dom.js";

/**
 * @typedef {import("./link.js").State} State
 * @typedef {import("./link.js").Send} Send
 */

/** @type {WeakMap<Element, string>} */
const built = new WeakMap();

/**
 * Builds an element's children again, unless they come from the same data. That keeps their focus.
 * @template T
 * @param {Element} parent
 * @param {T[]} items
 * @param {(item: T) => Element} build
 */
function fill(parent, items, build) {
  const key = JSON.stringify(items);
  if (built.get(parent) !== key) parent.replaceChildren(...items.map(build));
  built.set(parent, key);
}

/**
 * @param {Element} group
 * @param {(button: HTMLButtonElement) => boolean} isChosen
 */
export function press(group, isChosen) {
  for (const button of group.querySelectorAll("button"))
    button.ariaPressed = String(isChosen(button));
}

/**
 * @param {string} selector
 * @param {string[]} names
 * @param {number} chosen
 */
function showList(selector, names, chosen) {
  const list = find(selector, HTMLSelectElement);
  fill(list, names, (name) => make("option", {}, name));
  list.selectedIndex = chosen;
}

/**
 * @param {import("./link.js").Slider[]} sliders
 * @param {Send} send
 */
function showSliders(sliders, send) {
  const parent = find("#sliders", HTMLElement);
  fill(
    parent,
    sliders.map((slider) => ({ ...slider, value: 0 })),
    ({ name, min, max, curved, whole }) => {
      const output = make("output");
      const input = make("input", {
        ariaLabel: name,
        type: "range",
        min: "0",
        max: "1",
        step: String(whole ? 1 / (max - min) - 1e-9 : 0.005),
      });
      const value = () => min + (max - min) * input.valueAsNumber ** (curved ? 3 : 1);
      input.oninput = () => {
        output.textContent = brief(value());
        send("set", { name, value: value() });
      };
      const label = make("div", { className: "slider" }, make("span", {}, name), output, input);
      label.dataset.name = name;
      return label;
    },
  );
  sliders.forEach(({ value, min, max, curved }, i) => {
    const input = find("input", HTMLInputElement, parent.children[i]);
    if (input.matches(":active")) return;
    input.valueAsNumber = ((value - min) / (max - min)) ** (curved ? 1 / 3 : 1);
    find("output", HTMLOutputElement, parent.children[i]).textContent = brief(value);
  });
}

/**
 * @param {State} state
 * @param {Send} send
 */
export function showState(state, send) {
  const { scenes = [], solvers = [] } = state;
  document.body.classList.toggle("is-live", scenes.length > 0);
  document.title = [scenes[state.scene ?? 0], "Solenoid"].filter(Boolean).join(" · ");
  showList("#scene", scenes, state.scene ?? 0);
  showList("#solver", solvers, solvers.indexOf(state.solver ?? ""));
  showSliders(state.sliders ?? [], send);
  find("#play", HTMLElement).ariaLabel = state.playing ? "Pause" : "Play";
  find("#arrows", HTMLInputElement).checked = state.arrows;
  const fields = find("#fields", HTMLElement);
  fill(fields, state.fields, (name) =>
    make("button", { onclick: () => send("field", { name }) }, name),
  );
  press(fields, (button) => button.textContent === state.field);
}

/** @param {Send} send */
export function wireControls(send) {
  const play = find("#play", HTMLElement);
  play.onclick = () => send(play.ariaLabel === "Play" ? "play" : "pause");
  for (const name of ["step", "reset"]) find(`#${name}`, HTMLElement).onclick = () => send(name);
  const scene = find("#scene", HTMLSelectElement);
  scene.onchange = () => send("scene", { value: scene.selectedIndex });
  const solver = find("#solver", HTMLSelectElement);
  solver.onchange = () => send("solver", { name: solver.value });
  const arrows = find("#arrows", HTMLInputElement);
  arrows.onchange = () => send("arrows", { value: Number(arrows.checked) });
  document.onkeydown = (event) => {
    if (event.key !== " " || event.target !== document.body) return;
    event.preventDefault();
    play.click();
  };
}
