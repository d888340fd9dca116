// Requests to our own server. Every address comes from the page, and so has the path prefix.

// Against the origin, since fetch refuses an address that holds a password.
export const here = (path) => new URL(path, location.origin + location.pathname);

export const root = document.documentElement.dataset.root;

// The response if it is good. Otherwise an Error whose message is for people.
export async function request(path, options = {}) {
  let response;
  try {
    response = await fetch(here(path), { ...options, headers: { Accept: "application/json", ...options.headers } });
  } catch (error) {
    throw error.name === "AbortError" ? error : new Error("the server does not answer; check that it runs, then try again");
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new Error(problem.detail ?? `the server answered ${response.status} ${response.statusText}`);
}

export const parsePage = (html) => new DOMParser().parseFromString(html, "text/html");

// A message may name a command's option, such as --shifts, which here is a field of the form.
function withLabels(message, form) {
  return message.replace(/(?<![\w-])--([a-z-]+)/g, (option, name) => {
    // The last, since a job's fields come before the settings of the same name.
    const label = [...(form?.querySelectorAll(`[name=${name.replaceAll("-", "_")}]`) ?? [])].at(-1)?.closest("label");
    return label?.firstChild.textContent.trim() || label?.textContent.trim() || option;
  });
}

export function showProblem(element, message) {
  element.textContent = withLabels(message ?? "", element.closest("form"));
  element.hidden = !message;
  if (message) element.scrollIntoView({ block: "nearest" });
}

// Runs `work` with the button marked as busy, and shows in `problem` why it failed.
export async function attempt(button, problem, work) {
  if (button.ariaBusy) return;
  button.ariaBusy = "true";
  showProblem(problem, null);
  try {
    await work();
  } catch (error) {
    showProblem(problem, error.message);
    button.ariaBusy = null;
  }
}

// The back button may bring a page back just as it was left.
addEventListener("pageshow", () => {
  for (const button of document.querySelectorAll("button[aria-busy]")) button.ariaBusy = null;
});

export function follow(batch, against) {
  location.assign(`${root}/batches/${batch.batch}/outcome${against ? `?against=${against}` : ""}`);
}

// Replaces an element, and puts the keyboard's focus where it was.
export function swap(old, fresh) {
  const focused = old.contains(document.activeElement) ? document.activeElement : null;
  const scrolled = [...old.querySelectorAll(".scroll")].map((each) => [each.scrollLeft, each.scrollTop]);
  old.replaceWith(fresh);
  fresh.querySelectorAll(".scroll").forEach((each, place) => each.scrollTo(...(scrolled[place] ?? [0, 0])));
  if (!focused) return;
  const isTwin = (each) => (focused.id ? each.id === focused.id : each.outerHTML === focused.outerHTML);
  [...fresh.querySelectorAll(focused.tagName)].find(isTwin)?.focus({ preventScroll: true });
}

export function debounced(action, milliseconds) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
}
