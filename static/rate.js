// Saves each rating as it is given. Without this file the form's buttons save the page instead.
"use strict";

(() => {
  const form = document.querySelector("form[data-save]");
  const status = form.querySelector("[data-status]");
  const ratedCount = form.querySelector("[data-rated]");
  const rows = Array.from(form.querySelectorAll("[data-item]"));
  const unsaved = new Set();
  let total = Number(form.dataset.total);
  let sending = false;
  let leaving = false;
  let delay = 1000;
  let timer;

  const answerOf = (row) => form.elements["v" + row.dataset.item].value.trim();
  const seenBy = (row) => form.elements["s" + row.dataset.item];
  const versionOf = (row) => seenBy(row).value.split(":")[0];
  const worthOf = (row) => Number(row.dataset.value) * Number(row.dataset.weight);

  function say(text, failed) {
    status.textContent = text;
    status.classList.toggle("failed", Boolean(failed));
  }

  function showParts() {
    rows.forEach((row) => {
      const part = (100 * worthOf(row)) / total;
      const amount = part < 1 ? "under 1%" : Math.round(part) + "%";
      row.querySelector("[data-part]").textContent = part > 0 ? amount + " of your total" : "";
    });
  }

  function settle(row, typed, reply) {
    const error = reply.errors[row.dataset.item] || "";
    const value = reply.saved[row.dataset.item];
    const box = row.querySelector("input[type=text]");
    row.querySelector("[data-error]").textContent = error;
    if (box) box.setAttribute("aria-invalid", Boolean(error));
    if (value === undefined) return;
    seenBy(row).value = versionOf(row) + ":" + typed;
    total -= worthOf(row);
    row.dataset.value = value;
    total += worthOf(row);
    row.querySelectorAll(".changed, [data-off-scale]").forEach((note) => note.remove());
    if (!row.classList.contains("rated")) ratedCount.textContent = Number(ratedCount.textContent) + 1;
    row.classList.add("rated");
  }

  async function post(batch) {
    const body = new URLSearchParams({ csrfmiddlewaretoken: form.elements.csrfmiddlewaretoken.value });
    if (form.elements.unit) body.set("unit", form.elements.unit.value);
    batch.forEach((typed, row) => {
      body.set("v" + row.dataset.item, typed);
      // A try that seemed to fail may have been saved, so never let the server skip this as unchanged.
      body.set("s" + row.dataset.item, typed ? versionOf(row) + ":" : seenBy(row).value);
    });
    const patience = new AbortController();
    setTimeout(() => patience.abort(), 15000);
    const response = await fetch(form.dataset.save, { method: "POST", body, signal: patience.signal });
    if ([403, 404, 410].includes(response.status)) return { refused: "This page is out of date. Reload it." };
    if (!response.ok && response.status !== 409) throw new Error(response.statusText);
    return response.json();
  }

  // One request at a time, so that two taps on one thing arrive in order.
  async function send() {
    clearTimeout(timer);
    if (sending || !unsaved.size) return;
    const batch = new Map(Array.from(unsaved, (row) => [row, answerOf(row)]));
    sending = true;
    let reply;
    try {
      reply = await post(batch);
    } catch (error) {
      say("Not saved yet. Trying again…", true);
      timer = setTimeout(send, delay);
      delay = Math.min(delay * 2, 10000);
      return;
    } finally {
      sending = false;
    }
    delay = 1000;
    if (reply.refused) {
      unsaved.clear();
      return say("Not saved. " + reply.refused, true);
    }
    batch.forEach((typed, row) => {
      settle(row, typed, reply);
      if (answerOf(row) === typed) unsaved.delete(row);
    });
    showParts();
    if (unsaved.size) return send();
    sayUnlessWrong("Saved");
  }

  function sayUnlessWrong(text) {
    const wrong = rows.some((row) => row.querySelector("[data-error]").textContent);
    say(wrong ? "Something needs another look" : text, wrong);
  }

  function changed(row, wait) {
    unsaved.add(row);
    if (!status.classList.contains("failed")) say("Saving…");
    clearTimeout(timer);
    timer = setTimeout(send, wait);
  }

  rows.forEach((row) => {
    row.addEventListener("change", () => changed(row, 0));
    const box = row.querySelector("input[type=text]");
    if (!box) return;
    box.addEventListener("input", () => changed(row, 900));
    const zero = row.querySelector("[data-zero]");
    zero.hidden = false;
    zero.addEventListener("click", () => {
      box.value = "0";
      changed(row, 0);
    });
  });

  form.addEventListener("submit", () => {
    leaving = true;
    clearTimeout(timer);
    form.elements.drawn.value = "";
    // Only what was touched here is sent as an answer, whatever the browser has put back in the boxes.
    rows.forEach((row) => {
      const isWrong = row.querySelector("[data-error]").textContent;
      if (unsaved.has(row) && answerOf(row)) seenBy(row).value = versionOf(row) + ":";
      else if (!unsaved.has(row) && !isWrong) seenBy(row).value = versionOf(row) + ":" + answerOf(row);
    });
  });
  // A page that the browser kept for Back shows ratings that may have changed since.
  window.addEventListener("pageshow", (event) => event.persisted && location.replace(location.href));
  window.addEventListener("online", send);
  document.addEventListener("visibilitychange", send);
  window.addEventListener("beforeunload", (event) => {
    if (unsaved.size && !leaving) event.preventDefault();
  });
  sayUnlessWrong("Every tap is saved");
})();
