// Links and taps change the address, as Back does, and Streamlit then draws that place.
if (!window.sunledger) {
  window.sunledger = true;
  const PHONE_PX = 768, TAP_PX = 10;

  const go = (url) => {
    if (url.href === location.href) return;
    const isOtherPage = url.pathname !== location.pathname;
    history.pushState({}, "", url);
    dispatchEvent(new PopStateEvent("popstate"));
    if (isOtherPage) document.querySelector("[data-testid=stMain]").scrollTo(0, 0);
  };

  const withDates = (url) => {
    for (const field of document.querySelectorAll(".sl-date")) {
      if (field.value === field.defaultValue || !field.value || !field.checkValidity()) continue;
      url.searchParams.set(field.dataset.name, field.value);
      url.searchParams.delete("day");
    }
    return url;
  };

  // A typed date counts once it is left, and one from the calendar at once.
  let pressed, isTyped = false;
  const takeDates = (event) => event.target.matches?.(".sl-date") && go(withDates(new URL(location.href)));
  document.addEventListener("pointerdown", (event) => ([pressed, isTyped] = [event, false]), true);
  document.addEventListener("keydown", (event) => {
    [pressed, isTyped] = [undefined, true];
    if (event.key === "Enter") takeDates(event);
  }, true);
  document.addEventListener("change", (event) => isTyped || pressed?.target.closest?.(".sl-link") || takeDates(event));
  // A link takes the dates along, and must not be drawn anew under the finger.
  document.addEventListener("focusout", (event) => pressed?.target.closest?.(".sl-link") || takeDates(event));

  // A calendar that is drawn anew shows the month of the chosen day.
  let shown;
  new MutationObserver(() => {
    const day = document.querySelector(".sl-calendar .sl-chosen");
    if (!day || day === shown) return;
    shown = day;
    const frame = day.closest(".sl-calendar"), middle = (one) => {
      const box = one.getBoundingClientRect();
      return box.left + box.width / 2;
    };
    frame.scrollLeft += middle(day.closest("div")) - middle(frame);
  }).observe(document.body, { childList: true, subtree: true });

  document.addEventListener("click", (event) => {
    const link = event.target.closest?.("a.sl-link");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const url = new URL(link.href), isOfMenu = link.closest(".sl-menu");
    // The menu may have been drawn before the latest choice.
    if (isOfMenu) url.search = location.search;
    go(withDates(url));
    if (link.closest(".sl-card, .sl-table")) document.querySelector("[data-testid=stMain]").scrollTo(0, 0);
    if (isOfMenu && innerWidth < PHONE_PX) {
      document.querySelector("[data-testid=stSidebarCollapseButton] button").click();
    }
  });

  // Plotly reports the point that was last hovered over, and a finger does not hover.
  const nearestBar = (plot, tap) => {
    const distance = (bar) => {
      const box = bar.getBoundingClientRect();
      return plot.data[0].orientation === "h"
        ? Math.abs(box.top + box.height / 2 - tap.clientY)
        : Math.abs(box.left + box.width / 2 - tap.clientX);
    };
    const distances = [...plot.querySelectorAll(".barlayer .point path")].map(distance);
    return plot.data[0].customdata[distances.indexOf(Math.min(...distances))];
  };

  document.addEventListener("pointerup", (event) => {
    const plot = pressed?.target.closest?.(".js-plotly-plot"), name = plot?.layout.meta?.opens;
    if (!name || event.button || pressed.target.closest(".modebar, .legend")) return;
    if (Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > TAP_PX) return;
    const url = new URL(location.href);
    url.searchParams.set(name, nearestBar(plot, event));
    go(url);
  }, true);
}
