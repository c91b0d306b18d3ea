// Sends dropped or chosen files to the server one after another, with a progress bar and a way to cancel.
const GONE = "The workbench does not answer. Reload the page, or start it again.";

// A file that misses the place must not take the browser away from the page.
for (const kind of ["dragover", "drop"]) window.addEventListener(kind, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());

async function filesIn(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
  const [reader, files] = [entry.createReader(), []];
  for (let some; (some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) {
    for (const one of some) files.push(...(await filesIn(one)));
  }
  return files;
}

export default {
  props: ["heading", "hint", "inbox", "several"],
  template: `
    <div class="drop" :class="{ over: isOver }" @dragover.prevent="isOver = true" @dragleave="isOver = false" @drop.prevent="dropped">
      <input ref="chooser" type="file" hidden :multiple="several" @change="send([...$event.target.files])">
      <q-icon name="upload_file" />
      <b>{{ sending ?? heading }}</b>
      <progress v-if="sending" :value="share" aria-label="Progress"></progress>
      <span v-else class="muted">{{ hint }}</span>
      <q-btn unelevated :outline="!!sending" color="primary" :label="sending ? 'Cancel' : several ? 'Choose files…' : 'Choose a file…'"
        @click="sending ? cancel() : $refs.chooser.click()" />
      <p v-if="problem" class="message" role="alert">{{ problem }}</p>
    </div>`,
  data: () => ({ isOver: false, sending: null, share: 0, problem: "", isCancelled: false }),
  unmounted() {
    this.cancel();
  },
  methods: {
    async dropped({ dataTransfer }) {
      this.isOver = false;
      const entries = [...dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
      this.send(entries.some((entry) => entry.isDirectory) ? (await Promise.all(entries.map(filesIn))).flat() : [...dataTransfer.files]);
    },
    cancel() {
      this.isCancelled = true;
      this.request?.abort();
    },
    ask(method, file, onProgress) {
      return new Promise((resolve, reject) => {
        if (this.isCancelled) return reject("");
        const request = (this.request = new XMLHttpRequest());
        request.open(method, `uploads/${this.inbox}?${new URLSearchParams({ name: file.name, size: file.size })}`);
        request.upload.onprogress = onProgress;
        request.onload = () => (request.status === 204 ? resolve() : reject([400, 413].includes(request.status) ? request.responseText : GONE));
        request.onerror = () => reject(`${file.name}: it could not be sent. Check that it can be opened, and that the workbench still runs.`);
        request.onabort = () => reject("");
        request.send(method === "PUT" ? file : null);
      });
    },
    async send(files) {
      if (this.sending || !files.length) return;
      [this.problem, this.share, this.isCancelled, this.sending] = ["", 0, false, "Copying…"];
      const total = files.reduce((sum, file) => sum + file.size, 1);
      let done = 0;
      try {
        if (files.length > 1 && !this.several) throw "Give one file.";
        for (const file of files) await this.ask("GET", file);
        for (const file of files) {
          this.sending = `Copying ${file.name}…`;
          await this.ask("PUT", file, ({ loaded }) => (this.share = (done + loaded) / total));
          done += file.size;
        }
        this.$emit("sent");
      } catch (problem) {
        this.problem = problem;
        this.$emit("failed");
      }
      this.sending = null;
      if (this.$refs.chooser) this.$refs.chooser.value = "";
    },
  },
};
