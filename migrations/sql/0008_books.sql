-- Up Migration

-- How the books priced the day. Null for a row that an earlier release wrote, which is taken in at its spend.
ALTER TABLE delivery ADD COLUMN posting jsonb;

-- Release 0.1 prices every day again at today's terms when it stores a report. This keeps what the books made of it.
CREATE FUNCTION keep_posted_spend() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.spend := OLD.spend;
  RETURN NEW;
END $$;
CREATE TRIGGER keep_posted_spend BEFORE UPDATE ON delivery FOR EACH ROW
  WHEN (OLD.posting ? 'fromUnits' AND (NEW.posting, NEW.impressions, NEW.counts) = (OLD.posting, OLD.impressions, OLD.counts))
  EXECUTE FUNCTION keep_posted_spend();

-- Each fall in what a buyer owes.
CREATE TABLE book_entries (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  media_buy_id text COLLATE "C" NOT NULL,
  package_id text NOT NULL,
  kind text NOT NULL,
  -- The day that was restated. Null for an adjustment.
  day date,
  amount numeric NOT NULL,
  currency text NOT NULL,
  actor text NOT NULL,
  reason text,
  at timestamptz NOT NULL
);
CREATE INDEX book_entries_of_buy ON book_entries (media_buy_id, id);

-- A request's inline creatives, which enter the library only if it succeeds.
CREATE TABLE waiting_creatives (
  task_id text COLLATE "C" PRIMARY KEY,
  creatives jsonb NOT NULL,
  principal jsonb NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now()
);

-- Down Migration

DROP TABLE waiting_creatives, book_entries;
DROP FUNCTION keep_posted_spend CASCADE;
ALTER TABLE delivery DROP COLUMN posting;
