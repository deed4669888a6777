// Starts `solenoid view` on loopback, and opens its page in Chromium.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const launcher = fileURLToPath(new URL("../../../solenoid", import.meta.url));

export async function serve(...words) {
  const server = spawn(launcher, ["view", ...words, "--no-browser"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [line] = await once(server.stdout, "data");
  const address = new URL(String(line).match(/http\S+/)[0]);
  const stop = async () => {
    if (server.kill()) await once(server, "exit");
  };
  return { address, stop };
}

export function launch() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? String(execFileSync("which", ["chromium"])).trim(),
    args: ["--disable-quic", "--disable-background-networking", "--enable-unsafe-swiftshader"],
  });
}

/** A point of the stage, by shares of its width and height from the top left. */
export async function pointAt(page, x, y) {
  const box = await page.locator("#stage").boundingBox();
  return [box.x + x * box.width, box.y + y * box.height];
}

export async function drag(page, from, to) {
  await page.mouse.move(...(await pointAt(page, ...from)));
  await page.mouse.down();
  for (let i = 1; i <= 12; i++) {
    await page.mouse.move(
      ...(await pointAt(page, ...from.map((start, a) => start + ((to[a] - start) * i) / 12))),
    );
    await page.waitForTimeout(20);
  }
  await page.mouse.up();
}
