// A table in AG Grid. It changes nothing by itself: an edit goes to the server, which sends the rows back.
import * as AgGrid from "nicegui-aggrid";
import { pick, store } from "floodline/store.js";

AgGrid.ModuleRegistry.registerModules([AgGrid.AllCommunityModule]);
const THEME = AgGrid.themeQuartz.withParams({
  fontFamily: "inherit", fontSize: 12.5, headerFontSize: 12, headerFontWeight: 600, rowHeight: 25, headerHeight: 27, spacing: 4, cellHorizontalPadding: 7,
  wrapperBorder: false, wrapperBorderRadius: 0, columnBorder: true, accentColor: "#17507e", foregroundColor: "#1b2733", headerBackgroundColor: "#f3f6f9",
});
const [LETTER, WIDEST] = [7, 150]; // pixels
const quoted = (cell) => (/[\t\n]|^"/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

export default {
  emits: ["edit", "pasted", "select"], // or the browser's own select event would reach the server
  props: ["columns", "rows", "label", "empty"],
  template: `<div class="grid" :data-table="label" @paste="paste" @copy="copy" @input="$event.inputType === 'insertText' && complete($event.target)"></div>`,
  mounted() {
    this.api = AgGrid.createGrid(this.$el, {
      theme: THEME,
      columnDefs: this.columns.map(this.definition).sort((a, b) => Boolean(a.flex) - Boolean(b.flex)),
      rowData: this.plainRows(),
      getRowId: ({ data }) => data.key,
      localeText: { noRowsToShow: this.empty },
      readOnlyEdit: true,
      animateRows: false,
      suppressMovableColumns: true,
      suppressScrollOnNewData: true,
      stopEditingWhenCellsLoseFocus: true,
      enterNavigatesVerticallyAfterEdit: true,
      enableBrowserTooltips: true,
      rowSelection: { mode: "multiRow", checkboxes: false, headerCheckbox: false, enableClickSelection: true },
      // Tab leaves the table, since the arrows move within it.
      tabToNextCell: ({ editing, nextCellPosition }) => (editing && nextCellPosition) || false,
      tabToNextHeader: ({ backwards }) => !backwards && this.rows.length > 0 && { headerRowIndex: -1, column: this.api.getColumn("0") },
      onCellEditRequest: ({ data, column, newValue }) => this.$emit("edit", { key: data.key, column: +column.getId(), text: String(newValue ?? "") }),
      onCellEditingStarted: ({ event }) => event?.key?.length === 1 && this.complete(this.$el.querySelector(".ag-cell-inline-editing input")),
      onCellFocused: this.focus,
      onRowClicked: ({ data }) => data.damage && store.send("damage", data.damage),
      onCellKeyDown: ({ data, event }) => event.key === "Enter" && data.damage && store.send("damage", data.damage),
      onSelectionChanged: () => this.$emit("select", { keys: this.api.getSelectedRows().map((row) => row.key) }),
    });
    this.$watch(() => store.picked, this.showPicked, { immediate: true });
    this.widen();
  },
  unmounted() {
    this.api.destroy();
  },
  watch: {
    rows() {
      const rows = this.plainRows();
      if (JSON.stringify(rows) === this.shown) return;
      this.shown = JSON.stringify(rows);
      // A new result must not end the typing in another cell.
      const typedIn = new Set(this.api.getEditingCells().map(({ rowIndex }) => this.api.getDisplayedRowAtIndex(rowIndex)?.id));
      this.api.setGridOption("rowData", rows);
      const rowNodes = this.api.getRenderedNodes().filter((node) => !typedIn.has(node.id));
      this.api.refreshCells({ rowNodes, force: true });
      this.widen();
    },
  },
  methods: {
    plainRows() {
      return JSON.parse(JSON.stringify(this.rows));
    },
    // A column grows to show a parameter's name or an expression whole.
    widen() {
      const widths = this.columns.map((_, number) => {
        const longest = this.rows.reduce((most, row) => (row.span?.[0] === number ? most : Math.max(most, row.cells[number].length)), 0);
        return { key: String(number), newWidth: Math.min(WIDEST, Math.ceil(LETTER * longest) + 16) };
      });
      this.api.setColumnWidths(widths.filter(({ key, newWidth }) => !this.columns[key].isWide && newWidth > this.api.getColumn(key).getActualWidth()));
    },
    definition({ title, width, isNumber, isWide }, number) {
      const isOpen = ({ data }) => Boolean(data.open?.[number]);
      return {
        colId: String(number),
        headerName: title,
        width,
        minWidth: isWide ? 100 : 40,
        flex: isWide ? 1 : undefined,
        pinned: number === 0,
        type: isNumber ? "rightAligned" : undefined,
        cellDataType: false,
        valueGetter: ({ data }) => data.cells[number],
        comparator: (a, b) => (a === "" || b === "" || isNaN(a - b) ? a.localeCompare(b, undefined, { numeric: true }) : a - b),
        editable: isOpen,
        colSpan: ({ data }) => (data.span?.[0] === number ? data.span[1] : 1),
        cellEditorSelector: ({ data, eventKey }) => {
          const values = this.choicesOf(number, data);
          if (!values.length || eventKey?.length === 1) return undefined;
          // A list that lacked the cell's own text would put its first choice there, if only Tab passed through.
          return { component: "agSelectCellEditor", params: { values: [...new Set([...values, data.cells[number]])] } };
        },
        cellClassRules: { bad: ({ data }) => data.bad?.includes(number), fixed: (cell) => Boolean(cell.data.open) && !isOpen(cell) },
        tooltipValueGetter: ({ data }) => (data.bad?.includes(number) ? data.problem : data.cells[number].length > 12 ? data.cells[number] : undefined),
      };
    },
    choicesOf(number, row) {
      return this.columns[number].choices?.length ? this.columns[number].choices : (row.choices ?? []);
    },
    // As in a spreadsheet, the start of a choice or of a room's name is completed once only one has it.
    complete(field) {
      const cell = this.api.getFocusedCell();
      if (!cell || !field?.value || field.selectionStart < field.value.length) return;
      const [number, typed] = [+cell.column.getId(), field.value.toLowerCase()];
      const rooms = this.columns[number].namesRoom && store.ship?.rooms.map(({ name }) => name);
      const names = rooms || this.choicesOf(number, this.api.getDisplayedRowAtIndex(cell.rowIndex).data);
      const found = names.filter((name) => name.toLowerCase().startsWith(typed));
      if (found.length !== 1) return;
      field.value = found[0];
      field.dispatchEvent(new Event("input"));
      field.setSelectionRange(typed.length, field.value.length);
    },
    focus({ rowIndex }) {
      const node = rowIndex === null ? null : this.api.getDisplayedRowAtIndex(rowIndex);
      if (!node) return;
      this.focused = node.id;
      if (node.data.rooms?.length && !node.data.rooms.includes(store.picked)) pick(node.data.rooms[0]);
      // After a click's own choice of rows.
      setTimeout(() => this.focused === node.id && !node.isSelected() && !this.api.isDestroyed() && node.setSelected(true, true), 150);
    },
    showPicked(name) {
      this.api.forEachNode((node) => {
        if (!node.data.rooms?.includes(name) || node.id === this.focused) return;
        this.focused = null;
        node.setSelected(true, true);
        this.api.ensureNodeVisible(node, "middle");
      });
    },
    reveal(key, column = 0) {
      const node = this.api.getRowNode(key);
      if (!node) return;
      this.api.ensureNodeVisible(node, "middle");
      this.api.ensureColumnVisible(String(column));
      this.api.setFocusedCell(node.rowIndex, String(column));
    },
    paste(event) {
      const [cell, text] = [this.api.getFocusedCell(), event.clipboardData.getData("text/plain")];
      if (this.api.getEditingCells().length && !/[\t\n]/.test(text.trimEnd())) return;
      event.preventDefault();
      this.api.stopEditing(true);
      const keys = [];
      this.api.forEachNodeAfterFilterAndSort((node) => cell && node.rowIndex >= cell.rowIndex && keys.push(node.id));
      this.$emit("pasted", { keys, column: cell ? +cell.column.getId() : 0, text: text.slice(0, 500_001) });
    },
    copy(event) {
      const [cell, rows] = [this.api.getFocusedCell(), this.api.getSelectedRows()];
      if (!cell || this.api.getEditingCells().length) return;
      const one = this.api.getDisplayedRowAtIndex(cell.rowIndex).data.cells[+cell.column.getId()];
      const own = (row) => row.cells.filter((_, number) => !this.columns[number].isResult).map(quoted).join("\t");
      event.clipboardData.setData("text/plain", rows.length > 1 ? rows.map(own).join("\r\n") : one);
      event.preventDefault();
    },
  },
};
