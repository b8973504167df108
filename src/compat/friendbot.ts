import { type Context, perGateway } from '../schema/context.ts';
import { NETWORK_PRESETS } from '../sources/presets.ts';

const KNOWN = new Map([
  [NETWORK_PRESETS.testnet.passphrase, 'https://friendbot.stellar.org/'],
  [NETWORK_PRESETS.futurenet.passphrase, 'https://friendbot-futurenet.stellar.org/'],
  [NETWORK_PRESETS.mainnet.passphrase, null],
]);
const TIMEOUT_MS = 2000;

const told = perGateway((): { url?: string | null } => ({}));

/** The address of the network's Friendbot, which on a network of one's own the RPC knows. Null if there is none. */
export async function friendbotOf({ gateway, session }: Context): Promise<string | null> {
  const known = KNOWN.get(session.network.passphrase);
  if (known !== undefined || !gateway.rpc) return known ?? null;
  const memory = told(gateway);
  if (memory.url !== undefined) return memory.url;
  const options = { signal: session.signal, attempts: 1, timeoutMs: TIMEOUT_MS };
  const reply = await gateway.rpc.call('getNetwork', null, options).catch(() => null);
  if (!reply) return null;
  const url = typeof reply.friendbotUrl === 'string' ? URL.parse(reply.friendbotUrl) : null;
  return (memory.url = url && /^https?:$/.test(url.protocol) ? url.href : null);
}
