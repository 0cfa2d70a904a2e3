// The site works without this file. It folds the menu on a phone and keeps a double click from posting twice.
if (matchMedia("(max-width: 860px)").matches) document.querySelector(".menu")?.removeAttribute("open");

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (form.dataset.sent) event.preventDefault();
  form.dataset.sent = "yes";
  setTimeout(() => delete form.dataset.sent, 3000);
});
