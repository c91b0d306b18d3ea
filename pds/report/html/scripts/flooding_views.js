// The ship with her water at one moment. A view is built for its size, and returns a function that draws a moment.

const STATES = {
  dry: { words: "Open, dry", d: "M-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0z", fill: "#fff", stroke: "#1b2733" },
  shut: { words: "Door shut", d: "M-4 -4h8v8h-8z", fill: "#1b2733", stroke: "#fff" },
  leaking: { words: "Leaking", d: "M0 -6l6 6l-6 6l-6 -6z", fill: "#f7c034", stroke: "#1b2733" },
  under: { words: "Under water", d: "M-5.5 -4.5h11l-5.5 10z", fill: "#c8372d", stroke: "#fff" },
  collapsed: { words: "Collapsed", d: "M-6 -3.5l2.5 -2.5l3.5 3.5l3.5 -3.5l2.5 2.5l-3.5 3.5l3.5 3.5l-2.5 2.5l-3.5 -3.5l-3.5 3.5l-2.5 -2.5l3.5 -3.5z", fill: "#c8372d", stroke: "#fff" },
};

function stateMarker(state, x, y, tip) {
  const { words, ...look } = STATES[state];
  return svg("path", { ...look, transform: `translate(${x} ${y})`, "data-state": state, "data-tip": tip && `${tip}\n${words}` });
}

const isHole = (passage) => passage.kind === "hole" || passage.kind === "breach";
const holeRing = (x, y) => svg("circle", { cx: x, cy: y, r: 8, fill: "none", stroke: "#a82a1e", "stroke-width": 1.3, "pointer-events": "none" });
const pathOf = (rings, place) => rings.filter((ring) => ring.length).map((ring) => `${trace(ring.map(place))}Z`).join("");

/** The part of a ring where `depth` is positive. */
function wetPart(ring, depth) {
  return ring.flatMap((point, n) => {
    const next = ring[(n + 1) % ring.length];
    const [here, there] = [depth(point), depth(next)];
    const edge = here > 0 !== there > 0 ? [point.map((value, axis) => value + ((next[axis] - value) * here) / (here - there))] : [];
    return here > 0 ? [point, ...edge] : edge;
  });
}

/** The depth under a level of the points of a view, which lie at `at` along the axis that it looks along. */
function depthIn(moment, level, along, at) {
  const [right, high] = moment.up.filter((_, axis) => axis !== along);
  return ([a, b]) => level - right * a - high * b - moment.up[along] * at;
}

/** `at(bounds)` says where a room is cut. Water that lies only beyond the cut is paler. */
function waterIn(flooding, moment, cut, along, at, place) {
  return cut.rooms.map(({ room, shape }) => {
    const { water, levels, bounds } = flooding.rooms[room];
    if (!water || moment.of(water) < 1e-6) return null;
    const part = (where, kind) => {
      const depth = depthIn(moment, moment.of(levels), along, where);
      return svg("path", { class: kind, "data-water": room, d: pathOf(shape.map((ring) => wetPart(ring, depth)), place) });
    };
    return [along !== 0 && part(bounds[moment.up[along] > 0 ? 0 : 1][along], "water beyond"), part(at(bounds), "water")];
  });
}

function outlines(flooding, cut, place) {
  const area = ({ shape }) => (([left, right, low, high]) => (right - left) * (high - low))(extentOf(shape));
  const tip = (room) => `${flooding.rooms[room].name}\n${flooding.rooms[room].purpose}`;
  return [
    [...cut.rooms].sort((a, b) => area(b) - area(a)).map(({ room, shape }) => svg("path", { d: pathOf(shape, place), class: "room", "data-tip": tip(room) })),
    svg("path", { d: pathOf(cut.hull, place), class: "shell" }),
  ];
}

/** How full each wet room is, where its outline has space for the figure. */
function fillings(flooding, moment, cut, place) {
  return cut.rooms.map(({ room, shape }) => {
    const { water, capacity } = flooding.rooms[room];
    if (!water || moment.of(water) < 1e-6) return null;
    const [left, right, top, bottom] = extentOf([shape[0].map(place)]);
    const share = (100 * moment.of(water)) / capacity;
    return right - left > 27 && bottom - top > 11 && label((left + right) / 2, top + Math.max(10, 0.3 * (bottom - top) + 3), share < 1 ? "<1%" : share >= 99.9 ? "full" : `${Math.floor(share)}%`, "middle", "halo");
  });
}

