// Draws a 3D pane by marching rays through it. Smoke glows; solids and liquids are lit surfaces.
import { AIR, SOLID, TOP, coloursOf } from "./colours.js";
import { make, resize } from "./dom.js";

const CORNERS = `#version 300 es
out vec2 screen;
void main() {
  screen = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
  gl_Position = vec4(screen, 0, 1);
}`;

// A texel holds a level, and how much of it is solid or liquid.
const RAYS = `#version 300 es
precision highp float;
uniform highp sampler3D cells;
uniform sampler2D colours;
uniform vec3 size, view;
uniform float isSigned;
in vec2 screen;
out vec4 pixel;

vec3 at(vec3 place) { return texture(cells, place / size + 0.5).rgb; }
float matter(vec3 place) { vec3 here = at(place); return max(here.g, here.b); }
vec3 colourOf(float level) { return texture(colours, vec2((level * 255.0 + 0.5) / 256.0, 0.5)).rgb; }

void main() {
  vec3 back = vec3(sin(view.x) * cos(view.y), sin(view.y), cos(view.x) * cos(view.y));
  vec3 right = vec3(cos(view.x), 0, -sin(view.x));
  vec3 up = cross(back, right);
  vec3 eye = 2.0 * back;
  vec3 ray = normalize(0.255 * (screen.x * max(view.z, 1.0) * right + screen.y * max(1.0 / view.z, 1.0) * up) - back);
  vec3 near = (-sign(ray) * size / 2.0 - eye) / ray;
  vec3 far = (sign(ray) * size / 2.0 - eye) / ray;
  float start = max(near.x, max(near.y, near.z));
  float end = min(far.x, min(far.y, far.z));
  pixel = vec4(0);
  if (start >= end) return;
  vec3 spacing = size / vec3(textureSize(cells, 0));
  float stride = max(0.7 * min(spacing.x, min(spacing.y, spacing.z)), 0.003);
  float t = start + stride * fract(52.98 * fract(dot(gl_FragCoord.xy, vec2(0.0671, 0.0058))));
  for (int i = 0; i < 340 && t < end && pixel.a < 0.98; i++, t += stride) {
    vec3 place = eye + t * ray;
    vec3 here = at(place);
    if (max(here.g, here.b) > 0.5) {
      vec3 normal = -sign(ray) * step(start, near);
      if (i > 0) {
        for (float part = 0.5; part > 0.1; part /= 2.0) {
          place -= sign(matter(place) - 0.5) * part * stride * ray;
        }
        for (int a = 0; a < 3; a++) {
          vec3 way = 1.5 * spacing * vec3(a == 0, a == 1, a == 2);
          normal[a] = matter(place - way) - matter(place + way);
        }
      }
      normal = normalize(normal - 0.01 * ray);
      vec3 sun = normalize(0.8 * up - 0.4 * right + 0.6 * back);
      vec3 own = here.g > here.b ? vec3(0.47, 0.51, 0.6) : colourOf(min(here.r / here.b, ${TOP}.0 / 255.0));
      float shine = 0.25 * pow(max(dot(normal, normalize(sun - ray)), 0.0), 30.0);
      pixel += (1.0 - pixel.a) * vec4(own * (0.6 + 0.5 * dot(normal, sun)) + shine, 1);
      break;
    }
    float strength = mix(here.r, abs(2.0 * here.r - ${TOP}.0 / 255.0), isSigned);
    float cover = here.b > 0.0 ? 0.0 : 1.0 - exp(-30.0 * stride * strength * strength);
    pixel += (1.0 - pixel.a) * cover * vec4(colourOf(here.r), 1);
  }
  // The room behind: its floor is lighter, and its edges are lines.
  vec3 gap = size / 2.0 - abs(eye + end * ray);
  float edge = gap.x + gap.y + gap.z - max(gap.x, max(gap.y, gap.z));
  vec3 wall = end == far.y ? vec3(0.085, 0.1, 0.15) : vec3(0.06, 0.07, 0.115);
  pixel += (1.0 - pixel.a) * vec4(mix(vec3(0.2, 0.23, 0.32), wall, smoothstep(0.0, 0.003, edge)), 1);
}`;

const canvas = make("canvas");

/** The share of the pixels on each axis that get a ray. It falls where there is no GPU. */
let sharpness = 1;

function start() {
  const gl = canvas.getContext("webgl2", { antialias: false });
  if (!gl) return null;
  const program = gl.createProgram();
  for (const [type, source] of /** @type {const} */ ([
    [gl.VERTEX_SHADER, CORNERS],
    [gl.FRAGMENT_SHADER, RAYS],
  ])) {
    const shader = gl.createShader(type);
    if (!shader) return null;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) return null;
  gl.useProgram(program);
  [gl.TEXTURE_3D, gl.TEXTURE_2D].forEach((target, unit) => {
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(target, gl.createTexture());
    gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T, gl.TEXTURE_WRAP_R]) {
      gl.texParameteri(target, wrap, gl.CLAMP_TO_EDGE);
    }
  });
  gl.uniform1i(gl.getUniformLocation(program, "colours"), 1);
  return { gl, program };
}

/** @type {ReturnType<typeof start> | undefined} */
let engine;

/** Without WebGL 2 there are only slices. */
export function hasVolume() {
  if (engine === undefined) engine = start();
  return engine !== null;
}

/** @param {import("./link.js").Pane} pane */
function texels(pane) {
  const blank = pane.scale === "signed" && !pane.liquid ? TOP >> 1 : 0;
  const meaning = new Uint32Array(256).map((_, level) => level | (pane.liquid ? 0xff0000 : 0));
  meaning[AIR] = blank;
  meaning[SOLID] = blank | 0xff00;
  const all = new Uint32Array(pane.levels.length);
  for (let i = 0; i < all.length; i++) all[i] = meaning[pane.levels[i]];
  return new Uint8Array(all.buffer);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {import("./link.js").Pane} pane
 * @param {{turn: number, tilt: number}} camera
 * @param {import("./flat.js").Box} box
 */
export function drawVolume(context, pane, camera, box) {
  if (!engine) return;
  const { gl, program } = engine;
  const uniform = (/** @type {string} */ name) => gl.getUniformLocation(program, name);
  const [nx, ny, nz] = pane.shape;
  const began = performance.now();
  resize(canvas, Math.ceil(box.width * sharpness), Math.ceil(box.height * sharpness));
  gl.viewport(0, 0, canvas.width, canvas.height);
  gl.activeTexture(gl.TEXTURE0);
  gl.texImage3D(gl.TEXTURE_3D, 0, gl.RGBA, nx, ny, nz, 0, gl.RGBA, gl.UNSIGNED_BYTE, texels(pane));
  gl.activeTexture(gl.TEXTURE1);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 256, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, coloursOf(pane));
  gl.uniform3fv(
    uniform("size"),
    pane.size.map((side) => side / Math.hypot(...pane.size)),
  );
  gl.uniform3f(uniform("view"), camera.turn, camera.tilt, box.width / box.height);
  gl.uniform1f(uniform("isSigned"), pane.scale === "signed" && !pane.liquid ? 1 : 0);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  context.drawImage(canvas, box.x, box.y, box.width, box.height);
  const took = performance.now() - began;
  if (took > 60) sharpness = Math.max(sharpness * 0.7, 0.3);
  if (took < 15) sharpness = Math.min(sharpness / 0.7, 1);
}
