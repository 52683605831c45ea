-- Up Migration

CREATE TABLE inventory (
  kind text COLLATE "C" NOT NULL,
  id text COLLATE "C" NOT NULL,
  name text NOT NULL,
  path text,
  sizes jsonb,
  -- The last sync that saw it. A sync that finishes removes what it did not see.
  sync_number integer NOT NULL,
  PRIMARY KEY (kind, id)
);
CREATE INDEX inventory_by_name ON inventory (name, kind, id);
CREATE INDEX inventory_by_kind_and_name ON inventory (kind, name, id);

CREATE TABLE inventory_sync (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  number integer NOT NULL,
  -- A hash of the adapter's settings, so that another ad server's inventory is not trusted.
  source text NOT NULL,
  started_at timestamptz NOT NULL,
  error text,
  -- Of the last sync of this source that finished.
  synced_at timestamptz,
  counts jsonb
);

-- Down Migration

DROP TABLE inventory_sync;
DROP TABLE inventory;