/** Where one lies behind another, the graver state is on top. */
function passageMarkers(flooding, moment, along, place, shown) {
  return Object.keys(STATES).map((state) => flooding.passages.map((passage, n) => {
    if (!shown.has(passage) || moment.state(n) !== state) return null;
    const [x, y] = place(passage.at.filter((_, axis) => axis !== along));
    return [isHole(passage) && holeRing(x, y), stateMarker(state, x, y, passage.name)];
  }));
}

const isBetween = (flooding, cut, passage) => cut.rooms.some(({ room }) => [passage.room, passage.from_room].includes(flooding.rooms[room].name));

/** The profile if the cut has no height, or else a plan. Both are in the ship's own axes. */
function lengthwiseView(flooding, holder, cut, width, unit, station) {
  const [isPlan, [low, high]] = ["z" in cut, flooding.bounds];
  const [along, upward] = isPlan ? [2, 1] : [1, 2];
  const height = (high[upward] - low[upward]) * unit + 16;
  const place = ([x, up]) => [width / 2 + (x - (low[0] + high[0]) / 2) * unit, 8 + (high[upward] - up) * unit];
  const [sea, water, marks] = [svg("g"), svg("g"), svg("g")];
  const hull = svg("path", { d: pathOf(cut.hull, place), class: "hull" });
  refill(holder, canvas(width, height, isPlan ? "Plan" : "Profile", sea, hull, water, outlines(flooding, cut, place), marks));
  const near = (passage) => Math.min(...flooding.plans.filter((plan) => isBetween(flooding, plan, passage)).map((plan) => Math.abs(plan.z - passage.at[2])));
  const shown = new Set(flooding.passages.filter((one) => one.at && (!isPlan || (isBetween(flooding, cut, one) && (isHole(one) || Math.abs(cut.z - one.at[2]) <= near(one))))));
  const ends = [-1, 1].map((side) => (low[0] + high[0] + (side * width) / unit) / 2);
  return (moment) => {
    const surface = (y) => ends.map((x) => place([x, depthIn(moment, moment.of(flooding.sea), 1, y)([x, 0]) / moment.up[2]]));
    const waterline = (y, kind) => line(...surface(y).flat(), kind);
    if (!isPlan) refill(sea, svg("path", { class: "sea", d: `${trace([...surface(0), [width, 1e4], [0, 1e4]])}Z` }));
    refill(water, waterIn(flooding, moment, cut, along, (bounds) => (isPlan ? cut.z : (bounds[0][1] + bounds[1][1]) / 2), place));
    const [x] = place([station(), 0]);
    refill(marks,
      !isPlan && [waterline(0, "waterline"), waterline((moment.up[1] > 0 ? low : high)[1], "waterline low")],
      line(x, 0, x, height, "mark"), isPlan && fillings(flooding, moment, cut, place),
      passageMarkers(flooding, moment, along, place, shown));
  };
}

