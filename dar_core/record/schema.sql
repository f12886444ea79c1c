-- Version 1 of the record. Days are YYYY-MM-DD, times are UTC, and losses are positive.

-- One run of one fund. Of a day's revisions, the last that stands is the one that counts.
CREATE TABLE entries (
    id INTEGER PRIMARY KEY,
    fund TEXT NOT NULL,
    day TEXT NOT NULL,
    revision INTEGER NOT NULL,
    stands INTEGER NOT NULL,
    late INTEGER NOT NULL,
    assumed INTEGER NOT NULL, -- The day had no sheet of its own.
    asked TEXT NOT NULL,
    made TEXT NOT NULL,
    version TEXT NOT NULL,
    status TEXT NOT NULL,
    base TEXT,
    value REAL,
    coverage REAL,
    var REAL,
    es REAL,
    var_2_5 REAL,
    es_2_5 REAL,
    var_5 REAL,
    es_5 REAL,
    since TEXT,
    pnl REAL,
    exception INTEGER,
    market REAL,
    trades REAL,
    -- What the positions of "since" made on the close after it, the day that their forecast was for.
    tested_day TEXT,
    tested_pnl REAL,
    UNIQUE (fund, day, revision)
);

-- What those positions made on further closes up to the entry's day. They had no forecast.
CREATE TABLE missed_days (
    entry INTEGER NOT NULL REFERENCES entries,
    day TEXT NOT NULL,
    pnl REAL,
    PRIMARY KEY (entry, day)
) WITHOUT ROWID;

CREATE TABLE limits (
    entry INTEGER NOT NULL REFERENCES entries,
    place INTEGER NOT NULL,
    measure TEXT NOT NULL,
    level REAL NOT NULL,
    horizon INTEGER NOT NULL,
    figure REAL,
    maximum REAL,
    PRIMARY KEY (entry, place)
) WITHOUT ROWID;

-- JSON compressed with zlib: the notes and the change by position, and the Spec with the exposures.
CREATE TABLE details (
    entry INTEGER PRIMARY KEY REFERENCES entries,
    said BLOB NOT NULL,
    book BLOB
);

CREATE TABLE comments (
    id INTEGER PRIMARY KEY,
    fund TEXT NOT NULL,
    day TEXT NOT NULL,
    made TEXT NOT NULL,
    text TEXT NOT NULL
);
CREATE INDEX comments_by_fund ON comments (fund);

CREATE VIEW standing AS
SELECT * FROM entries AS own
WHERE stands AND NOT EXISTS (
    SELECT 1 FROM entries
    WHERE fund = own.fund AND day = own.day AND revision > own.revision AND stands
);
