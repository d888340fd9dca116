// Buttons that call the API: `data-post` or `data-delete` has the route, and `data-confirm` a question.

import { attempt, follow, request } from "./requests.js";

function isConfirmed(question) {
  const dialog = document.querySelector("#confirm");
  dialog.querySelector("p").textContent = question;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true });
  });
}

document.addEventListener("click", async (event) => {
  const button = event.target.closest("button[data-post], button[data-delete]");
  if (!button) return;
  const { post, delete: doomed, confirm: question, then } = button.dataset;
  if (question && !(await isConfirmed(question))) return;
  attempt(button, document.querySelector("#action-problem"), async () => {
    const response = await request(post ?? doomed, { method: post ? "POST" : "DELETE" });
    if (then === "follow") follow(await response.json());
    else if (then) location.assign(then);
    else location.reload();
  });
});
