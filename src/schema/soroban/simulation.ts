import { ASSET_CONTRACT_SPEC } from '../../soroban/asset-spec.ts';
import { isAssetEvent, nameEvent } from '../../resolvers/contracts/event-names.ts';
import {
  assemble,
  assembleRestoration,
  authorizationsNeeded,
  callOf,
  type Cost,
  readContract,
  simulate,
  type Simulation as SimulationRecord,
} from '../../resolvers/contracts/simulation.ts';
import { failureIn } from '../../soroban/failure.ts';
import * as xdr from '../../stellar/xdr.ts';
import { builder } from '../builder.ts';
import { enumType, field, type Fields, objectType, optional } from '../fields.ts';
import { Contract, expectAddress } from '../handles.ts';
import { rawEventFields } from '../history/events.ts';
import { SorobanResources } from '../history/soroban-resources.ts';
import { Authorization, CallError, returnedBy, ReturnValue } from './calls.ts';
import { catalogOf } from './catalog.ts';
import { namedEventFields } from './named-events.ts';

/** What a field that calls the RPC costs. */
export const RPC_PRICE = { cost: (): number => 2000 };

export const TraceEvent = objectType<xdr.ContractEvent>(
  'TraceEvent',
  'An event that RPC reports, and that is in no ledger.',
  {
    ...rawEventFields((event: xdr.ContractEvent) => event),
    ...namedEventFields(async (event: xdr.ContractEvent, { gateway, session }) => {
      if (event.type !== 'contract' || event.contractId === null) return null;
      const spec = isAssetEvent(event, session.network)
        ? ASSET_CONTRACT_SPEC
        : await catalogOf(gateway).specOf(event.contractId, null);
      return nameEvent(event, [spec]);
    }),
  },
);

function costFields<Parent>(costOf: (parent: Parent) => Cost | null, nullable: boolean): Fields<Parent> {
  const end = nullable ? '; null if it would fail.' : '.';
  const fields: Fields<Parent> = {
    minResourceFee: optional(
      'BigInt',
      `The fee for its resources in stroops, on top of the inclusion fee${end}`,
      (parent) => costOf(parent)?.minResourceFee,
    ),
    resources: optional(SorobanResources, `What it must declare${end}`, (parent) => {
      const cost = costOf(parent);
      return cost && { data: cost.data, charged: null };
    }),
    transactionData: optional('Base64', `That as SorobanTransactionData${end}`, (parent) => {
      const cost = costOf(parent);
      return cost && xdr.encode(xdr.SorobanTransactionData, cost.data);
    }),
  };
  return Object.fromEntries(Object.entries(fields).map(([name, each]) => [name, { ...each, nullable }]));
}

const RestorePreamble = objectType<SimulationRecord>(
  'RestorePreamble',
  'A restoration that must be applied before a call.',
  {
    ...costFields(({ restoration }: SimulationRecord) => restoration, false),
    transaction: field(
      'Base64',
      "Its envelope, ready to sign. It takes the call's sequence number, so simulate the call again with the next one.",
      assembleRestoration,
    ),
  },
);

const resultFields: Fields<SimulationRecord> = {
  successful: field('Boolean', 'Whether it would succeed.', ({ error }) => error === null),
  returnValue: optional(
    ReturnValue,
    'What it would return; null if it would fail, or only extends or restores.',
    (simulation, context) => {
      const call = callOf(simulation);
      return (
        simulation.returnValue &&
        returnedBy(call && { call, operation: null }, simulation.returnValue, context)
      );
    },
  ),
  error: optional(
    CallError,
    'Why it would fail; null if it would not, or if RPC gave only `errorMessage`.',
    (simulation) => {
      const failure = simulation.error === null ? null : failureIn(simulation.diagnostics);
      return failure && { failure, call: callOf(simulation), operation: null };
    },
  ),
  errorMessage: optional(
    'String',
    "The first line of RPC's account of the failure; null if it would succeed.",
    ({ error }) => error,
  ),
  latestLedger: field(
    'Int',
    "The RPC's ledger, on which it was simulated.",
    ({ latestLedger }) => latestLedger,
  ),
};

const Simulation = objectType<SimulationRecord>('Simulation', 'What a Soroban transaction would do now.', {
  ...resultFields,
  ...costFields(({ cost }: SimulationRecord) => cost, true),
  authorizations: field(
    [Authorization],
    'Who must allow which calls. Those not `bySourceAccount` need signing.',
    (simulation) => {
      const { operations, sourceAccount } = simulation.transaction;
      const source = operations[0]!.sourceAccount ?? sourceAccount;
      return authorizationsNeeded(simulation).map((entry) => ({ entry, source, operation: null }));
    },
  ),
  events: field([TraceEvent], 'The events that it would emit.', ({ diagnostics, error }) =>
    diagnostics
      .filter(
        ({ event, inSuccessfulContractCall }) =>
          error === null && inSuccessfulContractCall && event.type !== 'diagnostic',
      )
      .map(({ event }) => event),
  ),
  diagnostics: field([TraceEvent], 'Its whole trace.', ({ diagnostics }) =>
    diagnostics.map(({ event }) => event),
  ),
  restorePreamble: optional(
    RestorePreamble,
    'Null unless entries must be restored first.',
    (simulation) => simulation.restoration && simulation,
  ),
  transaction: optional(
    'Base64',
    'The envelope with its resources, fee and authorisations, ready to sign; null if it would fail or has a `restorePreamble`.',
    assemble,
  ),
});

const AuthMode = enumType('AuthMode', 'How a simulation treats authorisation.', {
  enforce: "Checks the transaction's own entries. RPC's choice when it has some.",
  record: "Finds the entries that are needed. RPC's choice when it has none.",
  record_allow_nonroot: 'Also finds those that do not begin at the first call.',
});

builder.queryField('simulateTransaction', (t) =>
  t.field({
    type: Simulation,
    description: 'Tries a Soroban transaction on the configured RPC, without applying it.',
    args: {
      xdr: t.arg({
        type: 'Base64',
        required: true,
        description: 'Its TransactionEnvelope, signed or not. Of a fee bump, the inner one is taken.',
      }),
      instructionLeeway: t.arg.int({ description: 'CPU instructions to add to the estimate.' }),
      authMode: t.arg({ type: AuthMode, description: 'How to treat authorisation.' }),
    },
    extensions: RPC_PRICE,
    resolve: (_, { xdr: envelope, ...options }, { gateway, session }) =>
      simulate({ rpc: gateway.rpc, session }, envelope, options),
  }),
);

const ContractRead = objectType<SimulationRecord>(
  'ContractRead',
  'The answer to a call that is not applied.',
  resultFields,
);

builder.objectField(Contract, 'read', (t) =>
  t.field({
    type: ContractRead,
    description:
      'Calls a function through the configured RPC, without a transaction. Nothing that it writes is kept.',
    args: {
      function: t.arg.string({ required: true, description: "The function's name." }),
      args: t.arg({
        type: 'JSON',
        description: 'Its arguments as plain JSON: an object by name, or a list in order.',
      }),
      source: t.arg({ type: 'Address', description: 'The account to call as. Few functions depend on it.' }),
    },
    extensions: RPC_PRICE,
    resolve: (contract, { function: name, args, source }, { gateway, session }) =>
      readContract({ rpc: gateway.rpc, session }, catalogOf(gateway), {
        contract,
        name,
        args,
        source: source ? expectAddress(source, 'GM', 'an account') : null,
      }),
  }),
);
