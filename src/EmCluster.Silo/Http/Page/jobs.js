// Whatever comes from a job is set as text, and never as markup.
const byId = id => document.getElementById(id);
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

async function api(path, options) {
  // Relative to the page less any user name and password, which fetch refuses.
  const response = await fetch(new URL(`v1/${path}`, location.origin + location.pathname), options);
  const body = await response.json().catch(() => null);
  if (!response.ok) throw new Error(body?.detail ?? `The server answered ${response.status}.`);
  return body;
}

function tell(id, message) {
  byId(id).textContent = message;
  byId(id).hidden = !message;
}

async function act(path, options) {
  try {
    await api(path, options);
    tell("refusal", "");
    await refresh();
  } catch (error) {
    tell("refusal", error.message);
  }
}

function results(job) {
  if (job.error) return [make("p", { className: "problem" }, job.error.message)];
  const link = (name, text, more) => make("a", { href: `v1/jobs/${job.id}/files/${encodeURIComponent(name)}`, ...more }, text);
  const links = job.files.filter(name => name !== "report.html").map(name => link(name, name, { download: name }));
  if (job.files.includes("report.html")) links.unshift(link("report.html", "Report", { className: "report", target: "_blank" }));
  if (job.warnings.length === 0) return links;
  const count = `${job.warnings.length} warning${job.warnings.length > 1 ? "s" : ""}`;
  return [...links, make("details", {}, make("summary", {}, count), ...job.warnings.map(text => make("p", {}, text)))];
}

function newRow(job) {
  const row = byId("job").content.firstElementChild.cloneNode(true);
  row.id = job.id;
  row.querySelector(".title").textContent = job.title ? `${job.title} (${job.kind})` : job.kind;
  row.querySelector(".id").textContent = job.id;
  row.querySelector(".submitted").textContent = new Date(job.submitted).toLocaleString();
  return row;
}

// Rows are changed in place, so that focus and open warnings outlast a refresh.
function showJob(job) {
  const row = byId(job.id) ?? newRow(job);
  row.querySelector("progress").value = job.progress;
  row.querySelector(".time").textContent = job.finished
    ? `${((new Date(job.finished) - new Date(job.submitted)) / 1000).toFixed(1)} s`
    : `${Math.floor(job.progress * 100)} %`;
  if (row.dataset.state !== job.state) {
    row.dataset.state = row.querySelector(".state").textContent = job.state;
    row.querySelector(".results").replaceChildren(...results(job));
    Object.assign(row.querySelector("button"), job.finished
      ? { textContent: "Delete", onclick: () => confirm("Delete this job and its results?") && act(`jobs/${job.id}`, { method: "DELETE" }) }
      : { textContent: "Cancel", onclick: () => act(`jobs/${job.id}/cancel`, { method: "POST" }) });
  }
  return row;
}

function showJobs(jobs) {
  const [body, rows] = [byId("jobs"), jobs.map(showJob)];
  [...body.children].filter(row => !rows.includes(row)).forEach(row => row.remove());
  rows.forEach((row, i) => body.children[i] === row || body.insertBefore(row, body.children[i] ?? null));
  byId("none").hidden = jobs.length > 0;
}

function showNodes(nodes) {
  byId("nodes").replaceChildren(...nodes.map(node => make("li", {}, node.address, make("br"),
    make("small", {}, node.trouble ?? `${node.busy} of ${node.threads} threads busy${node.draining ? ", draining" : ""}`))));
}

async function refresh() {
  try {
    await Promise.all([api("jobs?limit=200").then(showJobs), api("nodes").then(showNodes)]);
    tell("outage", "");
  } catch (error) {
    tell("outage", `Cannot reach the cluster: ${error.message}`);
  }
}

byId("submit").addEventListener("submit", async event => {
  event.preventDefault();
  const [form, body] = [event.target, new FormData()];
  for (const input of form.querySelectorAll("input")) [...input.files].forEach(file => body.append(input.name, file));
  form.querySelector("button").disabled = true;
  await act("jobs", { method: "POST", body });
  form.querySelector("button").disabled = false;
});

(async function poll() {
  await refresh();
  setTimeout(poll, 1000);
})();
