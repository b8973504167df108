-- Columns without defaults are added at once whatever a table's size. `src/store/state/upgrade.ts` fills older rows.
ALTER TABLE accounts
  ADD balance bigint,
  ADD sequence bigint,
  ADD buying_liabilities bigint,
  ADD selling_liabilities bigint,
  ADD last_modified integer,
  ADD flags integer,
  ADD subentry_count integer,
  ADD num_sponsoring integer,
  ADD num_sponsored integer,
  ADD home_domain text COLLATE "C";

ALTER TABLE claimable_balances
  ADD address text COLLATE "C",
  ADD claimable_by jsonb;

ALTER TABLE candles
  ADD started_at timestamptz,
  ADD base_asset text COLLATE "C",
  ADD counter_asset text COLLATE "C";

CREATE TABLE state_upgrades (
  name text PRIMARY KEY,
  reached jsonb
);
INSERT INTO state_upgrades (name)
  SELECT 'accounts' WHERE EXISTS (SELECT FROM accounts)
  UNION ALL SELECT 'claimable_balances' WHERE EXISTS (SELECT FROM claimable_balances)
  UNION ALL SELECT 'candles' WHERE EXISTS (SELECT FROM candles);

CREATE TABLE read_only_role (
  name text PRIMARY KEY,
  password text NOT NULL
);
