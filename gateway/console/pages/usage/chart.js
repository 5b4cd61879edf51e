/** @import { UsageSeries } from "../../api/model.js" */

import { fill, h, svg } from "../../ui/dom.js";
import { compact, day, hour, month, number } from "../../ui/format.js";

const HEIGHT = 100;
const NAMES = { hour, day, month };
const PREPOSITIONS = { hour: "from", day: "on", month: "in" };

/**
 * A bar for each hour, day or month. The pointer and the arrow keys pick one to read.
 * @param {string} title @param {string} meter @param {UsageSeries} series @param {string} range Its name.
 */
export function chart(title, meter, { interval, buckets }, range) {
  const values = buckets.map(({ totals }) => totals[meter] ?? 0);
  const labels = buckets.map(({ start }) => NAMES[interval](start));
  const total = values.reduce((sum, value) => sum + value, 0);
  const top = roundUp(Math.max(...values, 2));

  // A bar thinner than a pixel would fade away, so in a long series they overlap.
  const width = Math.max(0.72, buckets.length / 200);
  const bars = values.map((value, index) => {
    const height = value && Math.max((HEIGHT * value) / top, 1);
    return svg("rect", { x: index + (1 - width) / 2, width, y: HEIGHT - height, height });
  });
  const rules = [0, HEIGHT / 2, HEIGHT].map((y) =>
    svg("line", { x1: 0, x2: buckets.length, y1: y, y2: y }),
  );
  const plot = svg(
    "svg",
    {
      viewBox: `0 0 ${buckets.length} ${HEIGHT}`,
      preserveAspectRatio: "none",
      tabindex: 0,
      role: "application",
      "aria-label": `${title} by ${interval}. The left and right arrows read each ${interval}.`,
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
    const span = labels[index] ? `${PREPOSITIONS[interval]} ${labels[index]}` : `in ${range}`;
    fill(reading, h("strong", {}, number(values[index] ?? total)), " ", span);
  }
  /** @param {number} index */
  const pickNearest = (index) => pick(Math.min(Math.max(index, 0), buckets.length - 1));
  /** @param {PointerEvent} event */
  function point(event) {
    const { left, width } = plot.getBoundingClientRect();
    pickNearest(Math.floor((buckets.length * (event.clientX - left)) / width));
  }
  plot.addEventListener("pointerdown", point);
  plot.addEventListener("pointermove", point);
  plot.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || pick(-1));
  plot.addEventListener("blur", () => pick(-1));
  plot.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) pickNearest(picked < 0 ? buckets.length - 1 : picked + step);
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
      axis(
        "x-axis",
        [...new Set([0, Math.floor(buckets.length / 2), buckets.length - 1])].map(
          (at) => labels[at],
        ),
      ),
    ),
  );
}

/** The next round number whose half is whole. @param {number} value */
function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  const steps = [1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10].map((step) => Math.round(step * unit));
  return steps.find((step) => step >= value && step % 2 === 0) ?? value;
}
