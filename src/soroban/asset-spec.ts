// The Stellar Asset Contract is built into the network, so it has no Wasm to read a spec from.
import { ANY, scalarType, type SpecType } from './spec-type.ts';
import type { Spec, SpecEvent, SpecField, SpecFunction } from './spec.ts';

const address = scalarType('scSpecTypeAddress');
const bool = scalarType('scSpecTypeBool');
const i128 = scalarType('scSpecTypeI128');
const string = scalarType('scSpecTypeString');
const u32 = scalarType('scSpecTypeU32');

// Short names for the fields that recur below.
const [admin, from, id, spender, to] = [address, address, address, address, address];
const [amount, asset] = [i128, string];

type Fields = Record<string, SpecType>;

function fields(types: Fields): SpecField[] {
  return Object.entries(types).map(([name, type]) => ({ name, doc: '', type }));
}

function method(name: string, inputs: Fields, output: SpecType | null, doc: string): SpecFunction {
  return { name, doc, inputs: fields(inputs), output };
}

/** Named as the Rust SDK names events: `SetAdmin` has the prefix `set_admin`. */
export function builtInEvent(
  prefix: string,
  topics: Fields,
  data: Fields,
  doc: string,
  dataFormat: SpecEvent['dataFormat'] = 'single',
): SpecEvent {
  return {
    name: prefix.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase()),
    doc,
    prefixTopics: [prefix],
    fields: [
      ...fields(topics).map((field) => ({ ...field, location: 'topic' as const })),
      ...fields(data).map((field) => ({ ...field, location: 'data' as const })),
    ],
    dataFormat,
  };
}

/** `to_muxed_id` is a muxed id, or a classic payment's memo: a u64, a string or bytes. */
export const MUXED_AMOUNT = { amount, to_muxed_id: ANY };

/** By code, from 1. Codes are never reused, so old ledgers read the same. */
const ERRORS = [
  ['InternalError', 'The contract met a state that it does not expect.'],
  ['OperationNotSupportedError', 'This asset or this kind of address does not allow the operation.'],
  ['AlreadyInitializedError', 'The contract has already been set up.'],
  ['UnauthorizedError', 'The caller may not do this.'],
  ['AuthenticationError', "An account's signatures are invalid or too few."],
  ['AccountMissingError', 'The account does not exist.'],
  ['AccountIsNotClassic', 'The address is not an account.'],
  ['NegativeAmountError', 'The amount is below zero.'],
  ['AllowanceError', 'The allowance is too small, or its last ledger is out of range.'],
  ['BalanceError', 'The balance would leave its allowed range, or cannot be clawed back.'],
  ['BalanceDeauthorizedError', 'The holder is not authorized to use the asset.'],
  ['OverflowError', 'The amount is too large.'],
  ['TrustlineMissingError', 'The account has no trustline for the asset.'],
  ['InsufficientAccountReserve', 'The account has too little XLM for its reserve.'],
  ['TooManyAccountSubentries', 'The account has no room for another trustline.'],
] as const;

export const ASSET_CONTRACT_SPEC: Spec = {
  functions: [
    method('admin', {}, address, 'Who may mint, claw back and authorize.'),
    method('allowance', { from, spender }, i128, 'How much `spender` may still take from `from`.'),
    method(
      'approve',
      { from, spender, amount, live_until_ledger: u32 },
      null,
      "Replaces `spender`'s allowance.",
    ),
    method('authorized', { id }, bool, 'Whether `id` may use its balance.'),
    method('balance', { id }, i128, 'The balance of `id`, in smallest units.'),
    method('burn', { from, amount }, null, "Destroys some of `from`'s balance."),
    method('burn_from', { spender, from, amount }, null, "Burns out of `spender`'s allowance."),
    method('clawback', { from, amount }, null, "The admin destroys some of `from`'s balance."),
    method('decimals', {}, u32, 'Seven, as for every classic asset.'),
    method('mint', { to, amount }, null, "The admin adds to `to`'s balance."),
    method('name', {}, string, '`native` or `CODE:ISSUER`.'),
    method('set_admin', { new_admin: address }, null, 'The admin hands over to another.'),
    method(
      'set_authorized',
      { id, authorize: bool },
      null,
      'The admin lets `id` use its balance, or stops it.',
    ),
    method('symbol', {}, string, "`native` or the asset's code."),
    method('transfer', { from, to: scalarType('scSpecTypeMuxedAddress'), amount }, null, 'Pays `to`.'),
    method('transfer_from', { spender, from, to, amount }, null, "Pays `to` out of `spender`'s allowance."),
    method(
      'trust',
      { addr: address },
      null,
      'Gives an account a trustline if it has none. Since protocol 26.',
    ),
  ],
  structs: [],
  unions: [],
  enums: [],
  errors: [
    {
      name: 'ContractError',
      doc: 'Errors of the contracts that are built into the network.',
      cases: ERRORS.map(([name, doc], index) => ({ name, doc, value: index + 1 })),
    },
  ],
  events: [
    builtInEvent('transfer', { from, to, asset }, { amount }, 'A payment.'),
    builtInEvent(
      'transfer',
      { from, to, asset },
      MUXED_AMOUNT,
      'A payment with a muxed id or a memo.',
      'map',
    ),
    builtInEvent('mint', { to, asset }, { amount }, 'New units.'),
    builtInEvent('mint', { to, asset }, MUXED_AMOUNT, 'New units, with a muxed id or a memo.', 'map'),
    builtInEvent('mint', { admin, to, asset }, { amount }, 'New units, before protocol 23.'),
    builtInEvent('burn', { from, asset }, { amount }, 'Units given up by their holder.'),
    builtInEvent('clawback', { from, asset }, { amount }, 'Units taken back.'),
    builtInEvent('clawback', { admin, from, asset }, { amount }, 'Units taken back, before protocol 23.'),
    builtInEvent(
      'approve',
      { from, spender, asset },
      { amount, live_until_ledger: u32 },
      'A new allowance.',
      'vec',
    ),
    builtInEvent('set_admin', { admin, asset }, { new_admin: address }, 'A new admin.'),
    builtInEvent('set_authorized', { id, asset }, { authorize: bool }, 'A change of authorization.'),
    builtInEvent(
      'set_authorized',
      { admin, id, asset },
      { authorize: bool },
      'A change of authorization, before protocol 23.',
    ),
    builtInEvent('fee', { from }, { amount }, "A transaction's fee in XLM; a refund when negative."),
  ],
};
