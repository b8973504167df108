// Joins one `ws` socket to graphql-ws's server, and adds back-pressure, pings and a gentle shutdown.
import type { Duplex } from 'node:stream';
import { CloseCode, MessageType, type Server } from 'graphql-ws';
import type { WebSocket } from 'ws';
import { holdsSecretKey } from '../../stellar/secret-keys.ts';
import type { ServerOptions } from '../context.ts';
import { formatResult, slowConsumer } from '../errors.ts';
import { isJsonObject } from '../plugins/inputs.ts';
import { type LongSocket, MAX_ID_LENGTH } from './open-sockets.ts';
import { SocketWriter } from './socket-writer.ts';
import type { Connection, Running } from './websocket-protocol.ts';

const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;

export class WebsocketClient implements LongSocket {
  readonly #socket: WebSocket;
  readonly #options: ServerOptions;
  readonly #writer: SocketWriter;
  readonly #running: Map<string, Running>;
  #handle: (text: string) => Promise<void> = async () => {};
  /** graphql-ws takes messages as they come, so one could overtake the `connection_init` or `complete` before it. */
  #received: Promise<void> = Promise.resolve();
  #leaving = false;
  /** When the oldest ping that has no answer was sent. */
  #pingedAt: number | null = null;

  constructor(
    socket: WebSocket,
    stream: Duplex,
    connection: Connection,
    protocol: Server<Connection>,
    options: ServerOptions,
  ) {
    this.#socket = socket;
    this.#options = options;
    this.#running = connection.running;
    this.#writer = new SocketWriter(stream, options.limits.slowClientTimeout, () => this.#dropSlow());
    const closed = protocol.opened(
      {
        protocol: socket.protocol,
        send: (text) => this.#send(text),
        // A reason may quote an id, and a frame has room for 123 bytes.
        close: (code, reason = '') =>
          this.#close(code ?? GOING_AWAY, Buffer.byteLength(reason) > 123 ? '' : reason),
        onMessage: (handle) => void (this.#handle = handle),
      },
      connection,
    );
    socket.on('message', (data: Buffer) => {
      this.#received = this.#received
        .then(() => this.#receive(data.toString()))
        .catch((error: unknown) => this.#fail(error));
      this.#holdBack();
    });
    socket.on('ping', () => this.#holdBack());
    socket.on('pong', () => (this.#pingedAt = null));
    // `ws` closes the socket itself, with the code that says why.
    socket.on('error', () => this.#stopAll());
    socket.on('close', (code, reason) => {
      this.#stopAll();
      closed(code, reason.toString()).catch((error: unknown) => this.#fail(error));
    });
  }

  /** Whether it has a query or a mutation in hand. */
  get busy(): boolean {
    return [...this.#running.values()].some(
      ({ isSubscription, stop }) => !isSubscription && !stop.signal.aborted,
    );
  }

  ping(): void {
    if (this.#socket.readyState !== this.#socket.OPEN) return;
    const patienceMs = 1000 * this.#options.limits.slowClientTimeout;
    if (Date.now() - (this.#pingedAt ??= Date.now()) >= patienceMs) this.#dropSlow();
    else this.#socket.ping();
  }

  /** Queries and mutations are answered first. A subscription is left unfinished, so that its client subscribes again. */
  goAway(): void {
    this.#leaving = true;
    if (!this.busy) this.#close(GOING_AWAY, 'Going away');
  }

  async #receive(text: string): Promise<void> {
    if (this.#socket.readyState !== this.#socket.OPEN) return;
    let message: Record<string, unknown>;
    try {
      message = { ...(JSON.parse(text) as object) };
      // graphql-ws refuses a persisted query that comes without its text.
      if (message.type === MessageType.Subscribe && isJsonObject(message.payload))
        message.payload.query ??= '';
      text = JSON.stringify(message);
    } catch {
      return this.#close(CloseCode.BadRequest, 'Invalid message received');
    }
    const id = typeof message.id === 'string' ? message.id : '';
    if (id.length > MAX_ID_LENGTH) return this.#close(CloseCode.BadRequest, 'Invalid message received');
    // An id and a ping's payload are sent back. A plugin searches an operation.
    if (holdsSecretKey(message.type === MessageType.Subscribe ? id : text))
      return this.#close(CloseCode.BadRequest, 'The message holds a secret key. Sextant never needs one.');

    const known = this.#running.get(id);
    if (message.type === MessageType.Complete && known) {
      const handled = this.#handle(text);
      known.stop.abort();
      await Promise.all([handled, known.finished]);
    } else if (message.type !== MessageType.Subscribe || known) await this.#handle(text);
    else if (!this.#leaving) this.#start(id, text);
  }

  #start(id: string, text: string): void {
    const running: Running = { stop: new AbortController(), isSubscription: false, cursor: null };
    this.#running.set(id, running);
    running.finished = this.#handle(text)
      .catch((error: unknown) => this.#fail(error))
      .finally(() => {
        this.#running.delete(id);
        if (this.#leaving) this.goAway();
      });
  }

  /** graphql-ws pulls a subscription's next result only once this has resolved. */
  #send(text: string): Promise<void> | void {
    if (this.#socket.readyState !== this.#socket.OPEN) return;
    // A subscription that ends because we do must look unfinished.
    if (
      this.#options.gateway.signal.aborted &&
      this.#running.get((JSON.parse(text) as { id: string }).id)?.isSubscription
    )
      return;
    this.#writer.gather();
    this.#socket.send(text);
    return this.#writer.backlog ?? undefined;
  }

  /** Nothing is read from a client that leaves our answers unread, or they would pile up. */
  #holdBack(): void {
    const { backlog } = this.#writer;
    if (!backlog || this.#socket.isPaused) return;
    this.#socket.pause();
    void backlog.then(() => this.#socket.resume());
  }

  #dropSlow(): void {
    for (const [id, { cursor }] of this.#running) {
      const { errors } = this.#options.metrics.counted(formatResult({ errors: [slowConsumer(cursor)] }));
      this.#socket.send(JSON.stringify({ id, type: MessageType.Error, payload: errors }));
    }
    this.#close(TRY_AGAIN_LATER, 'SLOW_CONSUMER');
  }

  #fail(err: unknown): void {
    this.#options.log.error({ err }, 'A websocket failed');
    this.#close(CloseCode.InternalServerError, 'Internal server error');
  }

  #close(code: number, reason: string): void {
    this.#socket.close(code, reason);
    this.#stopAll();
  }

  #stopAll(): void {
    for (const { stop } of this.#running.values()) stop.abort();
  }
}
