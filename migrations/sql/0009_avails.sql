-- Up Migration

-- What is sold is worked out from the buys themselves. PostgreSQL keeps this index, so it is right whichever release writes.
CREATE INDEX media_buys_by_product ON media_buys
  USING gin (jsonb_path_query_array(document, '$.packages[*].product.offer.product_id')) WHERE NOT sandbox;

CREATE INDEX proposals_unbooked ON proposals (expires_at) WHERE media_buy_id IS NULL;

-- Not a column of advertisers: release 0.1 would show it, raw, in its admin API.
CREATE TABLE advertiser_credit (
  advertiser_id text PRIMARY KEY REFERENCES advertisers ON DELETE CASCADE,
  limits jsonb NOT NULL
);

-- Down Migration

DROP TABLE advertiser_credit;
DROP INDEX proposals_unbooked, media_buys_by_product;
