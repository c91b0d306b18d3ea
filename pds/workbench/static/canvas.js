// A drawing that fills its panel. The lengthwise ones share one scale, so that they stand in line.
import { clamp, store } from "floodline/store.js";

const SIDE = 14;

export default {
  data: () => ({ store, width: 0, height: 0 }),
  mounted() {
    this.observer = new ResizeObserver(([{ contentRect }]) => ([this.width, this.height] = [contentRect.width, contentRect.height]));
    this.observer.observe(this.$refs.paper);
  },
  unmounted() {
    this.observer.disconnect();
  },
  computed: {
    lengthFit() {
      const [low, high] = store.ship.bounds;
      return (this.width - 2 * SIDE) / (high[0] - low[0]);
    },
    lengthScale() {
      return Math.max(1e-6, Math.min(this.lengthFit, ...Object.values(store.fits))) * store.zoom.factor;
    },
    lengthMiddle() {
      const [low, high] = store.ship.bounds;
      return store.zoom.middle ?? (low[0] + high[0]) / 2;
    },
  },
  methods: {
    pixelOf(event) {
      const { left, top } = this.$refs.paper.getBoundingClientRect();
      return [event.clientX - left, event.clientY - top];
    },
    lookAt(middle, factor = store.zoom.factor) {
      const [low, high] = store.ship.bounds;
      store.zoom = { factor, middle: factor === 1 ? null : clamp(middle, low[0], high[0]) };
    },
    zoomAt(event) {
      const factor = clamp(store.zoom.factor * Math.exp(-0.002 * event.deltaY), 1, 12);
      const reach = (this.pixelOf(event)[0] - this.width / 2) / this.lengthScale;
      this.lookAt(this.lengthMiddle + reach * (1 - store.zoom.factor / factor), factor);
    },
  },
};
