// The SFAC diagram, over the profile and to its scale. The server gives the same cells as the reports have.
import { markRaw } from "vue";
import canvas from "floodline/canvas.js";
import { latest, store } from "floodline/store.js";

const HATCHES = { lost: "M0 6L6 0M-1 1L1 -1M5 7L7 5", partial: "M2.4 3h1.2" };

export default {
  mixins: [canvas],
  props: ["classes", "stamp"],
  template: `
    <section class="panel sfac" data-view="sfac" aria-label="SFAC diagram">
      <header>
        <h2>SFAC</h2>
        <select v-model="condition" aria-label="Draught of the SFAC diagram"><option v-for="name in ['ds', 'dp', 'dl']">{{ name }}</option></select>
        <select v-model="side" aria-label="Side of the SFAC diagram"><option>port</option><option>starboard</option></select>
        <span class="hint">{{ hint }}</span>
        <span class="legend" v-if="!hint"><span v-for="(style, kind) in classes"><svg width="11" height="11"><rect width="11" height="11" :fill="'url(#sfac-' + kind + ')'" /></svg>{{ style.label }}</span></span>
      </header>
      <div class="paper" ref="paper">
        <svg :tabindex="diagram ? 0 : -1" role="application" aria-label="Damages. The arrows choose one that loses index, and Enter shows it."
          @wheel.prevent="store.ship && zoomAt($event)" @pointerover="point" @pointerleave="chosen = null" @click="point($event), show()" @keydown="step" @blur="chosen = null">
          <defs><pattern v-for="(style, kind) in classes" :id="'sfac-' + kind" width="6" height="6" patternUnits="userSpaceOnUse">
            <rect width="6" height="6" :fill="style.colour" /><path :d="hatches[kind]" stroke="#1c2530" stroke-width="0.8" opacity="0.6" /></pattern></defs>
          <g ref="cells" class="cells"></g>
          <path v-for="[width, d] in outlines" class="outlines overlay" :stroke-width="0.55 * width" :d="d" />
          <path v-if="isReady && chosen !== null" class="picked overlay" :d="diagram.cells.filter((cell) => cell[0] === chosen).map((cell) => path(cell[2])).join('')" />
        </svg>
      </div>
    </section>`,
  data: () => ({ condition: "ds", side: "port", diagram: null, chosen: null, hatches: HATCHES }),
  created() {
    this.ask = latest((diagram, condition) => ([this.diagram, this.chosen] = [markRaw({ ...diagram, condition }), null]));
    this.$watch(() => [this.stamp, this.condition, this.side].join(), this.load, { immediate: true });
    // There may be thousands of cells, so they are kept out of the template, which is redrawn at every hover.
    this.$watch(() => this.isReady && [this.diagram, this.height, this.width, this.lengthScale, this.lengthMiddle], this.draw, { flush: "post" });
  },
  computed: {
    isReady() {
      return Boolean(store.ship && this.diagram && this.width > 0);
    },
    longest() {
      return Math.max(1e-6, ...this.diagram.outlines.map(([, ring]) => Math.max(...ring.map(([, length]) => length))));
    },
    outlines() {
      const byWidth = new Map();
      for (const [width, ring] of this.isReady ? this.diagram.outlines : []) byWidth.set(width, (byWidth.get(width) ?? "") + this.path(ring));
      return byWidth;
    },
    hint() {
      const damage = this.diagram?.damages[this.chosen];
      return damage ? `${damage[1]}: s = ${damage[2].toFixed(4)}. Click to see her afloat.` : "";
    },
  },
  methods: {
    load() {
      if (this.stamp) this.ask(`sfac?condition=${this.condition}&side=${this.side}`, this.condition);
    },
    path(ring) {
      const pixel = ([x, length]) => [this.width / 2 + (x - this.lengthMiddle) * this.lengthScale, this.height - 3 - ((this.height - 7) * length) / this.longest];
      return `M${ring.map((point) => pixel(point).map((value) => value.toFixed(1))).join("L")}z`;
    },
    draw() {
      const cells = (this.isReady ? this.diagram.cells : []).map(([damage, kind, ring]) => {
        const cell = document.createElementNS("http://www.w3.org/2000/svg", "path");
        cell.setAttribute("d", this.path(ring));
        cell.setAttribute("fill", kind in HATCHES ? `url(#sfac-${kind})` : this.classes[kind].colour);
        Object.assign(cell.dataset, { damage, kind });
        return cell;
      });
      this.$refs.cells.replaceChildren();
      cells.forEach((cell) => this.$refs.cells.append(cell));
    },
    point(event) {
      this.chosen = event.target.dataset.damage ? +event.target.dataset.damage : null;
    },
    show() {
      const damage = this.diagram?.damages[this.chosen];
      if (damage) store.send("damage", { name: damage[1], condition: this.diagram.condition, row: damage[0] });
    },
    step(event) {
      const way = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
      const losing = this.diagram.damages.flatMap(([, , s], number) => (s < 1 ? [number] : []));
      if (event.key === "Enter") this.show();
      if (!way) return;
      this.chosen = losing.at((losing.indexOf(this.chosen) + way) % losing.length) ?? null;
      event.preventDefault();
    },
  },
};
