// Result codes under the names that Horizon gives them.
import { snakeCase } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';

/** Where Horizon's name does not follow from the XDR's. Its misspellings are kept, as programs compare with them. */
const IRREGULAR: Record<string, string> = {
  txNoAccount: 'tx_no_source_account',
  txBadMinSeqAgeOrGap: 'tx_bad_minseq_age_or_gap',
  opNoAccount: 'op_no_source_account',
  createAccountAlreadyExist: 'op_already_exists',
  pathPaymentStrictReceiveOfferCrossSelf: 'op_cross_self',
  pathPaymentStrictReceiveOverSendmax: 'op_over_source_max',
  pathPaymentStrictSendOfferCrossSelf: 'op_cross_self',
  pathPaymentStrictSendUnderDestmin: 'op_under_dest_min',
  manageSellOfferSellNotAuthorized: 'sell_not_authorized',
  manageSellOfferBuyNotAuthorized: 'buy_not_authorized',
  manageSellOfferBuyNoIssuer: 'buy_no_issuer',
  manageSellOfferNotFound: 'op_offer_not_found',
  manageBuyOfferSellNotAuthorized: 'sell_not_authorized',
  manageBuyOfferBuyNotAuthorized: 'buy_not_authorized',
  manageBuyOfferBuyNoIssuer: 'buy_no_issuer',
  manageBuyOfferNotFound: 'op_offer_not_found',
  changeTrustNotAuthMaintainLiabilities: 'op_not_aut_maintain_liabilities',
  allowTrustNoTrustLine: 'op_no_trust',
  allowTrustTrustNotRequired: 'op_not_required',
  accountMergeSeqnumTooFar: 'op_seq_num_too_far',
  manageDataNameNotFound: 'op_data_name_not_found',
  manageDataInvalidName: 'op_data_invalid_name',
  clawbackClaimableBalanceNotIssuer: 'op_no_issuer',
  setTrustLineFlagsNoTrustLine: 'op_no_trust',
  invokeHostFunctionTrapped: 'function_trapped',
};

const UNPREFIXED = new Set(['resource_limit_exceeded', 'entry_archived', 'insufficient_refundable_fee']);

export function transactionResultCode(code: xdr.TransactionResultCode): string {
  let name = codes.get(code);
  if (name === undefined) codes.set(code, (name = IRREGULAR[code] ?? snakeCase(code)));
  return name;
}

export function operationResultCode(result: xdr.OperationResult): string {
  if (result.type !== 'opInner') return IRREGULAR[result.type] ?? snakeCase(result.type);
  const { type, value } = result.value;
  let code = codes.get(value.type);
  if (code === undefined) codes.set(value.type, (code = innerCode(type, value.type)));
  return code;
}

const codes = new Map<string, string>();

function innerCode(type: xdr.OperationType, outcome: string): string {
  const prefix = type === 'createPassiveSellOffer' ? 'manageSellOffer' : type;
  const name = snakeCase(outcome.slice(prefix.length)).replace(/^_/, '');
  return IRREGULAR[outcome] ?? (UNPREFIXED.has(name) ? name : `op_${name}`);
}
