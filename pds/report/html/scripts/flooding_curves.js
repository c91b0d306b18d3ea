// The time axis, and the read-outs with their small curves.

/** Between a time and its share of the axis, as time_axis.py defines it. */
function timeScale({ end, knee }) {
  const share = (time) => (knee ? (time / end + Math.log1p(time / knee) / Math.log1p(end / knee)) / 2 : time / end);
  const time = (wanted) => {
    let [early, late] = [0, end];
    for (let halving = 0; halving < 50; halving++) {
      const middle = (early + late) / 2;
      [early, late] = share(middle) < wanted ? [middle, late] : [early, middle];
    }
    return wanted <= 0 ? 0 : wanted >= 1 ? end : late;
  };
  return { share, time };
}

function duration(seconds) {
  if (seconds < 59.95) return `${fixed(seconds, seconds < 1 ? 2 : 1)} s`;
  const [count, large, little] = Math.round(seconds) < 3600 ? [Math.round(seconds), "min", "s"] : [Math.round(seconds / 60), "h", "min"];
  return `${Math.floor(count / 60)} ${large} ${String(count % 60).padStart(2, "0")} ${little}`;
}

// A curve spans at least `least`, so that rounding is not drawn as a change.
const READ_OUTS = [
  { key: "heel", title: "Heel to starboard", unit: "°", digits: 1, least: 1 },
  { key: "trim", title: "Trim by the head", unit: " m", digits: 2, least: 0.1 },
  { key: "draught", title: "Draught", unit: " m", digits: 2, least: 0.1 },
  { key: "taken_in", title: "Water taken in", unit: " m³", digits: 0, least: 2 },
  { key: "gm", title: "Residual GM", unit: " m", digits: 2, least: 0.1 },
  { key: "s", title: "Factor s", unit: "", digits: 3, least: 1, span: [0, 1] },
];

function smallCurve(flooding, axis, { key, title, least, span }, holder, seek) {
  const [width, height, values] = [holder.clientWidth, holder.clientHeight, flooding[key]];
  const known = values.filter((value) => value != null);
  const [lowest, highest] = known.length ? [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b))) : [0, 0];
  const more = Math.max(0, least - (highest - lowest)) / 2;
  const [low, high] = span ?? [lowest - more, highest + more];
  const marks = ticks(low, high, height > 80 ? 4 : 3);
  const left = 5 + 6 * Math.max(...marks.map(([, text]) => text.length));
  const [x, y] = [scale(0, 1, left, width - 2), scale(low, high, height - 6, 6)];
  const pieces = values.map((value, n) => (value == null ? "" : `${values[n - 1] == null ? "M" : "L"}${x(axis.share(flooding.times[n]))} ${y(value)}`));
  const cursor = svg("g");
  refill(holder, canvas(width, height, `${title} over time`,
    marks.map(([at, text]) => [line(left, y(at), width, y(at), "rule"), label(left - 3, y(at) + 3, text, "end", "quiet")]),
    svg("path", { class: "curve", d: pieces.join("") }), cursor));
  holder.onpointerdown = holder.onpointermove = (event) => event.buttons && seek(scale(left, width - 2, 0, 1)(event.clientX - holder.getBoundingClientRect().left));
  return (moment) => refill(cursor, line(x(moment.share), 0, x(moment.share), height, "cursor"));
}

function readOuts(flooding, axis, holder, seek) {
  const cards = READ_OUTS.map((one) => ({ ...one, figure: html("b", { id: `now-${one.key}` }, "–"), plot: html("div") }));
  refill(holder, cards.map(({ title, figure, plot }) => html("div", null, html("span", null, title), figure, plot)));
  const cursors = cards.map((card) => smallCurve(flooding, axis, card, card.plot, seek));
  return (moment) => cards.forEach(({ key, figure, digits, unit }, n) => {
    const value = moment.of(flooding[key]);
    figure.textContent = fixed(value, digits) + (value == null ? "" : unit);
    cursors[n](moment);
  });
}

/** The times and the events under the slider, whose thumb stops 8 px short of each end. */
function sliderTicks(flooding, axis, holder) {
  const width = holder.clientWidth;
  const x = (time) => 8 + axis.share(time) * (width - 16);
  refill(holder, canvas(width, 20, flooding.axis.knee ? "Time axis, with the start stretched" : "Time axis",
    flooding.axis.ticks.map(([time, text]) => [line(x(time), 0, x(time), 7, "axis"), label(x(time), 18, text, x(time) > width - 20 ? "end" : "middle", "quiet")]),
    flooding.events.map(({ seconds }) => svg("path", { d: `M${x(seconds)} 0l3.5 7h-7z`, fill: "#a82a1e" }))));
}
