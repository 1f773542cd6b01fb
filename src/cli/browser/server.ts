import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { systemReason } from '../io/output.js';

export type Route = (request: IncomingMessage, response: ServerResponse) => void;

export interface LocalServer {
  /** Such as `http://127.0.0.1:5173`. */
  origin: string;
  close(): void;
}

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
};

/** A route that answers with `parts`, one after another. */
export function bytesRoute(parts: Uint8Array[], type = 'application/octet-stream'): Route {
  return (_, response) => {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    response.writeHead(200, { 'Content-Type': type, 'Content-Length': length });
    for (const part of parts) response.write(part);
    response.end();
  };
}

/** A route for each file now in `folder`. URLs are only looked up, so there is no path traversal. */
export function folderRoutes(folder: string, prefix = '/'): Map<string, Route> {
  const routes = new Map<string, Route>();
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      for (const [url, route] of folderRoutes(path, `${prefix}${entry.name}/`))
        routes.set(url, route);
      continue;
    }
    const route: Route = (request, response) =>
      bytesRoute([readFileSync(path)], CONTENT_TYPES[extname(path)])(request, response);
    routes.set(prefix + entry.name, route);
    if (entry.name === 'index.html') routes.set(prefix, route);
  }
  return routes;
}

/** Whether a request is cross-origin, or names another host that resolves here (DNS rebinding). */
function isCrossOrigin({ headers, socket }: IncomingMessage): boolean {
  const hosts = [`127.0.0.1:${socket.localPort}`, `localhost:${socket.localPort}`];
  if (!hosts.includes(headers.host ?? '')) return true;
  if (headers.origin !== undefined) return headers.origin !== `http://${headers.host}`;
  const fromOtherSite = /^(cross|same)-site$/.test(headers['sec-fetch-site'] ?? '');
  return fromOtherSite && headers['sec-fetch-dest'] !== 'document';
}

/** Serves `routes`, which may change later, on loopback. Port 0 picks a free one. */
export async function serve(routes: Map<string, Route>, port = 0): Promise<LocalServer> {
  const server = createServer((request, response) => {
    response.setHeader('Cache-Control', 'no-store');
    response.setHeader('X-Content-Type-Options', 'nosniff');
    response.setHeader('Cross-Origin-Resource-Policy', 'same-origin');
    // Cross-origin isolation gives the page SharedArrayBuffer, and so the CPU engine its threads.
    response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
    response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
    const route = routes.get((request.url ?? '').split('?')[0]);
    try {
      if (isCrossOrigin(request))
        response.writeHead(403).end('Only this machine’s own page may ask.');
      else if (!route) response.writeHead(404).end('Not found.');
      else route(request, response);
    } catch (error) {
      response.writeHead(500).end(systemReason(error));
    }
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    throw new Error(`cannot listen on port ${port}: ${systemReason(error)}`, { cause: error });
  }
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
