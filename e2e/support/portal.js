import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";

export { expect };

// Starts bin/portal on a free port with a folder of its own, and returns the first address that it prints.
export async function launch(...args) {
  const dir = await mkdtemp(join(tmpdir(), "portal-e2e-"));
  const child = spawn("bin/portal", [...args, "--listen", "127.0.0.1:0", "--data", dir, "--log-level", "error"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const url = await new Promise((resolve, reject) => {
    child.stdout.on("data", (text) => {
      const address = String(text).match(/http:\/\/\S+/);
      if (address) resolve(address[0]);
    });
    child.on("exit", () => reject(new Error(`portal ${args[0]} ended before it was ready`)));
  });
  const stop = async () => {
    child.kill();
    await once(child, "exit");
    await rm(dir, { recursive: true });
  };
  return { url, dir, stop };
}

// Each worker has a demo of its own, which its tests share. A test must not rely on what another left.
export const test = base.extend({
  demo: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the fixtures from this pattern
    async ({}, use) => {
      const { dir, stop } = await launch("demo");
      await use(JSON.parse(await readFile(join(dir, "demo.json"), "utf8")));
      await stop();
    },
    { scope: "worker", timeout: 180_000 },
  ],
  baseURL: async ({ demo }, use) => use(demo.url),
  page: async ({ page }, use) => {
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && problems.push(message.text()));
    await use(page);
    expect(problems).toEqual([]);
  },
});

export async function login(page, tenant, role = "clerk") {
  await page.goto("/login");
  await page.locator(`form:has([value="${role}@${tenant}.example"])`).getByRole("button").click();
  await expect(page).toHaveURL(new RegExp(`/t/${tenant}$`));
}

// Checks the page as it is now against WCAG 2.2 AA, as far as axe can.
export async function accessible(page) {
  const { violations } = await new AxeBuilder({ page }).withTags(["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]).analyze();
  expect(violations.flatMap((v) => v.nodes.map((node) => `${page.url()} ${v.id}: ${node.html}`))).toEqual([]);
}

export const input = (page, path) => page.locator(`[name="${path}"]`);

export async function fill(page, values) {
  for (const [path, text] of Object.entries(values)) await input(page, path).fill(text);
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

export const follow = (page, name) => page.getByRole("link", { name, exact: true }).first().click();
