import { accessible, expect, fill, follow, input, login, press, test } from "./support/portal.js";

async function actions(request, demo, bucket, id) {
  const held = await (await request.get(`${demo.sandbox_url}/control/state/${bucket}`)).json();
  return held[`XFN-000000a/${id}`].history.map((step) => step.action).join("");
}

async function pick(page, path, text, option) {
  await input(page, path).pressSequentially(text);
  await page.getByRole("option", { name: option }).click();
}

const idOnPage = async (page) => (await page.locator("h1").textContent()).match(/[FA]\d{4}-\d{6}/)[0];

async function send(page, state = "Angenommen") {
  await press(page, "Jetzt senden");
  await expect(page.locator("#state")).toHaveText(state);
}

test("a case for a person is granted, paid, corrected and settled, and the TDB agrees", async ({ page, request, demo }) => {
  test.slow();
  await login(page, "grants");
  await follow(page, "Förderungsfälle");
  await accessible(page);
  await follow(page, "Neuer Förderungsfall");
  await pick(page, "programme", "muster", /Musterförderung/);
  await pick(page, "subjects", "inv", /Investitionen/);
  await expect(input(page, "recipient.name")).toBeHidden();
  await fill(page, { "status.amount": "4.800", "recipient.givenName": "Eva", "recipient.familyName": "Mehrfach", "recipient.birthDate": "2.3.1979" });
  await press(page, "Im Register suchen");
  await expect(page.getByText("Mehrere Personen passen")).toBeVisible();
  await accessible(page);
  await page.getByRole("button", { name: /1010 Wien/ }).click();
  await expect(page.getByText("Person im Register gefunden")).toBeVisible();
  await press(page, "Entwurf speichern");
  await expect(page.locator("#state")).toHaveText("Entwurf");
  const [grant, grantPage, payments] = [await idOnPage(page), page.url(), []];

  for (const amount of ["3.000", "1.800"]) {
    await follow(page, "Auszahlung erfassen");
    await input(page, "amount").fill(amount);
    if (payments.length === 0) await accessible(page);
    await press(page, "Entwurf speichern");
    await expect(page.locator("#state")).toHaveText("Entwurf");
    payments.push(await idOnPage(page));
    await follow(page, grant);
  }
  await expect(page.locator("#live-payments")).toContainText("Zusammen 4.800,00 € von 4.800,00 €");
  await follow(page, "Alles zum Fall prüfen und senden (3)");
  await accessible(page);
  await send(page);
  await expect(page.locator("#live-payments").getByText("Angenommen")).toHaveCount(2);
  await accessible(page);

  await follow(page, payments[0]);
  await follow(page, "Korrigieren");
  await fill(page, { reason: "Zahlendreher", amount: "3.100" });
  await press(page, "Weiter zur Prüfung");
  await send(page);

  await follow(page, grant);
  await follow(page, payments[1]);
  await follow(page, "Löschen");
  await input(page, "reason").fill("Nicht ausgezahlt");
  await press(page, "Weiter zur Prüfung");
  await send(page, "Gelöscht");

  await page.goto(grantPage);
  await follow(page, "Korrigieren");
  await input(page, "reason").fill("Verwendung nachgewiesen");
  await input(page, "status.value").selectOption("abgerechnet");
  await press(page, "Weiter zur Prüfung");
  await expect(page.getByText("Das geht als Status-Update")).toBeVisible();
  await send(page);

  await press(page, "Mit der TDB abgleichen");
  await expect(page.getByText("Kein Unterschied. Verglichene Einträge: 3.")).toBeVisible();
  await accessible(page);
  expect(await actions(request, demo, "tdb-cases", grant)).toBe("ES");
  expect(await actions(request, demo, "tdb-payments", payments[0])).toBe("EK");
  expect(await actions(request, demo, "tdb-payments", payments[1])).toBe("EL");
});

test("the ARF part opens when needed, and the administrator's pages are accessible", async ({ page }) => {
  await login(page, "grants", "admin");
  await page.goto("/t/grants/cases/new");
  await page.locator("summary", { hasText: "EU-Aufbauplan" }).click();
  await expect(input(page, "arf.cofinanced")).toBeHidden();
  await input(page, "arf.relevant").check();
  await input(page, "arf.cofinanced").selectOption("true");
  await input(page, "arf.recipientType").selectOption("AUFTRAGNEHMER");
  await expect(input(page, "arf.share.national")).toBeVisible();
  await expect(page.locator("summary", { hasText: "Unterauftragnehmer" })).toBeVisible();

  for (const path of ["grant-totals", "reconciliation", "programmes", "programmes/new", "bodies", "connections/tdb"]) {
    await page.goto(`/t/grants/${path}`);
    await accessible(page);
  }
});
