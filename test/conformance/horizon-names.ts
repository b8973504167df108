// Horizon's numbers (`type_i`) and Go's names for things that we only name.

export const OPERATION_NUMBERS = `CREATE_ACCOUNT PAYMENT PATH_PAYMENT_STRICT_RECEIVE MANAGE_SELL_OFFER
  CREATE_PASSIVE_SELL_OFFER SET_OPTIONS CHANGE_TRUST ALLOW_TRUST ACCOUNT_MERGE INFLATION MANAGE_DATA BUMP_SEQUENCE
  MANAGE_BUY_OFFER PATH_PAYMENT_STRICT_SEND CREATE_CLAIMABLE_BALANCE CLAIM_CLAIMABLE_BALANCE
  BEGIN_SPONSORING_FUTURE_RESERVES END_SPONSORING_FUTURE_RESERVES REVOKE_SPONSORSHIP CLAWBACK CLAWBACK_CLAIMABLE_BALANCE
  SET_TRUST_LINE_FLAGS LIQUIDITY_POOL_DEPOSIT LIQUIDITY_POOL_WITHDRAW INVOKE_HOST_FUNCTION EXTEND_FOOTPRINT_TTL
  RESTORE_FOOTPRINT`.split(/\s+/);

const numbered = (first: number, prefix: string, names: string) =>
  Object.fromEntries(names.split(' ').map((name, i) => [prefix + name, first + i]));

export const EFFECT_NUMBERS: Record<string, number> = {
  ...numbered(
    0,
    'ACCOUNT_',
    'CREATED REMOVED CREDITED DEBITED THRESHOLDS_UPDATED HOME_DOMAIN_UPDATED FLAGS_UPDATED',
  ),
  ACCOUNT_INFLATION_DESTINATION_UPDATED: 7,
  ...numbered(10, 'SIGNER_', 'CREATED REMOVED UPDATED'),
  ...numbered(
    20,
    'TRUSTLINE_',
    'CREATED REMOVED UPDATED AUTHORIZED DEAUTHORIZED AUTHORIZED_TO_MAINTAIN_LIABILITIES FLAGS_UPDATED',
  ),
  TRADE: 33,
  ...numbered(40, 'DATA_', 'CREATED REMOVED UPDATED'),
  SEQUENCE_BUMPED: 43,
  ...numbered(50, 'CLAIMABLE_BALANCE_', 'CREATED CLAIMANT_CREATED CLAIMED'),
  ...Object.assign(
    {},
    ...['ACCOUNT', 'TRUSTLINE', 'DATA', 'CLAIMABLE_BALANCE', 'SIGNER'].map((thing, i) =>
      numbered(60 + 3 * i, `${thing}_SPONSORSHIP_`, 'CREATED UPDATED REMOVED'),
    ),
  ),
  CLAIMABLE_BALANCE_CLAWED_BACK: 80,
  ...numbered(90, 'LIQUIDITY_POOL_', 'DEPOSITED WITHDREW TRADE CREATED REMOVED REVOKED'),
  ...numbered(96, 'CONTRACT_', 'CREDITED DEBITED'),
};

/** Where Go's name for an ScVal's arm is not its type with a capital. */
export const SC_VAL_ARMS: Record<string, string> = {
  bool: 'B',
  void: '',
  string: 'Str',
  symbol: 'Sym',
  contract_instance: 'Instance',
  ledger_key_contract_instance: '',
  ledger_key_nonce: 'NonceKey',
  executable_tag: 'ExecutableTag',
};
