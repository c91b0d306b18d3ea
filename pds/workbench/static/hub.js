// Carries the ship from the server to the views, and their changes back. It draws the legend.
import { cutThrough, lossColour, pick, showShip, store } from "floodline/store.js";

export default {
  props: ["ship", "losses", "tool", "colouring", "place", "problem"],
  template: `
    <div class="legend" v-if="store.ship?.rooms.length">
      <template v-if="colouring === 'purpose'">
        <span v-for="[purpose, colour] in purposes"><i :style="{ background: colour }"></i>{{ purpose }}</span>
      </template>
      <span v-else>0<i class="ramp" :style="{ background: ramp }"></i>{{ Math.max(0, ...store.losses).toFixed(4) }} of A is lost in the damages that open the room</span>
    </div>`,
  data: () => ({ store, ramp: `linear-gradient(to right, ${[0, 1 / 3, 2 / 3, 1].map(lossColour)})` }),
  computed: {
    purposes: () => new Map(store.ship.rooms.map((room) => [room.purpose, room.colour])),
  },
  created() {
    store.send = (name, details) => this.$emit(name, details);
    window.floodline = store;
    window.addEventListener("keydown", this.shortcut);
  },
  unmounted() {
    window.removeEventListener("keydown", this.shortcut);
    showShip(null);
  },
  watch: {
    ship: { immediate: true, handler: (ship) => ship?.scenery !== store.ship?.scenery && showShip(ship && JSON.parse(JSON.stringify(ship))) },
    losses: { immediate: true, handler: (losses) => (store.losses = [...(losses ?? [])]) },
    tool: { immediate: true, handler: (tool) => (store.tool = tool) },
    colouring: { immediate: true, handler: (colouring) => (store.colouring = colouring) },
    problem: (problem) => problem && (store.drag = null),
    place(place, before) {
      if (JSON.stringify(place) === JSON.stringify(before)) return;
      store.place = place;
      if (place?.rooms.length) pick(place.rooms[0]);
      else if (place?.boxes.length) cutThrough(place.boxes[0]);
    },
    "store.picked"(name) {
      this.$emit("pick", { name });
    },
  },
  methods: {
    pick,
    dropDrag: () => (store.drag = null),
    shortcut(event) {
      const key = event.key?.toLowerCase();
      const isTyping = event.target.matches?.("input:not([type=range]), textarea");
      if (!(event.ctrlKey || event.metaKey) || event.altKey || (isTyping && key !== "s")) return;
      const command = { s: "save", z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
      if (!command) return;
      event.preventDefault();
      this.$emit("command", { command });
    },
  },
};
