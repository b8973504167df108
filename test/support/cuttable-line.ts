import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A way to a gateway on loopback that a test can cut and mend. The caller closes it. */
export async function cuttableLine(gatewayUrl: string) {
  const sockets = new Set<Socket>();
  let isCut = false;
  let refused = 0;
  const server = createServer((near) => {
    if (isCut) return void (refused++, near.destroy());
    const far = connect(Number(new URL(gatewayUrl).port), '127.0.0.1');
    for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  function cut() {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`,
    cut,
    mend: () => void (isCut = false),
    /** How many connections it has turned away. */
    refused: () => refused,
    close: () => void (cut(), server.close()),
  };
}

export type CuttableLine = Awaited<ReturnType<typeof cuttableLine>>;
