// Conveniences only: every page works without this file.
"use strict";

document.querySelectorAll("[data-copy]").forEach((button) => {
  const box = document.getElementById(button.dataset.copy);
  const label = button.firstChild;
  const { sayCopied, saySelected } = button.dataset;
  const usual = label.textContent;
  const say = (text) => {
    label.textContent = text;
    setTimeout(() => (label.textContent = usual), 2000);
  };
  // The clipboard API needs HTTPS, which a home network may not have.
  const bySelection = () => say(document.execCommand("copy") ? sayCopied : saySelected);
  button.hidden = false;
  button.setAttribute("aria-live", "polite");
  button.addEventListener("click", () => {
    box.select();
    if (navigator.clipboard) navigator.clipboard.writeText(box.value).then(() => say(sayCopied), bySelection);
    else bySelection();
  });
});

document.querySelectorAll("[data-print]").forEach((button) => {
  button.hidden = false;
  button.addEventListener("click", () => window.print());
});

document.querySelectorAll("select[data-guess-zone]").forEach((select) => {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (Array.from(select.options).some((option) => option.value === zone)) select.value = zone;
});

// Choosing another kind of split is a new page, so carry over what was typed.
document.querySelectorAll("[data-carry]").forEach((tabs) => {
  const boxes = Array.from(document.querySelectorAll("form input[type=text], form textarea"));
  const carried = JSON.parse(sessionStorage.getItem("typed") || "{}");
  sessionStorage.removeItem("typed");
  boxes.forEach((box) => (box.value = box.value || carried[box.name] || ""));
  tabs.addEventListener("click", () => {
    boxes.forEach((box) => (carried[box.name] = box.value));
    sessionStorage.setItem("typed", JSON.stringify(carried));
  });
});

// So is another language, which must not cost what was typed and is not saved yet.
document.querySelector("main").addEventListener("input", (event) => {
  const menu = document.querySelector("[data-languages]");
  const form = event.target.form;
  if (!menu || !form || form.method !== "post" || "save" in form.dataset) return;
  menu.target = "_blank";
  menu.querySelector(".hint").hidden = false;
});

const firstError = document.querySelector("[aria-invalid=true]");
if (firstError) firstError.focus();

// A reload would cancel the step that someone has just taken. A download leaves the page where it is, so this wears off.
let leftAt = -Infinity;
window.addEventListener("beforeunload", () => (leftAt = performance.now()));
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (event.target.hasAttribute("data-poll") && performance.now() - leftAt < 15000) event.preventDefault();
});

// Do not reload a page that nobody sees, or under someone who is showing a QR code.
document.addEventListener("htmx:beforeRequest", (event) => {
  const busy = document.hidden || document.querySelector("details[open] .handout");
  if (busy && event.target.hasAttribute("data-poll")) event.preventDefault();
});

// A page that answers a form cannot be shown again from the history. Back then leads to its address instead.
if (document.querySelector("[data-forget-post]")) history.replaceState(null, "", location.href);
