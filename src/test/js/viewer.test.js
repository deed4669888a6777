import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, beforeEach, test } from "node:test";
import { drag, launch, launcher, pointAt, serve } from "./session.js";

const NAME = "<img src=x onerror=alert(1)>.yaml";
const folder = mkdtempSync(join(tmpdir(), "solenoid-viewer-"));
const file = join(folder, NAME);
const faults = [];
let server, browser, page;

before(async () => {
  writeFileSync(file, "{cells: [96, 64], steps: 3, sources: []}");
  server = await serve(file, "--port", "0");
  browser = await launch();
  page = await browser.newPage({ viewport: { width: 1200, height: 760 }, hasTouch: true });
  page.on("pageerror", (error) => faults.push(error));
  page.on("dialog", () => faults.push("markup ran"));
  page.on("request", (request) => {
    if (!request.url().startsWith(server.address.href)) faults.push(request.url());
  });
  await page.goto(server.address.href);
});

beforeEach(() => choose(NAME, "density"));

after(async () => {
  await browser?.close();
  await server?.stop();
  rmSync(folder, { recursive: true });
  assert.deepEqual(faults, []);
});

const button = (name) => page.getByRole("button", { name, exact: true });
const step = async () => Number(await page.locator("#stage").getAttribute("data-step"));

async function until(what, test) {
  for (const end = Date.now() + 30_000; !(await test()); await page.waitForTimeout(50)) {
    assert.ok(Date.now() < end, `waited for ${what}`);
  }
}

/** The server takes commands in order, so a field that shows as chosen tells that the scene is there. */
async function choose(label, field) {
  await page.selectOption("#scene", { label });
  await page.waitForTimeout(100);
  await button("pressure").click();
  await page.locator("[aria-pressed=true]", { hasText: "pressure" }).waitFor();
  await button(field).click();
  await page.locator("[aria-pressed=true]", { hasText: field }).waitFor();
  await page.waitForTimeout(200);
}

/** The mean colour of a part of the stage, given by shares. */
function colour(x, y, width = 0.01, height = 0.01) {
  return page.locator("#stage").evaluate(
    (canvas, box) => {
      const sizes = box.map((share, i) => share * (i % 2 ? canvas.height : canvas.width));
      const { data } = canvas.getContext("2d").getImageData(...sizes);
      const sums = [0, 0, 0, 0];
      data.forEach((value, i) => (sums[i % 4] += (4 * value) / data.length));
      return sums.slice(0, 3);
    },
    [x, y, width, height],
  );
}

const light = async (...box) => (await colour(...box)).reduce((a, b) => a + b);
const isSolid = async (x, y) =>
  (await colour(x, y)).every((value, i) => Math.abs(value - [104, 113, 133][i]) < 2);

async function save(name) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByText(name, { exact: true }).click(),
  ]);
  const saved = join(folder, download.suggestedFilename());
  await download.saveAs(saved);
  return saved;
}

test("a scene named with markup shows as text", async () => {
  assert.equal(await page.locator("#scene option").first().textContent(), NAME);
  assert.equal(await page.locator("img[src=x]").count(), 0);
});

test("a drag adds smoke where it is, and a push moves the fluid", async () => {
  await button("Pause").click();
  await button("Add").click();
  await drag(page, [0.2, 0.3], [0.4, 0.3]);
  await until("smoke", async () => (await light(0.3, 0.3)) > 400);
  assert.ok((await light(0.3, 0.7)) < 60 && (await light(0.7, 0.3)) < 60, "and nowhere else");
  await button("speed").click();
  await button("Push").click();
  await until("the speed", async () => (await light(0.7, 0.7)) < 60);
  await drag(page, [0.6, 0.7], [0.8, 0.7]);
  await until("a flow", async () => (await light(0.7, 0.7)) > 200);
});

test("a finger adds smoke", async () => {
  await button("Add").tap();
  await page.touchscreen.tap(...(await pointAt(page, 0.7, 0.4)));
  await until("smoke", async () => (await light(0.7, 0.4)) > 300);
});

test("it pauses, takes one step, and resets", async () => {
  await button("Pause").click();
  await button("Play").waitFor();
  await page.waitForTimeout(300);
  const paused = await step();
  await button("Step").click();
  await until("a step", async () => (await step()) > paused);
  await page.waitForTimeout(200);
  assert.equal(await step(), paused + 1);
  await button("Reset").click();
  await until("the start", async () => (await step()) === 0);
});

