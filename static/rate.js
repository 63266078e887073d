// Saves each rating as it is given. Without this file the form's buttons save the page instead.
"use strict";

// This file is not deferred: on a slow line, people answer while the rest of the page is still on its way.
const answeredEarly = new Set();
const noteEarly = (event) => answeredEarly.add(event.target);
document.addEventListener("input", noteEarly);

document.addEventListener("DOMContentLoaded", () => {
  document.removeEventListener("input", noteEarly);
  const form = document.querySelector("form[data-save]");
  const status = form.querySelector("[data-status]");
  const ratedCount = form.querySelector("[data-rated]");
  const rows = Array.from(form.querySelectorAll("[data-item]"));
  const steps = form.dataset.steps.split(" ").map(Number);
  const words = status.dataset;
  const unsaved = new Set();
  let total = Number(form.dataset.total);
  let inFlight = new Map();
  let leaving = false;
  let delay = 1000;
  let timer;

  const answerOf = (row) => form.elements["v" + row.dataset.item].value.trim();
  const seenBy = (row) => form.elements["s" + row.dataset.item];
  const versionOf = (row) => seenBy(row).value.split(":")[0];
  const worthOf = (row) => Number(row.dataset.value) * Number(row.dataset.weight);
  const boxOf = (row) => row.querySelector("input[type=text]");
  const buttonsOf = (row) => Array.from(row.querySelectorAll("input[type=radio]"));
  const errorOf = (row) => row.querySelector("[data-error]");
  const percent = new Intl.NumberFormat(document.documentElement.lang, { style: "percent" });
  const mark = form.dataset.mark;
  const written = (number) => String(number).replace(".", mark);
  const read = (text) => Number(text.split(mark).map((digits) => digits.replace(/\D/g, "")).join("."));
  const isAsSaved = (row) => seenBy(row).value === versionOf(row) + ":" + answerOf(row);

  function say(text, failed) {
    status.textContent = text;
    status.classList.toggle("failed", Boolean(failed));
  }

  // In a round that counts credits: those of the wanted sections on this page, and on all the others.
  const creditsWanted = document.querySelector("[data-credits-wanted]");
  const creditsOf = (row) => (Number(row.dataset.value) ? Number(row.querySelector("[data-credits]").dataset.credits) : 0);
  const creditsHere = () => rows.reduce((sum, row) => sum + creditsOf(row), 0);
  const creditsElsewhere = creditsWanted && read(creditsWanted.textContent) - creditsHere();

  function showParts() {
    if (creditsWanted) creditsWanted.textContent = written(Number((creditsElsewhere + creditsHere()).toFixed(2)));
    rows.forEach((row) => {
      const part = (100 * worthOf(row)) / total;
      const text = part < 1 ? words.sayLittle : words.sayPart.replace("{0}", percent.format(part / 100));
      row.querySelector("[data-part]").textContent = part > 0 ? text : "";
    });
  }

  function settle(row, typed, reply) {
    const error = reply.errors[row.dataset.item] || "";
    const value = reply.saved[row.dataset.item];
    const box = boxOf(row);
    const isCurrent = answerOf(row) === typed;
    if (isCurrent) unsaved.delete(row);
    errorOf(row).textContent = error;
    if (box) box.setAttribute("aria-invalid", Boolean(error));
    if (value === undefined) return;
    if (box && isCurrent) typed = box.value = written(value); // how we read it
    seenBy(row).value = versionOf(row) + ":" + typed;
    total -= worthOf(row);
    row.dataset.value = value;
    total += worthOf(row);
    row.querySelectorAll(".changed").forEach((note) => note.remove());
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
    const response = await fetch(form.dataset.save, { method: "POST", body, signal: patience.signal, keepalive: true });
    if ([403, 404, 410].includes(response.status)) return { refused: words.sayStale };
    if (!response.ok && response.status !== 409) throw new Error(response.statusText);
    return response.json();
  }

  // One request at a time, so that two taps on one thing arrive in order.
  async function send() {
    clearTimeout(timer);
    if (inFlight.size || !unsaved.size) return;
    const batch = (inFlight = new Map(Array.from(unsaved, (row) => [row, answerOf(row)])));
    let reply;
    try {
      reply = await post(batch);
    } catch (error) {
      say(words.sayRetrying, true);
      timer = setTimeout(send, delay);
      delay = Math.min(delay * 2, 10000);
      return;
    } finally {
      inFlight = new Map();
    }
    delay = 1000;
    if (reply.refused) {
      unsaved.clear();
      return say(words.sayRefused + " " + reply.refused, true);
    }
    batch.forEach((typed, row) => settle(row, typed, reply));
    showParts();
    if (unsaved.size) return send();
    sayUnlessWrong(words.saySaved);
  }

  function sayUnlessWrong(text) {
    const wrong = rows.some((row) => errorOf(row).textContent);
    say(wrong ? words.sayWrong : text, wrong);
  }

  function changed(row) {
    unsaved.add(row);
    if (!status.classList.contains("failed")) say(words.saySaving);
    send();
  }

  // A finer step is carried by the button nearest to it.
  function show(row, value) {
    const buttons = buttonsOf(row);
    buttons.forEach((button) => (button.value = button.dataset.worth));
    const distance = (button) => Math.abs(Math.log(Number(button.dataset.worth) / value));
    const nearest = value ? buttons.slice(1).sort((a, b) => distance(a) - distance(b))[0] : buttons[0];
    const worth = Number(nearest.dataset.worth);
    nearest.checked = true;
    if (value !== worth) nearest.value = value;
    row.dataset.lean = value > worth ? "more" : value < worth ? "less" : "";
    row.dataset.shown = value;
    changed(row);
  }

  function step(row, up) {
    const value = Number(row.dataset.shown || row.dataset.value);
    let next = up ? steps.find((one) => one > value * 1.05) : steps.filter((one) => one * 1.05 < value).pop();
    // A typed number can lie far below the first step.
    if (value * (up ? 1.5 : 1) < steps[0]) next = Number(Number((value * (up ? 1.5 : 1 / 1.5)).toPrecision(3)).toFixed(4));
    if (value && next) show(row, next);
  }

  // Half a number is no answer, so a box is saved when it is left.
  function leave(row) {
    if (!isAsSaved(row) || errorOf(row).textContent) changed(row);
    else if (!unsaved.size) sayUnlessWrong(words.sayReady);
  }

  rows.forEach((row) => {
    buttonsOf(row).forEach((button) => {
      const choose = () => show(row, Number(button.dataset.worth));
      button.addEventListener("change", choose);
      button.addEventListener("click", () => row.dataset.lean && choose()); // it may be checked, with a finer step
    });
    row.querySelectorAll("[data-step]").forEach((button) =>
      button.addEventListener("click", (event) => {
        event.preventDefault();
        step(row, button.dataset.step === "more");
      }),
    );
    const box = boxOf(row);
    if (!box) return;
    box.addEventListener("input", () => say(words.sayTyping));
    box.addEventListener("blur", () => document.activeElement === box || leave(row)); // not when only the window is left
    const zero = row.querySelector("[data-zero]");
    zero.hidden = false;
    zero.addEventListener("click", () => {
      box.value = "0";
      changed(row);
    });
  });

  const isTyping = (row) => boxOf(row) === document.activeElement && !isAsSaved(row);

  form.addEventListener("submit", () => {
    leaving = true;
    clearTimeout(timer);
    form.elements.drawn.value = "";
    // Only what was touched here is sent as an answer, whatever the browser has put back in the boxes.
    rows.forEach((row) => {
      const isTouched = unsaved.has(row) || isTyping(row);
      if (isTouched && answerOf(row)) seenBy(row).value = versionOf(row) + ":";
      else if (!isTouched && !errorOf(row).textContent) seenBy(row).value = versionOf(row) + ":" + answerOf(row);
    });
  });
  // A page that the browser kept for Back shows ratings that may have changed since.
  window.addEventListener("pageshow", (event) => event.persisted && location.replace(location.href));
  window.addEventListener("online", send);
  document.addEventListener("visibilitychange", send);
  // What is on its way arrives after the page has gone, unless the last try failed.
  window.addEventListener("beforeunload", (event) => {
    const isSafe = (row) => inFlight.get(row) === answerOf(row) && !status.classList.contains("failed");
    if (!leaving && (rows.some(isTyping) || !Array.from(unsaved).every(isSafe))) event.preventDefault();
  });
  sayUnlessWrong(words.sayReady);
  rows.forEach((row) => {
    const tapped = buttonsOf(row).find((button) => button.checked && answeredEarly.has(button));
    if (tapped) show(row, Number(tapped.dataset.worth));
    else if (answeredEarly.has(boxOf(row)) && !isTyping(row)) leave(row);
  });
});
