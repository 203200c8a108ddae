-- +goose Up

CREATE TABLE schema_packages (
    tenant_id   BIGINT NOT NULL REFERENCES tenants (id),
    service     TEXT COLLATE "C" NOT NULL,
    version     INTEGER NOT NULL,
    name        TEXT COLLATE "C" NOT NULL,
    digest      TEXT COLLATE "C" NOT NULL,
    uploaded_by TEXT COLLATE "C" NOT NULL,
    uploaded_at BIGINT NOT NULL,
    revision    INTEGER NOT NULL,
    choices     TEXT COLLATE "C" NOT NULL,
    archive     BYTEA NOT NULL,
    PRIMARY KEY (tenant_id, service, version)
);

-- Version 0, like a missing row, is the portal's own reconstruction.
CREATE TABLE schema_standings (
    tenant_id       BIGINT NOT NULL REFERENCES tenants (id),
    service         TEXT COLLATE "C" NOT NULL,
    version         INTEGER NOT NULL,
    acknowledged_by TEXT COLLATE "C" NOT NULL,
    acknowledged_at BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, service)
);
