// The methods about the network and the index as a whole.
import type { LedgerRow } from '../../normalize/rows/ledger-row.ts';
import type { Lane } from '../../resolvers/state/fee-stats.ts';
import { feeWindow } from '../../schema/state/fee-stats.ts';
import * as xdr from '../../stellar/xdr.ts';
import { feeDistribution } from '../fees.ts';
import { friendbotOf } from '../friendbot.ts';
import { Code, heldLedgers, type Method, MethodError, rangeFields, secondsOf } from './method.ts';

export const getHealth: Method = async (call) => {
  const [held, reason] = await Promise.all([heldLedgers(call), call.whyNotReady()]);
  if (reason !== null) throw new MethodError(Code.INTERNAL, reason);
  return {
    status: 'healthy',
    ...rangeFields(held),
    ledgerRetentionWindow: held.latest.sequence - held.oldest.sequence + 1,
  };
};

export const getNetwork: Method = async (call) => {
  const [{ latest }, friendbot] = await Promise.all([heldLedgers(call), friendbotOf(call)]);
  return {
    friendbotUrl: friendbot ?? undefined,
    passphrase: call.session.network.passphrase,
    protocolVersion: latest.protocolVersion,
  };
};

/** The index does not keep a ledger's whole meta, and the JavaScript SDK fails without one. This has only the header. */
function headerAsMeta({ hash, header, prevHash }: LedgerRow): Buffer {
  return xdr.encode(xdr.LedgerCloseMeta, {
    type: 0,
    value: {
      ledgerHeader: { hash, header: xdr.Encoded.from(xdr.LedgerHeader, header), ext: { type: 0 } },
      txSet: { previousLedgerHash: prevHash, txs: [] },
      txProcessing: [],
      upgradesProcessing: [],
      scpInfo: xdr.Encoded.of(xdr.ScpHistory, []),
    },
  });
}

export const getLatestLedger: Method = async (call) => {
  const { latest } = await heldLedgers(call);
  return {
    id: latest.hash,
    protocolVersion: latest.protocolVersion,
    sequence: latest.sequence,
    closeTime: String(secondsOf(latest)),
    headerXdr: xdr.asBuffer(latest.header).toString('base64'),
    metadataXdr: headerAsMeta(latest).toString('base64'),
  };
};

export const getFeeStats: Method = async (call) => {
  await heldLedgers(call);
  const window = feeWindow(call.gateway);
  const stats = (await window.stats())!;
  async function distribution(lane: Lane): Promise<object> {
    const { fees, transactionCount, ledgerCount } = await window.inclusionFees(stats, lane);
    return { ...feeDistribution(fees), transactionCount: String(transactionCount), ledgerCount };
  }
  return {
    sorobanInclusionFee: await distribution('soroban'),
    inclusionFee: await distribution('classic'),
    latestLedger: stats.lastLedger,
  };
};
