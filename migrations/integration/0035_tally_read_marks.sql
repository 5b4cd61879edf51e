CREATE TRIGGER tally_inserts AFTER INSERT ON read_marks REFERENCING NEW TABLE AS added
    EXECUTE FUNCTION tally_new_marks();
