// What all the views of one page share, and how they talk to the server.
import { markRaw, reactive, watch } from "vue";

export const AXES = "xyz";

export const store = reactive({
  ship: null,
  losses: [],
  place: null, // of a finding: names and boxes
  tool: "move",
  colouring: "purpose",
  picked: null, // a room's name
  cuts: [0, 0, 0],
  shapes: [null, null, null], // for each axis: the cut, and the ship that it is of
  drag: null, // a wall on its way, or dropped and not yet drawn again
  fits: {}, // the pixels to the metre that each lengthwise view has room for
  zoom: { factor: 1, middle: null },
  send: () => {},
});

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const metres = (value) => `${(Math.round(value * 100) / 100 + 0).toFixed(2).replace("-", "−")} m`;

// Makes a function that fetches only the latest of the addresses that it is given.
export function latest(use) {
  let wanted = null;
  let isBusy = false;
  return async (address, context) => {
    wanted = { address, context };
    if (isBusy) return;
    isBusy = true;
    while (wanted) {
      const asked = wanted;
      wanted = null;
      const answer = await fetch(asked.address).catch(() => null);
      if (answer?.ok) use(await answer.json(), asked.context);
    }
    isBusy = false;
  };
}

[0, 1, 2].forEach((axis) => {
  const ask = latest((cut, context) => {
    store.shapes[axis] = markRaw({ ...cut, ...context });
    if (store.drag?.from && store.shapes.every((shape) => shape?.ship !== store.drag.from)) store.drag = null;
  });
  watch(
    () => [store.ship, store.cuts[axis]],
    ([ship, at]) => ship && ask(`scenery/${ship.scenery}/cut?axis=${AXES[axis]}&at=${at}`, { ship, at }),
  );
});

export function showShip(ship) {
  if (ship && ship.hull !== store.ship?.hull) {
    store.cuts = [...ship.cuts];
    store.zoom = { factor: 1, middle: null };
  }
  store.ship = ship && markRaw(ship);
}

// Move each cut that misses a box, so that it shows in every view.
export function cutThrough([low, high], middle = low.map((value, axis) => (value + high[axis]) / 2)) {
  const [least, greatest] = store.ship.bounds;
  // A cut in the very plane of a deck shows only shreds, so a flat box is cut a little inboard of it.
  const inside = (axis) => {
    const step = 0.01 * (greatest[axis] - least[axis]);
    const isOnDeck = axis === 2 && high[axis] - low[axis] < step;
    return +clamp(middle[axis] - (isOnDeck ? step : 0), least[axis] + step, greatest[axis] - step).toFixed(2);
  };
  store.cuts = store.cuts.map((at, axis) => (at >= low[axis] && at < high[axis] ? at : inside(axis)));
}

export function pick(name) {
  store.picked = name;
  const room = store.ship?.rooms.find((one) => one.name === name);
  if (room) cutThrough(room.bounds, room.centroid);
}

const LOSS_COLOURS = [[253, 247, 236], [247, 200, 115], [226, 112, 58], [150, 28, 32]];

export function lossColour(share) {
  const place = clamp(share, 0, 1) * (LOSS_COLOURS.length - 1);
  const step = Math.min(Math.floor(place), LOSS_COLOURS.length - 2);
  const [from, to] = [LOSS_COLOURS[step], LOSS_COLOURS[step + 1]];
  return `rgb(${from.map((value, k) => Math.round(value + (place - step) * (to[k] - value)))})`;
}

export const lossShare = (number) => (store.losses[number] ?? 0) / Math.max(...store.losses, 1e-9);

export function colourOf(ship, number) {
  return store.colouring === "purpose" ? ship.rooms[number].colour : lossColour(lossShare(number));
}

export function roomInWords(ship, number) {
  const room = ship.rooms[number];
  const loss = number in store.losses ? `, loses ${store.losses[number].toFixed(4)} of A` : "";
  return `${room.name}: ${room.purpose.toLowerCase()}, ${room.volume.toFixed(1)} m³${loss}`;
}
