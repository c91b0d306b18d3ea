// The panel that holds the ship in 3D.
import { markRaw } from "vue";
import canvas from "floodline/canvas.js";
import { Model3D } from "floodline/model3d.js";
import { clamp, colourOf, pick, store } from "floodline/store.js";

const TURNS = { ArrowLeft: [0.15, 0], ArrowRight: [-0.15, 0], ArrowUp: [0, 0.12], ArrowDown: [0, -0.12] };

export default {
  mixins: [canvas],
  template: `
    <section class="panel solid" :class="{ large: isLarge }" data-view="3d" :data-shown="shown?.scenery" aria-label="The ship in 3D" @keydown.esc="isLarge = false">
      <header>
        <h2>3D</h2>
        <template v-if="store.ship?.rooms.length">
          <select v-model="axis" aria-label="The cutting plane">
            <option :value="null">Whole</option><option :value="1">Cut at the profile</option>
            <option :value="2">Cut at the plan</option><option :value="0">Cut at the section</option>
          </select>
          <input v-if="axis !== null" type="range" aria-label="Where the plane cuts" :min="store.ship.bounds[0][axis].toFixed(1)" :max="store.ship.bounds[1][axis].toFixed(1)"
            step="0.1" :value="store.cuts[axis]" @input="store.cuts[axis] = +$event.target.value">
        </template>
        <span class="hint"></span>
        <button @click="reset">Reset</button>
        <button @click="isLarge = !isLarge" :aria-pressed="isLarge">{{ isLarge ? "Shrink" : "Enlarge" }}</button>
      </header>
      <div class="paper" ref="paper">
        <canvas ref="canvas" tabindex="0" role="application" aria-label="Drag or use the arrows to turn her. Plus and minus zoom."
          @pointerdown="start = pixelOf($event)" @click="choose" @keydown="steer"></canvas>
        <span class="bow" ref="bow" v-show="shown">Bow</span>
        <span class="dimensions" v-if="shown">{{ dimensions }}</span>
        <p class="empty" v-if="hasFailed">This browser cannot draw in 3D. Turn on its hardware acceleration.</p>
      </div>
    </section>`,
  data: () => ({ axis: 1, isLarge: false, model: null, shown: null, hasFailed: false, start: [0, 0] }),
  computed: {
    dimensions() {
      const [low, high] = this.shown.bounds;
      return `${high.map((value, axis) => (value - low[axis]).toFixed(2)).join(" × ")} m`;
    },
  },
  mounted() {
    try {
      this.model = markRaw(new Model3D(this.$refs.canvas, this.placeBow));
    } catch {
      return (this.hasFailed = true);
    }
    const { model } = this;
    this.$watch(() => [this.width, this.height], ([width, height]) => width && height && model.resize(width, height));
    this.$watch(() => store.ship, async (ship) => ship && (await model.show(ship)) && (this.shown = ship), { immediate: true });
    const paint = () => model.paint((number) => colourOf(this.shown, number), this.shown.rooms.findIndex((room) => room.name === store.picked), store.place);
    this.$watch(
      () => [this.shown, this.axis, this.axis === null ? null : store.shapes[this.axis]],
      ([ship, axis, cut]) => ship && [model.cut(axis, ship.rooms.length ? cut : null), paint()],
    );
    this.$watch(() => [store.picked, store.colouring, store.losses, store.place], () => this.shown && paint());
  },
  unmounted() {
    this.model?.dispose();
  },
  methods: {
    reset() {
      this.model?.home();
      if (store.ship) store.cuts = [...store.ship.cuts];
    },
    placeBow() {
      if (!this.model.ship || !this.$refs.bow) return;
      const [x, y] = this.model.onCanvas(this.model.bow);
      this.$refs.bow.style.translate = `${clamp(x * this.width + 6, 2, this.width - 40)}px ${clamp(y * this.height - 20, 2, this.height - 22)}px`;
    },
    choose(event) {
      const [x, y] = this.pixelOf(event);
      if (!this.shown || Math.hypot(x - this.start[0], y - this.start[1]) > 3) return;
      const found = this.model.hit((2 * x) / this.width - 1, 1 - (2 * y) / this.height);
      const room = found ? this.shown.rooms[found.room].name : null;
      if (found && store.tool === "opening") store.send("opening", { at: found.at, room });
      else pick(room);
    },
    steer(event) {
      const factor = { "+": 0.85, "=": 0.85, "-": 1.18 }[event.key];
      if (!this.shown || event.ctrlKey || !(factor || event.key in TURNS)) return;
      if (factor) this.model.approach(factor);
      else this.model.turn(...TURNS[event.key]);
      event.preventDefault();
    },
  },
};
