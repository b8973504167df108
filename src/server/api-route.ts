// What another protocol gets from the server, and gives it. `plugins/routes.ts` is the server's side.
import type { Context } from '../schema/context.ts';
import type { Reply } from './pages/page.ts';

/** A request that has passed the keys and the rate limits. */
export interface ApiCall extends Context {
  request: Request;
  /** What follows the protocol's own segment, without the query. */
  path: string;
  /** The protocol's address as the client knows it, with no slash at its end. */
  base: string;
  /** Asks a config's plugins whether the caller may run the GraphQL operation that stands for this request, and throws if not. */
  permit(type: 'query' | 'mutation' | 'subscription', selection: string): Promise<void>;
  /** The body, within the limit on its size and with no secret key. */
  text(): Promise<string>;
  /** Counts more requests against the caller's rate limit, and throws once that is spent. */
  spend(requests: number): Promise<void>;
  /** For a submission, which might happen even if it were cut short. Gives the time that a request may take, in ms. */
  takeOverDeadline(): number;
  /** The reason that `/ready` gives; null if the gateway is ready. */
  whyNotReady(): Promise<string | null>;
  /** What the client may be told of an error. An unexpected one is logged. */
  failureOf(error: unknown): Failure;
}

export interface Failure {
  /** As `extensions.code` in GraphQL. */
  code: string;
  message: string;
  /** Set where the refusal has an HTTP status of its own. */
  status?: number;
}

export interface EventsReply {
  /** Server-sent events, which are pulled only as fast as the client reads. */
  events: AsyncIterable<string>;
}

export interface ApiRoute {
  /** Names its operations, for plugins. In lower case it labels its metrics. */
  name: string;
  answer(call: ApiCall): Promise<Reply | EventsReply>;
  /** The protocol's own form for an error that `answer` threw, or that turned the request away before it. */
  refusal(failure: Failure): Reply;
}
