import type { Wasm as WasmRecord } from '../../resolvers/contracts/catalog.ts';
import { ASSET_CODE, type Code } from '../../resolvers/contracts/code-history.ts';
import type { Executable as ExecutableRecord } from '../../soroban/executables.ts';
import { textOf } from '../../stellar/text.ts';
import { builder } from '../builder.ts';
import { enumType, field, objectType, optional } from '../fields.ts';
import { Contract } from '../handles.ts';
import { catalogOf } from './catalog.ts';
import { EntryLifetime } from './lifetimes.ts';
import { ContractSpec } from './specs.ts';

const WasmMetadata = objectType<WasmRecord['metadata'][number]>(
  'WasmMetadata',
  'A note that code carries (SEP-46).',
  {
    key: field('String', 'Such as `rssdkver` or `source_repo`. A key can repeat.', ({ key }) => key),
    value: field('String', 'Its value.', ({ value }) => value),
  },
);

const WasmProblem = objectType<WasmRecord['problems'][number]>(
  'WasmProblem',
  'A part of some code that cannot be read.',
  {
    section: optional(
      'String',
      "The custom section; null if the module's own framing is at fault.",
      ({ section }) => section,
    ),
    message: field('String', 'What is wrong with it.', ({ message }) => message),
  },
);

const Wasm = objectType<WasmRecord>('Wasm', 'Uploaded contract code. It is parsed, never run.', {
  hash: field('Hash', 'The SHA-256 of its bytes.', ({ hash }) => hash),
  size: field('Int', 'Its length in bytes.', ({ size }) => size),
  protocol: optional(
    'BigInt',
    'The protocol that it was built for; null if it does not say.',
    ({ protocol }) => protocol,
  ),
  metadata: field([WasmMetadata], 'Its notes, in order.', ({ metadata }) => metadata),
  seps: field(['Int'], 'The SEPs that it claims to follow (SEP-47).', ({ seps }) => seps),
  spec: optional(ContractSpec, 'Its interface; null if it has none that can be read.', ({ spec }) => spec),
  problems: field([WasmProblem], 'What could not be read, and so is left out.', ({ problems }) => problems),
  lifetime: optional(
    EntryLifetime,
    'How long it lasts; null if state is being reloaded.',
    ({ hash }, { gateway }) => catalogOf(gateway).code(hash),
  ),
});

builder.objectField(Wasm, 'code', (t) =>
  t.field({
    type: 'Base64',
    nullable: true,
    description: 'Its bytes; null if state is being reloaded.',
    extensions: { cost: () => 2000 },
    resolve: async ({ hash }, _, { gateway }) => (await catalogOf(gateway).code(hash))?.code,
  }),
);

builder.queryField('wasm', (t) =>
  t.field({
    type: Wasm,
    nullable: true,
    description: 'Contract code; null if neither the index nor the configured RPC has it.',
    args: { hash: t.arg({ type: 'Hash', required: true, description: 'The SHA-256 of its bytes.' }) },
    extensions: { cost: () => 200 },
    resolve: (_, { hash }, { gateway }) => catalogOf(gateway).wasm(hash),
  }),
);

const ExecutableType = enumType<ExecutableRecord['type']>(
  'ExecutableType',
  'The kinds of code that a contract can have.',
  {
    contractExecutableWasm: 'Uploaded Wasm.',
    contractExecutableStellarAsset: 'The contract for a classic asset, which is built into the network.',
    contractExecutableExternalRef: 'Whichever Wasm another contract keeps under a tag (CAP-85).',
  },
  (type) => type.slice('contractExecutable'.length),
);

/** An executable, and the code that it stood for at some point. */
export interface ExecutableAt {
  executable: ExecutableRecord;
  code: Code | null;
}

function wasmHashOf({ code }: ExecutableAt): string | null {
  return code === ASSET_CODE ? null : code;
}

function referenceOf({ executable }: ExecutableAt): { executableOwner: string; tag: string } | null {
  return executable.type === 'contractExecutableExternalRef' ? executable.value : null;
}

export const Executable = objectType<ExecutableAt>('Executable', 'The code of a contract.', {
  type: field(ExecutableType, 'Its kind.', ({ executable }) => executable.type),
  wasmHash: optional(
    'Hash',
    "Its Wasm's hash: for a reference, what the tag held at the time. Null for an asset, or if the tag is unknown.",
    wasmHashOf,
  ),
  wasm: optional(Wasm, 'That Wasm; also null if its bytes are not known.', (at, { gateway }) => {
    const hash = wasmHashOf(at);
    return hash === null ? null : catalogOf(gateway).wasm(hash);
  }),
  owner: optional(
    Contract,
    'The contract that keeps the tag; null unless EXTERNAL_REF.',
    (at) => referenceOf(at)?.executableOwner,
  ),
  tag: optional('String', 'The tag; null unless EXTERNAL_REF.', (at) => {
    const reference = referenceOf(at);
    return reference && textOf(reference.tag);
  }),
});
