// Retakes the pictures of the README and the German guide from a fresh demo.
import { chromium } from "@playwright/test";
import config from "../../playwright.config.js";
import { fill, follow, input, launch, login, press } from "./portal.js";

const demo = await launch("demo");
const browser = await chromium.launch(config.use.launchOptions);
try {
  const page = await browser.newPage({ baseURL: demo.url, locale: "de-AT", viewport: { width: 1280, height: 800 } });
  const take = (name) => page.screenshot({ path: `docs/images/${name}.png` });

  await login(page, "waste");
  await take("start");

  await page.goto("/t/waste/notes/new");
  await fill(page, { "waste.mass": "1.240,5" });
  await input(page, "waste.type").pressSequentially("öl");
  await page.getByRole("option").first().waitFor({ state: "attached" });
  await page.locator("[role=listbox]:not([hidden])").waitFor();
  await take("erfassen");

  await page.goto("/t/waste/notes?state=rejected");
  await page.locator("#results tbody th a").first().click();
  await page.getByRole("heading", { name: "Prüfprotokoll" }).waitFor();
  await take("abgelehnt");

  await page.goto("/t/waste/imports");
  await follow(page, "wiegeliste.csv");
  await page.waitForLoadState();
  await take("import");

  await page.goto("/t/waste/aval/inbox");
  await take("eingang");

  await page.locator(".menu > summary").first().click();
  await press(page, "Abmelden");
  await login(page, "grants");
  await page.goto("/t/grants/cases?status=abgerechnet");
  await page.locator("#results tbody th a").first().click();
  await page.locator("#state").waitFor();
  await take("foerderfall");
} finally {
  await browser.close();
  await demo.stop();
}
