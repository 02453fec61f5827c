import { InputError } from "../../base/errors.js";
import { PACKAGE_VERSION } from "../../base/version.js";
import { MAX_DATA_FILE_BYTES } from "./folder.js";

/** The server answered, but not with the file. */
export class BadAnswer extends Error {
  constructor(
    message: string,
    readonly isFinal = false,
  ) {
    super(message);
  }
}

export interface Client {
  get(url: string, signal: AbortSignal): Promise<Pick<Response, "ok" | "status" | "body">>;
  close(): Promise<void>;
}

const headers = { "user-agent": `ionoray/${PACKAGE_VERSION}` };

/** Like curl, takes the name in either case and an address with no scheme. The value may hold a password, so it is never shown. */
function proxyIn(name: string): string {
  const value = (process.env[name.toLowerCase()] || process.env[name] || "").trim();
  const address = value === "" || value.includes("://") ? value : `http://${value}`;
  if (address === "" || (URL.canParse(address) && /^https?:/i.test(address))) return address;
  throw new InputError(`${name} must be the address of an HTTP proxy, such as http://proxy:3128`);
}

/** Goes through the proxy that the environment names, which Node's own fetch does not. */
export async function openClient(): Promise<Client> {
  const [httpProxy, httpsProxy] = ["HTTP_PROXY", "HTTPS_PROXY"].map(proxyIn);
  const undici = await import("undici");
  const dispatcher = new undici.EnvHttpProxyAgent({ httpProxy, httpsProxy });
  return {
    get: (url, signal) => undici.fetch(url, { headers, signal, dispatcher }) as ReturnType<Client["get"]>,
    close: () => dispatcher.destroy(),
  };
}

export async function download(
  client: Client,
  url: string,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const watchdog = new AbortController();
  const silence = setTimeout(() => watchdog.abort(new Error(`no answer for ${timeoutMs / 1000} s`)), timeoutMs);
  const deadline = setTimeout(() => watchdog.abort(new Error("the download is too slow")), 20 * timeoutMs);
  try {
    const { ok, status, body } = await client.get(
      url,
      signal ? AbortSignal.any([signal, watchdog.signal]) : watchdog.signal,
    );
    if (!ok || !body) throw new BadAnswer(`HTTP status ${status}`, status < 500 && status !== 408 && status !== 429);
    const chunks: Uint8Array[] = [];
    let size = 0;
    const reader = body.getReader();
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      silence.refresh();
      size += part.value.length;
      if (size > MAX_DATA_FILE_BYTES) throw new BadAnswer(`larger than ${MAX_DATA_FILE_BYTES / 1e6} MB`, true);
      chunks.push(part.value);
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(silence);
    clearTimeout(deadline);
    watchdog.abort(); // Closes the connection of an answer that was not read to its end.
  }
}
