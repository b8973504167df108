// One client's side of the graphql-transport-ws protocol. graphql-ws reads the messages; its own server would
// serialise every result again for each subscriber.
import type { Duplex } from 'node:stream';
import {
  CloseCode,
  GRAPHQL_TRANSPORT_WS_PROTOCOL,
  type Message,
  MessageType,
  parseMessage,
} from 'graphql-ws';
import type { WebSocket } from 'ws';
import { holdsSecretKey } from '../stellar/secret-keys.ts';
import { bearerToken, type Caller } from './callers.ts';
import { overLimit, Refusal } from './errors.ts';
import { isJsonObject } from './inputs.ts';
import { Outlet } from './outlet.ts';
import type { Pipeline } from './pipeline.ts';
import type { LongSocket } from './sockets.ts';
import { slowConsumer } from './subscriptions.ts';

const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;
const INIT_TIMEOUT_MS = 10_000;
const MAX_ID_LENGTH = 256;

interface Running {
  work: AbortController;
  isStream: boolean;
  cursor: string | null;
}

/** A message as the protocol has it, but that a persisted query may come without its text. */
function readMessage(text: string): Message {
  const given: unknown = JSON.parse(text);
  if (!isJsonObject(given) || given.type !== MessageType.Subscribe || !isJsonObject(given.payload))
    return parseMessage(text);
  if (typeof given.id !== 'string' || !given.id || given.id.length > MAX_ID_LENGTH)
    throw new TypeError('Bad id');
  return given as unknown as Message;
}

export class WebsocketClient implements LongSocket {
  readonly #socket: WebSocket;
  readonly #pipeline: Pipeline;
  readonly #outlet: Outlet;
  readonly #running = new Map<string, Running>();
  readonly #initTimer: NodeJS.Timeout;
  #caller: Caller;
  #acknowledged = false;
  #leaving = false;
  /** When the oldest ping that has no answer was sent. */
  #pingedAt: number | null = null;

