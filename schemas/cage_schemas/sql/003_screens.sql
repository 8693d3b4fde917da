-- JSON: `lists` has a title for each argument, and `settings` the options that predictions depend on.
-- `command` makes the screen, or finishes it. In it, DB stands for this file.
CREATE TABLE screens (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    lists TEXT NOT NULL,
    settings TEXT NOT NULL,
    guest TEXT,
    command TEXT NOT NULL
);

-- The entries of each list. `list` and `position` count from 1. One that could not be read has a
-- `problem` and no `smiles`. `columns` is JSON: whatever else its row held, by heading.
CREATE TABLE screen_blocks (
    screen INTEGER NOT NULL REFERENCES screens (id),
    list INTEGER NOT NULL,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    smiles TEXT,
    file TEXT,
    line INTEGER,
    columns TEXT NOT NULL,
    problem TEXT,
    PRIMARY KEY (screen, list, position)
);

-- A row for each combination, in the order of `position`. JSON, with an item for each list:
-- `entries` has positions in `screen_blocks`, and `blocks` and `smiles` repeat what stands there.
-- A row has a `mixture` and its `verdict`, or a `problem`, or neither if it is still to do.
-- `timeout` is the limit in seconds that the work ran into, or 0 if it crashed.
-- A row that the lists no longer have keeps its result, but has no `position`.
CREATE TABLE screen_mixtures (
    id INTEGER PRIMARY KEY,
    screen INTEGER NOT NULL REFERENCES screens (id),
    position INTEGER,
    entries TEXT NOT NULL,
    blocks TEXT NOT NULL,
    smiles TEXT,
    mixture INTEGER REFERENCES mixtures (id),
    verdict TEXT,
    problem TEXT,
    timeout REAL
);

CREATE INDEX screen_mixtures_by_position ON screen_mixtures (screen, position);
CREATE INDEX screen_mixtures_by_smiles ON screen_mixtures (smiles);
CREATE INDEX screen_mixtures_by_mixture ON screen_mixtures (mixture);
CREATE INDEX fits_by_chance ON fits (mixture, chance DESC, score, strain, cage)
WHERE chance IS NOT NULL;

-- The winner of each mixture of a screen, and any other cage with a chance of 10% or more.
-- From `point_group` on, the values are the molecule's, and are NULL if it was not built.
CREATE VIEW candidates AS
SELECT
    screens.name AS screen,
    mix.position,
    mix.blocks,
    one.name AS block_1,
    two.name AS block_2,
    mix.mixture,
    mix.verdict,
    1 + (
        SELECT count(*) FROM fits AS rival
        WHERE rival.mixture = fits.mixture AND rival.chance >= fits.chance
            AND (rival.chance > fits.chance OR (rival.score, rival.cage) < (fits.score, fits.cage))
    ) AS rank,
    fits.cage,
    cages.base,
    cages.signature,
    cages.formula,
    (
        SELECT names.name FROM names
        WHERE names.base = cages.base AND names.signature = cages.signature
        ORDER BY names.name GLOB '[a-z]*' DESC, names.rowid LIMIT 1
    ) AS shape,
    fits.chance,
    fits.strain,
    molecules.point_group,
    molecules.chiral,
    molecules.environments,
    molecules.cavity,
    molecules.window,
    molecules.volume,
    molecules.diameter,
    molecules.formula AS molecular_formula,
    molecules.charge,
    molecules.mass,
    one.columns AS columns_1,
    two.columns AS columns_2
FROM screens
CROSS JOIN screen_mixtures AS mix ON mix.screen = screens.id AND mix.position IS NOT NULL
CROSS JOIN fits ON fits.mixture = mix.mixture AND fits.chance >= min(0.1, (
    SELECT max(best.chance) FROM fits AS best
    WHERE best.mixture = mix.mixture AND best.chance IS NOT NULL
))
CROSS JOIN cages ON cages.id = fits.cage
LEFT JOIN molecules ON molecules.mixture = fits.mixture AND molecules.cage = fits.cage
LEFT JOIN screen_blocks AS one
    ON one.screen = screens.id AND one.list = 1 AND one.position = json_extract(mix.entries, '$[0]')
LEFT JOIN screen_blocks AS two
    ON two.screen = screens.id AND two.list = 2 AND two.position = json_extract(mix.entries, '$[1]');
