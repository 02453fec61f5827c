// The viewer's server. Addresses are looked up in lists and never turned into paths, so nothing else can be reached.
import { readFile } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { InputError } from "../../base/errors.js";
import type { Overrides } from "../../scene/paths.js";
import { errorCode } from "../file-errors.js";
import { viewerFiles } from "./files.js";

export interface ViewOptions {
  /** A scene file or a sweep's folder, read again whenever the page is loaded. Default: the bundled examples. */
  scene?: string;
  overrides?: Overrides;
  /** Default: any that is free. */
  port?: number;
}

export interface Viewer {
  url: string;
  close(): Promise<void>;
}

interface Answer {
  status: number;
  body?: string | Uint8Array;
  type?: string;
}

const LOOPBACK = "127.0.0.1";
/** Any port passes, since a tunnel from another computer may change it. */
const LOCAL_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".woff2": "font/woff2",
  ".txt": "text/plain; charset=utf-8",
};
const HEADERS = {
  "Cache-Control": "no-store",
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
  "Cross-Origin-Resource-Policy": "same-origin",
};

const refusal = (status: number, text: string): Answer => ({ status, body: `${text}\n`, type: TYPES[".txt"] });

/** Serves the viewer on loopback until it is closed. */
export async function view({ scene, overrides, port = 0 }: ViewOptions = {}): Promise<Viewer> {
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new InputError(`the port must be a whole number from 0 to 65535, not ${port}`);
  // Loaded here, so that importing the library does not pay for them.
  const [{ createServer }, { offerOf }] = await Promise.all([import("node:http"), import("./start.js")]);
  let offer = await offerOf(scene, overrides);
  const builtFiles = await viewerFiles();

  async function startFile(): Promise<object> {
    try {
      return (offer = await offerOf(scene, overrides)).start;
    } catch (error) {
      // An edit has spoilt the scene: the page says so, and shows the last good one.
      return { ...offer.start, error: (error as Error).message };
    }
  }

  async function answer({ method, url = "/", headers }: IncomingMessage): Promise<Answer> {
    // A page elsewhere could otherwise read these files by pointing its own name at this computer.
    if (!LOCAL_HOST.test(headers.host ?? "")) return refusal(403, `Open the viewer as ${LOOPBACK} or localhost.`);
    if (method !== "GET" && method !== "HEAD") return refusal(405, "The viewer only serves files.");
    const address = url.split("?")[0].slice(1) || "index.html";
    if (address === "start.json") return { status: 200, body: JSON.stringify(await startFile()), type: TYPES[".json"] };
    const builtFile = builtFiles.get(address);
    if (builtFile !== undefined) return { status: 200, body: await readFile(builtFile), type: TYPES[extname(address)] };
    const file = offer.fileAt(address);
    if (file === undefined) return refusal(404, "Not found.");
    return readFile(file).then(
      (body) => ({ status: 200, body }),
      // An unfinished sweep lacks files, which is no fault.
      (error: unknown) => (errorCode(error) === "ENOENT" ? { status: 204 } : refusal(500, "The file cannot be read.")),
    );
  }

  const server = createServer((request, response) => {
    void answer(request)
      .catch(() => refusal(500, "The file cannot be read."))
      .then(({ status, body, type = "application/octet-stream" }) =>
        response.writeHead(status, { ...HEADERS, "Content-Type": type }).end(body),
      );
  });
  await new Promise<void>((resolve, reject) => {
    server.once("error", (error) => {
      const cause = { EADDRINUSE: "is in use", EACCES: "needs more privileges" }[errorCode(error)];
      reject(cause ? new InputError(`port ${port} ${cause}: choose another, or 0 for any that is free`) : error);
    });
    server.listen(port, LOOPBACK, resolve);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
