// Questions to the server. It answers in lines of JSON: progress, and last an answer or an error.

import { present } from "./dom.js";

/** @import { Answers, RequestOptions } from "./types.js" */

const MOST_BYTES = 100e6;
const token = new URLSearchParams(location.search).get("token") ?? "";

export class Refusal extends Error {}

/** @param {unknown} error */
export const complaint = (error) =>
  error instanceof Refusal ? error.message : "The server does not answer. Is sunloop app still running?";

/**
 * @param {string} path
 * @param {object} body
 * @param {RequestOptions} options
 */
export async function post(path, body, { query = {}, signal } = {}) {
  const response = await fetch(`/${path}?${new URLSearchParams({ ...query, token })}`, {
    method: "POST",
    body: body instanceof Blob ? body : JSON.stringify(body),
    signal,
  });
  if (!response.ok) throw new Refusal(await response.text());
  return response;
}

/**
 * @template {keyof Answers} Path
 * @param {Path} path
 * @param {object} body
 * @param {RequestOptions} options
 * @returns {Promise<Answers[Path]>}
 */
export async function ask(path, body, options = {}) {
  const reader = present((await post(path, body, options)).body).getReader();
  const decoder = new TextDecoder();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + decoder.decode(chunk.value, { stream: true })).split("\n");
    rest = lines.pop() ?? "";
    for (const message of lines.map((line) => JSON.parse(line))) {
      if ("answer" in message) return message.answer;
      if ("error" in message) throw new Refusal(message.error);
      options.onProgress?.(message.progress);
    }
  }
  throw new Error("The answer broke off.");
}

/**
 * @template {"weather" | "profile" | "plant"} Kind
 * @param {Kind} kind
 * @param {File} file
 * @param {Record<string, string>} options
 */
export async function upload(kind, file, options = {}) {
  if (file.size > MOST_BYTES) throw new Refusal(`${file.name} is too large: the limit is 100 MB.`);
  return ask(/** @type {const} */ (`upload/${kind}`), file, { query: { ...options, label: file.name } });
}

/**
 * Asks one kind of question, each in place of the last. It gives null for one that was replaced or failed.
 * @template {keyof Answers} Path
 */
export class Latest {
  /** @type {AbortController | undefined} */
  #controller;

  /**
   * @param {Path} path
   * @param {(message: string) => void} onError
   */
  constructor(path, onError) {
    this.path = path;
    this.onError = onError;
  }

  cancel() {
    this.#controller?.abort();
  }

  /** @param {object} body */
  async ask(body) {
    this.cancel();
    this.#controller = new AbortController();
    const { signal } = this.#controller;
    try {
      const answer = await ask(this.path, body, { signal });
      return signal.aborted ? null : answer;
    } catch (error) {
      if (!signal.aborted) this.onError(complaint(error));
      return null;
    }
  }
}