  constructor(socket: WebSocket, stream: Duplex, caller: Caller, pipeline: Pipeline) {
    this.#socket = socket;
    this.#caller = caller;
    this.#pipeline = pipeline;
    this.#outlet = new Outlet(stream, pipeline.options.limits.slowClientTimeout, () => this.#dropSlow());
    this.#initTimer = setTimeout(
      () => this.#close(CloseCode.ConnectionInitialisationTimeout, 'Connection initialisation timeout'),
      INIT_TIMEOUT_MS,
    );
    socket.on('message', (data: Buffer) => {
      this.#receive(data.toString());
      this.#holdBack();
    });
    socket.on('ping', () => this.#holdBack());
    socket.on('pong', () => (this.#pingedAt = null));
    // `ws` closes the socket itself, with the code that says why.
    socket.on('error', () => this.#stopAll());
    socket.on('close', () => this.#stopAll());
    if (socket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL)
      this.#close(CloseCode.SubprotocolNotAcceptable, `Use the subprotocol ${GRAPHQL_TRANSPORT_WS_PROTOCOL}`);
  }

  ping(): void {
    if (this.#socket.readyState !== this.#socket.OPEN) return;
    const patienceMs = 1000 * this.#pipeline.options.limits.slowClientTimeout;
    if (Date.now() - (this.#pingedAt ??= Date.now()) >= patienceMs) this.#dropSlow();
    else this.#socket.ping();
  }

  /** Queries and mutations are answered first. */
  goAway(): void {
    this.#leaving = true;
    if ([...this.#running.values()].every(({ isStream }) => isStream)) this.#close(GOING_AWAY, 'Going away');
  }

  #receive(text: string): void {
    if (this.#socket.readyState !== this.#socket.OPEN) return;
    let message: Message;
    try {
      message = readMessage(text);
      // An id and a ping's payload are sent back. The pipeline searches an operation.
      if (holdsSecretKey(message.type === MessageType.Subscribe ? message.id : JSON.stringify(message)))
        return this.#close(CloseCode.BadRequest, 'The message holds a secret key. Sextant never needs one.');
    } catch {
      return this.#close(CloseCode.BadRequest, 'Invalid message received');
    }
    switch (message.type) {
      case MessageType.ConnectionInit:
        return this.#initialise(message.payload ?? {});
      case MessageType.Ping:
        return this.#send(JSON.stringify({ type: MessageType.Pong, payload: message.payload }));
      case MessageType.Pong:
        return;
      case MessageType.Subscribe:
        if (!this.#acknowledged) return this.#close(CloseCode.Unauthorized, 'Unauthorized');
        if (this.#running.has(message.id))
          return this.#close(CloseCode.SubscriberAlreadyExists, 'A subscriber with this id already exists');
        if (!this.#leaving) void this.#run(message.id, message.payload);
        return;
      case MessageType.Complete:
        this.#running.get(message.id)?.work.abort();
        this.#running.delete(message.id);
        return;
      default:
        return this.#close(CloseCode.BadRequest, 'Invalid message received');
    }
  }

  #initialise(params: Record<string, unknown>): void {
    if (this.#acknowledged)
      return this.#close(CloseCode.TooManyInitialisationRequests, 'Too many initialisation requests');
    this.#acknowledged = true;
    clearTimeout(this.#initTimer);
    // Browsers cannot set headers on a websocket, so clients put them here, in either of two ways.
    const { authorization, Authorization } = isJsonObject(params.headers)
      ? { ...params.headers, ...params }
      : params;
    this.#caller = {
      ...this.#caller,
      apiKey: bearerToken(authorization ?? Authorization) ?? this.#caller.apiKey,
    };
    this.#send(JSON.stringify({ type: MessageType.ConnectionAck }));
  }

  async #run(id: string, params: unknown): Promise<void> {
    const pipeline = this.#pipeline;
    const { limits, gateway } = pipeline.options;
    const running: Running = { work: new AbortController(), isStream: false, cursor: null };
    const crowded = this.#running.size >= limits.maxSubscriptionsPerSocket;
    this.#running.set(id, running);
    const start = `{"id":${JSON.stringify(id)},"type":`;
    const tell = (rest: string): void => {
      // A stream that ends because we do must look unfinished, or its client would not subscribe again.
      if (this.#running.get(id) === running && !(running.isStream && gateway.signal.aborted))
        this.#send(start + rest);
    };
    try {
      const prepared = await pipeline.prepare(this.#caller, () => {
        const most = limits.maxSubscriptionsPerSocket;
        if (crowded) throw overLimit(`A socket carries ${most} operations at once at most.`, most);
        return params;
      });
      running.isStream = prepared.operation.operation === 'subscription';
      if (running.isStream) {
        if (this.#leaving) return;
        await pipeline.subscriptions.deliver(prepared, {
          apiKey: this.#caller.apiKey,
          outlet: this.#outlet,
          signal: running.work.signal,
          send: (payload, cursor) => {
            running.cursor = cursor;
            this.#send(`${start}"next","payload":${payload}}`);
          },
        });
      } else {
        tell(
          `"next","payload":${JSON.stringify(await pipeline.execute(prepared, this.#caller, running.work))}}`,
        );
      }
      tell('"complete"}');
    } catch (error) {
      if (!running.work.signal.aborted)
        tell(`"error","payload":${JSON.stringify(pipeline.refusalFor(error).errors)}}`);
    } finally {
      if (this.#running.get(id) === running) this.#running.delete(id);
      if (this.#leaving) this.goAway();
    }
  }

  #send(text: string): void {
    if (this.#socket.readyState !== this.#socket.OPEN) return;
    this.#outlet.gather();
    this.#socket.send(text);
  }

  /** Nothing is read from a client that leaves our answers unread, or they would pile up. */
  #holdBack(): void {
    const { backlog } = this.#outlet;
    if (!backlog || this.#socket.isPaused) return;
    this.#socket.pause();
    void backlog.then(() => this.#socket.resume());
  }

  #dropSlow(): void {
    for (const [id, { cursor }] of this.#running) {
      const { errors } = this.#pipeline.refusalFor(new Refusal([slowConsumer(cursor)]));
      this.#send(JSON.stringify({ id, type: MessageType.Error, payload: errors }));
    }
    this.#close(TRY_AGAIN_LATER, 'SLOW_CONSUMER');
  }

  #close(code: number, reason: string): void {
    this.#stopAll();
    this.#socket.close(code, reason);
  }

  #stopAll(): void {
    clearTimeout(this.#initTimer);
    for (const { work } of this.#running.values()) work.abort();
    this.#running.clear();
  }
}
