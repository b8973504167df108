ALTER TABLE head ADD ingestion_wait text;
