PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    job_order TEXT NOT NULL,
    created REAL NOT NULL,
    state TEXT NOT NULL DEFAULT 'queued',
    stage TEXT NOT NULL DEFAULT '',
    progress REAL NOT NULL DEFAULT 0,
    attempt INTEGER NOT NULL DEFAULT 0,
    crashes INTEGER NOT NULL DEFAULT 0,
    server TEXT,
    outcome TEXT NOT NULL DEFAULT '{}',
    expires REAL
);
INSERT INTO "jobs" VALUES(1,'11111111111111111111111111111111','{"files":{"model":"model.ifc"},"rules":null,"materials":{"Site timber":"C24"},"dead_kPa":1.0,"live_kPa":null,"snow_kPa":null,"adopt_screws":null,"fabricate":false}',1.79773649262754058831e+09,'queued','',0.0,0,0,NULL,'{}',NULL);
CREATE INDEX jobs_by_state ON jobs (state, number);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('jobs',1);
COMMIT;
