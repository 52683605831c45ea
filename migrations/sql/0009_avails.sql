-- Up Migration

-- What is sold is worked out from the buys themselves. PostgreSQL keeps this index, so it is right whichever release writes.
CREATE INDEX media_buys_by_product ON media_buys
  USING gin (jsonb_path_query_array(document, '$.packages[*].product.offer.product_id')) WHERE NOT sandbox;

CREATE INDEX proposals_unbooked ON proposals (expires_at) WHERE media_buy_id IS NULL;

ALTER TABLE advertisers ADD credit_limits jsonb;

-- Down Migration

ALTER TABLE advertisers DROP credit_limits;
DROP INDEX proposals_unbooked, media_buys_by_product;
