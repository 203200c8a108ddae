-- +goose Up

CREATE TABLE schema_packages (
    tenant_id   BIGINT NOT NULL REFERENCES tenants (id),
    service     TEXT NOT NULL,
    version     INTEGER NOT NULL,
    name        TEXT NOT NULL,
    digest      TEXT NOT NULL,
    uploaded_by TEXT NOT NULL,
    uploaded_at BIGINT NOT NULL,
    revision    INTEGER NOT NULL,
    choices     TEXT NOT NULL,
    archive     BLOB NOT NULL,
    PRIMARY KEY (tenant_id, service, version)
);

-- Version 0, like a missing row, is the portal's own reconstruction.
CREATE TABLE schema_standings (
    tenant_id       BIGINT NOT NULL REFERENCES tenants (id),
    service         TEXT NOT NULL,
    version         INTEGER NOT NULL,
    acknowledged_by TEXT NOT NULL,
    acknowledged_at BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, service)
);
