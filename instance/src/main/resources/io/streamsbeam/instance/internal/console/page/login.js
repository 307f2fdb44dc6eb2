// Sends the form without leaving the page, so that Back never meets a POST.

const form = document.querySelector('form');
const reason = document.querySelector('[role=alert]');

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  const request = { method: 'POST', body: new URLSearchParams(new FormData(form)), redirect: 'manual' };
  const response = await fetch('/console/', request).catch(() => null);
  if (response?.type === 'opaqueredirect') {
    location.reload();
  } else if (response?.status === 401) {
    const page = new DOMParser().parseFromString(await response.text(), 'text/html');
    reason.textContent = page.querySelector('[role=alert]').textContent;
    form.password.value = '';
    form.password.focus();
  } else {
    reason.textContent = response ? `The instance answered ${response.status}.` : 'The instance does not answer.';
  }
});
