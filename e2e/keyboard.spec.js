import { expect, input, login, test } from "./support/portal.js";

// Presses Tab until an element has the focus, as someone without a mouse must.
async function tabTo(page, target) {
  await target.waitFor();
  for (let i = 0; i < 120 && !(await target.evaluate((e) => e === document.activeElement)); i++) await page.keyboard.press("Tab");
  await expect(target).toBeFocused();
}

async function type(page, path, text, suggestion) {
  await tabTo(page, input(page, path));
  await page.keyboard.type(text);
  if (!suggestion) return;
  await expect(page.getByRole("listbox").getByRole("option").first()).toContainText(suggestion);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
}

async function choose(page, role, name) {
  await tabTo(page, page.getByRole(role, { name }).first());
  await page.keyboard.press("Enter");
}

const today = new Intl.DateTimeFormat("sv", { timeZone: "Europe/Vienna" }).format(new Date());

test("a repeat note takes five inputs and no mouse, and is found again", async ({ page }) => {
  await login(page, "waste");
  await page.keyboard.press("Alt+n");
  await type(page, "waste.type", "altöl", "54102");
  await type(page, "waste.mass", "731");
  await type(page, "sender.gln", "autoh", "Autohaus");
  await type(page, "start", today);
  await type(page, "received", today);
  await page.keyboard.press("Enter");
  await choose(page, "button", "Jetzt senden");
  await expect(page.locator("#state")).toHaveText("Angenommen");

  await page.keyboard.press("Control+k");
  await page.keyboard.type("autohaus altöle");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("row", { name: /731\skg/ })).toBeVisible();
});

test("shortcuts save a draft and open the next form", async ({ page }) => {
  await login(page, "waste");
  await page.goto("/t/waste/notes/new");
  await type(page, "waste.mass", "732");
  await page.keyboard.press("Control+Enter");
  await expect(page.getByRole("status").getByText("gespeichert")).toBeVisible();
  await expect(input(page, "waste.mass")).toHaveValue("");
  await type(page, "waste.mass", "733");
  await page.keyboard.press("Control+s");
  await expect(page).toHaveURL(/notes\/\d+/);

  await page.goto("/t/waste/notes?state=draft");
  await expect(page.getByRole("row", { name: /73[23]\skg/ })).toHaveCount(2);
});

test("a payment on a case takes one input and no mouse", async ({ page }) => {
  await login(page, "grants");
  await page.goto("/t/grants/cases?status=gewaehrt&state=accepted");
  await choose(page, "link", /^F\d{4}-/);
  await choose(page, "link", "Auszahlung erfassen");
  await type(page, "amount", "12,50");
  await page.keyboard.press("Enter");
  await choose(page, "button", "Jetzt senden");
  await expect(page.locator("#state")).toHaveText("Angenommen");
});
