import { type Address, parseAddress } from '../../stellar/address.ts';
import { MAX_INT64, parseAmount } from '../../stellar/amount.ts';
import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import { decodeStrkey } from '../../stellar/strkey.ts';
import { invalidField } from './problems.ts';

const CODE_LENGTHS: Record<string, number> = { credit_alphanum4: 4, credit_alphanum12: 12 };
const CODE = /^[A-Za-z0-9]{1,12}$/;
const MOST_RECORDS = 200;

function isAccount(text: string): boolean {
  return text[0] === 'G' && decodeStrkey(text) !== null;
}

function isAsset(text: string): boolean {
  return (
    text === NATIVE || (text.at(-57) === ':' && CODE.test(text.slice(0, -57)) && isAccount(text.slice(-56)))
  );
}

/** A request's path and query parameters, under Horizon's names. One that is absent or empty is null. */
export class Parameters {
  readonly query: URLSearchParams;
  readonly #path: Record<string, string | undefined>;

  constructor(path: Record<string, string | undefined>, query: string) {
    this.#path = path;
    this.query = new URLSearchParams(query);
  }

  text(name: string): string | null {
    return this.#path[name] || this.query.get(name) || null;
  }

  #checked(name: string, fits: (text: string) => boolean, expected: string): string | null {
    const text = this.text(name);
    if (text !== null && !fits(text)) throw invalidField(name, `It must be ${expected}.`);
    return text;
  }

  oneOf<Value extends string>(name: string, values: readonly Value[]): Value | null {
    return this.#checked(name, (text) => values.includes(text as Value), values.join(' or ')) as Value | null;
  }

  flag(name: string): boolean {
    const fits = (text: string): boolean => /^(1|0|t|f|true|false|on)$/i.test(text);
    return /^[1to]/i.test(this.#checked(name, fits, 'true or false') ?? '');
  }

  whole(name: string, most: bigint = MAX_INT64): bigint | null {
    const fits = (text: string): boolean => /^\d{1,20}$/.test(text) && BigInt(text) <= most;
    const text = this.#checked(name, fits, `a whole number up to ${most}`);
    return text === null ? null : BigInt(text);
  }

  limit(fallback: number): number {
    const fits = (text: string): boolean => /^\d+$/.test(text) && +text >= 1 && +text <= MOST_RECORDS;
    return Number(this.#checked('limit', fits, `from 1 to ${MOST_RECORDS}`) ?? fallback);
  }

  amount(name: string): bigint {
    const amount = parseAmount(this.text(name) ?? '');
    if (!amount || amount > MAX_INT64)
      throw invalidField(name, 'It must be a positive amount with at most seven places.');
    return amount;
  }

  account(name: string): Address | null {
    return this.#checked(name, isAccount, "an account's G… address");
  }

  hash(name: string): string | null {
    return this.#checked(name, (text) => /^[0-9a-f]{64}$/.test(text), '64 hex digits in lower case');
  }

  pool(name: string): Address | null {
    const id = this.hash(name);
    return id && parseAddress(id);
  }

  claimableBalance(name: string): Address | null {
    const id = this.#checked(
      name,
      (text) => /^0{8}[0-9a-f]{64}$/i.test(text),
      '72 hex digits, of which the first 8 are 0',
    );
    return id && parseAddress(id);
  }

  assetCode(name: string): string | null {
    return this.#checked(name, (text) => CODE.test(text), '1 to 12 letters or digits');
  }

  asset(name: string): AssetId | null {
    return this.#checked(name, isAsset, '`native` or `CODE:ISSUER`');
  }

  assets(name: string, most: number): AssetId[] | null {
    const fits = (text: string): boolean => text.split(',').length <= most && text.split(',').every(isAsset);
    return (
      this.#checked(
        name,
        fits,
        `up to ${most} assets parted by commas, each \`native\` or \`CODE:ISSUER\``,
      )?.split(',') ?? null
    );
  }

  /** An asset that is given as `PREFIX_asset_type`, `PREFIX_asset_code` and `PREFIX_asset_issuer`. */
  assetInParts(prefix: string): AssetId | null {
    const field = (part: string): string => `${prefix}_asset_${part}`;
    const type = this.oneOf(field('type'), [NATIVE, ...Object.keys(CODE_LENGTHS)]);
    const issuer = this.account(field('issuer'));
    const code = this.assetCode(field('code'));
    if (type === null && (code || issuer)) throw invalidField(field('type'), 'It is missing.');
    if (type === NATIVE && (code || issuer))
      throw invalidField(field(code ? 'code' : 'issuer'), 'The native asset has none.');
    if (type === null || type === NATIVE) return type;
    if (!code || code.length > CODE_LENGTHS[type]!)
      throw invalidField(field('code'), `It must have 1 to ${CODE_LENGTHS[type]} characters.`);
    if (!issuer) throw invalidField(field('issuer'), 'It is missing.');
    return `${code}:${issuer}`;
  }

  requiredAsset(prefix: string): AssetId {
    const asset = this.assetInParts(prefix);
    if (asset === null) throw invalidField(`${prefix}_asset_type`, 'It is missing.');
    return asset;
  }
}
