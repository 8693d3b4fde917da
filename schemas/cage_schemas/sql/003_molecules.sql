-- A built molecule has a `mixture`. An observed one has none, but has the name of its `file`, and
-- in `blocks` the SMILES of each motif, as JSON. `warnings` is a JSON list. A molecule that could
-- not be built has only a `problem`. `atoms` is packed by cage_catalog.atoms.conversion.
CREATE TABLE molecules (
    id INTEGER PRIMARY KEY,
    cage INTEGER NOT NULL REFERENCES cages (id),
    mixture INTEGER REFERENCES mixtures (id),
    file TEXT,
    blocks TEXT,
    formula TEXT,
    charge INTEGER,
    mass REAL,
    point_group TEXT,
    chiral INTEGER,
    environments INTEGER,
    cavity REAL,
    cavity_closed REAL,
    window REAL,
    volume REAL,
    diameter REAL,
    warnings TEXT,
    problem TEXT,
    atoms BLOB,
    UNIQUE (mixture, cage)
);

CREATE INDEX molecules_by_cage ON molecules (cage);
