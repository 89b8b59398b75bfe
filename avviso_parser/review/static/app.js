"use strict";
// The correction form follows the chosen field.
document.addEventListener("field", ({ detail }) => {
  const form = document.querySelector("#correct");
  if (!form || ![...form.elements.field.options].some((option) => option.value === detail.show)) return;
  form.elements.field.value = detail.show;
  form.elements.value.value = detail.value;
});

// A file dropped anywhere on the queue is added.
const upload = document.querySelector("#upload");
if (upload) {
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    document.body.classList.remove("dragging");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    upload.elements.files.files = event.dataTransfer.files;
    upload.requestSubmit();
  });
}

// The name under "Signing as" goes with every form, and is kept, whether or not Enter was pressed.
const signing = document.querySelector("#signing");
if (signing) {
  signing.addEventListener("change", () => {
    fetch("/who", { method: "POST", body: new URLSearchParams(new FormData(signing)), redirect: "manual", keepalive: true });
  });
  for (const form of document.querySelectorAll("form[method=post]:not(#signing)")) {
    form.addEventListener("formdata", ({ formData }) => formData.set("signing", signing.elements.name.value));
  }
}
