// What every page has: the menu on small screens, live regions and failed requests.
{
  document.documentElement.classList.add("scripted");

  document.addEventListener("click", (event) => {
    const target = /** @type {Element} */ (event.target);
    const toggle = target.closest(".side .toggle");
    toggle?.setAttribute("aria-expanded", String(toggle.getAttribute("aria-expanded") !== "true"));
    for (const menu of document.querySelectorAll("details.menu[open]")) {
      if (!menu.contains(target)) menu.removeAttribute("open");
    }
  });

  /**
   * Shows or hides the notice about a failed request.
   * @param {"" | "offline" | "expired" | "failed"} cause
   */
  const showTrouble = (cause) => {
    const box = document.getElementById("trouble");
    if (!box) return;
    box.hidden = cause === "";
    for (const message of box.querySelectorAll("p")) message.hidden = message.dataset.cause !== cause;
  };

  document.addEventListener("htmx:afterRequest", (event) => {
    const { successful, failed, xhr } = /** @type {CustomEvent} */ (event).detail;
    if (successful) showTrouble("");
    else if (failed) showTrouble(xhr.status === 401 ? "expired" : "failed");
  });
  document.addEventListener("htmx:sendError", () => showTrouble("offline"));

  // The server answers a poll with 204 while the page is as its stamp says.
  document.addEventListener("htmx:configRequest", (event) => {
    const { elt, headers } = /** @type {CustomEvent} */ (event).detail;
    if (elt.id !== "live") return;
    headers["X-Stamp"] = elt.dataset.stamp;
    // An update must not take away what someone is entering.
    if (elt.querySelector("details[open] form, :is(input, select, textarea):focus, input[type=checkbox]:checked")) event.preventDefault();
  });

  document.addEventListener("htmx:afterSettle", () => {
    const [news, speaker] = [document.querySelector("[data-announce]"), document.getElementById("announcer")];
    if (news && speaker && speaker.textContent !== news.textContent) speaker.textContent = news.textContent;
  });
}
