import { flag, ledgerNumber, listFlag, seconds, wholeNumber } from './flags.ts';

export const RPC_FLAGS = [
  listFlag(
    '--rpc-url <url>',
    'a Stellar RPC for simulating and submitting, and the source if no other is given; repeatable',
  ),
  listFlag('--rpc-header <header>', '"Name: value" to send to RPC servers; repeatable', /\n/),
];

export const SOURCE_FLAGS = [
  listFlag(
    '--source <location>',
    "an RPC URL, a lake, a ledger file, a folder of them, or - for core's stream; repeatable",
  ),
  ...RPC_FLAGS,
  flag('--from <ledger>', 'the first ledger', ledgerNumber),
  flag('--to <ledger>', 'the last ledger', ledgerNumber),
  flag('--ledgers-per-batch <count>', 'the layout of a lake that has no manifest', wholeNumber(1)),
  flag('--batches-per-partition <count>', 'the layout of a lake that has no manifest', wholeNumber(1)),
  flag('--max-ledger-bytes <bytes>', 'the most that a ledger may take once decompressed', wholeNumber(1)),
  flag('--source-timeout <seconds>', 'how long a source may stay silent before it is tried again', seconds),
];

export const REJOIN_FLAGS = [
  flag('--skip-gap', 'if no source holds the next ledger any more, reload state and go on from the tip'),
  flag('--wipe-after-reset', 'if the network has been reset, delete the index and begin again'),
];

export const FOLLOW_FLAG = flag('--follow', 'wait for more at the end of a file or a folder');
