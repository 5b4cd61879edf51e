// Requests to the gateway: credentials, idempotency, rate limits and errors.

/** @import { Problem } from "./model.js" */

const MAX_RETRIES = 3;
const MAX_WAIT_SECONDS = 5;

/** Whom requests are made as. `app/identity.js` keeps it up to date. */
export const caller = {
  token: "",
  /** The owner that the user acts as. Empty for their own account. */
  actingAs: "",
  /** The account that requests work on. */
  account: "",
  /** @type {(error: ApiError) => void} */
  onRefusal: () => {},
};

export class ApiError extends Error {
  /** @param {number} status 0 if no answer came. @param {Problem} problem */
  constructor(status, problem) {
    super(problem.detail);
    this.status = status;
    this.code = problem.code;
    this.requestId = problem.instance;
    this.details = problem.details ?? {};
    this.fieldErrors = problem.issues?.fieldErrors ?? {};
  }

  /** Whether a mailed link's token is spent, or was cut short on its way. */
  get refusesToken() {
    return this.code === "invalid_auth_token" || "token" in this.fieldErrors;
  }
}

/** @param {unknown} error @param {...string} codes */
export const hasCode = (error, ...codes) => error instanceof ApiError && codes.includes(error.code);

/**
 * The keys of the POSTs whose outcome is unknown. Sending one again reuses its key, so that it
 * takes effect once.
 * @type {Map<string, string>}
 */
const unsettled = new Map();

/**
 * @param {string} method
 * @param {string} path
 * @param {{ body?: unknown, token?: string, signal?: AbortSignal }} [options]
 *   `token` stands in for the user's own, and is empty for none.
 */
export async function request(method, path, { body, token = caller.token, signal } = {}) {
  const own = token !== "" && token === caller.token;
  const text = body === undefined ? undefined : JSON.stringify(body);
  const headers = new Headers();
  if (text) headers.set("Content-Type", "application/json");
  if (token) headers.set("Authorization", `Bearer ${token}`);
  if (own && caller.actingAs) headers.set("X-Driftstack-Account", caller.actingAs);

  const intent = `${caller.account} ${method} ${path} ${text}`;
  const earlierKey = unsettled.get(intent);
  if (own && method === "POST") {
    const key = earlierKey ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
    unsettled.set(intent, key);
    headers.set("Idempotency-Key", key);
  }

  const response = await fetchPatiently(path, { method, headers, body: text, signal });
  const stillRunning =
    earlierKey && response.status === 409 && !response.headers.has("Idempotent-Replayed");
  if (response.status < 500 && !stillRunning) unsettled.delete(intent);
  if (response.ok) return response;

  const error = await failure(response);
  if (own && token === caller.token) caller.onRefusal(error);
  throw error;
}

/** Waits out a short rate limit. @param {string} path @param {RequestInit} init */
async function fetchPatiently(path, init) {
  for (let retries = 0; ; retries++) {
    const response = await fetch(path, init).catch(() => {
      const detail = "The server could not be reached. Check your connection and try again.";
      throw new ApiError(0, { code: "unreachable", detail });
    });
    const wait = response.status === 429 ? Number(response.headers.get("Retry-After")) : 0;
    if (!wait || wait > MAX_WAIT_SECONDS || retries === MAX_RETRIES) return response;
    await sleep(1000 * (wait + Math.random()));
  }
}

/** @param {Response} response */
async function failure(response) {
  const { status } = response;
  /** @type {Problem | null} */
  const problem = await response.json().catch(() => null);
  if (!problem?.code) {
    return new ApiError(status, {
      code: "unavailable",
      detail: `The server answered ${status}. Try again in a moment.`,
    });
  }
  const wait = response.headers.get("Retry-After");
  if (problem.code === "rate_limited" && wait)
    problem.detail = `Too many requests. Try again in ${wait} s.`;
  return new ApiError(status, problem);
}

/**
 * The data of each Server-Sent Event. `EventSource` cannot send a credential.
 * @param {Response} response
 * @returns {AsyncGenerator<any>}
 */
export async function* events(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  while (reader) {
    const { done, value } = await reader.read();
    if (done) return;
    const blocks = (pending + value).split("\n\n");
    pending = blocks.pop() ?? "";
    for (const lines of blocks.map((block) => block.split("\n"))) {
      const data = lines.find((line) => line.startsWith("data:"))?.slice("data:".length);
      if (!data) continue;
      const message = JSON.parse(data);
      if (lines.includes("event: error")) {
        const error = new ApiError(message.status, message);
        caller.onRefusal(error);
        throw error;
      }
      yield message;
    }
  }
}

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
