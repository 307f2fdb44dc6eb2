// Shows the page that the address names: #/jobs/ID, or else the list.

import { showJobList } from './job-list.js';
import { showJob } from './job-page.js';

let leaving = new AbortController();

function route() {
  leaving.abort();
  leaving = new AbortController();
  document.getElementById('problem').textContent = '';
  const id = location.hash.match(/^#\/jobs\/([\w-]+)\/?$/)?.[1];
  // IBM's clients print links that end in the job's name.
  const name = new URLSearchParams(location.hash.split('?')[1]).get('job');
  if (id) showJob(id, leaving.signal);
  else showJobList(name ?? '', leaving.signal);
}

addEventListener('hashchange', route);
route();
