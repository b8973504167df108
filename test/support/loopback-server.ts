import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface ReceivedRequest {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** Answers one request in place of the server. */
export type Fault = (response: ServerResponse) => void;

export const fault = {
  status:
    (status: number, headers: Record<string, string> = {}): Fault =>
    (response) =>
      response.writeHead(status, headers).end(),
  body:
    (body: string | Buffer): Fault =>
    (response) =>
      response.end(body),
  stall: (() => {}) as Fault,
  stallMidway: ((response) => response.writeHead(200, { 'content-length': 1000 }).write('{')) as Fault,
  hangUp: ((response) => response.destroy()) as Fault,
};

/** An HTTP server on a free loopback port that records requests and can be told to misbehave. */
export abstract class LoopbackServer {
  url = '';
  readonly requests: ReceivedRequest[] = [];
  /** Each takes one request, in turn. */
  readonly faults: Fault[] = [];
  /** Takes every request for as long as it is set. */
  outage: Fault | null = null;
  readonly #server = createServer((incoming, response) => {
    const { method = '', url = '', headers } = incoming;
    buffer(incoming).then(
      (body) => {
        const request = { method, url: new URL(url, this.url), headers, body };
        this.requests.push(request);
        const misbehave = this.outage ?? this.faults.shift();
        return misbehave ? misbehave(response) : this.answer(request, response);
      },
      () => response.destroy(),
    );
  });

  protected abstract answer(request: ReceivedRequest, response: ServerResponse): void | Promise<void>;

  async start(): Promise<this> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
    return this;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
