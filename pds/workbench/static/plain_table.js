// A table of plain text. A row may have a button, and may stand out.
export default {
  props: ["headings", "rows", "flagged", "actions"],
  template: `
    <div class="plain-table"><table>
      <thead v-if="headings.some((heading) => title(heading))"><tr>
        <th v-for="heading in headings" scope="col" :class="kind(heading)">{{ title(heading) }}</th><td v-if="hasActions"></td>
      </tr></thead>
      <tbody><tr v-for="(row, place) in rows" :class="{ flagged: flagged.includes(place) }">
        <td v-for="(cell, column) in row" :class="[kind(headings[column]), { long: cell.length > 24 }]">{{ cell }}</td>
        <td v-if="hasActions" class="action">
          <button v-if="actions[place]" :aria-label="actions[place] + ' ' + row[0]" @click="$emit('choose', place)">{{ actions[place] }}</button>
        </td>
      </tr></tbody>
    </table></div>`,
  emits: ["choose"],
  computed: {
    hasActions() {
      return this.actions.some(Boolean);
    },
  },
  methods: {
    title: (heading) => heading.replace(/^[<*]/, ""),
    kind: (heading) => (/^[<*]/.test(heading) ? "words" : "figure"),
  },
};
