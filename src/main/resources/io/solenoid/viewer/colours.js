// Colour maps whose lightness rises evenly: straight lines in Oklch, from the page's night.

export const TOP = 253;
export const AIR = 254;
export const SOLID = 255;

/** Lightness, chroma and hue, at even distances. */
const STOPS = {
  amount: [
    [0.13, 0.035, 272],
    [0.3, 0.12, 285],
    [0.47, 0.17, 322],
    [0.63, 0.17, 372],
    [0.8, 0.145, 425],
    [0.97, 0.06, 458],
  ],
  length: [
    [0.13, 0.035, 272],
    [0.34, 0.11, 262],
    [0.55, 0.1, 218],
    [0.76, 0.14, 170],
    [0.97, 0.11, 112],
  ],
  signed: [
    [0.93, 0.06, 205],
    [0.67, 0.14, 242],
    [0.4, 0.13, 262],
    [0.13, 0, 262],
    [0.4, 0.13, 25],
    [0.67, 0.16, 50],
    [0.93, 0.08, 88],
  ],
  liquid: [
    [0.46, 0.16, 259],
    [0.63, 0.15, 243],
    [0.8, 0.11, 218],
    [0.98, 0.02, 200],
  ],
};

/** @param {number[]} stop */
function toOklab([lightness, chroma, degrees]) {
  const hue = (degrees * Math.PI) / 180;
  return [lightness, chroma * Math.cos(hue), chroma * Math.sin(hue)];
}

/** @param {number[]} oklab */
function toRgb([lightness, a, b]) {
  const l = (lightness + 0.3963377774 * a + 0.2158037573 * b) ** 3;
  const m = (lightness - 0.1055613458 * a - 0.0638541728 * b) ** 3;
  const s = (lightness - 0.0894841775 * a - 1.291485548 * b) ** 3;
  return [
    4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
    -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
    -0.0041960863 * l - 0.7034186147 * m + 1.707614701 * s,
  ].map((light) => 255 * (light < 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055));
}

/**
 * RGBA for each byte of a frame.
 * @param {number[][]} stops
 */
function table(stops) {
  const colours = new Uint8ClampedArray(4 * 256).fill(255);
  for (let level = 0; level <= TOP; level++) {
    const place = (level / TOP) * (stops.length - 1);
    const first = Math.min(Math.floor(place), stops.length - 2);
    const [from, to] = [toOklab(stops[first]), toOklab(stops[first + 1])];
    colours.set(
      toRgb(from.map((value, i) => value + (place - first) * (to[i] - value))),
      4 * level,
    );
  }
  colours.set([17, 21, 34], 4 * AIR);
  colours.set([104, 113, 133], 4 * SOLID);
  return colours;
}

const TABLES = Object.fromEntries(
  Object.entries(STOPS).map(([name, stops]) => [name, table(stops)]),
);

/** @param {import("./link.js").Pane} pane */
export function coloursOf(pane) {
  return TABLES[pane.liquid && pane.scale !== "signed" ? "liquid" : pane.scale];
}

/**
 * @param {Uint8ClampedArray} colours
 * @param {number} share from 0 to 1
 */
export function css(colours, share) {
  const at = 4 * Math.round(share * TOP);
  return `rgb(${colours[at]} ${colours[at + 1]} ${colours[at + 2]})`;
}
