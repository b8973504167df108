-- Reindex: statistics lack the old ledgers, and say so, until those are reindexed.

-- Rows of the current hour and day are rewritten with every ledger; the spare room keeps that within a page.
CREATE TABLE network_periods (
  started_at timestamptz NOT NULL,
  fees bigint NOT NULL,
  span integer NOT NULL,
  first_ledger integer NOT NULL,
  last_ledger integer NOT NULL,
  ledger_count integer NOT NULL,
  transaction_count integer NOT NULL,
  failed_transaction_count integer NOT NULL,
  operation_count integer NOT NULL,
  payment_count integer NOT NULL,
  trade_count integer NOT NULL,
  new_account_count integer NOT NULL,
  account_sample bigint[] NOT NULL,
  -- The k-minimum-values estimate, for the 2048 lowest of 50-bit values: see src/store/statistics/account-sample.ts.
  active_account_count integer NOT NULL GENERATED ALWAYS AS (
    CASE WHEN cardinality(account_sample) < 2048 THEN cardinality(account_sample)
    ELSE least(greatest((2047::bigint << 50) / account_sample[2048], 2048), transaction_count + failed_transaction_count) END
  ) STORED,
  PRIMARY KEY (span, started_at)
) WITH (fillfactor = 85);
ALTER TABLE network_periods ALTER account_sample SET STORAGE EXTERNAL;

CREATE TABLE token_periods (
  started_at timestamptz NOT NULL,
  span integer NOT NULL,
  transfer_count integer NOT NULL,
  payment_count integer NOT NULL,
  trade_count integer NOT NULL,
  token text COLLATE "C" NOT NULL,
  asset text COLLATE "C",
  transfer_units numeric NOT NULL,
  payment_units numeric NOT NULL,
  trade_units numeric NOT NULL,
  lumen_units numeric NOT NULL,
  PRIMARY KEY (token, span, started_at)
) WITH (fillfactor = 85);
CREATE INDEX ON token_periods (span, started_at);

CREATE TABLE contract_periods (
  started_at timestamptz NOT NULL,
  fees bigint NOT NULL,
  span integer NOT NULL,
  call_count integer NOT NULL,
  failed_call_count integer NOT NULL,
  event_count integer NOT NULL,
  contract text COLLATE "C" NOT NULL,
  PRIMARY KEY (contract, span, started_at)
) WITH (fillfactor = 85);
CREATE INDEX ON contract_periods (span, started_at);

CREATE TABLE uncounted_ledgers (
  first_ledger integer PRIMARY KEY,
  last_ledger integer NOT NULL
);
INSERT INTO uncounted_ledgers
  SELECT first, last FROM head, jsonb_to_recordset(coverage->'projected') AS r(first int, last int);

-- A table, since an index on `ledgers` would have to read all of them here.
CREATE TABLE ledger_hashes (
  hash_key bigint NOT NULL,
  sequence integer NOT NULL,
  PRIMARY KEY (hash_key, sequence)
);

CREATE TABLE home_domains (
  domain text COLLATE "C" PRIMARY KEY,
  due_at timestamptz NOT NULL,
  fetched_at timestamptz,
  error text,
  organization_name text,
  organization_url text
);

CREATE TABLE listed_assets (
  domain text COLLATE "C" NOT NULL,
  asset text COLLATE "C" NOT NULL,
  name text,
  description text,
  logo text,
  PRIMARY KEY (domain, asset)
);
