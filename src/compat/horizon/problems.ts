// Horizon's errors, as RFC 7807 documents. SDKs branch on `status`, `type` and `extras`.
import type { AsOf } from '../../resolvers/state/read.ts';
import type { Failure } from '../../server/api-route.ts';
import type { Reply } from '../../server/pages/page.ts';

const KINDS = {
  bad_request: [400, 'Bad Request'],
  invalid_accounts_params: [400, 'Invalid Accounts Parameters'],
  invalid_order_book: [400, 'Invalid Order Book Parameters'],
  transaction_failed: [400, 'Transaction Failed'],
  transaction_malformed: [400, 'Transaction Malformed'],
  unauthorized: [401, 'Unauthorized'],
  forbidden: [403, 'Forbidden'],
  transaction_submission_disabled: [403, 'Transaction Submission Disabled'],
  not_found: [404, 'Resource Missing'],
  method_not_allowed: [405, 'Method Not Allowed'],
  not_acceptable: [406, 'Not Acceptable'],
  before_history: [410, 'Data Requested Is Before Recorded History'],
  request_too_large: [413, 'Request Too Large'],
  unsupported_media_type: [415, 'Unsupported Media Type'],
  rate_limit_exceeded: [429, 'Rate Limit Exceeded'],
  server_error: [500, 'Internal Server Error'],
  transaction_submission_failed: [500, 'Transaction Submission Failed'],
  service_unavailable: [503, 'Service Unavailable'],
  state_unavailable: [503, 'State Unavailable'],
  still_ingesting: [503, 'Still Ingesting'],
  timeout: [504, 'Timeout'],
  transaction_submission_timeout: [504, 'Transaction Submission Timeout'],
} as const;

type Kind = keyof typeof KINDS;

export class Problem extends Error {
  readonly kind: Kind;
  readonly extras: object | undefined;

  constructor(kind: Kind, detail: string, extras?: object) {
    super(detail);
    this.kind = kind;
    this.extras = extras;
  }

  get reply(): Reply {
    const [status, title] = KINDS[this.kind];
    const type = `https://stellar.org/horizon-errors/${this.kind}`;
    return {
      status,
      headers: { 'content-type': 'application/problem+json; charset=utf-8' },
      body: JSON.stringify({ type, title, status, detail: this.message, extras: this.extras }),
    };
  }
}

export function invalidField(field: string, reason: string): Problem {
  return new Problem('bad_request', `\`${field}\` is invalid. ${reason}`, { invalid_field: field, reason });
}

export function notFound(what: string): Problem {
  return new Problem('not_found', `There is no such ${what} here.`);
}

export function beforeHistory(oldest: number): Problem {
  return new Problem('before_history', `The history held here begins at ledger ${oldest}.`);
}

/** A wallet takes a 404 for "not funded", so only complete state may say that an entry does not exist. */
export function absentEntry(what: string, { coverage }: AsOf): Problem {
  if (coverage === 'COMPLETE') return notFound(what);
  return new Problem(
    'state_unavailable',
    `This ${what} may exist: the state held here is partial, and has only the entries that the indexed ledgers changed. ` +
      'The operator can load all of it from a history archive.',
  );
}

const BY_CODE: Record<string, Kind> = {
  HISTORY_UNAVAILABLE: 'before_history',
  STATE_UNAVAILABLE: 'state_unavailable',
  TIMEOUT: 'timeout',
  UNAUTHENTICATED: 'unauthorized',
  NOT_FOUND: 'not_found',
  RPC_NOT_CONFIGURED: 'transaction_submission_disabled',
  RPC_UNAVAILABLE: 'transaction_submission_failed',
  UNAVAILABLE: 'service_unavailable',
  INTERNAL_SERVER_ERROR: 'server_error',
};

const BY_STATUS: Record<number, Kind> = {
  401: 'unauthorized',
  403: 'forbidden',
  405: 'method_not_allowed',
  413: 'request_too_large',
  429: 'rate_limit_exceeded',
  503: 'service_unavailable',
};

export function problemOf({ code, message, status }: Failure): Problem {
  if (code === 'INVALID_CURSOR') return invalidField('cursor', message);
  return new Problem(BY_STATUS[status ?? 0] ?? BY_CODE[code] ?? 'bad_request', message);
}
