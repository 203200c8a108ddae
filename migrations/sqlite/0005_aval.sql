-- +goose Up

-- Matchings and orders are records, partners are connections, and a document
-- is the body of its message. Only the catalogues have tables of their own.

CREATE TABLE aval_catalogue_syncs (
    tenant_id  BIGINT NOT NULL REFERENCES tenants (id),
    source     TEXT NOT NULL,
    stamp      TEXT NOT NULL,
    checked_at BIGINT NOT NULL,
    synced_at  BIGINT NOT NULL,
    problem    TEXT NOT NULL,
    PRIMARY KEY (tenant_id)
);

CREATE TABLE aval_catalogue_entries (
    tenant_id   BIGINT NOT NULL REFERENCES tenants (id),
    tag         TEXT NOT NULL,
    code        TEXT NOT NULL,
    description TEXT NOT NULL,
    valid_from  TEXT NOT NULL,
    valid_to    TEXT NOT NULL,
    PRIMARY KEY (tenant_id, tag, code)
);
