-- Rows of the current hour and day are rewritten with every ledger; the spare room keeps that within a page.
CREATE TABLE candles (
  pair uuid NOT NULL,
  start bigint NOT NULL,
  span integer NOT NULL,
  trade_count integer NOT NULL,
  open_n bigint NOT NULL,
  open_d bigint NOT NULL,
  high_n bigint NOT NULL,
  high_d bigint NOT NULL,
  low_n bigint NOT NULL,
  low_d bigint NOT NULL,
  close_n bigint NOT NULL,
  close_d bigint NOT NULL,
  open_ledger integer NOT NULL,
  high_ledger integer NOT NULL,
  low_ledger integer NOT NULL,
  close_ledger integer NOT NULL,
  dust_only boolean NOT NULL,
  base_volume numeric NOT NULL,
  counter_volume numeric NOT NULL,
  assets text,
  PRIMARY KEY (pair, span, start)
) WITH (fillfactor = 85);
CREATE INDEX candles_recent_pairs ON candles (start) WHERE span = 3600;

CREATE TABLE market_changes (
  last_ledger integer PRIMARY KEY,
  first_ledger integer NOT NULL,
  changes bytea NOT NULL
);
-- These are gone within minutes, so compressing them would only cost time.
ALTER TABLE market_changes ALTER changes SET STORAGE EXTERNAL;
