// The GZ curves of the intact criteria and the deterministic standards.

/** A GZ diagram from the first point to `last`. `inside` draws on it, given the scales and a maker of paths. */
function standardDiagram({ title, met, side, points }, note, name, last, reach, inside) {
  const levers = points.map(([, gz]) => gz);
  const [least, most] = [Math.min(0, ...levers), Math.max(0.1, reach, ...levers)];
  const [low, high] = [least - 0.04 * (most - least), most + 0.06 * (most - least)];
  const first = Math.min(0, points[0][0]);
  const [x, y] = [scale(first, last, 60, 366), scale(low, high, 190, 8)];
  const path = (some, kind, end = "") => svg("path", { d: trace(some.map(([heel, gz]) => [x(heel), y(gz)])) + end, class: kind });
  return captioned(
    [`${title}: `, html("span", { class: met ? "met" : "missed" }, met ? "pass" : "FAIL"), html("div", { class: "note" }, note)],
    canvas(380, 228, name,
      leftAxis(y, low, high, x(first), x(last), "GZ, m"),
      bottomAxis(x, first, last, y(low), `Heel to ${side}, °`, 7),
      line(x(first), y(0), x(last), y(0), "axis"),
      inside(x, y, path)));
}

function standardCurve(plot) {
  const { points, span: [from, to] } = plot;
  const within = [[from, leverAt(points, from)], ...points.filter(([heel]) => heel > from && heel < to), [to, leverAt(points, to)]];
  return standardDiagram(plot, plot.governing, "GZ curve", Math.max(points.at(-1)[0], to), 0, (x, y, path) =>
    [path(points, "curve beyond"), path([[from, 0], ...within, [to, 0]], "range", "Z"), path(within, "curve")]);
}

function weatherCurve(plot) {
  const { points, levers, areas, marks } = plot;
  const [first, last] = [points[0][0], points.at(-1)[0]];
  // Each letter stands toward the outer end of its area, where that is tall.
  const letter = (x, y, name, outline) => {
    const [heel, gz] = outline[Math.round((name === "a" ? 0.25 : 0.6) * (outline.length - 1))];
    return label(x(heel), y((gz + levers.lw2) / 2) + 4, name);
  };
  return standardDiagram(plot, plot.summary, "Areas a and b", last, levers.lw2, (x, y, path) => [
    Object.entries(areas).map(([name, outline]) => [path(outline, `area-${name}`, "Z"), letter(x, y, name, outline)]),
    Object.entries(levers).map(([name, lever]) => path([[first, lever], [last, lever]], name)),
    label(x(last), y(levers.lw2) - 3, "lw2", "end", "halo"), label(x(last), y(levers.lw1) + 10, "lw1", "end", "halo"),
    path(points, "curve"),
    Object.entries(marks).map(([name, heel]) => [line(x(heel), 8, x(heel), 190, "zone"), label(x(heel) + 3, 16, name, "start", "halo")]),
  ]);
}

function drawStandards(report) {
  report.standard_plots.forEach((plots, place) => plots.length && refill(byId(`plots-${place + 1}`), plots.map(standardCurve)));
  report.weather_plots.forEach((plots, place) => plots.length && refill(byId(`weather-${place + 1}`), plots.map(weatherCurve)));
}
