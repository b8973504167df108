-- History as readable rows. Nothing here reads or rewrites a row: old ledgers are filled in by a reindex.
-- Reindex: old ledgers lack the rows of operations, effects, trades, events and transfers. With all of those the database grows to over twice its size; --tables none leaves them out.

CREATE TYPE memo_type AS ENUM (
  'HASH', 'ID', 'NONE', 'RETURN', 'TEXT'
);
CREATE TYPE operation_type AS ENUM (
  'ACCOUNT_MERGE', 'ALLOW_TRUST', 'BEGIN_SPONSORING_FUTURE_RESERVES', 'BUMP_SEQUENCE', 'CHANGE_TRUST',
  'CLAIM_CLAIMABLE_BALANCE', 'CLAWBACK', 'CLAWBACK_CLAIMABLE_BALANCE', 'CREATE_ACCOUNT', 'CREATE_CLAIMABLE_BALANCE',
  'CREATE_PASSIVE_SELL_OFFER', 'END_SPONSORING_FUTURE_RESERVES', 'EXTEND_FOOTPRINT_TTL', 'INFLATION',
  'INVOKE_HOST_FUNCTION', 'LIQUIDITY_POOL_DEPOSIT', 'LIQUIDITY_POOL_WITHDRAW', 'MANAGE_BUY_OFFER', 'MANAGE_DATA',
  'MANAGE_SELL_OFFER', 'PATH_PAYMENT_STRICT_RECEIVE', 'PATH_PAYMENT_STRICT_SEND', 'PAYMENT', 'RESTORE_FOOTPRINT',
  'REVOKE_SPONSORSHIP', 'SET_OPTIONS', 'SET_TRUST_LINE_FLAGS'
);
CREATE TYPE effect_type AS ENUM (
  'ACCOUNT_CREATED', 'ACCOUNT_CREDITED', 'ACCOUNT_DEBITED', 'ACCOUNT_FLAGS_UPDATED', 'ACCOUNT_HOME_DOMAIN_UPDATED',
  'ACCOUNT_INFLATION_DESTINATION_UPDATED', 'ACCOUNT_REMOVED', 'ACCOUNT_SPONSORSHIP_CREATED',
  'ACCOUNT_SPONSORSHIP_REMOVED', 'ACCOUNT_SPONSORSHIP_UPDATED', 'ACCOUNT_THRESHOLDS_UPDATED',
  'CLAIMABLE_BALANCE_CLAIMANT_CREATED', 'CLAIMABLE_BALANCE_CLAIMED', 'CLAIMABLE_BALANCE_CLAWED_BACK',
  'CLAIMABLE_BALANCE_CREATED', 'CLAIMABLE_BALANCE_SPONSORSHIP_CREATED', 'CLAIMABLE_BALANCE_SPONSORSHIP_REMOVED',
  'CLAIMABLE_BALANCE_SPONSORSHIP_UPDATED', 'CONTRACT_CREDITED', 'CONTRACT_DEBITED', 'DATA_CREATED', 'DATA_REMOVED',
  'DATA_SPONSORSHIP_CREATED', 'DATA_SPONSORSHIP_REMOVED', 'DATA_SPONSORSHIP_UPDATED', 'DATA_UPDATED',
  'LIQUIDITY_POOL_CREATED', 'LIQUIDITY_POOL_DEPOSITED', 'LIQUIDITY_POOL_REMOVED', 'LIQUIDITY_POOL_REVOKED',
  'LIQUIDITY_POOL_TRADE', 'LIQUIDITY_POOL_WITHDREW', 'SEQUENCE_BUMPED', 'SIGNER_CREATED', 'SIGNER_REMOVED',
  'SIGNER_SPONSORSHIP_CREATED', 'SIGNER_SPONSORSHIP_REMOVED', 'SIGNER_SPONSORSHIP_UPDATED', 'SIGNER_UPDATED', 'TRADE',
  'TRUSTLINE_AUTHORIZED', 'TRUSTLINE_AUTHORIZED_TO_MAINTAIN_LIABILITIES', 'TRUSTLINE_CREATED',
  'TRUSTLINE_DEAUTHORIZED', 'TRUSTLINE_FLAGS_UPDATED', 'TRUSTLINE_REMOVED', 'TRUSTLINE_SPONSORSHIP_CREATED',
  'TRUSTLINE_SPONSORSHIP_REMOVED', 'TRUSTLINE_SPONSORSHIP_UPDATED', 'TRUSTLINE_UPDATED'
);
CREATE TYPE trade_type AS ENUM (
  'LIQUIDITY_POOL', 'ORDERBOOK'
);
CREATE TYPE event_type AS ENUM (
  'CONTRACT', 'DIAGNOSTIC', 'SYSTEM'
);
CREATE TYPE transfer_cause AS ENUM (
  'ACCOUNT_CREATION', 'CLAIMABLE_BALANCE', 'CLAWBACK', 'CONTRACT', 'CORRECTION', 'FEE', 'INFLATION', 'MERGE', 'PAYMENT',
  'POOL', 'TRADE'
);
CREATE TYPE transfer_kind AS ENUM (
  'BURN', 'CLAWBACK', 'FEE', 'MINT', 'REFUND', 'TRANSFER'
);

ALTER TABLE head
  ADD tables text[] NOT NULL DEFAULT '{operations,effects,trades,events,transfers}',
  ADD derived jsonb NOT NULL DEFAULT '{"versions": {}, "filled": {}, "requested": null}';

