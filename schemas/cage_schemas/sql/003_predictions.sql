-- `state` is 'unfinished' until every candidate has been dealt with, and then 'finished'.
-- `command` makes the prediction, or finishes it. In it, DB stands for this file.
ALTER TABLE mixtures ADD COLUMN state TEXT NOT NULL DEFAULT 'unfinished';
ALTER TABLE mixtures ADD COLUMN command TEXT;
UPDATE mixtures SET state = 'finished' WHERE covered IS NOT NULL;

-- `ranking` is 'chance', or 'score' if a credit was given. `ratio` is JSON: amounts by motif.
ALTER TABLE mixtures ADD COLUMN ranking TEXT NOT NULL DEFAULT 'chance';
ALTER TABLE mixtures ADD COLUMN ratio TEXT;
UPDATE mixtures SET ranking = 'score' WHERE credit != 5800;

-- `chance` follows from all the fits of a mixture, and stands on the best cage of each formula.
-- `weights` is a digest of the weights that gave it, or NULL if the fits have changed since.
ALTER TABLE fits ADD COLUMN chance REAL;
ALTER TABLE mixtures ADD COLUMN weights TEXT;
