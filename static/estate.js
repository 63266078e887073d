// Uploads with progress, and small comforts for long lists. Every page works without this file.
"use strict";

const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));
const language = document.documentElement.lang;
// The words come with the page, in data-say attributes.
const say = (holder, name, ...values) => holder.getAttribute(`data-say-${name}`).replace(/\{(\d)\}/g, (_, place) => values[place]);
function counted(holder, name, number) {
  const own = `${name}-${new Intl.PluralRules(language).select(number)}`;
  return say(holder, holder.hasAttribute(`data-say-${own}`) ? own : `${name}-other`, number.toLocaleString(language));
}
let unsaved = 0;
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

// One photo a request, in order: a bad file or a dropped connection costs that photo alone.
all("[data-upload]").forEach((form) => {
  const part = (name) => form.querySelector(`[data-${name}]`);
  const input = form.elements.photos;
  const drop = input.parentElement;
  const words = part("report");
  const bar = form.querySelector("progress");
  const queue = [];
  let unsent = [];
  let total = 0, added = 0, repeated = 0, refused = 0, busy = false;

  function refuse(reason) {
    refused += 1;
    part("refusals").appendChild(document.createElement("li")).textContent = reason;
  }

  function report() {
    const done = added + repeated + refused + unsent.length;
    bar.max = total;
    bar.value = done;
    part("status").textContent = busy
      ? say(words, "sending", done + 1, total)
      : [
          counted(words, "added", added),
          repeated && counted(words, "repeated", repeated),
          refused && counted(words, "refused", refused),
          unsent.length && counted(words, "unsent", unsent.length),
        ].filter(Boolean).join(" ");
    part("retry").hidden = busy || !unsent.length;
    part("then").hidden = busy || !(added + repeated);
  }

  async function send({ file, room }) {
    if (file.size > Number(input.dataset.mostBytes)) return refuse(say(words, "large", file.name));
    const body = new FormData();
    body.append("csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value);
    body.append("room", room);
    body.append("photos", file);
    const response = await fetch(form.action, { method: "POST", body, headers: { Accept: "application/json" } });
    if (response.status === 413) return refuse(say(words, "turned-away", file.name));
    if (response.status === 507) return refuse(say(words, "full", file.name));
    const answer = await response.json();
    added += answer.added;
    repeated += answer.repeated;
    answer.refused.forEach(refuse);
  }

  async function work() {
    if (busy || !queue.length) return;
    busy = true;
    unsaved += 1;
    part("report").hidden = false;
    while (queue.length) {
      report();
      const next = queue.shift();
      await send(next).catch(() => unsent.push(next));
    }
    busy = false;
    unsaved -= 1;
    report();
  }

  function take(files) {
    const room = form.elements.room ? form.elements.room.value : "";
    const inOrder = Array.from(files).sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    inOrder.forEach((file) => queue.push({ file, room }));
    total += inOrder.length;
    input.value = "";
    work();
  }

  drop.classList.add("live");
  part("send").hidden = true;
  form.addEventListener("submit", (event) => event.preventDefault());
  input.addEventListener("change", () => take(input.files));
  take(input.files); // any that were chosen before this file arrived
  part("retry").addEventListener("click", () => {
    queue.push(...unsent);
    unsent = [];
    work();
  });
  // A drop that misses the box would otherwise leave the page for the photo.
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    drop.classList.add("over");
  });
  document.addEventListener("dragleave", () => drop.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    drop.classList.remove("over");
    take(event.dataTransfer.files);
  });
});

all("[data-bulk]").forEach((form) => {
  const boxes = all("[name=ids]", form);
  const prompt = form.querySelector("[data-count]");
  const show = (event) => {
    if (event && event.target === form.elements.all) boxes.forEach((box) => (box.checked = event.target.checked));
    const ticked = boxes.filter((box) => box.checked).length;
    if (ticked < boxes.length) form.elements.all.checked = false;
    prompt.textContent = counted(prompt, "chosen", form.elements.all.checked ? Number(prompt.dataset.count) : ticked);
    form.querySelector("[data-dock]").hidden = !ticked;
  };
  form.addEventListener("change", show);
  window.addEventListener("pageshow", () => show());
});

all("[data-unsaved]").forEach((form) => {
  form.addEventListener("input", () => (unsaved += 1), { once: true });
  form.addEventListener("submit", () => (unsaved = 0));
});

all("[data-narrow]").forEach((search) => {
  search.hidden = false;
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  search.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    all("li", search.parentElement).forEach((row) => (row.hidden = !row.textContent.toLowerCase().includes(wanted)));
  });
});

all("[data-back]").forEach((link) => {
  link.addEventListener("click", (event) => {
    if (history.length < 2 || !document.referrer) return;
    event.preventDefault();
    history.back();
  });
});
