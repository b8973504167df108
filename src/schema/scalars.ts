import { Kind, type ValueNode } from 'graphql';
import { Decimal } from '../models/decimal.ts';
import { RequestError } from '../runtime/request-error.ts';
import { parseAddress } from '../stellar/address.ts';
import { formatAmount, MAX_INT64, parseAmount } from '../stellar/amount.ts';
import { parseAsset } from '../stellar/asset.ts';
import type { Json } from '../stellar/scval.ts';
import { formatTime, parseTime } from '../stellar/time.ts';
import { builder } from './builder.ts';
import { holdsVariable, literalToJson } from './literals.ts';
import { parseTopic, readingsOf } from './scval-input.ts';

/** A float keeps any 15 digits as they were written. More may be a rounding's, as in 0.1 + 0.2. */
const EXACT_DIGITS = 15;

function digitsOf(value: unknown): string | null {
  if (Number.isSafeInteger(value)) return String(value);
  if (typeof value !== 'number' || !Number.isFinite(value) || Number.isInteger(value)) return null;
  const decimal = new Decimal(value);
  return decimal.precision() <= EXACT_DIGITS ? decimal.toFixed() : null;
}

/** A parser that takes text, or a number that JSON carries exactly. `parse` gives null to refuse. */
function textual<T>(
  expected: string,
  parse: (text: string) => T | null,
): {
  parseValue(value: unknown): T;
  parseLiteral(node: ValueNode): T;
} {
  function parseValue(value: unknown): T {
    const text = typeof value === 'string' ? value.trim() : digitsOf(value);
    const parsed = text === null ? null : parse(text);
    if (parsed === null) throw new RequestError('BAD_USER_INPUT', `Expected ${expected}.`);
    return parsed;
  }
  // A literal number still has its digits, so none are lost to a float.
  const parseLiteral = (node: ValueNode): T =>
    parseValue(
      node.kind === Kind.STRING || node.kind === Kind.INT || node.kind === Kind.FLOAT ? node.value : null,
    );
  return { parseValue, parseLiteral };
}

const unchanged = <T>(value: T): T => value;

builder.scalarType('Address', {
  description:
    'A strkey: an account (G…), muxed account (M…), contract (C…), muxed contract (W…), claimable balance (B…) ' +
    "or liquidity pool (L…). As input, the hex id of a pool or a claimable balance is accepted too, with or without a balance's leading zeros.",
  serialize: unchanged,
  ...textual('an address such as G…, M… or C…, with a valid checksum', parseAddress),
});

builder.scalarType('AssetId', {
  description:
    '`native` or `CODE:ISSUER`. As input, `XLM`, `CODE-ISSUER`, `CODE-ISSUER-1` and an issuer in lower case are accepted too.',
  serialize: unchanged,
  ...textual('an asset: "native" or "CODE:ISSUER"', parseAsset),
});

builder.scalarType('Hash', {
  description: '32 bytes as 64 hex digits.',
  serialize: unchanged,
  ...textual('a hash of 64 hex digits', (text) => (/^[0-9a-f]{64}$/i.test(text) ? text.toLowerCase() : null)),
});

builder.scalarType('Amount', {
  description: 'An amount of a classic asset: a decimal string with seven places, such as "10.5000000".',
  serialize: (amount) =>
    typeof amount === 'bigint'
      ? formatAmount(amount)
      : typeof amount === 'string'
        ? amount
        : amount.toFixed(7),
  ...textual(
    'an amount as a string with at most seven decimal places, from "0" to "922337203685.4775807"',
    (text) => {
      const stroops = parseAmount(text);
      return stroops !== null && stroops <= MAX_INT64 ? stroops : null;
    },
  ),
});

builder.scalarType('Decimal', {
  description: 'A decimal number as a string, never in exponent form.',
  serialize: unchanged,
  ...textual('a decimal number as a string', (text) =>
    /^-?\d{1,80}(\.\d{1,80})?$/.test(text) ? text : null,
  ),
});

builder.scalarType('BigInt', {
  description: 'A whole number as a string, since it may not fit a JSON number.',
  // A Decimal's `toString` turns to exponents from 10^21.
  serialize: (value) => (typeof value === 'object' ? value.toFixed() : value.toString()),
  ...textual('a whole number as a string', (text) => (/^-?\d{1,78}$/.test(text) ? BigInt(text) : null)),
});

builder.scalarType('DateTime', {
  description:
    'A time in RFC 3339 form, such as "2026-06-19T00:20:52Z". As input, a date alone means midnight UTC, ' +
    'and "2026-06-19 02:20:52 +0200", a zone of "+00" and Unix seconds are accepted too.',
  serialize: formatTime,
  ...textual(
    'a time with its zone, such as "2026-06-19T00:20:52Z", or a date, or Unix seconds (not milliseconds)',
    parseTime,
  ),
});

builder.scalarType('Base64', {
  description: 'Bytes in base64.',
  serialize: (bytes) => bytes.toString('base64'),
  ...textual('base64', (text) => {
    const compact = text.replace(/\s+/g, '');
    return /^[A-Za-z0-9+/]*={0,2}$/.test(compact) && compact.length % 4 !== 1
      ? Buffer.from(compact, 'base64')
      : null;
  }),
});

function structured<T>(parse: (value: unknown) => T): {
  parseValue(value: unknown): T;
  parseLiteral(node: ValueNode, variables?: Readonly<Record<string, unknown>> | null): T;
} {
  return {
    parseValue: parse,
    // Validation comes before the variables do, and asks only that something be returned.
    parseLiteral: (node, variables) =>
      !variables && holdsVariable(node) ? (null as T) : parse(literalToJson(node, variables)),
  };
}

builder.scalarType('JSON', {
  description: 'Any JSON value. Integers wider than 32 bits are strings.',
  serialize: unchanged,
  ...structured((value) => value as Json),
});

builder.scalarType('ScValInput', {
  description:
    'A contract value to look for. Plain JSON matches every type that it could stand for: "transfer" is a symbol or ' +
    'a string, "G…" an address, 7 an integer of any width, a list a vector, an object a struct or a map, and base64 XDR the value it encodes. ' +
    'To name one type, give SEP-51 JSON such as `{ symbol: "transfer" }` or `{ u32: 7 }`, or `{ xdr: "AAAA…" }`.',
  serialize: unchanged,
  ...structured(readingsOf),
});

builder.scalarType('Topic', {
  description:
    'One topic of a pattern: an `ScValInput`, "*" for any one topic, or last of all "**" for any number.',
  serialize: unchanged,
  ...structured(parseTopic),
});
