-- Up Migration

-- Orders and lines that staff adopted or stopped after a restore. Their idempotency keys were lost with it,
-- so this is what answers a buyer who sends one of those requests again.
CREATE TABLE reconciled (
  -- A media buy's id, or BUY/PACKAGE.
  id text COLLATE "C" PRIMARY KEY,
  -- The part of the id that follows from the idempotency key.
  claim text NOT NULL,
  outcome text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX reconciled_by_claim ON reconciled (claim);

-- Down Migration

DROP TABLE reconciled;
