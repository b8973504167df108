import { Chain, Traffic } from '../../src/simulator/index.ts';

/** The demo network, with something of every kind in it. */
export function busyChain(ledgers = 40) {
  const chain = new Chain();
  const traffic = new Traffic(chain);
  for (let i = 0; i < ledgers; i++) traffic.close();
  return chain;
}
