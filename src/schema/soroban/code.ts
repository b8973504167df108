import type { Wasm as WasmRecord } from '../../resolvers/contracts/catalog.ts';
import { ASSET_CODE, type Code } from '../../resolvers/contracts/code-history.ts';
import type { Executable as ExecutableRecord } from '../../soroban/executables.ts';
import { textOf } from '../../stellar/text.ts';
import { builder } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Contract } from '../handles.ts';
import { catalogOf } from './catalog.ts';
import { EntryLifetime } from './lifetimes.ts';
import { ContractSpec } from './specs.ts';

const WasmMetadata = builder.objectRef<WasmRecord['metadata'][number]>('WasmMetadata').implement({
  description: 'A note that code carries (SEP-46).',
  fields: (t) => ({
    key: t.exposeString('key', { description: 'Such as `rssdkver` or `source_repo`. A key can repeat.' }),
    value: t.exposeString('value', { description: 'Its value.' }),
  }),
});

const WasmProblem = builder.objectRef<WasmRecord['problems'][number]>('WasmProblem').implement({
  description: 'A part of some code that cannot be read.',
  fields: (t) => ({
    section: t.exposeString('section', {
      nullable: true,
      description: "The custom section; null if the module's own framing is at fault.",
    }),
    message: t.exposeString('message', { description: 'What is wrong with it.' }),
  }),
});

const Wasm = builder.objectRef<WasmRecord>('Wasm').implement({
  description: 'Uploaded contract code. It is parsed, never run.',
  fields: (t) => ({
    hash: t.expose('hash', { type: 'Hash', description: 'The SHA-256 of its bytes.' }),
    size: t.exposeInt('size', { description: 'Its length in bytes.' }),
    protocol: t.expose('protocol', {
      type: 'BigInt',
      nullable: true,
      description: 'The protocol that it was built for; null if it does not say.',
    }),
    metadata: t.expose('metadata', { type: [WasmMetadata], description: 'Its notes, in order.' }),
    seps: t.expose('seps', { type: ['Int'], description: 'The SEPs that it claims to follow (SEP-47).' }),
    spec: t.expose('spec', {
      type: ContractSpec,
      nullable: true,
      description: 'Its interface; null if it has none that can be read.',
    }),
    problems: t.expose('problems', {
      type: [WasmProblem],
      description: 'What could not be read, and so is left out.',
    }),
    lifetime: t.field({
      type: EntryLifetime,
      nullable: true,
      description: 'How long it lasts; null if state is being reloaded.',
      resolve: ({ hash }, _, { gateway }) => catalogOf(gateway).code(hash),
    }),
  }),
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

export const Executable = builder.objectRef<ExecutableAt>('Executable').implement({
  description: 'The code of a contract.',
  fields: (t) => ({
    type: t.field({
      type: ExecutableType,
      description: 'Its kind.',
      resolve: ({ executable }) => executable.type,
    }),
    wasmHash: t.field({
      type: 'Hash',
      nullable: true,
      description:
        "Its Wasm's hash: for a reference, what the tag held at the time. Null for an asset, or if the tag is unknown.",
      resolve: wasmHashOf,
    }),
    wasm: t.field({
      type: Wasm,
      nullable: true,
      description: 'That Wasm; also null if its bytes are not known.',
      resolve: (at, _, { gateway }) => {
        const hash = wasmHashOf(at);
        return hash === null ? null : catalogOf(gateway).wasm(hash);
      },
    }),
    owner: t.field({
      type: Contract,
      nullable: true,
      description: 'The contract that keeps the tag; null unless EXTERNAL_REF.',
      resolve: (at) => referenceOf(at)?.executableOwner,
    }),
    tag: t.string({
      nullable: true,
      description: 'The tag; null unless EXTERNAL_REF.',
      resolve: (at) => {
        const reference = referenceOf(at);
        return reference && textOf(reference.tag);
      },
    }),
  }),
});
