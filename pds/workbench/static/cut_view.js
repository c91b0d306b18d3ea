// A profile, plan or section: a cut through the ship, in which walls are dragged and rooms are picked.
import canvas from "floodline/canvas.js";
import { gridStep, nearest, placeInWords, stops } from "floodline/snapping.js";
import { AXES, clamp, colourOf, lossShare, pick, roomInWords, store } from "floodline/store.js";

// By the axis that is looked along: the axes that run to the right and up, and which way the first does.
const VIEWS = [
  { title: "Section", right: 1, up: 2, way: -1 },
  { title: "Profile", right: 0, up: 2, way: 1 },
  { title: "Plan", right: 0, up: 1, way: 1 },
];
const NOUNS = ["Bulkhead", "Longitudinal bulkhead", "Deck"];
const HINTS = {
  move: "Drag a bulkhead or a deck. Scroll to zoom.",
  split: "Click a room to split it. Hold Shift for a level line.",
  opening: "Click where the opening is, in any view.",
};
const ON_WALL = 0.004; // m
const [MARGIN, RULER, LETTER] = [7, 15, 5.5]; // pixels

export default {
  mixins: [canvas],
  props: ["axis"],
  template: `
    <section class="panel cut" :style="share" :data-view="view.title.toLowerCase()" :aria-label="view.title">
      <header v-if="store.ship">
        <h2>{{ view.title }}</h2>
        <input type="range" :aria-label="'Where the ' + view.title.toLowerCase() + ' cuts'" :min="range[0]" :max="range[1]" :step="range[2]"
          :value="store.cuts[axis]" @input="store.cuts[axis] = +$event.target.value">
        <output>{{ placeInWords(axis, store.cuts[axis]) }}</output>
        <span class="hint">{{ hint }}</span>
        <button v-if="axis === 1 && store.zoom.factor > 1" @click="lookAt(0, 1)">Whole ship</button>
      </header>
      <div class="paper" ref="paper">
        <svg v-if="cut && width > 0 && height > 0" :class="store.tool" @pointerdown="press" @pointermove="follow" @pointerup="release"
          @pointercancel="cancel" @pointerleave="pointer = null" @wheel.prevent="axis && zoomAt($event)">
          <path class="shadow" :d="path(cut.shadow)" />
          <path class="hull" :d="path(cut.hull)" />
          <path v-for="room in rooms" class="room" :class="{ marked: store.place?.rooms.includes(room.name) }" :data-room="room.name" :d="room.path"
            :fill="room.name === store.picked ? '#9ccbf2' : colourOf(cut.ship, room.number)"><title>{{ roomInWords(cut.ship, room.number) }}</title></path>
          <g class="overlay">
            <path class="shell" :d="path(cut.hull)" />
            <text v-for="label in labels" class="label" :x="label.x" :y="label.y" :class="{ light: label.isLight }">{{ label.text }}</text>
            <path v-if="waterline" class="waterline" :d="waterline" />
            <path v-for="other in [view.right, view.up]" class="cutline" :d="line(other, store.cuts[other])" />
            <path v-for="room in rooms.filter((one) => one.name === store.picked)" class="picked" :d="room.path" />
            <rect v-for="box in store.place?.boxes ?? []" class="place" v-bind="rectangle(box)" />
            <g class="ruler" v-if="axis === 1">
              <g v-for="[name, x] in ticks" :transform="'translate(' + across(x) + ',' + (height - 13) + ')'"><path d="M0-3v3" /><text y="10">{{ name }}</text></g>
            </g>
            <text v-if="axis === 0" v-for="(side, n) in ['Port', 'Stbd']" class="side" :x="n ? width - 6 : 6" :y="height - 5" :text-anchor="n ? 'end' : 'start'">{{ side }}</text>
            <text v-if="axis === 2" class="side" x="6" y="11">Port</text>
          </g>
          <g v-if="store.tool === 'move'">
            <path v-for="(wall, n) in walls" :key="n" class="wall" :class="wall.isUpright ? 'upright' : 'level'" :d="wall.path" :data-wall="wall.axis + '@' + wall.at"
              role="slider" :tabindex="n ? -1 : 0" :aria-label="wallInWords(wall)" :aria-valuenow="store.drag?.wall === wall.own ? store.drag.to : wall.at"
              @pointerdown.stop="grab($event, wall)" @keydown="nudge($event, wall, n)" @focus="focused = $event.target.matches(':focus-visible')" @blur="leave">
              <title>{{ wallInWords(wall) }}. Drag to move it.</title></path>
          </g>
          <path v-for="opening in openings" class="opening" :class="[opening.kind, { marked: store.place?.openings.includes(opening.name) }]"
            :transform="'translate(' + opening.x + ',' + opening.y + ')'" :d="opening.kind === 'unprotected' ? 'M0 0l-4-7h8z' : 'M-3 0v-6h6v6z'">
            <title>{{ opening.name }}, {{ opening.kind.replace('_', ' ') }}</title></path>
          <g v-if="ghost" class="ghost overlay">
            <path :d="ghost.path" />
            <text :x="ghost.x" :y="ghost.y">{{ ghost.text }}</text>
          </g>
        </svg>
        <p class="empty" v-if="!store.ship && axis === 1">The ship is drawn once her file is read and has no fault.</p>
      </div>
    </section>`,
  data: () => ({ pointer: null, held: null, focused: false }),
  computed: {
    view() {
      return VIEWS[this.axis];
    },
    cut() {
      return store.ship && store.shapes[this.axis];
    },
    // The profile and the plan share their height as the ship's depth and breadth need it.
    share() {
      if (!store.ship || !this.axis) return null;
      const [, breadth, depth] = store.ship.bounds[1].map((value, axis) => value - store.ship.bounds[0][axis]);
      const own = clamp((1.35 * depth) / (1.35 * depth + breadth), 0.38, 0.62);
      return { flexGrow: 2.25 * (this.axis === 1 ? own : 1 - own) };
    },
    range() {
      const step = gridStep(this.axis);
      const [low, high] = store.ship.bounds.map((corner) => corner[this.axis] / step);
      return [(Math.ceil(low) * step).toFixed(2), (Math.ceil(high - 1) * step).toFixed(2), step];
    },
    hint() {
      if (this.focused) return "Arrows move it, Enter drops it, Page Down takes the next";
      return this.axis === 1 && store.ship.rooms.length ? HINTS[store.tool] : "";
    },
    heights() {
      const [low, high] = store.ship.bounds.map((corner) => corner[this.view.up]);
      const openings = store.ship.openings.map((opening) => opening.at[this.view.up]);
      return [low, clamp(Math.max(...openings), high, high + 0.3 * (high - low))];
    },
    room() {
      return this.height - 2 * MARGIN - (this.axis === 1 ? RULER : 0);
    },
    heightFit() {
      return store.ship && this.room > 0 ? this.room / (this.heights[1] - this.heights[0]) : Infinity;
    },
    scale() {
      const [low, high] = store.ship.bounds;
      return this.axis ? this.lengthScale : Math.max(1e-6, Math.min(this.heightFit, (this.width - 2 * MARGIN) / (high[1] - low[1])));
    },
    middle() {
      const [low, high] = store.ship.bounds;
      const [bottom, top] = this.heights;
      const half = Math.min(this.room / this.scale, top - bottom) / 2;
      return [this.axis ? this.lengthMiddle : (low[1] + high[1]) / 2, clamp(store.cuts[this.view.up], bottom + half, top - half)];
    },
    rooms() {
      return this.cut.rooms.map(({ room, shape }) => ({ number: room, name: this.cut.ship.rooms[room].name, shape, path: this.path(shape) }));
    },
    labels() {
      return this.rooms.flatMap((room) => this.labelOf(room));
    },
    walls() {
      return this.cut.ship.walls.flatMap((wall) => {
        const axis = AXES.indexOf(wall.axis);
        const path = axis === this.axis ? "" : this.edgesOn(wall, axis === this.view.right ? 0 : 1);
        return path ? [{ ...wall, own: wall, along: axis, isUpright: axis === this.view.right, path }] : [];
      });
    },
    waterline() {
      const [[aft, low], [forward, high]] = store.ship.waterline ?? [[], []];
      if (this.axis === 2 || aft === undefined) return "";
      if (this.axis === 0) return this.line(2, low + ((high - low) * (store.cuts[0] - aft)) / (forward - aft));
      return `M${this.across(aft) - 8} ${this.down(low)}L${this.across(forward) + 8} ${this.down(high)}`;
    },
    openings() {
      const [low, high] = store.ship.bounds;
      const isNear = (opening) => this.axis || Math.abs(opening.at[0] - store.cuts[0]) < 0.03 * (high[0] - low[0]);
      return store.ship.openings.filter(isNear).map((one) => ({ ...one, x: this.across(one.at[this.view.right]), y: Math.max(8, this.down(one.at[this.view.up])) }));
    },
    ticks() {
      const { frames, bounds } = store.ship;
      const spacing = frames.length > 1 ? (frames.at(-1)[1] - frames[0][1]) / (frames.length - 1) : 1;
      const least = Math.max(1, 42 / (spacing * this.scale));
      const every = [1, 2, 5, 10].map((count) => count * 10 ** Math.floor(Math.log10(least))).find((count) => count >= least);
      if (frames.length > 1) return frames.filter(([name]) => name % every === 0).map(([name, x]) => [`#${name}`, x]);
      const [first, last] = bounds.map((corner) => Math.ceil(corner[0] / every));
      return Array.from({ length: last - first }, (_, n) => [`${(first + n) * every} m`, (first + n) * every]);
    },
    ghost() {
      const { along, to } = store.drag ?? (store.tool === "split" && this.pointer ? this.splitAt(this.pointer) : {});
      if (along === undefined || along === this.axis) return null;
      const shift = store.drag ? to - store.drag.wall.at : 0;
      const text = placeInWords(along, to) + (shift ? ` (${shift > 0 ? "+" : "−"}${Math.abs(shift).toFixed(2)})` : "");
      const path = (along === 1 && store.drag ? [to, -to] : [to]).map((at) => this.line(along, at)).join("");
      if (along === this.view.right) return { path, text, x: clamp(this.across(to), 75, this.width - 75), y: 12 };
      return { path, text, x: this.width / 2, y: Math.max(12, this.down(to) - 5) };
    },
  },
  watch: {
    heightFit: { immediate: true, handler(fit) { if (this.axis) store.fits[this.axis] = fit; } },
  },
  methods: {
    colourOf,
    placeInWords,
    roomInWords,
    across(value) {
      return +(this.width / 2 + this.view.way * (value - this.middle[0]) * this.scale).toFixed(1);
    },
    down(value) {
      return +(MARGIN + this.room / 2 - (value - this.middle[1]) * this.scale).toFixed(1);
    },
    pointOf(event) {
      const [x, y] = this.pixelOf(event);
      const point = [...store.cuts];
      point[this.view.right] = this.middle[0] + (this.view.way * (x - this.width / 2)) / this.scale;
      point[this.view.up] = this.middle[1] - (y - MARGIN - this.room / 2) / this.scale;
      return point;
    },
    path(shape) {
      return shape.map((ring) => `M${ring.map(([a, b]) => `${this.across(a)} ${this.down(b)}`).join("L")}z`).join("");
    },
    line(axis, at) {
      return axis === this.view.right ? `M${this.across(at)} 0v${this.height}` : `M0 ${this.down(at)}h${this.width}`;
    },
    rectangle(box) {
      const xs = box.map((corner) => this.across(corner[this.view.right]));
      const ys = box.map((corner) => this.down(corner[this.view.up]));
      const [width, height] = [xs, ys].map(([a, b]) => Math.max(Math.abs(b - a) + 6, 14));
      return { x: (xs[0] + xs[1] - width) / 2, y: (ys[0] + ys[1] - height) / 2, width, height };
    },
    // At the widest place along the middle height of each ring, for a room may be shaped like a U.
    labelOf({ number, name, shape }) {
      const isLoss = store.colouring !== "purpose";
      const text = isLoss ? (store.losses[number] ?? 0).toFixed(3) : name;
      return shape.slice(0, 2).flatMap((ring) => {
        const points = ring.map(([a, b]) => [this.across(a), this.down(b)]);
        const [top, bottom] = [Math.min, Math.max].map((end) => end(...points.map(([, y]) => y)));
        const y = (top + bottom) / 2 + 0.01;
        const crossings = points
          .map((a, n) => [a, points[(n + 1) % points.length]])
          .filter(([a, b]) => a[1] < y !== b[1] < y)
          .map(([a, b]) => a[0] + ((b[0] - a[0]) * (y - a[1])) / (b[1] - a[1]))
          .sort((a, b) => a - b);
        const [left, right] = crossings.slice(0, 2);
        const letters = Math.floor((right - left - 3) / LETTER);
        const words = text.length <= letters ? [text] : text.split(/ (?=\S{3})/);
        if (!words.every((word) => word.length <= letters) || bottom - top < 11 * words.length + 1) return [];
        const isLight = isLoss && name !== store.picked && lossShare(number) > 0.7;
        return words.map((word, n) => ({ text: word, x: (left + right) / 2, y: y + 3.5 + 11 * (n - (words.length - 1) / 2), isLight }));
      });
    },
    edgesOn(wall, column) {
      const isOn = (point) => Math.abs((wall.axis === "y" ? Math.abs(point[column]) : point[column]) - wall.at) < ON_WALL;
      const isOwn = ({ name }) => !wall.rooms || wall.rooms.includes(name) || wall.rooms.includes(name.replace(/ [PS]$/, ""));
      const edges = this.rooms.filter(isOwn).flatMap(({ shape }) => shape.flatMap((ring) => ring.map((a, n) => [a, ring[(n + 1) % ring.length]])));
      const own = edges.filter(([a, b]) => isOn(a) && isOn(b) && Math.abs(a[column] - b[column]) < 2 * ON_WALL);
      return own.map((edge) => this.path([edge]).slice(0, -1)).join("");
    },
    wallInWords: (wall) => `${NOUNS[wall.along]} at ${placeInWords(wall.along, wall.at)}`,
    splitAt({ point, isLevel }) {
      const along = isLevel ? this.view.up : this.view.right;
      return { along, to: nearest(stops(along), point[along]) };
    },
    startDrag(wall) {
      store.send("wall", { axis: wall.axis, at: wall.at });
      const places = [...stops(wall.along, wall.low, wall.high).filter((at) => Math.abs(at - wall.at) > ON_WALL), wall.at];
      store.drag = { wall: wall.own, along: wall.along, to: wall.at, places: places.sort((a, b) => a - b) };
    },
    drop() {
      const { wall, to } = store.drag;
      if (to === wall.at) return (store.drag = null);
      store.drag.from = store.ship;
      store.send("move", { axis: wall.axis, at: wall.at, to });
    },
    grab(event, wall) {
      if (event.button || store.drag?.from) return;
      this.startDrag(wall);
      this.press(event, true);
    },
    press(event, isWall = false) {
      if (event.button) return;
      const under = document.elementsFromPoint(event.clientX, event.clientY).find((element) => element.dataset.room);
      this.held = { isWall, room: under?.dataset.room ?? null, start: this.pixelOf(event), middle: this.middle[0], hasMoved: false };
      event.currentTarget.closest("svg").setPointerCapture(event.pointerId);
      window.addEventListener("keydown", this.escape);
    },
    follow(event) {
      const [point, pixel, held] = [this.pointOf(event), this.pixelOf(event), this.held];
      this.pointer = { point, isLevel: event.shiftKey };
      if (!held || !(held.hasMoved ||= Math.hypot(pixel[0] - held.start[0], pixel[1] - held.start[1]) > 2)) return;
      if (held.isWall && store.drag) {
        const at = point[store.drag.along];
        store.drag.to = nearest(store.drag.places, store.drag.along === 1 ? Math.abs(at) : at);
      } else if (this.axis) this.lookAt(held.middle - (pixel[0] - held.start[0]) / this.scale);
    },
    release(event) {
      const held = this.held;
      if (!held) return;
      if (held.isWall && store.drag) this.drop();
      this.cancel();
      if (held.hasMoved) {
        const isPan = this.axis && store.zoom.factor > 1;
        if (store.tool === "move" && held.room && !held.isWall && !isPan) store.send("fixed", {});
        return;
      }
      const point = this.pointOf(event);
      if (store.tool === "opening") store.send("opening", { at: point, room: held.room, isFromAbove: this.axis === 2 });
      else if (store.tool === "split" && held.room) {
        const { along, to } = this.splitAt({ point, isLevel: event.shiftKey });
        store.send("split", { room: held.room, axis: AXES[along], at: to });
      } else pick(held.room);
    },
    cancel() {
      if (store.drag && !store.drag.from) store.drag = null;
      this.held = null;
      window.removeEventListener("keydown", this.escape);
    },
    escape(event) {
      if (event.key === "Escape") this.cancel();
    },
    leave() {
      this.focused = false;
      if (store.drag?.byKeys) this.cancel();
    },
    nudge(event, wall, number) {
      const next = { PageDown: 1, PageUp: -1 }[event.key];
      const way = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
      if (next) event.target.parentNode.children[(number + next + this.walls.length) % this.walls.length].focus();
      else if (store.drag?.from) return;
      else if (way) {
        if (!store.drag) this.startDrag(wall);
        store.drag.byKeys = true;
        const { places, to } = store.drag;
        store.drag.to = places[places.indexOf(to) + way] ?? to;
      } else if (event.key === "Enter" && store.drag) this.drop();
      else if (event.key === "Escape") this.cancel();
      else return;
      event.preventDefault();
    },
  },
};
