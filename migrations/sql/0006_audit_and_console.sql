-- Up Migration

-- Entries of committed changes that are not yet in the chain. Inserting here waits for nobody.
CREATE TABLE audit_pending (
  id text COLLATE "C" NOT NULL,
  tenant text NOT NULL,
  at timestamptz NOT NULL,
  kind text NOT NULL,
  operation text COLLATE "C" NOT NULL,
  principal_id text COLLATE "C" NOT NULL,
  principal_name text NOT NULL,
  adapter text NOT NULL,
  error text,
  details jsonb NOT NULL,
  trace_id text
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000);

CREATE TABLE audit_entries (
  -- The place in the chain: it has no gaps, and is committed in order.
  seq bigint PRIMARY KEY,
  hash bytea NOT NULL,
  LIKE audit_pending,
  UNIQUE (id)
);
CREATE INDEX audit_entries_by_time ON audit_entries (at, seq);
CREATE INDEX audit_entries_by_operation ON audit_entries (operation, at, seq);
CREATE INDEX audit_entries_by_principal ON audit_entries (principal_id, at, seq);
CREATE INDEX audit_entries_by_kind ON audit_entries (kind, at, seq) WHERE kind <> 'call';
CREATE INDEX audit_entries_failed ON audit_entries (at, seq) WHERE error IS NOT NULL;
CREATE INDEX audit_entries_by_trace ON audit_entries (trace_id) WHERE trace_id IS NOT NULL;
CREATE INDEX audit_entries_by_buy ON audit_entries USING hash ((details ->> 'mediaBuyId'));

-- The end of the chain. Whoever appends holds this row's lock.
CREATE TABLE audit_head (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  seq bigint NOT NULL,
  hash bytea NOT NULL
);
INSERT INTO audit_head (seq, hash) VALUES (0, '');

-- As a window function this hashes a whole batch in one statement.
CREATE FUNCTION audit_link(previous bytea, head bytea, body text) RETURNS bytea LANGUAGE plpgsql AS $$
BEGIN
  RETURN sha256(coalesce(previous, head) || convert_to(body, 'UTF8'));
END $$;
CREATE AGGREGATE audit_chain(bytea, text) (SFUNC = audit_link, STYPE = bytea);

-- Adds entries to the chain, leaving out ids that it holds, so a batch can be sent twice. Returns how many were new.
CREATE FUNCTION audit_append(batch jsonb) RETURNS integer LANGUAGE plpgsql SECURITY DEFINER AS $$
DECLARE
  head audit_head;
  added integer;
BEGIN
  SELECT * INTO head FROM audit_head FOR UPDATE;
  INSERT INTO audit_entries
  SELECT seq,
    audit_chain(head.hash, jsonb_build_array(seq, id, tenant, (extract(epoch FROM at) * 1000000)::bigint, kind,
      operation, principal_id, principal_name, adapter, error, details, trace_id)::text) OVER (ORDER BY seq),
    id, tenant, at, kind, operation, principal_id, principal_name, adapter, error, details, trace_id
  FROM (
    SELECT head.seq + row_number() OVER (ORDER BY at, id) AS seq, *
    FROM jsonb_populate_recordset(NULL::audit_pending, batch) entry
    -- OFFSET keeps this an index probe for each entry, in a plan made while the table was small.
    WHERE NOT EXISTS (SELECT FROM audit_entries WHERE id = entry.id OFFSET 0)
  ) numbered;
  GET DIAGNOSTICS added = ROW_COUNT;
  IF added > 0 THEN
    UPDATE audit_head SET (seq, hash) = (SELECT seq, hash FROM audit_entries WHERE seq = head.seq + added);
    NOTIFY avails_audit;
  END IF;
  RETURN added;
END $$;

-- Moves pending entries into the chain, and returns them.
CREATE FUNCTION audit_seal(most integer) RETURNS SETOF audit_pending LANGUAGE plpgsql SECURITY DEFINER AS $$
DECLARE
  batch jsonb;
BEGIN
  IF NOT EXISTS (SELECT FROM audit_pending) THEN RETURN; END IF;
  -- A replica that freezes before it commits must not hold the chain for ever.
  PERFORM set_config('idle_in_transaction_session_timeout', '20s', true);
  PERFORM FROM audit_head FOR UPDATE;
  WITH taken AS (
    DELETE FROM audit_pending WHERE ctid = ANY (ARRAY(SELECT ctid FROM audit_pending ORDER BY at, id LIMIT most))
    RETURNING *
  )
  SELECT jsonb_agg(taken ORDER BY at, id) INTO batch FROM taken;
  PERFORM audit_append(batch);
  RETURN QUERY SELECT * FROM jsonb_populate_recordset(NULL::audit_pending, batch);
END $$;

