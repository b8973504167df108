import { DEMO } from '../../src/simulator/demo/ids.ts';
import { buildWasm, Chain, op, sc, spec, Traffic } from '../../src/simulator/index.ts';

/** The demo network, with something of every kind in it. */
export function busyChain(ledgers = 40) {
  const chain = new Chain();
  const traffic = new Traffic(chain);
  for (let i = 0; i < ledgers; i++) traffic.close();
  mintNft(chain);
  return chain;
}

function mintNft(chain: Chain) {
  const { developer } = DEMO.accounts;
  const wasm = buildWasm({
    spec: [
      spec.function('owner_of', { id: 'U32' }, 'Address'),
      spec.function('token_uri', { id: 'U32' }, 'String'),
    ],
  });
  chain.run(developer, op.uploadWasm(wasm));
  chain.run(developer, op.deploy(developer, { wasm, salt: 'nft' }));
  chain.run(
    developer,
    op.invoke({
      contract: chain.contractId(developer, 'nft'),
      function: 'mint',
      run(env) {
        env.emit([sc.symbol('mint'), sc.address(developer)], sc.u32(1));
      },
    }),
  );
}
