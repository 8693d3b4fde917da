-- `state` is 'unfinished' until every candidate has been dealt with, and then 'finished'.
-- `command` makes the prediction, or finishes it. In it, DB stands for this file.
ALTER TABLE mixtures ADD COLUMN state TEXT NOT NULL DEFAULT 'unfinished';
ALTER TABLE mixtures ADD COLUMN command TEXT;
UPDATE mixtures SET state = 'finished' WHERE covered IS NOT NULL;
