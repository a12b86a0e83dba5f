/** Requests to the server. Addresses are relative, so each carries the page's token. */

const GONE = "The server does not answer. Is `linebalance open` still running?";

/**
 * @param {string} path
 * @param {BodyInit} body
 */
async function post(path, body) {
  const response = await fetch(`api/${path}`, { method: "POST", body }).catch(() => null);
  if (!response || response.status === 403) throw new Error(GONE);
  if (response.status === 400) throw new Error((await response.json()).error);
  if (!response.ok) throw new Error("The server failed. Its terminal says why.");
  return response;
}

/**
 * @param {string} name
 * @param {unknown} [request]
 */
export async function call(name, request = {}) {
  return (await post(name, JSON.stringify(request))).json();
}

/**
 * @param {string} name
 * @param {Blob | string} content A file, or text that was typed or pasted.
 * @returns {Promise<string>} The upload's id.
 */
export async function upload(name, content) {
  const query = new URLSearchParams(content instanceof Blob ? { name } : { name, typed: "yes" });
  return (await (await post(`upload?${query}`, content)).json()).file;
}

/** @param {unknown} request */
export async function download(request) {
  const response = await post("download", JSON.stringify(request));
  /** @param {string} header */
  const text = (header) => decodeURIComponent(response.headers.get(header) ?? "");
  return { name: text("X-Name"), note: text("X-Note"), content: await response.blob() };
}