/** Seen from aft and heeled, under a level horizon. The scale holds the ship at every time. */
function sectionView(flooding, holder, cut) {
  const [width, height, [low, high]] = [holder.clientWidth, holder.clientHeight, flooding.bounds];
  const isNear = ({ at }) => at && Math.abs(at[0] - cut.x) < 0.06 * (high[0] - low[0]);
  const shown = new Set(flooding.passages.filter((passage) => isBetween(flooding, cut, passage) && (isHole(passage) || isNear(passage))));
  const [right, left, bottom, top] = extentOf([...cut.hull, [...shown].map(({ at }) => at.slice(1))]);
  const middle = [(right + left) / 2, (bottom + top) / 2];
  const turned = (up) => ([y, z]) => {
    const [sin, cos] = [up[1], up[2]].map((part) => part / Math.hypot(up[1], up[2]));
    return [(z - middle[1]) * sin - (y - middle[0]) * cos, -(y - middle[0]) * sin - (z - middle[1]) * cos];
  };
  const corners = flooding.up.flatMap((up) => [[right, bottom], [right, top]].map(turned(up)));
  const reach = (axis) => corners.reduce((most, corner) => Math.max(most, Math.abs(corner[axis])), 0);
  const unit = Math.min((width / 2 - 14) / reach(0), (height / 2 - 20) / reach(1));
  return (moment) => {
    const turn = turned(moment.up);
    const place = (point) => turn(point).map((value, axis) => [width, height][axis] / 2 + value * unit);
    const horizon = height / 2 - (unit * depthIn(moment, moment.of(flooding.sea), 0, cut.x)(middle)) / Math.hypot(moment.up[1], moment.up[2]);
    refill(holder, canvas(width, height, "Section",
      svg("rect", { class: "sea", y: horizon, width, height: Math.max(0, height - horizon) }),
      svg("path", { d: pathOf(cut.hull, place), class: "hull" }),
      waterIn(flooding, moment, cut, 0, () => cut.x, place), outlines(flooding, cut, place),
      line(0, horizon, width, horizon, "waterline"), passageMarkers(flooding, moment, 0, place, shown),
      label(4, height - 4, "Port", "start", "quiet"), label(width / 2, height - 4, "seen from aft", "middle", "quiet"), label(width - 4, height - 4, "Starboard", "end", "quiet")));
  };
}

/** The plans in the order in which they add most to what is seen of the water. */
function tellingPlans(flooding) {
  const [left, seen, order] = [[...flooding.plans], new Set(), []];
  const news = (plan) => plan.rooms.reduce((sum, { room }) => sum + (seen.has(room) ? 0 : 1e-6 + (flooding.rooms[room].water?.at(-1) ?? 0)), 0);
  while (left.length) {
    order.push(left.sort((a, b) => news(b) - news(a)).shift());
    for (const { room } of order.at(-1).rooms) seen.add(room);
  }
  return order;
}

/** The profile, and as many plans as fit without making it much smaller. */
function lengthwiseViews(flooding, holder, station, redraw) {
  const [width, height] = [holder.clientWidth, holder.clientHeight];
  const [length, breadth, depth] = flooding.bounds[1].map((value, axis) => value - flooding.bounds[0][axis]);
  const unitFor = (plans) => Math.min((width - 16) / length, (height - 36 * (plans + 1)) / (depth + plans * breadth));
  const plans = tellingPlans(flooding).filter((_, n) => !n || unitFor(n + 1) > 0.7 * unitFor(1)).sort((a, b) => b.z - a.z);
  const painters = [];
  refill(holder, [flooding.profile, ...plans].map((cut, n) => {
    const drawing = html("div");
    const build = (chosen) => (painters[n] = lengthwiseView(flooding, drawing, chosen, width, Math.max(unitFor(plans.length), 1e-3), station));
    build(cut);
    if (!n) return html("div", { class: "view" }, html("b", null, "Profile"), drawing);
    const change = () => (build(flooding.plans[select.value]), redraw());
    const select = options(html("select", { change }), flooding.plans.map((plan, number) => [number, `z = ${fixed(plan.z, 2)} m`]));
    select.value = flooding.plans.indexOf(cut);
    return html("div", { class: "view" }, html("label", null, "Plan ", select), drawing);
  }));
  return (moment) => painters.forEach((paint) => paint(moment));
}

function floodingKey(flooding) {
  const [box, met] = [(kind) => svg("rect", { x: 1, y: 1, width: 18, height: 12, class: kind }), new Set(flooding.states.flat(2))];
  return legend([
    [box("water"), "Water"], [box("water beyond"), "Water lower down"],
    [stroke("waterline"), "Sea"], [stroke("waterline low"), "Sea, low side"],
    [svg("g", { transform: "translate(10 7) scale(.75)" }, holeRing(0, 0)), "Hole"],
    ...Object.keys(STATES).filter((state) => met.has(state)).map((state) => [stateMarker(state, 10, 7), STATES[state].words]),
  ]);
}
