"use strict";

// The page is complete without this script, which adds tooltips, highlights and the filter.

const tip = document.getElementById("tip");

/** Lights up the same stop, or the same vehicle, in the maps and the timeline. */
function highlight(target) {
  document.querySelectorAll(".hot, .focused").forEach((e) => e.classList.remove("hot", "focused"));
  const mark = target.closest("[data-key]");
  if (!mark) return;
  const group = mark.closest(".linked");
  group.classList.add("focused");
  group.querySelectorAll(`[data-key="${mark.dataset.key}"]`).forEach((e) => e.classList.add("hot"));
}

function showTip({ target, clientX, clientY }) {
  const hint = target.closest("[data-hint]")?.dataset.hint;
  tip.hidden = !hint;
  if (!hint) return;
  tip.textContent = hint;
  const gap = 14;
  const x = Math.min(clientX + gap, document.documentElement.clientWidth - tip.offsetWidth - gap);
  const below = clientY + gap + tip.offsetHeight < innerHeight;
  tip.style.translate = `${Math.max(x, 0)}px ${below ? clientY + gap : clientY - gap - tip.offsetHeight}px`;
}

document.addEventListener("pointerover", (event) => {
  highlight(event.target);
  showTip(event);
});
document.addEventListener("pointermove", showTip);
document.addEventListener("scroll", () => (tip.hidden = true));

const filter = document.getElementById("filter");
if (filter) {
  const entries = [...document.querySelectorAll("details")].map((element) => ({
    element,
    ids: [...element.querySelectorAll("bdi")].map((id) => id.textContent.toLowerCase()),
  }));
  filter.hidden = false;
  filter.addEventListener("submit", (event) => event.preventDefault());
  filter.addEventListener("input", () => {
    const status = filter.elements.status.value;
    const text = filter.elements.text.value.trim().toLowerCase();
    for (const { element, ids } of entries) {
      element.hidden = (status && element.dataset.status !== status) || !ids.some((id) => id.includes(text));
    }
    document.getElementById("nothing").hidden = entries.some(({ element }) => !element.hidden);
  });
}
