// Calls the instance, and shows what goes wrong in the bar at the top.

const POLL_MILLIS = 1000;
const PROBLEM_MILLIS = 6000;

export const jobUrl = (id) => `/console/api/jobs/${encodeURIComponent(id)}`;

export async function call(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Error('The instance does not answer. Trying again.');
  });
  // The session has run out. The same address now shows the login.
  if (response.status === 401) location.reload();
  if (!response.ok) {
    const reply = await response.json().catch(() => null);
    throw new Error(reply?.messages[0].message ?? `The instance answered ${response.status}.`);
  }
  return response;
}

export const get = async (url) => (await call(url)).json();

export const ask = async (url, request) =>
  (await call(url, { method: 'POST', body: JSON.stringify(request) })).json();

let fading;

/** Runs a task. A failure stays in view for a while, or for as long as it recurs. */
export async function attempt(task) {
  try {
    await task();
  } catch (error) {
    const problem = document.getElementById('problem');
    problem.textContent = error.message;
    clearTimeout(fading);
    fading = setTimeout(() => problem.replaceChildren(), PROBLEM_MILLIS);
  }
}

/** Runs a task now and then every second, while the tab is in view, until the signal aborts. */
export async function poll(task, signal) {
  while (!signal.aborted) {
    if (!document.hidden) await attempt(task);
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLIS));
  }
}
