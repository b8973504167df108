// Compares a reference record, in Horizon's JSON, with one of ours, field by field.
import { isDeepStrictEqual } from 'node:util';
import { getNamedType, type GraphQLNamedType, isInterfaceType, isLeafType, isObjectType } from 'graphql';
import { buildSchema } from '../../src/schema/schema.ts';
import type { Loose } from '../support/graphql-client.ts';

const schema = buildSchema();

/** Other forms of an `id`, for clients' caches. test/clients checks them. */
const repeatsId = ({ name }: GraphQLNamedType, field: string) =>
  field === 'nodeId' || (name === 'LiquidityPoolSnapshot' && field === 'liquidityPoolId');

/** Selects all of a type's fields, but for `omitted` ones and those with arguments. Handles give their `id`. */
export function selectAll(name: string, omitted: string[], depth = 0): string {
  const type = schema.getType(name)!;
  if (name === 'Asset') return '{ id type code issuer { id } }';
  if (depth > 0 && (name === 'Account' || name === 'Contract')) return '{ id }';
  if (name === 'ScVal') return '{ type xdr }';
  const own = (of: GraphQLNamedType, skipped: string[]) =>
    Object.values(isObjectType(of) || isInterfaceType(of) ? of.getFields() : {})
      .filter(
        (field) => field.args.length === 0 && !skipped.includes(field.name) && !repeatsId(of, field.name),
      )
      .flatMap((field) => {
        const inner = getNamedType(field.type);
        if (isLeafType(inner)) return field.name;
        // Predicates nest three deep at most.
        return inner.name === name && depth > 4
          ? []
          : `${field.name} ${selectAll(inner.name, omitted, depth + 1)}`;
      })
      .join(' ');
  const variants = isInterfaceType(type)
    ? schema
        .getPossibleTypes(type)
        .map(
          (variant) =>
            `... on ${variant.name} { id ${own(variant, [...omitted, ...Object.keys(type.getFields())])} }`,
        )
    : [];
  return `{ ${own(type, omitted)} ${variants.join(' ')} }`;
}

export interface Reading {
  /**
   * Our value for a field of theirs that is not simply ours in snake case. It sees their record too.
   * The key is the field's path, or `*.name` at any depth.
   */
  fields?: Record<string, (ours: Loose, theirs: Loose) => unknown>;
  /** Our fields that they lack, or that `fields` reads. Any other must be empty where they leave it out. */
  extra?: string[];
}

const camelCase = (name: string) => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

/** Horizon leaves out, or prints as "", what we give as null or an empty list. */
const isEmpty = (value: unknown) =>
  value === null || value === '' || (Array.isArray(value) && value.length === 0);

/** It also leaves out false, except for an effect's flags: there false is cleared, and absent is unchanged. */
const mayBeAbsent = (name: string, value: unknown) =>
  isEmpty(value) || (value === false && !name.endsWith('Flag'));

function ourName(name: string) {
  return camelCase(name.replace(/(?<=(^|_)asset)_(type|code|issuer)$/, ''));
}

function ourValue(name: string, ours: Loose) {
  const part = /(?:^|_)asset_(type|code|issuer)$/.exec(name)?.[1];
  if (!part) return ours[ourName(name)];
  const asset = ourName(name) in ours ? ours[ourName(name)] : 'code' in ours ? ours : undefined;
  return asset && asset[part];
}

export function differences(theirs: Loose, ours: Loose, reading: Reading = {}, path = ''): string[] {
  if (ours === undefined) return [`${path} is a field that is not known here`];
  const mismatch = () => [`${path} is ${JSON.stringify(ours)}, not ${JSON.stringify(theirs)}`];
  if (isEmpty(theirs) && isEmpty(ours)) return [];
  if (theirs === null || ours === null) return mismatch();
  if (Array.isArray(theirs)) {
    if (!Array.isArray(ours) || ours.length !== theirs.length) return mismatch();
    return theirs.flatMap((item, i) => differences(item, ours[i], reading, `${path}[${i}]`));
  }
  if (typeof theirs !== 'object') {
    const value = typeof ours === 'object' ? ours.id : ours;
    const isEnum = /(^|\.|_)type$/.test(path) && typeof value === 'string' && value.toLowerCase() === theirs;
    return isEnum || isDeepStrictEqual(String(value), String(theirs)) ? [] : mismatch();
  }

  const found = Object.entries(theirs).flatMap(([name, value]) => {
    const read =
      reading.fields?.[path ? `${path.replace(/\[\d+\]/g, '')}.${name}` : name] ??
      reading.fields?.[`*.${name}`];
    return differences(
      value,
      read ? read(ours, theirs) : ourValue(name, ours),
      reading,
      path ? `${path}.${name}` : name,
    );
  });
  const named = new Set([...Object.keys(theirs).map(ourName), ...(reading.extra ?? [])]);
  const isAsset = 'code' in ours && 'issuer' in ours;
  const surplus = isAsset
    ? []
    : Object.keys(ours).filter((name) => !named.has(name) && !mayBeAbsent(name, ours[name]));
  return [
    ...found,
    ...surplus.map((name) => `${path}.${name} is ${JSON.stringify(ours[name])}, and absent in the reference`),
  ];
}