-- A partition gets its part of the new tables when it is next written to: thousands at once would take minutes.
ALTER TABLE partitions ADD layout integer NOT NULL DEFAULT 1;

CREATE TABLE sum_rebuild (
  singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
  ledgers jsonb NOT NULL,
  unsummed jsonb NOT NULL,
  tokens jsonb
);

CREATE TABLE sum_corrections (
  token text NOT NULL,
  holder text NOT NULL,
  units numeric NOT NULL,
  PRIMARY KEY (token, holder)
);

ALTER TABLE ledgers RENAME closed_at TO close_time;
ALTER TABLE ledgers RENAME hash TO hash_bytes;

-- These are null in old rows until they are reindexed.
ALTER TABLE ledgers
  ADD hash text,
  ADD prev_hash text,
  ADD closed_at timestamptz,
  ADD protocol_version integer,
  ADD total_coins numeric(46, 7),
  ADD fee_pool numeric(46, 7),
  ADD base_fee bigint,
  ADD base_reserve bigint,
  ADD max_tx_set_size bigint;

ALTER TABLE transactions
  ADD successful boolean,
  ADD soroban boolean,
  ADD hash text,
  ADD result_code text,
  ADD source_account text,
  ADD source_muxed text,
  ADD fee_bump_account text,
  ADD fee_bump_muxed text,
  ADD memo text,
  ADD memo_bytes bytea,
  ADD memo_type memo_type,
  ADD ledger_sequence integer,
  ADD operation_count integer,
  ADD closed_at timestamptz,
  ADD source_sequence bigint,
  ADD fee_charged bigint,
  ADD max_fee bigint;

-- Another server may be down, so its columns keep their names, and the new ones take others there.
DO $$
DECLARE moved regclass;
BEGIN
  FOR moved IN SELECT inhrelid FROM pg_inherits JOIN pg_foreign_table ON ftrelid = inhrelid WHERE inhparent = 'ledgers'::regclass
  LOOP
    EXECUTE format($alter$ ALTER FOREIGN TABLE %s
      ALTER close_time OPTIONS (column_name 'closed_at'), ALTER closed_at OPTIONS (column_name 'readable_closed_at'),
      ALTER hash_bytes OPTIONS (column_name 'hash'), ALTER hash OPTIONS (column_name 'readable_hash') $alter$, moved);
  END LOOP;
END $$;

-- Columns of fixed width come first, the widest in front, so that no row is padded.

CREATE TABLE operations (
  id bigint NOT NULL,
  transaction_id bigint NOT NULL,
  closed_at timestamptz NOT NULL,
  ledger_sequence integer NOT NULL,
  type operation_type NOT NULL,
  successful boolean NOT NULL,
  result_code text,
  source_account text NOT NULL,
  source_muxed text,
  destination text,
  destination_muxed text,
  asset text,
  amount numeric(46, 7),
  source_asset text,
  source_amount numeric(46, 7),
  selling_asset text,
  buying_asset text,
  sponsor text,
  memo text,
  memo_bytes bytea,
  participants text[] NOT NULL,
  details jsonb NOT NULL
) PARTITION BY RANGE (id);

CREATE TABLE effects (
  operation_id bigint NOT NULL,
  transaction_id bigint NOT NULL,
  closed_at timestamptz NOT NULL,
  index integer NOT NULL,
  ledger_sequence integer NOT NULL,
  type effect_type NOT NULL,
  account text NOT NULL,
  account_muxed text,
  asset text,
  amount numeric(46, 7),
  details jsonb NOT NULL
) PARTITION BY RANGE (operation_id);

CREATE TABLE trades (
  operation_id bigint NOT NULL,
  transaction_id bigint NOT NULL,
  closed_at timestamptz NOT NULL,
  price_n bigint NOT NULL,
  price_d bigint NOT NULL,
  base_offer_id bigint,
  counter_offer_id bigint,
  index integer NOT NULL,
  ledger_sequence integer NOT NULL,
  type trade_type NOT NULL,
  pool_fee_bp integer,
  base_is_seller boolean NOT NULL,
  base_party text NOT NULL,
  base_asset text NOT NULL,
  base_amount numeric(46, 7) NOT NULL,
  counter_party text NOT NULL,
  counter_asset text NOT NULL,
  counter_amount numeric(46, 7) NOT NULL,
  taker_muxed text
) PARTITION BY RANGE (operation_id);

CREATE TABLE events (
  transaction_id bigint NOT NULL,
  toid bigint NOT NULL,
  closed_at timestamptz NOT NULL,
  operation_id bigint,
  index integer NOT NULL,
  ledger_sequence integer NOT NULL,
  type event_type NOT NULL,
  contract text,
  topics jsonb NOT NULL,
  value jsonb NOT NULL,
  xdr bytea
) PARTITION BY RANGE (transaction_id);

CREATE TABLE transfers (
  transaction_id bigint NOT NULL,
  toid bigint NOT NULL,
  closed_at timestamptz NOT NULL,
  operation_id bigint,
  index integer NOT NULL,
  ledger_sequence integer NOT NULL,
  kind transfer_kind NOT NULL,
  cause transfer_cause NOT NULL,
  deposit boolean NOT NULL,
  from_address text,
  from_muxed text,
  to_address text,
  to_muxed text,
  issuer_muxed text,
  asset text,
  token text NOT NULL,
  units numeric(39, 0) NOT NULL,
  memo text,
  memo_bytes bytea
) PARTITION BY RANGE (transaction_id);
