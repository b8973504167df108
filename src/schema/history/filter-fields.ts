import type { InputFieldMap } from '@pothos/core';
import type { Types } from '../builder.ts';
import { enumType } from '../enums.ts';

type Inputs = PothosSchemaTypes.InputFieldBuilder<Types, 'InputObject'>;

export const Outcome = enumType('Outcome', 'How a transaction ended.', {
  SUCCESSFUL: 'It was applied.',
  FAILED: 'Its fee was charged, and nothing else happened.',
  ANY: 'Either way.',
});

export function addressFilter(t: Inputs, role: string): InputFieldMap {
  const description = `${role} A G… address includes its M… addresses; an M… address stands alone.`;
  return { addresses: t.field({ type: ['Address'], description }) };
}

export function assetFilter(t: Inputs, description: string): InputFieldMap {
  return { assets: t.field({ type: ['AssetId'], description }) };
}

export function transactionFilter(t: Inputs): InputFieldMap {
  return {
    transactionHashes: t.field({
      type: ['Hash'],
      description: 'In these transactions, by outer or inner hash.',
    }),
  };
}

export function outcomeFilter(t: Inputs): InputFieldMap {
  return {
    outcome: t.field({
      type: Outcome,
      description: 'SUCCESSFUL unless given, so that no failure is taken for a payment.',
    }),
  };
}

export function memoFilter(t: Inputs, also = ''): InputFieldMap {
  const description = `The transaction's memo is one of these: a text, an id's digits, or a hash in hex or base64.${also}`;
  return { memos: t.stringList({ description }) };
}
