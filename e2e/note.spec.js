import { accessible, expect, fill, follow, input, login, press, test } from "./support/portal.js";

const sample = {
  "waste.mass": "50",
  treatment: "9008390008058",
  "sender.gln": "9008390167465",
  "loading.postcode": "4840",
  "carriers.1.gln": "9008390233214",
  start: "20.10.2013",
  received: "21.10.2013",
};

async function held(request, demo, id) {
  const notes = await (await request.get(`${demo.sandbox_url}/control/state/edm-notes`)).json();
  return notes[`9008390271261/${id}`].versions;
}

test("a note goes to the authority, is found and is corrected", async ({ page, request, demo }) => {
  await page.goto("/login");
  await accessible(page);
  await login(page, "waste");
  await accessible(page);
  await follow(page, "Begleitscheine");
  await accessible(page);
  await follow(page, "Neuer Begleitschein");

  await input(page, "waste.type").pressSequentially("lebensm");
  await expect(page.getByRole("option", { name: /11102-77/ })).toBeVisible();
  await accessible(page);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await expect(input(page, "waste.type")).toHaveValue(/^11102-77 überlagerte/);

  await fill(page, { ...sample, "waste.mass": "0", "number.serial": "1" });
  await press(page, "Weiter zur Prüfung");
  await expect(page.locator("#summary")).toBeFocused();
  await accessible(page);
  await page.locator("#summary").getByRole("link", { name: "Masse (kg)" }).click();
  await expect(input(page, "waste.mass")).toBeFocused();
  await input(page, "waste.mass").fill("50");
  await page.keyboard.press("Enter");

  await expect(page.getByRole("heading", { name: "Begleitschein 1/13 prüfen" })).toBeVisible();
  await accessible(page);
  await request.post(`${demo.sandbox_url}/control/switches`, { data: { service: "edm", mode: "slow", count: 1, delay_ms: 3000 } });
  await press(page, "Jetzt senden");
  await expect(page.locator("#state")).toHaveText("In Warteschlange");
  await expect(page.locator("#state")).toHaveText("Angenommen");
  await expect(page.getByRole("heading", { name: "Prüfprotokoll" })).toBeVisible();
  await accessible(page);
  expect((await held(request, demo, "113"))[0]).toContain("<ClassificationCode>9008390010037</ClassificationCode>");

  await page.getByRole("searchbox", { name: "Alles durchsuchen" }).fill("ueberlagerte");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { name: /Suche nach/ })).toBeVisible();
  await accessible(page);
  await follow(page, "1/13");
  await follow(page, "Korrigieren");
  await fill(page, { "waste.mass": "1.240,5", reason: "nachgewogen" });
  await press(page, "Weiter zur Prüfung");
  await press(page, "Jetzt senden");
  await expect(page.locator("#state")).toHaveText("Angenommen");
  await expect(page.getByRole("row", { name: /Masse \(kg\) 50\skg 1\.240,5\skg/ })).toBeVisible();
  await accessible(page);
  expect(await held(request, demo, "113")).toHaveLength(2);
});

test("rows and filters change in place, and a failed request is visible", async ({ page }) => {
  await login(page, "waste");
  await page.goto("/t/waste/notes/new");
  await input(page, "remark").fill("bleibt stehen");
  await press(page, "+ Transporteur hinzufügen");
  await expect(input(page, "carriers.2.gln")).toBeVisible();

  await page.context().clearCookies();
  await input(page, "waste.type").pressSequentially("öl");
  await expect(page.getByRole("alert")).toContainText("Ihre Anmeldung ist abgelaufen", { useInnerText: true });
  await expect(input(page, "remark")).toHaveValue("bleibt stehen");

  await login(page, "waste");
  await page.goto("/t/waste/notes");
  await page.getByLabel("Stichwort").pressSequentially("Mueller");
  await expect(page).toHaveURL(/q=Mueller/);
  await expect(page.locator("#results")).toContainText("Müller");
  await expect(page.locator("#results")).not.toContainText("Autohaus");
});

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  test("the same walk works with links and forms", async ({ page, request, demo }) => {
    const accepted = () =>
      expect(async () => {
        await page.reload();
        await expect(page.locator("#state")).toHaveText("Angenommen", { timeout: 200 });
      }).toPass();

    await login(page, "waste");
    await page.goto("/t/waste/notes/new");
    await fill(page, { ...sample, "waste.type": "11102-77", "number.serial": "2" });
    await press(page, "Weiter zur Prüfung");
    await press(page, "Jetzt senden");
    await accepted();

    await page.getByRole("searchbox", { name: "Alles durchsuchen" }).fill("213");
    await press(page, "Suchen");
    await follow(page, "2/13");
    await follow(page, "Korrigieren");
    await fill(page, { "waste.mass": "48", reason: "nachgewogen" });
    await press(page, "Weiter zur Prüfung");
    await press(page, "Jetzt senden");
    await accepted();
    await expect(page.getByRole("row", { name: /Masse \(kg\) 50\skg 48\skg/ })).toBeVisible();
    expect(await held(request, demo, "213")).toHaveLength(2);
  });
});
