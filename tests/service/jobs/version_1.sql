-- A database as version 1 wrote it. Every later version must open it.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('1');
CREATE TABLE job_messages (
	job_id TEXT NOT NULL,
	name TEXT NOT NULL,
	data BLOB NOT NULL,
	PRIMARY KEY (job_id, name),
	FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
INSERT INTO "job_messages" VALUES('9584b28f-9715-4b8e-8338-7025908470c9','request',X'42036F6C64');
INSERT INTO "job_messages" VALUES('74a65a19-9243-43f5-a269-1faa4f4e07b0','request',X'42036F6C64');
INSERT INTO "job_messages" VALUES('9584b28f-9715-4b8e-8338-7025908470c9','answer',X'4A06646967657374');
CREATE TABLE jobs (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	id TEXT NOT NULL,
	request_id TEXT,
	request_digest TEXT NOT NULL,
	method TEXT NOT NULL,
	label TEXT NOT NULL,
	problem_name TEXT NOT NULL,
	call_seconds DOUBLE NOT NULL,
	keep_seconds DOUBLE NOT NULL,
	max_reply_bytes INTEGER NOT NULL,
	state TEXT NOT NULL,
	cancel_requested BOOLEAN NOT NULL,
	attempts INTEGER NOT NULL,
	worker_deaths INTEGER NOT NULL,
	lapsed_leases INTEGER NOT NULL,
	held_until DOUBLE NOT NULL,
	created_at DOUBLE NOT NULL,
	started_at DOUBLE,
	ended_at DOUBLE,
	expires_at DOUBLE,
	design_count INTEGER NOT NULL,
	progress BLOB,
	error BLOB,
	UNIQUE (id),
	UNIQUE (request_id)
);
INSERT INTO "jobs" VALUES(1,'9584b28f-9715-4b8e-8338-7025908470c9','first','931b443b6dd80103fdfeb8bc33a10c3e0d0b299690dbedec0ec2043f6ab04800','Solve','old','',3600.0,10000000000.0,4194304,'SUCCEEDED',0,1,0,0,1.79787079360499882701e+09,1.79787078359401512146e+09,1.79787078360499882694e+09,1.79787078361099362374e+09,1.17978707836109943389e+10,0,NULL,NULL);
INSERT INTO "jobs" VALUES(2,'74a65a19-9243-43f5-a269-1faa4f4e07b0','second','931b443b6dd80103fdfeb8bc33a10c3e0d0b299690dbedec0ec2043f6ab04800','Solve','old','',3600.0,10000000000.0,4194304,'QUEUED',0,0,0,0,0.0,1.79787078360198140144e+09,NULL,NULL,NULL,0,NULL,NULL);
CREATE INDEX jobs_by_state ON jobs (state, number);
CREATE INDEX jobs_by_expiry ON jobs (expires_at);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('jobs',2);
COMMIT;