test("an obstacle is drawn, moved through the fluid, and erased", async () => {
  await button("Ball").click();
  await drag(page, [0.3, 0.4], [0.36, 0.4]);
  await until("the ball", () => isSolid(0.3, 0.4));
  await button("speed").click();
  await button("Move").click();
  await drag(page, [0.3, 0.4], [0.6, 0.55]);
  await until(
    "its new place",
    async () => (await isSolid(0.6, 0.55)) && !(await isSolid(0.3, 0.4)),
  );
  assert.ok((await light(0.35, 0.35, 0.15, 0.2)) > 80, "it leaves a wake");
  await page.waitForTimeout(700);
  await button("Erase").click();
  await page.mouse.click(...(await pointAt(page, 0.6, 0.55)));
  await until("no ball", async () => !(await isSolid(0.6, 0.55)));
});

test("a ball that is let go sinks", async () => {
  await button("Ball").click();
  await drag(page, [0.2, 0.3], [0.25, 0.3]);
  await until("the ball", () => isSolid(0.2, 0.3));
  await button("Let go").click();
  await page.mouse.click(...(await pointAt(page, 0.2, 0.3)));
  await until("its leaving", async () => !(await isSolid(0.2, 0.3)));
});

test("the solver changes while it runs, and one that cannot work says why", async () => {
  await button("Box").click();
  await drag(page, [0.6, 0.4], [0.7, 0.6]);
  await button("Add").click();
  await drag(page, [0.2, 0.5], [0.5, 0.5]);
  await page.selectOption("#solver", "jacobi");
  const iterations = page.locator(".plot", { hasText: "iterations" }).locator("output");
  await until("20 sweeps", async () => (await iterations.textContent()) === "20");
  await page.selectOption("#solver", "direct");
  await page.getByRole("alert").filter({ hasText: "the direct solver needs a box" }).click();
  assert.equal(await page.inputValue("#solver"), "jacobi");
  const then = await step();
  await until("more steps", async () => (await step()) > then);
});

test("the edited scene is saved, and runs from the saved frame", async () => {
  await button("Box").click();
  await drag(page, [0.6, 0.4], [0.7, 0.6]);
  await page.getByLabel("viscosity").fill("0.5");
  await until("the box", () => isSolid(0.65, 0.5));
  await page.waitForTimeout(700);
  const [scene, frame, picture] = [await save("Scene"), await save("Frame"), await save("Picture")];
  assert.equal(JSON.parse(readFileSync(scene)).viscosity, 0.25);
  assert.equal(readFileSync(picture).toString("latin1", 1, 4), "PNG");
  execFileSync(
    launcher,
    ["run", scene, "--set", `initial=${frame}`, "--out", join(folder, "run")],
    { stdio: "pipe" },
  );
  assert.ok(existsSync(join(folder, "run/frame_000003.npz")));
  assert.match(readFileSync(join(folder, "run/stats.csv"), "utf8"), /force_x_0/);
});

test("a probe shows where to push, beside the smoke", async () => {
  await button("Probe").click();
  await page.mouse.click(...(await pointAt(page, 0.5, 0.5)));
  await page.getByRole("alert").filter({ hasText: "No smoke comes near" }).click();
  await button("Add").click();
  await page.mouse.click(...(await pointAt(page, 0.5, 0.5)));
  await until("smoke", async () => (await light(0.5, 0.5)) > 300);
  await button("Probe").click();
  await page.mouse.click(...(await pointAt(page, 0.5, 0.46)));
  await button("Play").waitFor();
  await until("a green map in the lower pane", async () => (await colour(0.5, 0.73))[1] > 100);
});

test("the wakes, a liquid and a volume each show", async () => {
  await choose("wake, with and without the corrector", "vorticity");
  assert.ok(await button("Ball").isHidden());
  await choose("dam-break-2d", "particles");
  await until("blue particles", async () => (await colour(0.05, 0.68, 0.05, 0.05))[2] > 120);
  await choose("plume-3d", "density");
  await button("Pause").click();
  await until("the ball", async () => (await light(0.5, 0.47)) > 200);
  const picture = () => page.locator("#stage").evaluate((canvas) => canvas.toDataURL());
  await page.waitForTimeout(1500);
  const unturned = await picture();
  await drag(page, [0.5, 0.5], [0.6, 0.5]);
  await until("another view", async () => (await picture()) !== unturned);
  await button("Slice y").click();
  await until("the ball's slice", () => isSolid(0.5, 0.47));
});

test("the page finds a server that was started again", async () => {
  await server.stop();
  await page.getByText("Reconnecting").waitFor();
  server = await serve("wake", "--port", server.address.port);
  await page.getByText("Live").waitFor();
  assert.equal(await page.title(), "wake · Solenoid");
  const then = await step();
  await until("frames", async () => (await step()) !== then);
});
