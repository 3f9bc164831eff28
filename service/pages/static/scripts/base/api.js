// Calls to the server. Each is safe to repeat, so it waits for a server that is away and then goes on.

const PASSING_REASONS = ["SHUTTING_DOWN", "QUEUE_FULL", "DATABASE_UNAVAILABLE"];
const RETRY_MILLISECONDS = 1000;

/** The server said no, or would. `findings` has at least one entry. */
export class Refusal extends Error {
  constructor({ reason = "", message, findings }) {
    super(message);
    this.reason = reason;
    this.findings = findings?.length ? findings : [{ code: reason, path: "", message }];
  }
}

export function pause(milliseconds, signal) {
  return new Promise((resolve, reject) =>
    setTimeout(() => (signal?.aborted ? reject(signal.reason) : resolve()), milliseconds),
  );
}

const parsed = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

/** Return the reply's body as bytes, or null if the server is away. */
async function attempt(path, options) {
  let reply, body;
  try {
    reply = await fetch(path, options);
    body = await reply.arrayBuffer();
  } catch {
    options.signal?.throwIfAborted();
    return null;
  }
  if (reply.ok) return body;
  // An error that is not JSON comes from a proxy.
  if (!reply.headers.get("Content-Type")?.includes("json")) {
    if ([502, 503].includes(reply.status)) return null;
    throw new Refusal({ message: `the server answered ${reply.status} ${reply.statusText}` });
  }
  const refusal = new Refusal(parsed(body).error);
  if (PASSING_REASONS.includes(refusal.reason)) return null;
  throw refusal;
}

export async function download(path, options = {}) {
  for (;;) {
    const body = await attempt(path, options);
    document.getElementById("server-away").hidden = body !== null;
    if (body) return body;
    await pause(RETRY_MILLISECONDS, options.signal);
  }
}

async function json(path, options) {
  const body = await download(path, options);
  options.signal?.throwIfAborted();
  return parsed(body);
}

export const get = (path, signal) => json(path, { signal });

export function post(path, body, signal) {
  if (body instanceof FormData) return json(path, { method: "POST", body, signal });
  const headers = { "Content-Type": "application/json" };
  return json(path, { method: "POST", body: JSON.stringify(body), headers, signal });
}

export const jobPath = (id, rest = "") => `v1/jobs/${encodeURIComponent(id)}${rest}`;

export function createJob(request) {
  const key = [...crypto.getRandomValues(new Uint32Array(4))].map((word) => word.toString(16)).join("-");
  return post("v1/jobs", { request_id: key, ...request });
}

export const NO_CHECK = { mode: "CHECK_MODE_OFF" };

let judging = null;

/** A call that is overtaken still runs to its end, as breaking it off could cost the server its warm worker. */
export async function validate(request, signal) {
  await Promise.allSettled([judging]);
  signal.throwIfAborted();
  judging = post("v1/validate", { ...request, check: NO_CHECK });
  return judging.finally(() => signal.throwIfAborted());
}

/** Return a function that gives each new attempt a signal, and aborts the attempt before it. */
export function latestOnly(whileOpen) {
  let running;
  whileOpen.addEventListener("abort", () => running?.abort());
  return () => {
    running?.abort();
    running = new AbortController();
    if (whileOpen.aborted) running.abort();
    return running.signal;
  };
}
