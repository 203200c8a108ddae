import { accessible, expect, login, test } from "./support/portal.js";

const shape = (path) => path.replace(/\?.*/, "").replace(/[0-9a-f-]{36}|\d+/g, "0");

// Each run takes one half of the combinations, so that both languages and both colour schemes are seen.
for (const [tenant, locale, colorScheme] of [
  ["waste", "de-AT", "dark"],
  ["grants", "en-GB", "light"],
]) {
  test.describe(`${tenant}, ${locale}, ${colorScheme}`, () => {
    test.use({ locale, colorScheme, viewport: { width: 360, height: 740 } });

    test("every page fits 360 px and passes axe", async ({ page }) => {
      test.slow();
      await login(page, tenant, "admin");
      const queue = [`/t/${tenant}`];
      const seen = new Set(queue.map(shape));
      let pages = 0;
      for (const path of queue) {
        const answer = await page.request.get(path);
        expect.soft(answer.status(), path).toBe(200);
        if (!answer.headers()["content-type"]?.startsWith("text/html")) continue;
        pages++;
        await page.goto(path);
        expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), path).toBeLessThanOrEqual(360);
        const cut = await page.locator(".table").evaluateAll((all) => all.filter((t) => t.scrollWidth > t.clientWidth).map((t) => t.ariaLabel));
        expect.soft(cut, `tables that are cut off on ${path}`).toEqual([]);
        await accessible(page);
        for (const link of await page.locator(`a[href^="/t/${tenant}"]`).evaluateAll((all) => all.map((a) => a.getAttribute("href")))) {
          if (!seen.has(shape(link)) && !link.includes("#")) queue.push(link);
          seen.add(shape(link));
        }
      }
      expect(pages).toBeGreaterThan(20);
    });
  });
}
