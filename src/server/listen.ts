import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { messageOf, OperatorError } from '../runtime/operator-error.ts';

export interface ListenAddress {
  host: string;
  port: number;
}

/** Ten thousand subscribers come back at once after a restart. */
const BACKLOG = 4096;

/** Returns the port. `flag` is what the operator should change if it is taken. */
export async function listen(
  server: Server,
  { host, port }: ListenAddress,
  flag: string = '--port',
): Promise<number> {
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), 'listening');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE')
      throw new OperatorError(
        `Port ${port} of ${host} is already in use. Stop what uses it, or choose another with ${flag}.`,
      );
    throw new OperatorError(`Cannot listen on port ${port} of ${host}: ${messageOf(error)}`);
  }
  return (server.address() as AddressInfo).port;
}

/** Where a browser on this machine finds it. */
export function originOf({ host, port }: ListenAddress): string {
  if (host === '0.0.0.0' || host === '::') return `http://127.0.0.1:${port}`;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
}
