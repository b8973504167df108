-- Nothing here reads history: older partitions are summarized in the background.
ALTER TABLE partitions
  ADD summarized boolean NOT NULL DEFAULT false,
  ADD last_close_time bigint;

CREATE TABLE partitions_by_hash (
  bucket integer NOT NULL,
  first_ledger integer NOT NULL,
  entries integer[] NOT NULL,
  PRIMARY KEY (bucket, first_ledger)
);

ALTER TABLE head
  ADD derived_for jsonb,
  ADD minute_candles_from bigint NOT NULL DEFAULT 0;
