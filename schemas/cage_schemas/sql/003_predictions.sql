-- `state` is 'unfinished' until every candidate has been dealt with, and then 'finished'.
-- `command` makes the prediction, or finishes it. In it, DB stands for this file.
ALTER TABLE mixtures ADD COLUMN state TEXT NOT NULL DEFAULT 'unfinished';
ALTER TABLE mixtures ADD COLUMN command TEXT;
UPDATE mixtures SET state = 'finished' WHERE covered IS NOT NULL;

-- `ranking` is 'chance', or 'score' if a credit was given. `ratio` is JSON: amounts by motif.
ALTER TABLE mixtures ADD COLUMN ranking TEXT NOT NULL DEFAULT 'chance';
ALTER TABLE mixtures ADD COLUMN ratio TEXT;
UPDATE mixtures SET ranking = 'score' WHERE credit != 5800;

-- `twist` is in degrees, and counts with `strain` in the chance.
ALTER TABLE fits ADD COLUMN twist REAL;

-- `chance` follows from all the fits of a mixture, and stands on the best cage of each formula.
-- `weights` is a digest of the weights that gave it, or NULL if the fits have changed since.
ALTER TABLE fits ADD COLUMN chance REAL;
ALTER TABLE mixtures ADD COLUMN weights TEXT;

-- A molecule's rigid forms, as JSON. `smiles` is mapped, so it gives the order of the atoms, and
-- `link` names all else that the forms depend on. `mixtures.geometries` refers to a row by its id.
CREATE TABLE blocks (
    id INTEGER PRIMARY KEY,
    smiles TEXT NOT NULL,
    link TEXT NOT NULL,
    elements TEXT NOT NULL,
    rdkit TEXT NOT NULL,
    model INTEGER NOT NULL,
    forms TEXT NOT NULL
);

CREATE INDEX blocks_by_smiles ON blocks (smiles);
CREATE INDEX mixtures_by_blocks ON mixtures (blocks);
CREATE INDEX mixtures_by_scan ON mixtures (scan);
