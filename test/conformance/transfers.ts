import { scValToNative, xdr } from '@stellar/stellar-sdk';
import { splitToid } from '../../src/stellar/toid.ts';
import type { Loose } from '../support/graphql-client.ts';
import type { Check, Run } from './check.ts';
import { readAll } from './history.ts';

const SELECTION = `{
  id kind from to toMuxedId units asset { id } token { id } ledgerSequence createdAt transactionHash operation { id }
  transaction { index memoType memo }
}`;

export function readTransfers(run: Run) {
  return readAll(run, 'transfers', SELECTION, '{ includeFees: true }');
}

/** One of ours in the shape of the Go SDK's token transfer events. */
function asReference(
  { kind, from, to, units, asset, operation, transaction, ...transfer }: Loose,
  theirMemo: boolean,
) {
  const [code, issuer] = asset?.id.split(':') ?? [];
  const refund = kind === 'REFUND';
  return {
    meta: {
      ledgerSequence: transfer.ledgerSequence,
      closedAt: transfer.createdAt,
      txHash: transfer.transactionHash,
      transactionIndex: transaction.index,
      operationIndex: operation ? splitToid(BigInt(operation.id)).operation : undefined,
      contractAddress: transfer.token.id,
      toMuxedInfo: theirMemo ? muxedInfo(transfer.toMuxedId, transaction) : undefined,
    },
    [refund ? 'fee' : kind.toLowerCase()]: {
      from: (refund ? to : from) ?? undefined,
      to: refund ? undefined : (to ?? undefined),
      asset: asset ? (issuer ? { issuedAsset: { assetCode: code, issuer } } : { native: true }) : undefined,
      amount: refund ? `-${units}` : units,
    },
  };
}

function muxedInfo(toMuxedId: string | null, { memoType, memo }: Loose) {
  if (toMuxedId !== null) return { id: toMuxedId };
  return memoType === 'NONE'
    ? undefined
    : { [memoType === 'RETURN' ? 'hash' : memoType.toLowerCase()]: memo };
}

function canonical(value: unknown) {
  return JSON.stringify(value, (_, inner) =>
    inner && typeof inner === 'object'
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => a.localeCompare(b)))
      : inner,
  );
}

/** An operation's transfers, or a transaction's fee and refund. The reference orders a trade's legs unlike core. */
const groupOf = ({ meta }: Loose) => `${meta.txHash} ${meta.operationIndex ?? 'fees'}`;

/** The reference's own events that could have given one of its transfers, as plain values with the data last. */
function eventsBehind({ expected }: Run, theirs: Loose, kind: string) {
  return (expected.events ?? [])
    .filter(
      ({ txHash, contractId }: Loose) =>
        txHash === theirs.meta.txHash && contractId === theirs.meta.contractAddress,
    )
    .map(({ topic, value }: Loose) =>
      [...(topic ?? []), value].map((encoded) => xdr.ScVal.fromXdr(encoded, 'base64')),
    )
    .map((values: xdr.ScVal[]) => ({
      types: values
        .slice(1, -1)
        .map(({ type }) => type)
        .join(),
      values: values.map((value) => scValToNative(value)),
    }))
    .filter(
      ({ values }: Loose) =>
        values[0] === kind && String(values.at(-1)?.amount ?? values.at(-1)) === theirs[kind].amount,
    );
}

const KNOWN_TOPICS: Record<string, RegExp> = {
  transfer: /^scvAddress,scvAddress/,
  mint: /^scvAddress/,
  clawback: /^scvAddress/,
  burn: /^scvAddress/,
};

/** What one of the reference's transfers should be, by its own events; null if it should be none. */
function corrected(run: Run, theirs: Loose) {
  const kind = Object.keys(KNOWN_TOPICS).find((name) => theirs[name] && !theirs[name].asset);
  const events = kind ? eventsBehind(run, theirs, kind) : [];
  if (!kind || events.length === 0) return theirs;
  if (
    theirs[kind].amount.startsWith('-') ||
    !events.some(({ types }: Loose) => KNOWN_TOPICS[kind]!.test(types))
  ) {
    run.rule('unknown-token-shapes');
    return null;
  }
  const side = kind === 'mint' ? 'to' : 'from';
  const withAdmin = events.find(
    ({ types, values }: Loose) =>
      /^scvAddress,scvAddress(,scvString)?$/.test(types) && values[1] === theirs[kind][side],
  );
  if (kind === 'transfer' || kind === 'burn' || !withAdmin || withAdmin.values[1] === withAdmin.values[2])
    return theirs;
  run.rule('admin-topic');
  return { ...theirs, [kind]: { ...theirs[kind], [side]: withAdmin.values[2] } };
}

export const transfersCheck: Check = {
  covers: ['transfers'],
  async run(run) {
    if (!run.expected.transfers) return;
    const unmatched = Map.groupBy(await readTransfers(run), (transfer) =>
      groupOf(asReference(transfer, false)),
    );
    for (const theirs of run.expected.transfers.flatMap(
      (transfer: Loose) => corrected(run, transfer) ?? [],
    )) {
      const ours = unmatched.get(groupOf(theirs)) ?? [];
      // The reference gives the memo only with a payment's last leg; we give it with the transaction.
      const wanted = canonical(theirs);
      const place = ours.findIndex(
        (transfer) =>
          canonical(asReference(transfer, 'toMuxedInfo' in theirs.meta || transfer.toMuxedId !== null)) ===
          wanted,
      );
      run.record('transfers', groupOf(theirs), place === -1 ? [`${canonical(theirs)} is missing`] : []);
      if (place !== -1) ours.splice(place, 1);
    }
    for (const transfer of [...unmatched.values()].flat()) {
      run.record('transfers', transfer.id, [
        `${canonical(asReference(transfer, true))} is not in the reference`,
      ]);
    }
  },
};
