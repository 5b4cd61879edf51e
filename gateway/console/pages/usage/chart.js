/** @import { UsageDay } from "../../api/model.js" */

import { fill, h, svg } from "../../ui/dom.js";
import { compact, day, number } from "../../ui/format.js";

const HEIGHT = 100;

/**
 * A bar for each day. The pointer and the arrow keys pick one to read.
 * @param {string} title @param {string} meter @param {UsageDay[]} days
 */
export function chart(title, meter, days) {
  const values = days.map(({ totals }) => totals[meter] ?? 0);
  const labels = days.map(({ date }) => day(date));
  const total = values.reduce((sum, value) => sum + value, 0);
  const top = roundUp(Math.max(...values, 2));

  const bars = values.map((value, index) => {
    const height = value && Math.max((HEIGHT * value) / top, 1);
    return svg("rect", { x: index + 0.14, width: 0.72, y: HEIGHT - height, height });
  });
  const rules = [0, HEIGHT / 2, HEIGHT].map((y) =>
    svg("line", { x1: 0, x2: days.length, y1: y, y2: y }),
  );
  const plot = svg(
    "svg",
    {
      viewBox: `0 0 ${days.length} ${HEIGHT}`,
      preserveAspectRatio: "none",
      tabindex: 0,
      role: "application",
      "aria-label": `${title} by day. The left and right arrows read each day.`,
    },
    rules,
    bars,
  );
  const reading = h("p", { class: "reading", "aria-live": "polite" });

  let picked = -1;
  /** @param {number} index -1 for the whole range. */
  function pick(index) {
    bars[picked]?.classList.remove("picked");
    picked = index;
    bars[picked]?.classList.add("picked");
    const span = labels[index] ? `on ${labels[index]}` : `in ${days.length} days`;
    fill(reading, h("strong", {}, number(values[index] ?? total)), " ", span);
  }
  /** @param {number} index */
  const pickNearest = (index) => pick(Math.min(Math.max(index, 0), days.length - 1));
  /** @param {PointerEvent} event */
  function point(event) {
    const { left, width } = plot.getBoundingClientRect();
    pickNearest(Math.floor((days.length * (event.clientX - left)) / width));
  }
  plot.addEventListener("pointerdown", point);
  plot.addEventListener("pointermove", point);
  plot.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || pick(-1));
  plot.addEventListener("blur", () => pick(-1));
  plot.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) pickNearest(picked < 0 ? days.length - 1 : picked + step);
  });
  pick(-1);

  /** @param {string} name @param {(string | undefined)[]} ticks */
  const axis = (name, ticks) =>
    h(
      "div",
      { class: name, "aria-hidden": "true" },
      ticks.map((tick) => h("span", {}, tick)),
    );
  return h(
    "section",
    { class: "card padded", "aria-label": title },
    h("h3", {}, title),
    reading,
    h(
      "div",
      { class: "chart" },
      axis(
        "y-axis",
        [top, top / 2, 0].map((tick) => compact(tick)),
      ),
      plot,
      axis("x-axis", [labels[0], labels[Math.floor(days.length / 2)], labels.at(-1)]),
    ),
  );
}

/** The next round number whose half is whole. @param {number} value */
function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  const steps = [1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10].map((step) => Math.round(step * unit));
  return steps.find((step) => step >= value && step % 2 === 0) ?? value;
}
