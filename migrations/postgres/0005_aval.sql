-- +goose Up

-- Matchings and orders are records, partners are connections, and a document
-- is the body of its message. Only the catalogues have tables of their own.

CREATE TABLE aval_catalogue_syncs (
    tenant_id  BIGINT NOT NULL REFERENCES tenants (id),
    source     TEXT COLLATE "C" NOT NULL,
    stamp      TEXT COLLATE "C" NOT NULL,
    checked_at BIGINT NOT NULL,
    synced_at  BIGINT NOT NULL,
    problem    TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (tenant_id)
);

CREATE TABLE aval_catalogue_entries (
    tenant_id   BIGINT NOT NULL REFERENCES tenants (id),
    tag         TEXT COLLATE "C" NOT NULL,
    code        TEXT COLLATE "C" NOT NULL,
    description TEXT COLLATE "C" NOT NULL,
    valid_from  TEXT COLLATE "C" NOT NULL,
    valid_to    TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (tenant_id, tag, code)
);