-- Deletes the oldest stretch of the chain, and appends the place and hash that the rest continues from.
CREATE FUNCTION audit_prune(days integer, most integer) RETURNS integer LANGUAGE plpgsql SECURITY DEFINER AS $$
DECLARE
  oldest bigint;
  last audit_entries;
BEGIN
  IF days IS NULL OR days < 1 THEN RAISE 'Audit entries are kept for at least a day.'; END IF;
  PERFORM FROM audit_head FOR UPDATE;
  SELECT min(seq) INTO oldest FROM audit_entries;
  SELECT * INTO last FROM audit_entries WHERE seq = (
    SELECT coalesce(min(seq) FILTER (WHERE at >= now() - days * interval '1 day') - 1, max(seq))
    FROM audit_entries WHERE seq >= oldest AND seq < oldest + most
  );
  IF NOT FOUND THEN RETURN 0; END IF;
  DELETE FROM audit_entries WHERE seq <= last.seq;
  PERFORM audit_append(jsonb_build_array(jsonb_build_object(
    'id', 'aud_pruned_' || last.seq, 'tenant', last.tenant, 'at', now(), 'kind', 'change',
    'operation', 'audit.pruned', 'principal_id', 'system', 'principal_name', 'Avails', 'adapter', last.adapter,
    'details', jsonb_build_object('throughSeq', last.seq, 'hash', encode(last.hash, 'hex'), 'retentionDays', days))));
  RETURN last.seq - oldest + 1;
END $$;

-- pg_temp comes last, so that a caller's temporary table cannot stand in for one of these.
DO $$
DECLARE
  name text;
BEGIN
  FOREACH name IN ARRAY ARRAY['audit_append', 'audit_seal', 'audit_prune'] LOOP
    EXECUTE format('ALTER FUNCTION %I SET search_path = %I, pg_temp', name, current_schema());
  END LOOP;
END $$;
ALTER FUNCTION audit_append SET enable_seqscan = off;
ALTER FUNCTION audit_append SET jit = off;

-- Occurrences of one violation, or one source's failures, counted by all replicas until the window closes.
CREATE TABLE violation_windows (
  key text COLLATE "C" PRIMARY KEY,
  count bigint NOT NULL,
  violation jsonb,
  closes_at timestamptz NOT NULL
);

-- What each advertiser's baseline is made from.
CREATE TABLE call_counts (
  principal_id text NOT NULL,
  hour timestamptz NOT NULL,
  tool text NOT NULL,
  calls bigint NOT NULL,
  PRIMARY KEY (principal_id, hour, tool)
);
CREATE INDEX call_counts_by_hour ON call_counts (hour);

-- Digests of the YAML that the last replica started with.
CREATE TABLE config_digests (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  digests jsonb
);
INSERT INTO config_digests DEFAULT VALUES;

CREATE TABLE advertisers (
  id text COLLATE "C" PRIMARY KEY,
  name text NOT NULL,
  ad_server_id text,
  sandbox boolean NOT NULL DEFAULT false,
  disabled boolean NOT NULL DEFAULT false
);

CREATE TABLE advertiser_tokens (
  id text COLLATE "C" PRIMARY KEY,
  advertiser_id text COLLATE "C" NOT NULL REFERENCES advertisers,
  hash text NOT NULL UNIQUE,
  label text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  expires_at timestamptz,
  revoked_at timestamptz
);
CREATE INDEX advertiser_tokens_of_advertiser ON advertiser_tokens (advertiser_id, id);

-- Replicas keep both tables in memory, and read them again when this has changed.
CREATE TABLE advertisers_revision (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  revision uuid NOT NULL DEFAULT gen_random_uuid()
);
INSERT INTO advertisers_revision DEFAULT VALUES;
CREATE FUNCTION advertisers_changed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE advertisers_revision SET revision = DEFAULT;
  RETURN NULL;
END $$;
CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE ON advertisers EXECUTE FUNCTION advertisers_changed();
CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE ON advertiser_tokens EXECUTE FUNCTION advertisers_changed();

CREATE TABLE console_users (
  email text COLLATE "C" PRIMARY KEY,
  role text NOT NULL,
  disabled boolean NOT NULL DEFAULT false
);

CREATE TABLE console_sessions (
  -- Of the cookie's value, so that reading this table signs nobody in.
  hash text PRIMARY KEY,
  -- A person's session has an email. One begun with the admin token has that token's hash, and ends with it.
  email text,
  admin_token_hash text,
  name text NOT NULL,
  expires_at timestamptz NOT NULL,
  CHECK ((email IS NULL) <> (admin_token_hash IS NULL))
);

-- Down Migration

DROP TABLE console_sessions, console_users, advertiser_tokens, advertisers, advertisers_revision,
  config_digests, call_counts, violation_windows;
DROP AGGREGATE audit_chain(bytea, text);
DROP FUNCTION advertisers_changed, audit_prune, audit_seal, audit_append, audit_link;
DROP TABLE audit_head, audit_entries, audit_pending;
