// Plays a flooding: one time, which the slider, the keys, the curves and the events all set.

const WHOLE_PLAY = 20; // seconds
const KEY_STEP = 0.01; // of the axis

/** Straight lines join the stored times. */
function momentAt(flooding, axis, time) {
  const { times } = flooding;
  const before = Math.max(0, times.findLastIndex((stored) => stored <= time));
  const after = Math.min(before + 1, times.length - 1);
  const part = (time - times[before]) / (times[after] - times[before] || Infinity);
  const between = (a, b) => (a == null || b == null ? a : a + part * (b - a));
  return {
    time,
    share: axis.share(time),
    up: flooding.up[before].map((value, n) => between(value, flooding.up[after][n])),
    of: (series) => between(series[before], series[after]),
    state: (passage) => flooding.states[passage].findLast(([start]) => start <= time + 1e-9)?.[1],
  };
}

function paintTables(flooding, moment) {
  for (const now of document.querySelectorAll(".now")) now.textContent = duration(moment.time);
  const cell = (content, kind) => html("td", { class: kind }, content);
  refill(byId("rooms"), flooding.rooms.filter((room) => room.water).map(({ name, water, capacity }) => {
    const share = (100 * moment.of(water)) / capacity;
    const meter = html("span", { class: "meter" }, html("i", { style: `width: ${share}%` }));
    return html("tr", null, cell(name, "name"), cell(fixed(moment.of(water), 1)), cell(fixed(share, 1)), cell(meter));
  }));
  refill(byId("passages"), flooding.passages.map((passage, n) => {
    if (!isHole(passage) && passage.water <= 1e-6) return null;
    const state = moment.state(n);
    return html("tr", null, cell(passage.name, "name"), cell(`${passage.from_room ?? "The sea"} and ${passage.room}`, "name"), cell(fixed(passage.area, 2)),
      cell(state ? [svg("svg", { viewBox: "0 0 20 14" }, stateMarker(state, 10, 7)), STATES[state].words] : "Pipe or duct", "text"));
  }));
}

function eventList(flooding, goTo) {
  const list = byId("events");
  const buttons = [...list.querySelectorAll("button")];
  buttons.forEach((button, n) => button.addEventListener("click", () => goTo(flooding.events[n].seconds)));
  let shown;
  return ({ time }) => {
    const latest = flooding.events.findLastIndex(({ seconds }) => seconds <= time);
    if (latest === shown) return;
    shown = latest;
    buttons.forEach((button, n) => {
      button.classList.toggle("past", n <= latest);
      button.setAttribute("aria-current", n === latest);
    });
    const top = buttons[latest]?.offsetTop ?? 0;
    if (top < list.scrollTop || top > list.scrollTop + list.clientHeight - 20) list.scrollTop = top - list.clientHeight / 2;
  };
}

function startPlayer(flooding) {
  const [axis, end, slider, stations] = [timeScale(flooding.axis), flooding.times.at(-1), byId("time"), byId("station")];
  let [time, painters, frame] = [0, [], null];

  function show(wanted = time) {
    time = Math.min(Math.max(wanted, 0), end);
    const moment = momentAt(flooding, axis, time);
    slider.value = moment.share;
    slider.setAttribute("aria-valuetext", (byId("clock").textContent = duration(time)));
    for (const paint of painters) paint(moment);
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    byId("play").textContent = "Play";
  }

  function toggle() {
    if (frame != null) return pause();
    if (time >= end) show(0);
    byId("play").textContent = "Pause";
    let last;
    frame = requestAnimationFrame(function advance(now) {
      const [passed, speed] = [(now - (last ?? now)) / 1000, Number(byId("speed").value)];
      last = now;
      show(speed ? time + speed * passed : axis.time(axis.share(time) + passed / WHOLE_PLAY));
      if (time >= end) pause();
      else frame = requestAnimationFrame(advance);
    });
  }

  const goTo = (wanted) => (pause(), show(wanted));
  const seek = (share) => goTo(axis.time(share));
  const events = eventList(flooding, goTo);
  const section = () => flooding.sections[stations.value];
  const cutSection = () => (painters[0] = sectionView(flooding, byId("section"), section()));

  function build() {
    painters = [
      cutSection(),
      lengthwiseViews(flooding, byId("lengthwise"), () => section().x, show),
      readOuts(flooding, axis, byId("curves"), seek),
      events,
      (moment) => paintTables(flooding, moment),
    ];
    sliderTicks(flooding, axis, byId("ticks"));
    show();
    document.body.dataset.ready = "";
  }

  const moments = flooding.events.map(({ seconds }) => seconds);
  const keys = {
    " ": toggle,
    ArrowLeft: () => seek(axis.share(time) - KEY_STEP),
    ArrowRight: () => seek(axis.share(time) + KEY_STEP),
    Home: () => goTo(0),
    End: () => goTo(end),
    PageUp: () => goTo(moments.findLast((seconds) => seconds < time) ?? 0),
    PageDown: () => goTo(moments.find((seconds) => seconds > time) ?? end),
  };
  document.addEventListener("keydown", (event) => {
    const isTaken = event.altKey || event.ctrlKey || event.metaKey || event.target.matches(event.key === " " ? "select, button" : "select");
    if (isTaken || !keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  });
  options(stations, flooding.sections.map(({ x }, n) => [n, x]).sort((a, b) => a[1] - b[1]).map(([n, x]) => [n, `x = ${fixed(x, 1)} m`])).value = 0;
  stations.addEventListener("change", () => (cutSection(), show()));
  slider.addEventListener("input", () => seek(Number(slider.value)));
  byId("play").addEventListener("click", toggle);
  // In a frame made from text, following the link would load the outer page.
  byId("to-assumptions").addEventListener("click", (event) => (event.preventDefault(), byId("assumptions").scrollIntoView()));
  refill(byId("key"), floodingKey(flooding));
  startTips();
  new ResizeObserver(([{ contentRect }]) => contentRect.width && build()).observe(document.querySelector(".player"));
}

startPlayer(JSON.parse(byId("data").textContent));
